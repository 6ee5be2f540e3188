"""Telling from a tier's labels and durations what units it holds."""

import re
import statistics
from collections.abc import Callable

from .labels import is_pause
from .tiers import Mark, Tier

_LONGEST_WORD = 4.0
# Scripts that put no space between words, each with roughly how many syllables one of its letters stands for.
_UNSPACED_SCRIPTS = (
    (re.compile("[\u3400-\u9fff\uf900-\ufaff]"), 1.0),  # Chinese characters
    (re.compile("[\u3040-\u30ff]"), 0.5),  # kana
    (re.compile("[\u0e00-\u109f\u1780-\u17ff]"), 0.3),  # Thai, Lao, Tibetan, Burmese, Khmer
)
# In those scripts a label with more syllables than this, which also lasts longer than this, is a clause.
_MOST_WORD_SYLLABLES, _SHORTEST_CLAUSE = 5, 1.0


def units_within(seconds: float) -> Callable[[Tier], bool]:
    """A test of whether a tier has spoken intervals, and their median lasts no longer than this."""

    def fits(tier: Tier) -> bool:
        marks = _spoken(tier)
        return bool(marks) and statistics.median(mark.end - mark.start for mark in marks) <= seconds

    return fits


def why_no_words(tier: Tier) -> str:
    """The reason why a tier's intervals are not words; empty if they may be."""
    marks = _spoken(tier)
    labels = [mark.text for mark in marks]
    if not marks:
        return "it has no labels"
    if holds_clauses(tier):
        return "it holds sentences or clauses, not an interval per word"
    if len(labels) > 2 and len(set(labels)) <= 3 and all(re.fullmatch("[A-Z*]", text) for text in labels):
        return "it holds word classes"
    if not units_within(_LONGEST_WORD)(tier):
        return "its intervals are too long for words"
    return ""


def holds_clauses(tier: Tier) -> bool:
    marks = _spoken(tier)
    return sum(map(_is_clause, marks)) > len(marks) / 2


def _spoken(tier: Tier) -> list[Mark]:
    return [mark for mark in tier.labelled if not is_pause(mark.text)]


def _is_clause(mark: Mark) -> bool:
    if len(mark.text.split()) > 2:
        return True
    syllables = sum(share * len(script.findall(mark.text)) for script, share in _UNSPACED_SCRIPTS)
    return syllables > _MOST_WORD_SYLLABLES and mark.end - mark.start > _SHORTEST_CLAUSE
