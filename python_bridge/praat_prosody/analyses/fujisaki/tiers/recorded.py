"""Commands in the TextGrid's record, and reading them back with the user's corrections."""

import contextlib
from bisect import bisect_left, bisect_right
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ....annotations.tier_finder import Annotation
from ....arrays import Seconds
from ....corrections.recorded_tier import SAME_TIME, Label, Origin, RecordedLabel, RecordedTier, middle
from ....corrections.slots import inside
from ....errors import TierError
from ....formats.tiers import Grid, Mark, Tier
from ....speech.recording import Recording
from ...contract import Work
from ..certainty import Certainty
from ..model import AccentCommand, PhraseCommand, SeedLabel
from ..options import FujisakiOptions
from ..paper_methods.linguistic import expected_commands
from ..paper_methods.tobi import SEED_MAGNITUDE, TONE_LABEL_REACH, attribute, seed_commands
from ..refine import fit_constants
from ..target import Target
from .commands import ACCENT_TIER, PHRASE_TIER, Command, Constants, command_set, commands_in, mark_of
from .input_labels import Labels, read_labels

# § Keeping each command with the label that seeded it, while the user corrects the commands and those labels.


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


# § Commands as entries of the TextGrid's record, and back again with the user's corrections.


# A phrase command's component peaks about this long after it, in the phrase that it starts.
_PHRASE_LEAD = 0.3
# It starts no phrase that begins later than this.
_LONGEST_LEAD = 1.5


class ReadCommand(NamedTuple):
    command: Command
    label: Label
    origin: Origin | None
    base_frequency: float = 1.0


class Reading(NamedTuple):
    commands: list[ReadCommand]
    constants: Constants
    notices: tuple[str, ...]
    doubts: tuple[str, ...]


def home_of(recording: Recording) -> Callable[[Mark], Seconds]:
    """An accent command is about its own time, and a phrase command about the speech that it leads into."""
    voice = recording.speech.times[recording.speech.weights > 0]

    def home(mark: Mark) -> Seconds:
        if mark.start < mark.end:
            return middle(mark)
        index = int(np.searchsorted(voice, mark.start + _PHRASE_LEAD))
        return float(voice[index]) if index < len(voice) and voice[index] < mark.start + _LONGEST_LEAD else mark.start

    return home


def entries_of(commands: Sequence[Command], recording: Recording) -> list[RecordedLabel]:
    """For commands of one kind. The values are the size and the rate, then any seed's label and its tier.

    `with_certainty` adds to them.
    """
    whole, entries = recording.whole, []
    for index, command in enumerate(commands):
        mark, seed = mark_of(command, whole.start, whole.end), command.seed
        if isinstance(command, PhraseCommand):
            values, times = [command.magnitude, command.alpha], [command.onset]
        else:
            values, times = [command.amplitude, command.beta], [command.onset, command.offset]
            # A .PAC file may have one accent command inside another. In the tier, the outer makes room.
            following = commands[index + 1] if index + 1 < len(commands) else None
            if isinstance(following, AccentCommand) and command.onset < following.onset < following.offset <= mark.end:
                mark = mark._replace(end=following.onset)
        label = (seed.label, source_of(seed, recording.annotation)) if seed else ()
        times += [seed.time] if seed else []
        entries.append(RecordedLabel(mark, (*map(float, values), *label), tuple(map(float, times))))
    return inside(entries, whole, is_interval=any(isinstance(command, AccentCommand) for command in commands))


def with_certainty(entry: RecordedLabel, certainty: Certainty) -> RecordedLabel:
    """The confidence and the standard error are the fifth and sixth values. With no seed, two are empty."""
    return entry._replace(values=(*(*entry.values, "", "")[:4], *(round(value, 4) for value in certainty)))


def certainty_of(label: Label) -> Certainty | None:
    """Ours says nothing about a command that the user has changed. Early records have none."""
    return (
        Certainty(*label.entry.values[4:6]) if label.entry and label.entry.values[4:] and not label.is_edited else None
    )


def command_of(entry: RecordedLabel) -> Command:
    size, rate, *label = entry.values
    seed = SeedLabel(label[0], entry.times[-1]) if label and label[0] else None
    if entry.mark.start == entry.mark.end:
        return PhraseCommand(entry.times[0], size, rate, seed)
    return AccentCommand(entry.times[0], entry.times[1], size, rate, seed)


def commands_of(tier: RecordedTier, file_name: str, default_size: float | None = None) -> Iterator[ReadCommand]:
    """What the user has left alone has all its digits; what they have changed is as the label says."""
    for label in tier.labels:
        origin, made = tier.origin_of(label), command_of(label.entry) if label.entry else None
        if made and not label.is_edited:
            yield ReadCommand(made, label, origin)
            continue
        first, *more = commands_in(label.mark, tier.tier, file_name, default_size)
        if made and label.entry:
            size, rate = label.entry.values[:2]
            first = replace(_with_rate(first, rate), seed=made.seed)
            first = _with_size(first, size) if label.has_our_text else first
            first = _with_size(made, _size(first)) if label.has_our_times and _has_same_times(label) else first
        yield ReadCommand(first, label, origin)
        yield from (ReadCommand(_with_rate(own, _rate(first)), label, origin) for own in more)


def _has_same_times(label: Label) -> bool:
    """Whether the times that a label spells out, such as T0=-0.12, are still ours."""
    return label.entry is not None and label.mark.text.split()[1:] == label.entry.mark.text.split()[1:]


def _size(command: Command) -> float:
    return command.magnitude if isinstance(command, PhraseCommand) else command.amplitude


def _rate(command: Command) -> float:
    return command.alpha if isinstance(command, PhraseCommand) else command.beta


def _with_size(command: Command, size: float) -> Command:
    return replace(command, magnitude=size) if isinstance(command, PhraseCommand) else replace(command, amplitude=size)


def _with_rate(command: Command, rate: float) -> Command:
    return replace(command, alpha=rate) if isinstance(command, PhraseCommand) else replace(command, beta=rate)


def recorded_constants(origins: Sequence[Origin], time: Seconds) -> Constants | None:
    """Those of the run at or nearest to this time."""
    fitted = [origin for origin in reversed(origins) if origin.constants]
    nearest = min(fitted, key=lambda origin: max(origin.span.start - time, time - origin.span.end, 0), default=None)
    return Constants.from_record(nearest.constants) if nearest else None


def read_tiers(work: Work[FujisakiOptions]) -> Reading:
    """All commands of the tiers in `work.earlier`, under their constants and with their labels."""
    recording, options, annotation = work.recording, work.options, work.recording.annotation
    tiers = work.earlier[PHRASE_TIER], work.earlier[ACCENT_TIER]
    if any(tier.tier is other for tier in tiers for other in annotation.grid.tiers):
        annotation.used |= {"phrase command": tiers[0].name, "accent command": tiers[1].name}
    default_size = SEED_MAGNITUDE if options.fujisaki_method == "refit" else None
    read = _with_labels([own for tier in tiers for own in commands_of(tier, annotation.name, default_size)], work)
    origins, notices = [*tiers[1].origins, *tiers[0].origins], []
    recorded = recorded_constants(origins, (recording.span.start + recording.span.end) / 2)
    constants = recorded.overruled_by(options) if recorded else _estimated(read, recording, options)
    if recorded is None:
        notices.append(
            f'The TextGrid has no record of the constants of "{tiers[0].name}" and "{tiers[1].name}", so they were '
            f"estimated from the commands ({constants}). If you know them, from the .PAC file or recordings.csv, give "
            "--base-frequency, --alpha and --beta."
        )
    elif constants != recorded:
        notices.append(f"The commands were fitted under {recorded}, but are now read under {constants}.")
    is_known = options.base_frequency and options.alpha and options.beta
    commands = [_under_its_constants(own, constants, options) for own in read]
    doubts = [
        f'The commands in "{tiers[0].name}" were fitted under different Fb, as when TextGrids are joined. The table '
        "has each one's own, but the contour and its error do not. Refit the whole recording."
    ] * (len({own.base_frequency for own in commands}) > 1)
    return Reading(commands, constants, () if recorded is None and is_known else tuple(notices), tuple(doubts))


def _estimated(read: Sequence[ReadCommand], recording: Recording, options: FujisakiOptions) -> Constants:
    commands = command_set(1.0, (own.command for own in read), clip_difference=options.accent_ceiling == "difference")
    return Constants.of(fit_constants(commands, Target.of(recording.speech, options)), options)


def _under_its_constants(own: ReadCommand, usual: Constants, options: FujisakiOptions) -> ReadCommand:
    recorded = Constants.from_record(own.origin.constants) if own.origin else None
    constants, command = recorded.overruled_by(options) if recorded else usual, own.command
    name = "alpha" if isinstance(command, PhraseCommand) else "beta"
    # A command from a .PAC file may have a rate of its own, which its entry holds.
    if own.label.entry is None or recorded is None or getattr(constants, name) != getattr(recorded, name):
        command = _with_rate(command, getattr(constants, name))
    return own._replace(command=command, base_frequency=constants.base_frequency)


def _with_labels(read: list[ReadCommand], work: Work[FujisakiOptions]) -> list[ReadCommand]:
    recording, options = work.recording, work.options
    seeded = {i: (seed, entry.values[3]) for i, (c, (_, entry), *_) in enumerate(read) if (seed := c.seed) and entry}
    for i, seed in zip(seeded, as_they_are_now(list(seeded.values()), recording.annotation.grid), strict=True):
        read[i] = read[i]._replace(command=replace(read[i].command, seed=seed))
    added = [
        i
        for i, own in enumerate(read)
        if own.label.entry is None and (own.origin is None or own.origin.constants.get("tones", True))
    ]
    if not added:
        return read
    origin = read[added[0]].origin
    if origin and origin.constants and options.tones_tier is None and options.tones_dialect == "auto":
        tier, dialect = origin.constants["tones"]
        options = replace(options, tones_tier=tier, tones_dialect=dialect)
    found = with_free_seeds([read[i].command for i in added], [own.command for own in read], recording, options)
    for i, command in zip(added, found, strict=True):
        read[i] = read[i]._replace(command=command)
    return read
