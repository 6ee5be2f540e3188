"""Taking the marks of `conventions` out of a text, and its brackets, while noting where each letter stood."""

import re
from bisect import bisect_right
from collections.abc import Iterable, Iterator

from ....formats.transcripts.cues import is_about_sound
from .conventions import (
    CHAT,
    DU_BOIS,
    GAT,
    IN_ANY_SPELLING,
    IN_ANY_TEXT,
    IN_CONVENTION,
    IN_IPA,
    INNER_EQUALS,
    JEFFERSON,
    LETTER,
    PAUSE,
    PLAIN,
    REMARK,
    SOUND,
    SPACE,
    WITH_INNER_PAUSES,
    Notation,
    TranscriptionMark,
    pieces_between_pauses,
)

_OF_CONVERSATION = (JEFFERSON, GAT, DU_BOIS)
# A pair of brackets that is not inside a word. Chinese and Japanese have no spaces around one.
_PAIR = r"(?<![^\W\u3040-\u9fff]){0}([^{0}{1}]{{0,300}}){1}(?![^\W\u3040-\u9fff])"
_ROUND, _CURLY, _SQUARE, _ANGLE = (
    re.compile(_PAIR.format(*map(re.escape, pair)) + (r"|（([^（）]{0,300})）" if pair == "()" else ""))
    for pair in ("()", "{}", "[]", "<>")
)
_OVERLAP = re.compile(r"\[+[^][\n]{0,300}\]*")
_LINE_END_HYPHEN = re.compile(rf"(?<!{LETTER})({LETTER}{{1,40}})([-‐¬])([^\S\n]{{0,9}}\n\s{{0,80}})({LETTER}{{1,40}})")


class Unmarked:
    """A text without its marks. `places` has, for each of its characters, the place in the original.

    `asides` are the stretches of the original whose words may be a comment, and `overlaps` those said while someone
    else speaks. Each is a start and a stop, and they are in order.
    """

    def __init__(self, text: str, notation: Notation) -> None:
        self.text, self.places = text, list(range(len(text)))
        self.asides: list[tuple[int, int]] = []
        self.overlaps: list[tuple[int, int]] = []
        self._notation = notation
        if text.strip().isalpha() and not re.search("(?i)xx|hh|ggg|yyy|www|^ ?x+$|ʔ", text):
            return  # a single word, of which a recogniser's file has thousands
        others = IN_IPA if notation.is_ipa else (*IN_ANY_SPELLING, *IN_CONVENTION[notation.convention])
        self._edit(self._pause_edits())
        self._take_out(*IN_ANY_TEXT, *others)
        if notation.convention == CHAT:
            self._edit(self._chat_edits())
        self._take_out_brackets()
        if notation.convention in _OF_CONVERSATION:
            self._edit(self._equals_edits())
            self._take_out(TranscriptionMark("=", "=+", "" if notation.convention == DU_BOIS else SPACE))
        self._edit(self._hyphen_edits())
        self.asides.sort()

    def aside_at(self, place: int) -> int:
        """The number, from 1, of the aside that holds a place in the original; 0 outside them."""
        return _number_of_span(self.asides, place, place + 1)

    def overlap_in(self, start: int, stop: int) -> int:
        """The number, from 1, of the overlap that a stretch of the original reaches into; 0 if there is none."""
        return _number_of_span(self.overlaps, start, stop)

    def _take_out(self, *marks: TranscriptionMark) -> None:
        for mark in marks:
            self._edit((*match.span(), mark.becomes) for match in re.finditer(mark.pattern, self.text))

    def _edit(self, edits: Iterable[tuple[int, int, str]]) -> None:
        """Replace stretches of the text, each given as its start, its stop and its replacement, in order."""
        parts, places, reached = [], [], 0
        for start, stop, replacement in edits:
            parts += [self.text[reached:start], replacement]
            places += [*self.places[reached:start], *[self.places[max(stop - 1, 0)]] * len(replacement)]
            reached = stop
        if parts:
            self.text, self.places = "".join([*parts, self.text[reached:]]), places + self.places[reached:]

    def _original_span(self, match: re.Match[str]) -> tuple[int, int]:
        return self.places[match.start()], self.places[match.end() - 1] + 1

    def _take_out_brackets(self) -> None:
        """In conversation analysis, square brackets mark overlap, angle brackets tempo, and round ones doubt.

        So their words were said. In other texts, any of them may hold a comment.
        """
        is_plain = self._notation.convention == PLAIN
        self._edit(self._bracket_edits(_CURLY))
        for pair in (_SQUARE, _ANGLE):
            self._edit(self._bracket_edits(pair, hold_speech=not is_plain))
        if self._notation.convention in _OF_CONVERSATION:
            self.overlaps = [self._original_span(match) for match in _OVERLAP.finditer(self.text)]
            self._take_out(TranscriptionMark("ra[ther <slow>", r"[][<>]"))
        self._edit(self._bracket_edits(_ROUND, hold_speech=not is_plain))

    def _bracket_edits(self, pair: re.Pattern[str], *, hold_speech: bool = False) -> Iterator[tuple[int, int, str]]:
        """What becomes of each pair of brackets: a space, a remark, or an aside. Asides are noted in `asides`."""
        for match in pair.finditer(self.text):
            about_sound = [is_about_sound(word) for word in re.findall(r"[^\W\d]+", match[0])]
            if not about_sound:
                yield *match.span(), SOUND if REMARK in match[0] or "?" in match[0] else SPACE
            elif all(about_sound):
                yield *match.span(), SOUND
            elif any(about_sound) or not hold_speech:
                span = self._original_span(match)
                self.asides.append(span)
                if pair is _SQUARE and not any(about_sound):
                    self.overlaps.append(span)
                yield from ((match.start(), match.start() + 1, " "), (match.end() - 1, match.end(), " "))
            elif pair is _ROUND:
                yield from ((match.start(), match.start() + 1, " "), (match.end() - 1, match.end(), " "))

    def _pause_edits(self) -> Iterator[tuple[int, int, str]]:
        """A pause between letters is inside a word, if a dictionary has that word."""
        for run in WITH_INNER_PAUSES.finditer(self.text):
            if self._notation.is_word("".join(pieces_between_pauses(run[0]))):
                yield from ((*pause.span(), "") for pause in PAUSE.finditer(self.text, *run.span()))

    def _equals_edits(self) -> Iterator[tuple[int, int, str]]:
        """Between letters, = joins two words in Jefferson's and GAT's marks, and lengthens a sound in Du Bois's."""
        is_word = self._notation.is_word
        for match in INNER_EQUALS.finditer(self.text):
            if is_word(match[1] + match[3]):
                yield *match.span(2), ""
            elif is_word(match[1]) and is_word(match[3]) and len(match[3]) > 1:
                yield *match.span(2), " "

    def _chat_edits(self) -> Iterator[tuple[int, int, str]]:
        """The fragment &+fr is the broken word fr-, and "no [x 3]" was said three times."""
        for match in re.finditer(r"&\+(\w+)|(?<!\S)(\S{1,40}) +\[x (\d\d?)\]", self.text):
            if match[1]:
                yield from ((match.start(), match.start(1), ""), (match.end(), match.end(), "-"))
            else:
                yield match.end(2), match.end(), f" {match[2]}" * (int(match[3]) - 1)

    def _hyphen_edits(self) -> Iterator[tuple[int, int, str]]:
        """Join the words that are hyphenated over a line's end.

        A word that starts again was broken off. So was one in a transcript with marks, unless a dictionary has it.
        """
        is_word = self._notation.is_word
        for match in _LINE_END_HYPHEN.finditer(self.text):
            first, second = match[1], match[4]
            is_restart = second.lower().startswith(first.lower())
            may_go_on = self._notation.convention == PLAIN and second[0].islower() and not is_restart
            if is_word(first + second) and (may_go_on or not (is_restart or (is_word(first) and is_word(second)))):
                yield match.start(2), match.end(3), ""
            elif may_go_on:
                is_compound = is_word(first) and is_word(second) and min(len(first), len(second)) > 2
                yield match.start(3 if is_compound else 2), match.end(3), ""


def _number_of_span(spans: list[tuple[int, int]], start: int, stop: int) -> int:
    number = bisect_right(spans, (stop, 0))
    return number if number and spans[number - 1][1] > start else 0
