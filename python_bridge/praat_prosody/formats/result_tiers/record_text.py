"""The text of one interval of the record tier.

It is a line of ASCII with no double quote and no backslash, which Praat's text conversions and other programs' TextGrid
writers leave alone: a heading for people, a checksum, and JSON with single quotes and percent-encoded strings.
"""

import json
import re
import zlib
from typing import Any
from urllib.parse import quote, unquote

RECORD_FORMAT = 1
_HEADING = re.compile(r"\s*praat-prosody record (\d+)\b")
_STRING = re.compile(r'"(?:[^"\\]|\\.)*"')
_PLAIN = re.compile(r'"[\w .,=*+-]*"', re.ASCII)


def format_of(text: str) -> int | None:
    """The format number of a record's text; None for any other label."""
    heading = _HEADING.match(text)
    return int(heading[1]) if heading else None


def encode(content: Any, summary: str) -> str:
    body = _STRING.sub(_encoded_string, json.dumps(content, separators=(",", ":")))
    readable = re.sub(r'[|"\\\s]+', " ", summary)
    return f"praat-prosody record {RECORD_FORMAT}, do not edit. {readable} | {_checksum(body)} {body}"


def decode(text: str) -> Any:
    """Raises ValueError if the text is not as it was written."""
    checksum, _, body = text.partition(" | ")[2].strip().partition(" ")
    if checksum != _checksum(body):
        raise ValueError("its text was changed or cut off")
    return json.loads(re.sub("'([^']*)'", _decoded_string, body))


def _encoded_string(string: re.Match[str]) -> str:
    text = string[0][1:-1] if _PLAIN.fullmatch(string[0]) else quote(json.loads(string[0]), " ,=*+", errors="replace")
    return f"'{text}'"


def _decoded_string(string: re.Match[str]) -> str:
    return json.dumps(unquote(string[1])) if "%" in string[1] else f'"{string[1]}"'


def _checksum(body: str) -> str:
    return f"{zlib.crc32(body.encode(errors='replace')):08x}"
