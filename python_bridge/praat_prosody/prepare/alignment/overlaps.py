"""Words that two people say at once, which a transcript shows by square brackets in two turns."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import groupby

from ...formats.tiers import Segment
from .decoding.phone_times import PlacedWord
from .text.tokens import Token

# Transcribers put brackets by ear, so the words may reach this many seconds beyond the other speaker's.
_MARGIN = 0.3


def paired_overlaps(tokens: Sequence[Token]) -> tuple[list[Token], dict[int, int]]:
    """The tokens for a search in the order of the text, and for each overlap that answers another, that one's number.

    An overlap answers the first that is still open in the turn before its own. Its words become an aside, since they
    may not come after that turn. Those of the overlap that it answers were certainly said.
    """
    partners: dict[int, int] = {}
    before: list[int] = []
    for _, turn in groupby(tokens, key=lambda token: token.speaker):
        own = list(dict.fromkeys(token.overlap for token in turn if token.overlap))
        partners |= dict(zip(own, before, strict=False))
        before = own[len(before) :]
    last_aside, answered = max((token.aside for token in tokens), default=0), set(partners.values())
    changed = []
    for token in tokens:
        if token.overlap in partners:
            token = token._replace(aside=last_aside + token.overlap)
        changed.append(token._replace(aside=0) if token.overlap in answered else token)
    return changed, partners


def overlap_spans(
    tokens: Sequence[Token], partners: Mapping[int, int], placed: Sequence[PlacedWord]
) -> Iterator[tuple[list[int], Segment]]:
    """For each answering overlap that was not placed: the numbers of its words, and the time in which to look for them.

    That is the time of the overlap that it answers, as far as its own speaker says nothing else. It is empty if that
    one was not placed either.
    """
    numbers: dict[int, list[int]] = {}
    for number, token in enumerate(tokens):
        numbers.setdefault(token.overlap, []).append(number)
    by_number = {word.number: word for word in placed}
    for overlap, partner in partners.items():
        own = numbers[overlap]
        if any(number in by_number for number in own):
            continue
        others = [by_number[number] for number in numbers[partner] if number in by_number]
        near = (by_number.get(number) for number in range(max(numbers[partner][0] - 50, 0), own[-1] + 50))
        neighbours = [word for word in near if word and tokens[word.number].speaker == tokens[own[0]].speaker]
        before = [word.end for word in neighbours if word.number < own[0]]
        after = [word.start for word in neighbours if word.number > own[-1]]
        start = max([*before, *(word.start - _MARGIN for word in others[:1]), placed[0].start if placed else 0.0])
        end = min([*after, *(word.end + _MARGIN for word in others[-1:])]) if others else start
        yield own, Segment(start, max(start, end))
