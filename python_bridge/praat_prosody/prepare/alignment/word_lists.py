"""Lists of pronunciations: the user's own, and the CMU dictionary that comes with the acoustic model."""

import functools
import re
import unicodedata
from bisect import bisect_left
from collections.abc import Iterator, Sequence
from pathlib import Path

from ...errors import FormatError
from ...formats.text import read_text, with_plain_spaces
from .acoustics import model_folder
from .ipa import ARPABET, Pronunciation, not_ipa, read_arpabet, read_ipa

_HEADINGS = (("word", "spelling", "orthography"), ("ipa", "phone", "pronunciation", "transcription", "arpabet"))
_HEADING_WITHIN = 5
_NUMBER = re.compile(r"[0-9]+(\.[0-9]+)?")
_REMEDY = "Give a word and then its phones, in IPA or ARPAbet, as in: tomato  t ə ˈm ɑː t əʊ"


def key_of(word: str) -> str:
    return unicodedata.normalize("NFC", word).casefold().replace("’", "'")


def read_pronunciations(path: Path, encoding: str | None = None) -> dict[str, list[Pronunciation]]:
    """Each line has a word, then a tab, comma, semicolon or space, then its phones. A word may have several lines.

    The probabilities in a dictionary of the Montreal Forced Aligner, and the "(2)" in the CMU's, are passed over.
    """
    lines, words = with_plain_spaces(read_text(path, encoding)).split("\n"), dict[str, list[Pronunciation]]()
    for number, word, transcription in _entries(lines):
        names = [name for name in transcription.split() if not _NUMBER.fullmatch(name)]
        if names in (["spn"], ["sil"]):
            continue
        place = f'{path}, line {number}, reads "{lines[number - 1].strip()[:40]}"'
        if all(name.rstrip("012") in ARPABET for name in names):
            phones = read_arpabet(names)
        elif strange := not_ipa(" ".join(names)):
            raise FormatError(f'{place}, and "{strange[0]}" is not IPA. {_REMEDY}')
        else:
            phones = read_ipa(" ".join(names))
        if not (word and phones):
            raise FormatError(f"{place}. {_REMEDY}")
        words.setdefault(key_of(re.sub(r"\(\d+\)$", "", word)), []).append(phones)
    if not words:
        raise FormatError(f"{path} holds no pronunciations. {_REMEDY}")
    return words


def _entries(lines: Sequence[str]) -> Iterator[tuple[int, str, str]]:
    """Each one's line number, word and phones. A heading, as in a spreadsheet, tells their columns."""
    rows = {
        number: [cell.strip(' "“”') for cell in re.split("[\t,;]", line.strip(" "))]
        for number, line in enumerate(lines, 1)
        if line.strip(" \t,;") and not line.lstrip().startswith(("#", ";;;", "sep="))
    }
    for heading, cells in list(rows.items())[:_HEADING_WITHIN]:
        names = [name.lower().removesuffix("s") for name in (cells if len(cells) > 1 else cells[0].split())]
        word, phones = (next((names.index(name) for name in own if name in names), None) for own in _HEADINGS)
        if word is not None and phones is not None:
            rows = {number: row for number, row in rows.items() if number > heading}
            if len(cells) > 1:
                rows = {number: [*row, *[""] * len(cells)] for number, row in rows.items()}
                rows = {number: [row[word], row[phones]] for number, row in rows.items()}
            break
    for number, cells in rows.items():
        first, *rest = cells if len(cells) > 1 else cells[0].split() or [""]
        yield number, first, " ".join(rest)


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
