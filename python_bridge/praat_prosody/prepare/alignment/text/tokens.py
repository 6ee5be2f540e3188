"""Cutting a transcript into the words that were said, as the user spelled them."""

import math
import re
import unicodedata
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from ....arrays import Seconds
from ....formats.text import with_plain_spaces
from .conventions import DU_BOIS, GAT, PLAIN, REMARK, Notation
from .marks import Unmarked

# What parts words even where no space follows it.
_SEPARATOR = re.compile(
    r"(\s+|[—―…，。、；：！？「」『』《》“”„«»\"]+|\.{2,}|-{2,}|(?<=[^\W\d])(?:–|[,;!?]+(?=\w))"
    r"|(?<=[a-zа-я]{2})\.(?=[A-ZА-Я]))"
)
# All that follows the last letter or digit.
_ENDING = re.compile(r"(?<!\W)\W+$")
_APOSTROPHES = "'’‘ʼ"
# Du Bois's secondary accent. Before these few, the same sign is the apostrophe of a shortened word.
_SECONDARY_ACCENT = re.compile(rf"^[{_APOSTROPHES}](?!(?i:[dmnst]|ll|re|ve|em|till?|cause|bout)$)")
_SPOKEN_SIGNS = "%&+=€$£¥°§"

# Gives the words in a run of letters, each with its reading if the parser knows it.
Splitter = Callable[[str], list[tuple[str, str]]]


class Token(NamedTuple):
    """A word of the transcript. Its `start` and `end` are those of its subtitle or rough interval, if any.

    `written` is the word with the marks and punctuation that touch it. A *remark* is what the transcriber notes
    without words, such as "((laughs))" or "xxx". Words in brackets that may be a comment, and not have been said, are
    an `aside`. Each has its own number, as has each `overlap` with another speaker; both are 0 outside.
    A Japanese word has the `reading` that it has in its sentence.
    """

    text: str
    follows_remark: bool = False
    aside: int = 0
    reading: str = ""
    start: Seconds = -math.inf
    end: Seconds = math.inf
    written: str = ""
    overlap: int = 0
    speaker: str = ""

    @property
    def is_broken(self) -> bool:
        """Whether the speaker broke the word off, as a final hyphen shows: "th-"."""
        return self.text.endswith(("-", "‐", "‑")) and any(letter.isalpha() for letter in self.text)


def tokenise(
    text: str, split_unspaced: Splitter | None = None, notation: Notation | None = None
) -> tuple[list[Token], bool]:
    """The words, and whether a remark follows the last one. `split_unspaced` finds the words in a run of letters."""
    text, notation = with_plain_spaces(text), notation or Notation()
    unmarked = Unmarked(text, notation)
    words = list(_words(unmarked.text, notation.is_ipa, split_unspaced))
    spans = [(unmarked.places[first], unmarked.places[first + len(word) - 1] + 1) for first, word, _ in words]
    tokens, reached = [], 0
    for (first, word, reading), span, written in zip(words, spans, _as_written(text, spans), strict=True):
        between, reached = unmarked.text[reached:first], first + len(word)
        spelling = _SECONDARY_ACCENT.sub("", word) if notation.convention == DU_BOIS else word
        tokens.append(
            Token(
                _without_stress_capitals(spelling, notation.convention),
                follows_remark=REMARK in between,
                aside=unmarked.aside_at(span[0]),
                reading=reading,
                written=written,
                overlap=unmarked.overlap_in(*span),
            )
        )
    return tokens, REMARK in unmarked.text[reached:]


def _words(text: str, is_ipa: bool, split_unspaced: Splitter | None) -> Iterator[tuple[int, str, str]]:
    """Each word's place in the text, its spelling and its reading."""
    place = 0
    for piece in _without_quotes(_SEPARATOR.split(text), is_ipa):
        before, word, _ = _split_punctuation(piece, is_ipa)
        first = place + len(before)
        for spelling, reading in split_unspaced(word) if split_unspaced and word else [(word, "")]:
            if spelling:
                first = text.index(spelling, first)
                yield first, spelling, reading
                first += len(spelling)
        place += len(piece)


def _as_written(text: str, spans: Sequence[tuple[int, int]]) -> Iterator[str]:
    """The text of each span, as far as the spaces around it. What stands between two words goes to the first."""
    reached = 0
    for number, (start, stop) in enumerate(spans):
        limit = spans[number + 1][0] if number + 1 < len(spans) else len(text)
        while start > reached and not text[start - 1].isspace():
            start -= 1
        while stop < limit and not text[stop].isspace():
            stop += 1
        reached = stop
        yield " ".join(text[start:stop].split())


def _without_stress_capitals(word: str, convention: str) -> str:
    """In lower case, if its capitals show an accent or a loud syllable. Only GAT 2 writes no others."""
    capitals = sum(letter.isupper() for letter in word)
    is_in_part = not (word.removesuffix("s").isupper() or word.startswith(("Mc", "Mac", "O'")) or "-" in word)
    return word.lower() if capitals > 1 and (convention == GAT or (convention != PLAIN and is_in_part)) else word


def _without_quotes(pieces: Sequence[str], is_ipa: bool) -> list[str]:
    """Blank out single quotes that come as a pair. Alone they are apostrophes, as in 't and goin'."""
    pieces = list(pieces)
    if is_ipa:
        return pieces
    opened = None
    for place, piece in enumerate(pieces):
        if re.match(r"['‘](?![tsnkm]\b)\w", piece):
            opened = place
        if opened is not None and (ending := _ENDING.search(piece)) and re.search("['’]", ending[0]):
            pieces[place] = piece[: ending.start()] + re.sub("['’]", " ", ending[0])
            pieces[opened] = " " + pieces[opened][1:]
            opened = None
    return pieces


def _split_punctuation(piece: str, is_ipa: bool) -> tuple[str, str, str]:
    """The punctuation before a word, the word, and the punctuation after it."""
    kept = [place for place, letter in enumerate(piece) if _is_spoken(letter)]
    if not kept:
        return piece, "", ""
    first, stop = kept[0], kept[-1] + 1
    if first and piece[first - 1] in _APOSTROPHES:
        first -= 1
    word, following = piece[first:stop], piece[stop : stop + 1]
    is_abbreviation = following == "." and re.fullmatch(r"(\w\.)+[^\W\d]", word)
    is_length_mark = is_ipa and following == ":"
    if following and (following in _APOSTROPHES + "-‐‑" or is_length_mark or is_abbreviation):
        stop += 1
    # A bracket whose partner is inside the word belongs to it, as in "(be)cause".
    for opening, closing in ("()", "[]"):
        if closing in word and opening not in word and piece[:first].endswith(opening):
            first -= 1
        if opening in word and closing not in word and following == closing:
            stop += 1 + piece.startswith("-", stop + 1)
    return piece[:first], piece[first:stop], piece[stop:]


def _is_spoken(letter: str) -> bool:
    """Whether a character is part of a word: a letter, diacritic, digit, tone letter, or a sign such as %."""
    return unicodedata.category(letter)[0] in "LMN" or letter in _SPOKEN_SIGNS + "˥˦˧˨˩˞"
