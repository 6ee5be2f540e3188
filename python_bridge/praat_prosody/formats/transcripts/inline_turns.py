"""Several turns on one line: "Anna: Good day. Ben: Hello. Anna: Bye", and the like."""

import math
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import groupby, pairwise

from .speaker_names import ABBREVIATION, Line, may_be_name

_WORD = r"[^\W_][\w'’-]{0,24}"
# At the start of a line or of a sentence.
_BEFORE_SENTENCE = re.compile(
    rf"(?:^|(?<=[.?!…\"”»)/]\s))\s{{0,9}}(?P<name>(?:{ABBREVIATION} )?(?!{ABBREVIATION}){_WORD}(?: {_WORD}){{0,2}})"
    r"(?P<sign> ?:|\.)(?=\s)"
)
_ANYWHERE = re.compile(rf"(?<!\S)(?P<name>{_WORD}(?: \d\d?)?)(?P<sign>:)(?=\s)")


def with_turn_per_line(lines: Sequence[Line]) -> list[Line]:
    """The lines, cut before each name that begins a turn inside one."""
    labels = [_labels(line.text, _BEFORE_SENTENCE) for line in lines]
    names = _names(labels)
    # A text without punctuation: its only label is the one that opens it, which must come back.
    if sum(map(len, labels)) == 1 and labels[0]:
        opening = labels[0][0]["name"]
        labels = [_labels(line.text, _ANYWHERE) for line in lines]
        names = _names(labels) if opening in _recurring(labels) else set()
    cuts = [[label.start() for label in own if _is_inner(label) and label["name"] in names] for own in labels]
    return [piece for line, places in zip(lines, cuts, strict=True) for piece in _cut(line, places)]


def possible_names(text: str) -> list[str]:
    """The different labels that begin a text's sentences, if one of them opens it."""
    labels = [label for line in text.strip().splitlines() for label in _labels(line, _BEFORE_SENTENCE)]
    opens = labels and text.lstrip().startswith(labels[0][0])
    return list(dict.fromkeys(label["name"] for label in labels)) if opens else []


def _labels(text: str, pattern: re.Pattern[str]) -> list[re.Match[str]]:
    """What may be names. Before a full stop, they are in capitals and are no initials."""
    return [
        label
        for label in pattern.finditer(text)
        if may_be_name(label["name"]) and (label["sign"] != "." or (label["name"].isupper() and len(label["name"]) > 1))
    ]


def _is_inner(label: re.Match[str]) -> bool:
    """Whether more than a margin, with perhaps an arrow or a dash, stands before the label."""
    return label.start() > 20 or any(map(str.isalpha, label.string[: label.start()]))


def _recurring(labels: Sequence[Sequence[re.Match[str]]]) -> set[str]:
    """The labels that come back after another."""
    turns = Counter(name for name, _ in groupby(label["name"] for own in labels for label in own))
    return {name for name, count in turns.items() if count > 1}


def _names(labels: Sequence[Sequence[re.Match[str]]]) -> set[str]:
    """The labels that are names. `labels` has those of each line, and the first of all must begin its line.

    A name comes back. Where most turns begin inside a line, one who speaks only once counts too.
    """
    every = [label for own in labels for label in own]
    if not every or _is_inner(every[0]):
        return set()
    recurring = _recurring(labels)
    inner = [label["name"] for label in every if _is_inner(label)]
    is_usual = 2 * len(inner) > len(every) and 2 * sum(name in recurring for name in inner) >= len(inner)
    return set(inner) if is_usual else recurring


def _cut(line: Line, places: Sequence[int]) -> Iterator[Line]:
    """The pieces of a line. They share a range of times. A mere start is the first's, and a mere end the last's."""
    has_range = math.isfinite(line.end - line.start)
    for first, stop in pairwise([0, *places, len(line.text)]):
        piece = replace(line, text=line.text[first:stop])
        if first:
            piece = Line(piece.text, line.start if has_range else -math.inf, line.end)
        yield piece if has_range or stop == len(line.text) else replace(piece, end=math.inf)
