"""Commands as entries of the TextGrid's record, and reading them back with the user's corrections.

An entry holds what a label has no room for:

    values: size (Ap or Aa), rate (alpha or beta), seed label, that label's tier, confidence, standard error
    times:  T0, or T1 and T2; then the time of any seed label

The values may end after the second or the fourth. A command with a confidence and no seed has two empty strings there.
Each command keeps the label that seeded it, while the user corrects the commands and those labels.
"""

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
from ..model import AccentCommand, Command, PhraseCommand, SeedLabel
from ..options import FujisakiOptions
from ..paper_methods.linguistic import expected_commands
from ..paper_methods.tobi import SEED_MAGNITUDE, TONE_LABEL_REACH, attribute, seed_commands
from ..readings import size_of
from ..refine import fit_constants
from ..target import Target
from .commands import ACCENT_TIER, BASE_ERROR, PHRASE_TIER, Constants, command_set, commands_in, mark_of
from .input_labels import Labels, read_labels

# A phrase command's component peaks about this long after it, in the phrase that it starts.
_PHRASE_LEAD = 0.3
# It starts no phrase that begins later than this.
_LONGEST_LEAD = 1.5
# Places in the `values` of an entry.
_SEED_TIER, _CERTAINTY = 3, slice(4, 6)


class ReadCommand(NamedTuple):
    """A command read from a tier, with its label there, the run that it belongs to, and its Fb in Hz."""

    command: Command
    label: Label
    origin: Origin | None
    base_frequency: float = 1.0


class Reading(NamedTuple):
    """The commands of both tiers, the constants in the time range, and what the user should be told about them."""

    commands: list[ReadCommand]
    constants: Constants
    notices: tuple[str, ...]
    doubts: tuple[str, ...]
    base_error: float | None  # the standard error of Fb in Hz, if a run fitted it


def read_tiers(work: Work[FujisakiOptions]) -> Reading:
    """All commands of the tiers in `work.earlier`, each under its constants and with its seed label.

    If the TextGrid has no record of the constants, they are estimated from the commands and F0.
    """
    recording, options, annotation = work.recording, work.options, work.recording.annotation
    phrase_tier, accent_tier = tiers = work.earlier[PHRASE_TIER], work.earlier[ACCENT_TIER]
    if any(tier.tier is other for tier in tiers for other in annotation.grid.tiers):
        annotation.used |= {"phrase command": phrase_tier.name, "accent command": accent_tier.name}
    default_size = SEED_MAGNITUDE if options.fujisaki_method == "refit" else None
    read = [item for tier in tiers for item in commands_of(tier, annotation.name, default_size)]
    read = _with_current_seeds(read, work)

    origins = [*accent_tier.origins, *phrase_tier.origins]
    recorded = recorded_constants(origins, (recording.span.start + recording.span.end) / 2)
    constants = recorded.overruled_by(options) if recorded else _estimated_constants(read, recording, options)
    are_all_given = options.base_frequency and options.alpha and options.beta
    notices = []
    if recorded is None and not are_all_given:
        notices.append(
            f'The TextGrid has no record of the constants of "{phrase_tier.name}" and "{accent_tier.name}", so they '
            f"were estimated from the commands ({constants}). If you know them, from the .PAC file or recordings.csv, "
            "give --base-frequency, --alpha and --beta."
        )
    elif recorded is not None and constants != recorded:
        notices.append(f"The commands were fitted under {recorded}, but are now read under {constants}.")

    commands = [_under_its_constants(item, constants, options) for item in read]
    doubts = []
    if len({item.base_frequency for item in commands}) > 1:
        doubts.append(
            f'The commands in "{phrase_tier.name}" were fitted under different Fb, as when TextGrids are joined. The '
            "table has each command's own Fb, but the contour uses only one. Refit the whole recording."
        )
    under_this_base = [o.constants for o in origins if o.constants.get("base_frequency") == constants.base_frequency]
    base_error = next((run[BASE_ERROR] for run in under_this_base if BASE_ERROR in run), None)
    return Reading(commands, constants, tuple(notices), tuple(doubts), base_error)


def commands_of(tier: RecordedTier, file_name: str, default_size: float | None = None) -> Iterator[ReadCommand]:
    """The commands of one tier. What the user has left alone has all its digits; the rest is as the label says.

    `file_name` and `default_size` are as for `commands_in`.
    """
    for label in tier.labels:
        origin = tier.origin_of(label)
        recorded = command_of(label.entry) if label.entry else None
        if recorded and not label.is_edited:
            yield ReadCommand(recorded, label, origin)
            continue
        first, *more = commands_in(label.mark, tier.tier, file_name, default_size)
        if recorded and label.entry:
            size, rate = label.entry.values[:2]
            first = replace(_with_rate(first, rate), seed=recorded.seed)
            if label.has_our_text:
                first = _with_size(first, size)
            if label.has_our_times and _has_same_times(label):
                first = _with_size(recorded, size_of(first))
        yield ReadCommand(first, label, origin)
        for command in more:
            yield ReadCommand(_with_rate(command, _rate(first)), label, origin)


def recorded_constants(origins: Sequence[Origin], time: Seconds) -> Constants | None:
    """The constants of the run at or nearest to this time; None if no run recorded any."""
    fitted = [origin for origin in reversed(origins) if origin.constants]
    nearest = min(fitted, key=lambda origin: max(origin.span.start - time, time - origin.span.end, 0), default=None)
    return Constants.from_record(nearest.constants) if nearest else None


def home_of(recording: Recording) -> Callable[[Mark], Seconds]:
    """A function from a command's mark to the time of the speech that it belongs to.

    That is an accent command's middle, and for a phrase command a time in the speech that it leads into.
    """
    voice = recording.speech.times[recording.speech.weights > 0]

    def home(mark: Mark) -> Seconds:
        if mark.start < mark.end:
            return middle(mark)
        index = int(np.searchsorted(voice, mark.start + _PHRASE_LEAD))
        return float(voice[index]) if index < len(voice) and voice[index] < mark.start + _LONGEST_LEAD else mark.start

    return home


def entries_of(commands: Sequence[Command], recording: Recording) -> list[RecordedLabel]:
    """The record's entries for commands of one kind, as yet without their certainty."""
    whole = recording.whole
    entries = []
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
        label = (seed.label, _tier_name_of(seed, recording.annotation)) if seed else ()
        if seed:
            times.append(seed.time)
        entries.append(RecordedLabel(mark, (*map(float, values), *label), tuple(map(float, times))))
    return inside(entries, whole, is_interval=any(isinstance(command, AccentCommand) for command in commands))


def with_certainty(entry: RecordedLabel, certainty: Certainty) -> RecordedLabel:
    """The entry with the command's confidence and standard error, to four decimals, as its last values."""
    size, rate, seed_label, seed_tier, *_ = (*entry.values, "", "")
    confidence, standard_error = (round(value, 4) for value in certainty)
    return entry._replace(values=(size, rate, seed_label, seed_tier, confidence, standard_error))


def certainty_of(label: Label) -> Certainty | None:
    """The recorded certainty of a command; None if the record has none, or if the user has changed the command."""
    if label.entry is None or label.is_edited:
        return None
    values = label.entry.values[_CERTAINTY]
    return Certainty(*values) if values else None


def command_of(entry: RecordedLabel) -> Command:
    """The command that an entry records."""
    size, rate, *label = entry.values
    seed = SeedLabel(label[0], entry.times[-1]) if label and label[0] else None
    if entry.mark.start == entry.mark.end:
        return PhraseCommand(entry.times[0], size, rate, seed)
    return AccentCommand(entry.times[0], entry.times[1], size, rate, seed)


def _estimated_constants(read: Sequence[ReadCommand], recording: Recording, options: FujisakiOptions) -> Constants:
    """The constants under which these commands fit F0 best, but for those that the options fix."""
    commands = command_set(1.0, (item.command for item in read), clip_difference=options.accent_ceiling == "difference")
    return Constants.of(fit_constants(commands, Target.of(recording.speech, options)), options)


def _under_its_constants(item: ReadCommand, usual: Constants, options: FujisakiOptions) -> ReadCommand:
    """The command with the Fb and rate of its run as the options overrule them, or else with the `usual` ones."""
    recorded = Constants.from_record(item.origin.constants) if item.origin else None
    constants = recorded.overruled_by(options) if recorded else usual
    command = item.command
    name = "alpha" if isinstance(command, PhraseCommand) else "beta"
    # Commands from a .PAC file may differ in their rate, which each one's entry holds.
    if item.label.entry is None or recorded is None or getattr(constants, name) != getattr(recorded, name):
        command = _with_rate(command, getattr(constants, name))
    return item._replace(command=command, base_frequency=constants.base_frequency)


def _has_same_times(label: Label) -> bool:
    """Whether the times that a label spells out, such as T0=-0.12, are still the recorded ones."""
    return label.entry is not None and label.mark.text.split()[1:] == label.entry.mark.text.split()[1:]


def _rate(command: Command) -> float:
    return command.alpha if isinstance(command, PhraseCommand) else command.beta


def _with_size(command: Command, size: float) -> Command:
    return replace(command, magnitude=size) if isinstance(command, PhraseCommand) else replace(command, amplitude=size)


def _with_rate(command: Command, rate: float) -> Command:
    return replace(command, alpha=rate) if isinstance(command, PhraseCommand) else replace(command, beta=rate)


def _with_current_seeds(read: list[ReadCommand], work: Work[FujisakiOptions]) -> list[ReadCommand]:
    """The commands, each with its seed label as the TextGrid has it now. `read` is changed in place."""
    recording, options = work.recording, work.options
    # By index in `read`: the seed label of a recorded command, and the name of that label's tier.
    seeded = {}
    for i, item in enumerate(read):
        if item.command.seed and item.label.entry:
            seeded[i] = (item.command.seed, item.label.entry.values[_SEED_TIER])
    for i, seed in zip(seeded, _current_seeds(list(seeded.values()), recording.annotation.grid), strict=True):
        read[i] = read[i]._replace(command=replace(read[i].command, seed=seed))

    # The commands that the user added get a label too, unless the run there is known to have used none.
    added = [
        i
        for i, item in enumerate(read)
        if item.label.entry is None and (item.origin is None or item.origin.constants.get("tones", True))
    ]
    if not added:
        return read
    origin = read[added[0]].origin
    if origin and origin.constants and options.tones_tier is None and options.tones_dialect == "auto":
        tier, dialect = origin.constants["tones"]
        options = replace(options, tones_tier=tier, tones_dialect=dialect)
    found = _with_unused_seeds([read[i].command for i in added], [item.command for item in read], recording, options)
    for i, command in zip(added, found, strict=True):
        read[i] = read[i]._replace(command=command)
    return read


def _current_seeds(seeds: Sequence[tuple[SeedLabel, str]], grid: Grid) -> list[SeedLabel | None]:
    """Each seed label, given with the name of its tier, after the user may have retyped or moved it.

    None stands for one that was removed.
    """
    tiers = {tier.name: tier for tier in grid.tiers}
    in_place = [_labels_near(tiers[name], seed.time, SAME_TIME) if name in tiers else None for seed, name in seeds]
    taken = {mark for marks in in_place for mark in marks or ()}
    current: list[SeedLabel | None] = []
    for (seed, name), marks in zip(seeds, in_place, strict=True):
        if marks is None or seed.label in map(_text, marks):
            current.append(seed)
        elif marks:
            current.append(SeedLabel(_text(marks[-1]), seed.time))
        else:
            moved = [m for m in _labels_near(tiers[name], seed.time, TONE_LABEL_REACH) if _text(m) == seed.label]
            times = [min(max(seed.time, mark.start), mark.end) for mark in moved if mark not in taken]
            current.append(SeedLabel(seed.label, min(times, key=lambda t: abs(t - seed.time))) if times else None)
    return current


def _with_unused_seeds(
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

    def is_taken(expected: Command) -> bool:
        return expected.seed is not None and (type(expected), round(expected.seed.time, 3)) in taken

    every_seed: list[Command] = [*seeds.phrases, *seeds.accents]
    unused = [expected for expected in every_seed if not is_taken(expected)]
    found = attribute(command_set(1.0, commands), command_set(1.0, unused))
    # `attribute` gives the commands in another order, so each is looked up by its times and size.
    attributed: list[Command] = [*found.phrases, *found.accents]
    labelled = {replace(command, seed=None): command for command in attributed}
    return [labelled[command] for command in commands]


def _tier_name_of(seed: SeedLabel, annotation: Annotation) -> str:
    """The name of the tier that has this label; empty if none has."""
    tiers = sorted(annotation.grid.tiers, key=lambda tier: tier.name not in annotation.used.values())
    for tier in tiers:
        if seed.label in map(_text, _labels_near(tier, seed.time, SAME_TIME)):
            return tier.name
    return ""


def _labels_near(tier: Tier, time: Seconds, reach: Seconds) -> list[Mark]:
    first = bisect_left(tier.marks, time - reach, key=lambda mark: mark.end)
    stop = bisect_right(tier.marks, time + reach, key=lambda mark: mark.start)
    return [mark for mark in tier.marks[first:stop] if mark.text.strip()]


def _text(mark: Mark) -> str:
    return " ".join(mark.text.split())
