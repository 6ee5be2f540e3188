"""The accents and edge tones in a tier of any dialect, told apart by their spelling alone."""

import re
from typing import NamedTuple

from ...annotations.accents import is_pitch_accent, marked_time
from ...annotations.tones import plainly_typed
from ...arrays import Seconds
from ...formats.tiers import Mark, Tier
from .events import ACCENT, MAJOR, MINOR, START

# A phrase accent and a boundary tone that are written this near to each other mark one edge.
_SAME_EDGE: Seconds = 0.1


class WrittenTone(NamedTuple):
    """A tone in a tier. `kind` is one of `KINDS`."""

    kind: str
    time: Seconds
    label: str


def kind_of_label(label: str) -> str:
    """Which of the `KINDS` a label's spelling shows; empty for a label that is no tone, such as HiF0."""
    label = label.removesuffix("?")
    if is_pitch_accent(label):
        return ACCENT
    if re.fullmatch(r"%[!^]?w?[HLM]+", label):
        return START
    if label.endswith("%"):
        return MAJOR
    return MINOR if re.search(r"-$|^[HL]a$", label) else ""


def written_tones(tier: Tier) -> tuple[list[WrittenTone], list[str]]:
    """A tier's tones in order of time, and its other labels. L- and L% at one edge are joined to L-L%."""
    tones: list[WrittenTone] = []
    others = []
    for mark in tier.labelled:
        for label in re.split(r"[\s;]+", plainly_typed(mark.text)):
            label = re.sub(r"[?<>\[\]]", "", label)
            kind = kind_of_label(label)
            if not kind:
                if label:
                    others.append(label)
                continue
            time = _time_of(mark, kind)
            if kind == MAJOR and tones and tones[-1].kind == MINOR and time - tones[-1].time <= _SAME_EDGE:
                label = tones.pop().label + label
            tones.append(WrittenTone(kind, time, label))
    return sorted(tones, key=lambda tone: tone.time), others


def _time_of(mark: Mark, kind: str) -> Seconds:
    """The time of a tone of this kind, which may be written on an interval."""
    if kind == ACCENT:
        return marked_time(mark)
    return mark.start if kind == START else mark.end
