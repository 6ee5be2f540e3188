"""The one place where text files are read and decoded."""

import codecs
import re
from pathlib import Path

from ..errors import FormatError, OptionError, ProsodyError
from .limits import MAX_TEXT_BYTES

_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# The code page that is assumed for text that is not Unicode.
WESTERN = "Windows-1252"


def read_bytes(path: Path, error: type[ProsodyError] = FormatError) -> bytes:
    """A file's content. Raises `error` if it is unreadable, empty or larger than `MAX_TEXT_BYTES`."""
    try:
        size = path.stat().st_size
        if size > MAX_TEXT_BYTES:
            raise error(
                f"{path} is {size / 2**20:.0f} MB; the limit is {MAX_TEXT_BYTES // 2**20} MB. "
                "Check that it is the right file, or split it."
            )
        if data := path.read_bytes():
            return data
        raise error(f"{path} is empty. Restore it, or save it again.")
    except OSError as cause:
        raise error(f"{path} cannot be read: {cause.strerror}. Check the name and the permissions.") from None


def read_text(path: Path, encoding: str | None = None, error: type[ProsodyError] = FormatError) -> str:
    """A file's text with LF line ends, whichever way it was saved."""
    return decode(read_bytes(path, error), str(path), encoding, error)[0]


def with_plain_spaces(text: str) -> str:
    """The text with ordinary spaces for special ones, and without the invisible ones.

    Both come with text that is pasted from a web page or a word processor.
    """
    return re.sub("[\u00a0\u2000-\u200a\u202f\u3000]", " ", re.sub("[\u200b\u2060\ufeff]", "", text))


def decode(
    data: bytes, name: str, encoding: str | None = None, error: type[ProsodyError] = FormatError
) -> tuple[str, bool]:
    """The text with LF line ends, and whether its code page had to be guessed.

    Unicode is recognised by itself; `encoding` is the code page of files that are not Unicode.
    """
    marked = next((codec for mark, codec in _BYTE_ORDER_MARKS if data.startswith(mark)), None) or _unmarked_utf16(data)
    guessed = False
    try:
        text = data.decode(marked or "utf-8")
    except UnicodeDecodeError as cause:
        if marked:
            raise error(f"{name} is damaged at byte {cause.start}: it is not valid {marked}. Restore a copy.") from None
        if encoding is None and _is_mostly_utf8(data):
            line = data.count(b"\n", 0, cause.start) + 1
            raise error(f"{name} is UTF-8 text, but line {line} has a broken letter. Retype it there.") from None
        text, guessed = _decode_legacy(data, name, encoding, error), encoding is None
    return text.lstrip("\ufeff").rstrip("\x1a\0").replace("\r\n", "\n").replace("\r", "\n"), guessed


def _unmarked_utf16(data: bytes) -> str | None:
    """The codec of UTF-16 without a byte-order mark, told by zeros in every other byte; None for other text."""
    even, odd = data[0:64:2].count(0), data[1:64:2].count(0)
    if max(even, odd) < max(2, len(data[:64]) // 4) or min(even, odd) > max(even, odd) // 2:
        return None
    return "utf-16-be" if even > odd else "utf-16-le"


def _is_mostly_utf8(data: bytes) -> bool:
    """Whether at least as many letters beyond ASCII are valid UTF-8 as are broken.

    Read in a code page, such a file would have all its good letters garbled for the sake of one bad one.
    """
    text = data.decode(errors="replace")
    broken = text.count("\ufffd")
    return len(text) - len(text.encode("ascii", "ignore")) - broken >= broken


def _decode_legacy(data: bytes, name: str, encoding: str | None, error: type[ProsodyError]) -> str:
    """Text that is not Unicode, in the code page `encoding`, or else as `WESTERN` if it looks like that."""
    remedy = "Name its code page with --encoding (such as cp1251, cp1250, mac_roman, shift_jis), or save it as UTF-8."
    high = re.findall(rb"[\x80-\xff]+", data)
    # Western text has accented letters here and there; other scripts fill whole words with high bytes.
    if encoding is None and sum(len(run) for run in high if len(run) > 2) > len(high) / 2:
        raise error(f"{name} is neither Unicode nor Western European text. {remedy}")
    try:
        return data.decode(encoding or WESTERN)
    except LookupError:
        raise OptionError(f'--encoding "{encoding}" is unknown. Try cp1252, cp1251, mac_roman or shift_jis.') from None
    except UnicodeDecodeError as cause:
        line = data.count(b"\n", 0, cause.start) + 1
        raise error(f"{name}, line {line}, is neither Unicode nor {encoding or WESTERN}. {remedy}") from None
