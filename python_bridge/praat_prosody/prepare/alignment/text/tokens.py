"""Cutting a transcript into the words that were said, as the user spelled them."""

import math
import re
import unicodedata
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from ....arrays import Seconds
from ....formats.text import with_plain_spaces

# A remark is in double round brackets, in any other brackets, or between stars. Single round brackets may hold a
# remark or words that were said. Brackets inside a word are part of its spelling.
_BRACKETED = re.compile(
    r"(?<![^\W\u3040-\u9fff])(?:(?P<remark>\(\(.{0,300}?\)\)|\[.{0,300}?\]|<.{0,300}?>|\{.{0,300}?\}|【.{0,300}?】"
    r"|\*[^*\s][^*]{0,40}\*)|[(（](?P<aside>[^()（）]{0,300})[)）])(?![^\W\u3040-\u9fff])"
)
# What parts words even where no space follows it.
_SEPARATOR = re.compile(
    r"(\s+|[—―…，。、；：！？「」『』《》“”„«»\"]+|\.{2,}|-{2,}|(?<=[^\W\d])[,;!?]+(?=\w)|(?<=[a-zа-я]{2})\.(?=[A-ZА-Я]))"
)
_UNINTELLIGIBLE = re.compile(r"x{3,}|\?{2,}|&=\S+", re.IGNORECASE)
# A pause as conversation analysts write it, and a time stamp.
_SILENT_REMARK = re.compile(r"[\W\d_]*")
# All that follows the last letter or digit.
_ENDING = re.compile(r"(?<!\W)\W+$")
_APOSTROPHES = "'’‘ʼ"
_SPOKEN_SIGNS = "%&+=€$£¥°§"
_PAUSING = re.compile(r"[,.;:!?—–―…，。、；：！？\n]|--")

# Gives the words in a run of letters, each with its reading if the parser knows it.
Splitter = Callable[[str], list[tuple[str, str]]]


class Token(NamedTuple):
    """A word of the transcript. Its `start` and `end` are those of its subtitle or rough interval, if any.

    A *remark* is what the transcriber notes without words, such as "[laughs]" or "xxx". Words in round brackets are
    an `aside`, each pair of brackets with its own number, and 0 outside. They may not have been said.
    A Japanese word has the `reading` that it has in its sentence.
    """

    text: str
    follows_punctuation: bool = False
    follows_remark: bool = False
    aside: int = 0
    reading: str = ""
    start: Seconds = -math.inf
    end: Seconds = math.inf

    @property
    def is_broken(self) -> bool:
        """Whether the speaker broke the word off, as a final hyphen shows: "th-"."""
        return self.text.endswith(("-", "‐", "‑")) and any(letter.isalpha() for letter in self.text)


def tokenise(text: str, split_unspaced: Splitter | None = None, *, is_ipa: bool = False) -> tuple[list[Token], bool]:
    """The words, and whether a remark follows the last one. `split_unspaced` finds the words in a run of letters."""
    text = with_plain_spaces(text)
    if is_ipa:
        # There, brackets and slashes enclose the transcription itself.
        text = re.sub(r"[\[\]/]|[|‖]+", " ", text)
    tokens: list[Token] = []
    # What has been passed since the last word: its punctuation, and whether there was a remark.
    between, has_remark = "", False
    for number, (part, kind) in enumerate(_parts(text), 1):
        if kind == "remark":
            between += ","
            has_remark = has_remark or not _SILENT_REMARK.fullmatch(part)
            continue
        for piece in _without_quotes(_SEPARATOR.split(part), is_ipa):
            before, word, after = _split_punctuation(piece, is_ipa)
            is_unintelligible = bool(_UNINTELLIGIBLE.fullmatch(word or piece))
            if not word or is_unintelligible:
                between += "-," if piece == "-" else piece  # a hyphen on its own is a dash, and counts as a comma
                has_remark = has_remark or is_unintelligible
                continue
            between += before
            for spelling, reading in split_unspaced(word) if split_unspaced else [(word, "")]:
                aside = number if kind == "aside" else 0
                tokens.append(Token(spelling, bool(_PAUSING.search(between)), has_remark, aside, reading))
                between, has_remark = "", False
            between = after
    return tokens, has_remark


def _parts(text: str) -> Iterator[tuple[str, str]]:
    """The text in order, each part with its kind: "plain", "aside" or "remark"."""
    reached = 0
    for match in _BRACKETED.finditer(text):
        yield text[reached : match.start()], "plain"
        inside, reached = match["remark"] or match["aside"], match.end()
        is_aside = match["remark"] is None and not _SILENT_REMARK.fullmatch(inside)
        yield inside, "aside" if is_aside else "remark"
    yield text[reached:], "plain"


def _without_quotes(pieces: Sequence[str], is_ipa: bool) -> list[str]:
    """Remove single quotes that come as a pair. Alone they are apostrophes, as in 't and goin'."""
    pieces = list(pieces)
    if is_ipa:
        return pieces
    opened = None
    for place, piece in enumerate(pieces):
        if re.match(r"['‘](?![tsnkm]\b)\w", piece):
            opened = place
        if opened is not None and (ending := _ENDING.search(piece)) and re.search("['’]", ending[0]):
            pieces[place] = piece[: ending.start()] + re.sub("['’]", "", ending[0])
            pieces[opened] = pieces[opened][1:]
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
            stop += 1
    return piece[:first], piece[first:stop], piece[stop:]


def _is_spoken(letter: str) -> bool:
    """Whether a character is part of a word: a letter, diacritic, digit, tone letter, or a sign such as %."""
    return unicodedata.category(letter)[0] in "LMN" or letter in _SPOKEN_SIGNS + "˥˦˧˨˩˞"
