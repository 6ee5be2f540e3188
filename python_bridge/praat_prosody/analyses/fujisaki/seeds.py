"""Keeping each command with the label that seeded it, while the user corrects the commands and those labels."""

import contextlib
from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from dataclasses import replace

from ...arrays import Seconds
from ...errors import TierError
from ...formats.result_tiers.labels import SAME_TIME
from ...formats.tier_finder import Annotation
from ...formats.tiers import Grid, Mark, Tier
from ...speech.recording import Recording
from .command_tiers import Command, command_set
from .labels import Labels, read_labels
from .linguistic import expected_commands
from .model import SeedLabel
from .options import FujisakiOptions
from .target import Target
from .tobi import TONE_LABEL_REACH, attribute, seed_commands


def source_of(seed: SeedLabel, annotation: Annotation) -> str:
    """The name of the tier that has this label; empty if none has."""
    tiers = sorted(annotation.grid.tiers, key=lambda tier: tier.name not in annotation.used.values())
    return next((tier.name for tier in tiers if seed.label in map(_text, _near(tier, seed.time, SAME_TIME))), "")


def as_they_are_now(seeds: Sequence[tuple[SeedLabel, str]], grid: Grid) -> list[SeedLabel | None]:
    """Each label, given with the name of its tier, after the user may have retyped, moved or removed it."""
    tiers = {tier.name: tier for tier in grid.tiers}
    in_place = [_near(tiers[name], seed.time, SAME_TIME) if name in tiers else None for seed, name in seeds]
    taken = {mark for marks in in_place for mark in marks or ()}
    current: list[SeedLabel | None] = []
    for (seed, name), marks in zip(seeds, in_place, strict=True):
        if marks is None or seed.label in map(_text, marks):
            current.append(seed)
        elif marks:
            current.append(SeedLabel(_text(marks[-1]), seed.time))
        else:
            moved = [m for m in _near(tiers[name], seed.time, TONE_LABEL_REACH) if _text(m) == seed.label]
            times = [min(max(seed.time, mark.start), mark.end) for mark in moved if mark not in taken]
            current.append(SeedLabel(seed.label, min(times, key=lambda t: abs(t - seed.time))) if times else None)
    return current


def with_free_seeds(
    commands: Sequence[Command], others: Sequence[Command], recording: Recording, options: FujisakiOptions
) -> list[Command]:
    """Commands that have no record, each with the nearest label that none of the `others` has."""
    labels = Labels()
    with contextlib.suppress(TierError):
        labels = read_labels(recording, replace(options, fujisaki_method="search", pac=None, japanese=False))
    target = Target.of(recording.speech, options)
    if labels.tones:
        seeds = seed_commands(recording.speech, target, labels.tones)
    elif labels.accent_phrases:
        seeds = expected_commands(labels.accent_phrases, target.expected_base)
    else:
        return list(commands)
    taken = {(type(other), round(other.seed.time, 3)) for other in others if other.seed}
    every_seed: list[Command] = [*seeds.phrases, *seeds.accents]
    free = [own for own in every_seed if not (own.seed and (type(own), round(own.seed.time, 3)) in taken)]
    found = attribute(command_set(1.0, commands), command_set(1.0, free))
    attributed: list[Command] = [*found.phrases, *found.accents]
    labelled = {replace(own, seed=None): own for own in attributed}
    return [labelled[command] for command in commands]


def _near(tier: Tier, time: Seconds, reach: Seconds) -> list[Mark]:
    first = bisect_left(tier.marks, time - reach, key=lambda mark: mark.end)
    stop = bisect_right(tier.marks, time + reach, key=lambda mark: mark.start)
    return [mark for mark in tier.marks[first:stop] if mark.text.strip()]


def _text(mark: Mark) -> str:
    return " ".join(mark.text.split())
