"""Lists of pronunciations: the user's own, and the CMU dictionary that comes with the acoustic model."""

import functools
import re
import unicodedata
from bisect import bisect_left
from pathlib import Path

from ...errors import FormatError
from ...formats.text import read_text, with_plain_spaces
from .acoustics import model_folder
from .ipa import ARPABET, Pronunciation, not_ipa, read_arpabet, read_ipa

_HEADING = re.compile(r"(word|spelling|orthography)s?\W+(phones?|pronunciations?|ipa|transcriptions?)", re.IGNORECASE)
_NUMBER = re.compile(r"[0-9]+(\.[0-9]+)?")
_REMEDY = "Give a word and then its phones, in IPA or ARPAbet, as in: tomato  t ə ˈm ɑː t əʊ"


def key_of(word: str) -> str:
    return unicodedata.normalize("NFC", word).casefold().replace("’", "'")


def read_pronunciations(path: Path, encoding: str | None = None) -> dict[str, list[Pronunciation]]:
    """Each line has a word, then a tab, comma, semicolon or space, then its phones. A word may have several lines.

    The probabilities in a dictionary of the Montreal Forced Aligner, and the "(2)" in the CMU's, are passed over.
    """
    words: dict[str, list[Pronunciation]] = {}
    for number, line in enumerate(with_plain_spaces(read_text(path, encoding)).split("\n"), 1):
        fields = re.sub('[,;"“”]', " ", line).split()
        is_heading = not words and (_HEADING.fullmatch(" ".join(fields)) or line.lower().startswith("sep="))
        if not fields or is_heading or line.lstrip().startswith(("#", ";;;")):
            continue
        word, names = re.sub(r"\(\d+\)$", "", fields[0]), [name for name in fields[1:] if not _NUMBER.fullmatch(name)]
        if names in (["spn"], ["sil"]):
            continue
        if all(name.rstrip("012") in ARPABET for name in names):
            phones = read_arpabet(names)
        elif strange := not_ipa(" ".join(names)):
            raise FormatError(f'{path}, line {number}: "{strange[0]}" in "{line.strip()[:40]}" is not IPA. {_REMEDY}')
        else:
            phones = read_ipa(" ".join(names))
        if not phones:
            raise FormatError(f'{path}, line {number}, reads "{line.strip()[:40]}" and has no phones. {_REMEDY}')
        words.setdefault(key_of(word), []).append(phones)
    if not words:
        raise FormatError(f"{path} holds no pronunciations. {_REMEDY}")
    return words


def cmu_pronunciations(word: str) -> list[Pronunciation]:
    """American English, without stress."""
    lines, key = _cmu_lines(), key_of(word)
    plain, numbered = bisect_left(lines, f"{key} "), bisect_left(lines, f"{key}(")
    near = dict.fromkeys([*lines[plain : plain + 1], *lines[numbered : numbered + 3]])
    own = [line.split() for line in near if line.startswith((f"{key} ", f"{key}("))]
    return [read_arpabet(names) for _, *names in own]


@functools.cache
def _cmu_lines() -> list[str]:
    return sorted((model_folder() / "dict.txt").read_text(encoding="utf-8").splitlines())
