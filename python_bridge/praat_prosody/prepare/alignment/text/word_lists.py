"""Lists of pronunciations: the user's own, and the CMU dictionary that comes with the acoustic model."""

import functools
import re
import unicodedata
from bisect import bisect_left
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from ....errors import FormatError
from ....formats.text import read_text, with_plain_spaces
from ..acoustics.sphinx import model_folder
from .ipa import ARPABET, Pronunciation, not_ipa, read_arpabet, read_ipa

# The names that a heading may give the three columns, and within how many rows it is looked for.
_WORD_COLUMN = ("word", "spelling", "orthography")
_PHONES_COLUMN = ("ipa", "phone", "pronunciation", "transcription", "arpabet")
_PROBABILITY_COLUMN = ("probability", "prob", "weight", "count", "frequency")
_HEADING_WITHIN = 5
_NUMBER = re.compile(r"[-+]?(?:[0-9]+(?:[.,][0-9]*)?|\.[0-9]+)(?:[eE][-+]?[0-9]{1,3})?")
_REMEDY = "Give a word and then its phones, in IPA or ARPAbet, as in: tomato  t ə ˈm ɑː t əʊ"
# These ARPAbet names could be IPA too, if they are in lower case.
_ALSO_IPA = frozenset({"aa", "ae", "ao", "aw", "ay", "ey", "ow", "oy", "th", "dh", "ch", "ng"})


class _Entry(NamedTuple):
    """A line of the user's list. Without a `probability`, it has 1."""

    line: int
    word: str
    phones: list[str]
    probability: float


def read_pronunciations(path: Path, encoding: str | None = None) -> dict[str, list[Pronunciation]]:
    """Read the user's list: the pronunciations of each word, the likeliest first, for a `Pronouncer`.

    Each line has a word, then a tab, comma, semicolon or space, then its phones in IPA or ARPAbet. A word may have
    several lines. The first number on a line is its probability, as Kaldi and the Montreal Forced Aligner write it.
    """
    lines = with_plain_spaces(read_text(path, encoding)).split("\n")
    entries = [entry for entry in _entries(lines) if [name.lower() for name in entry.phones] not in (["spn"], ["sil"])]
    is_lower_arpabet = _is_lower_arpabet([name for entry in entries for name in entry.phones])
    words: dict[str, list[Pronunciation]] = {}
    for entry in sorted(entries, key=lambda entry: -entry.probability):
        place = f'{path}, line {entry.line}, reads "{lines[entry.line - 1].strip()[:40]}"'
        names = [name.upper() for name in entry.phones] if is_lower_arpabet else entry.phones
        if all(name.rstrip("012") in ARPABET for name in names):
            phones = read_arpabet(names)
        elif is_lower_arpabet:
            unknown = next(name for name in entry.phones if name.upper().rstrip("012") not in ARPABET)
            raise FormatError(f'{place}, and "{unknown}" is not ARPAbet, as the other lines are. {_REMEDY}')
        elif strange := not_ipa(" ".join(names)):
            raise FormatError(f'{place}, and "{strange[0]}" is not IPA. {_REMEDY}')
        else:
            phones = read_ipa(" ".join(names))
        if not (entry.word and phones):
            raise FormatError(f"{place}. {_REMEDY}")
        words.setdefault(lookup_key(re.sub(r"\(\d{1,3}\)$", "", entry.word)), []).append(phones)
    if not words:
        raise FormatError(f"{path} holds no pronunciations. {_REMEDY}")
    return words


def _is_lower_arpabet(names: Sequence[str]) -> bool:
    """Whether a list's phones are ARPAbet in lower case. Its consonants look like IPA, so the whole list decides."""
    known = [name for name in names if name.islower() and name.upper().rstrip("012") in ARPABET]
    has_plain_vowel = not {"a", "e", "i", "o", "u"}.isdisjoint(names)
    has_own_name = any(len(name) > 1 and (name not in _ALSO_IPA or not has_plain_vowel) for name in known)
    return has_own_name and len(known) >= 0.9 * len(names)


def _entries(lines: Sequence[str]) -> Iterator[_Entry]:
    """The entries of these lines. A heading, as in a spreadsheet, tells their columns."""
    rows = {
        number: [cell.strip(' "“”') for cell in _cells(line.strip(" "))]
        for number, line in enumerate(lines, 1)
        if line.strip(" \t,;") and not line.lstrip().startswith(("#", ";;;", "sep="))
    }
    for heading, cells in list(rows.items())[:_HEADING_WITHIN]:
        names = [name.lower().removesuffix("s") for name in (cells if len(cells) > 1 else cells[0].split())]
        found = [_column(names, accepted) for accepted in (_WORD_COLUMN, _PHONES_COLUMN, _PROBABILITY_COLUMN)]
        if None not in found[:2]:
            rows = {number: row for number, row in rows.items() if number > heading}
            if len(cells) > 1:
                columns = [at for at in found if at is not None]
                rows = {number: [row[at] if at < len(row) else "" for at in columns] for number, row in rows.items()}
            break
    for number, (first, *rest) in rows.items():
        word, *after = first.split() or [""]
        # A word may have spaces in it, if a separator ends it and what follows them is no number.
        if any(rest) and not all(map(_NUMBER.fullmatch, rest)) and not any(map(_NUMBER.fullmatch, after)):
            word, after = first, []
        fields = [*after, *" ".join(rest).partition(" #")[0].split()]
        fields = fields[: fields.index("#")] if "#" in fields else fields  # the CMU dictionary has comments
        numbers = [float(field.replace(",", ".")) for field in fields if _NUMBER.fullmatch(field)]
        phones = [field for field in fields if not _NUMBER.fullmatch(field)]
        yield _Entry(number, word, phones, numbers[0] if numbers else 1.0)


def _cells(line: str) -> list[str]:
    """A line cut at tabs, semicolons, and commas other than that of a probability such as 0,25."""
    return re.split(r"[\t;]|(?<!\b[01]),|,(?![0-9])", line)


def _column(names: Sequence[str], accepted: Sequence[str]) -> int | None:
    """The column with the first of the `accepted` names that a heading has."""
    return next((names.index(name) for name in accepted if name in names), None)


def lookup_key(word: str) -> str:
    """A word as the lists are searched for it: without case, and with a plain apostrophe."""
    return unicodedata.normalize("NFC", word).casefold().replace("’", "'")


def cmu_pronunciations(word: str) -> list[Pronunciation]:
    """A word's pronunciations in the CMU dictionary: American English, without stress."""
    lines, key = _cmu_lines(), lookup_key(word)
    # The first is listed as "word", and further ones as "word(2)" and so on.
    plain, numbered = bisect_left(lines, f"{key} "), bisect_left(lines, f"{key}(")
    near = dict.fromkeys([*lines[plain : plain + 1], *lines[numbered : numbered + 3]])
    entries = [line.split() for line in near if line.startswith((f"{key} ", f"{key}("))]
    return [read_arpabet(names) for _, *names in entries]


@functools.cache
def _cmu_lines() -> list[str]:
    return sorted((model_folder() / "dict.txt").read_text(encoding="utf-8").splitlines())
