"""Which labels of a tier mark an accent, and which words or syllables they mark."""

import re
from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

import numpy as np

from ..arrays import BoolArray, Seconds
from ..formats.tiers import Mark, Segment, Tier, span_at
from .labels import is_pause, number_in
from .tier_finder import TierKind
from .tones import TONES

# On a scale from 0 to 1, a label from this number on marks an accent.
ACCENTED_FROM = 0.5
_UNACCENTED_LABELS = frozenset({"0", "-", "n", "no", "none", "false", "u", "unaccented", "w", "weak"})
# Dashes, a missing value, and "no" in other languages.
_OTHER_NEGATIONS = frozenset(
    {"–", "—", "−", "na", "n/a", "nein", "non", "nee", "nej", "nei", "nie", "ne", "não", "нет"}
)
# An interval marks the word that is spoken this long after its start.
_INTO_INTERVAL: Seconds = 0.06
# A mark in a gap belongs to the nearest word, if that is this near.
_REACH: Seconds = 0.1

ACCENTS = TierKind(
    "accent",
    "--tier",
    (("accented", "prominent", "prominences", "akzent", "akzente"), *TONES.names, ("prominence",)),
    lambda tier: bool(tier.labelled),
)


class AccentScale(NamedTuple):
    """A convention of accent labels. `description` names the labels for which `is_accent` holds."""

    is_accent: Callable[[str], bool]
    description: str


def is_pitch_accent(label: str) -> bool:
    """Whether a tone label has a star. One in brackets does not count: it marks a stress with no accent."""
    return "*" in re.sub(r"\(\s*\*\s*\)", "", label)


def accent_scale(labels: Iterable[str], given: str | None = None) -> AccentScale:
    """The convention that a tier's labels follow. `given` lists the accent labels, between commas."""
    if given is not None:
        listed = {label.strip().casefold() for label in given.split(",")}
        return AccentScale(lambda label: label.strip().casefold() in listed, f"the labels {given}")
    texts = [label.strip() for label in labels]
    numbers = [number for text in texts if (number := number_in(text)) is not None]
    if numbers and 2 * len(numbers) >= len(texts):
        # On a scale such as 0 to 3, all but the lowest level are prominent.
        is_share = np.quantile(numbers, 0.95) <= 1 or _are_probabilities(texts)
        return number_scale(ACCENTED_FROM if is_share else min(numbers) + 1)
    if any(is_pitch_accent(text) or "%" in text for text in texts):
        return AccentScale(is_pitch_accent, "labels with a star")
    return AccentScale(_says_accented, "all labels but " + ", ".join(sorted(_UNACCENTED_LABELS)))


def number_scale(least: float = ACCENTED_FROM) -> AccentScale:
    """Numbers from `least` on mark an accent, and so does any text but a pause or a way to say "no accent"."""

    def is_accent(label: str) -> bool:
        number = _signed_number(label)
        return _says_accented(label) if number is None else number >= least

    return AccentScale(is_accent, f"numbers from {least:g}")


def _signed_number(label: str) -> float | None:
    text = label.strip()
    number = number_in(text.removeprefix("-").removeprefix("−"))
    return -number if number is not None and text[0] in "-−" else number


def _are_probabilities(texts: Sequence[str]) -> bool:
    """Whether these look like our own prominence values, of which the user has set some to other numbers."""
    with_two_decimals = [text for text in texts if re.fullmatch(r"[0-9]+\.[0-9]{2}", text)]
    above_one = sum(float(text) > 1 for text in with_two_decimals)
    return 2 * len(with_two_decimals) >= len(texts) and above_one <= max(1, len(texts) // 20)


def _says_accented(label: str) -> bool:
    """Whether a label is anything but a pause or a way to say "no accent"."""
    text = label.strip().casefold()
    return (text.rstrip("? ") or text) not in _UNACCENTED_LABELS | _OTHER_NEGATIONS and not is_pause(label)


def marked_time(mark: Mark) -> Seconds:
    """The time that a mark refers to: that of a point, or just after the start of an interval.

    An interval may start at the accented syllable and run on over other words, so its start counts.
    """
    return min(mark.start + _INTO_INTERVAL, (mark.start + mark.end) / 2)


def marked_unit(spans: Sequence[Segment], mark: Mark) -> int | None:
    """The index of the word or syllable among `spans` that a mark belongs to; None if none is near."""
    return span_at(spans, marked_time(mark), reach=_REACH)


def accented_units(spans: Sequence[Segment], tier: Tier, scale: AccentScale) -> tuple[BoolArray, int]:
    """Whether each span is marked as accented, and how many accents lie in none."""
    indices = [marked_unit(spans, mark) for mark in tier.labelled if scale.is_accent(mark.text)]
    accented = np.zeros(len(spans), bool)
    accented[[index for index in indices if index is not None]] = True
    return accented, indices.count(None)
