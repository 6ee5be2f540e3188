"""Fitting the commands of a time range in among those that stay in the tiers, which are called held."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ....corrections.doubts import doubt_about
from ....corrections.recorded_tier import Label, Origin, RecordedLabel
from ....corrections.slots import Draft, LabelTiming
from ....formats.tiers import Mark
from ....speech.recording import Recording
from ....speech.units import SEMITONES_PER_LOG, Speech
from ...contract import Work
from ..certainty import certainties
from ..fit import POOR_RMSE_SEMITONES
from ..model import AccentCommand, Command, CommandSet, PhraseCommand
from ..options import PAC_SUFFIX, FujisakiOptions
from ..pac import read_pac
from ..readings import unmatched
from ..refine import refine, refine_part, with_constants
from ..search.method import Search, run_search
from ..target import ROUGH_ESTIMATE, Target
from .commands import ACCENT_TIER, PHRASE_TIER, Constants, command_set, mark_of
from .recorded import certainty_of, command_of, entries_of, home_of, read_tiers, recorded_constants, with_certainty

# Two fits of one phrase put its command no further apart than this.
_SAME_PHRASE = 0.35
# A command outside a time range is needed there if it adds this much to ln F0: a sixth of a semitone.
_NOTICEABLE = 0.01
# New commands must also suit the labelled speech this far around the range, which they shape too.
_SURROUNDINGS = 1.5
# A command's error is measured from its onset until this long after its end: for a phrase, and for an accent.
_PHRASE_EFFECT, _ACCENT_EFFECT = 0.5, 0.1


class Drafts(NamedTuple):
    """A draft for each command tier by its name, and the standard error of Fb in Hz if that was fitted."""

    tiers: dict[str, Draft]
    base_error: float | None


def joined_drafts(
    work: Work[FujisakiOptions],
    found: CommandSet,
    constants: Constants,
    search: Search | None = None,
    *,
    as_they_are: bool = False,
) -> Drafts:
    """A draft for each tier, of those commands `found` in and around the time range that the range needs.

    They are refitted among the commands that stay around them, unless they are to be taken `as_they_are`.
    """
    recording = work.recording
    frames = recording.selected.times[recording.selected.weights > 0]

    def is_needed(entry: RecordedLabel) -> bool:
        return bool(np.abs(command_set(1.0, [command_of(entry)]).log_f0(frames)).max() > _NOTICEABLE)

    entries = {}
    for name, candidates in _entries(found, recording).items():
        entries[name] = work.slots[name].admit(candidates, is_needed)
    held = _held_commands(work, constants)
    if held and not as_they_are:
        new = constants.model_of(_recorded_commands(entries))
        entries = _cut_to_fit(work, _refined_among(work, new, held, constants, search.target if search else None))
    return _drafts(work, entries, held, constants, search)


def refitted_drafts(work: Work[FujisakiOptions]) -> tuple[Drafts, Constants]:
    """Drafts of the commands that the tiers have, fitted to F0 again, and their constants.

    For a whole recording the constants are fitted too. For a time range they stay, as do the commands outside it.
    """
    recording, options = work.recording, work.options
    reading = read_tiers(work)
    constants = reading.constants
    is_whole = recording.selection.scope.is_whole
    if any(isinstance(item.command, AccentCommand) and item.command.amplitude < 0 for item in reading.commands):
        options = replace(options, negative_accents=True)
    # The search tells how closely to follow F0, so that a refit leaves what the user has not edited much as it was.
    search = run_search(
        recording.speech, Target.of(recording.speech, options if is_whole else constants.fixed_in(options))
    )
    spreads = search.target.spreads._replace(time=ROUGH_ESTIMATE.time, amplitude=ROUGH_ESTIMATE.amplitude)
    target = replace(search.target, spreads=spreads)
    if is_whole:
        commands = constants.model_of([item.command for item in reading.commands])
        commands = refine(with_constants(commands, np.log(target.expected_base), search.alpha, search.beta), target)
        constants = Constants.of(commands, options)
        return _drafts(work, _entries(commands, recording), [], constants, search), constants
    free = {id(label) for slot in work.slots.values() for label in slot.replaced}
    held = [item.command for item in reading.commands if id(item.label) not in free]
    commands = constants.model_of([item.command for item in reading.commands if id(item.label) in free])
    entries = _cut_to_fit(work, _refined_among(work, commands, held, constants, target))
    return _drafts(work, entries, held, constants, search), constants


def differs_in_range(work: Work[FujisakiOptions], first: CommandSet, second: CommandSet) -> bool:
    """Whether one of two readings has a command about the time range that the other lacks."""
    for command in (*unmatched(first, second), *unmatched(second, first)):
        slot = work.slots[PHRASE_TIER if isinstance(command, PhraseCommand) else ACCENT_TIER]
        if slot.is_about_range(mark_of(command, work.recording.whole.start, work.recording.whole.end)):
            return True
    return False


def label_timing(recording: Recording) -> dict[str, LabelTiming]:
    """How phrase commands relate to a time range: by the speech that they lead into, and not by their T0."""
    return {PHRASE_TIER: LabelTiming(home_of(recording), _SAME_PHRASE)}


def given_commands(work: Work[FujisakiOptions]) -> CommandSet:
    """The commands of the .PAC file that --pac names, with any constants that the options fix."""
    recording, options = work.recording, work.options
    assert options.pac is not None
    path = recording.source.file_from(options.pac, (PAC_SUFFIX,), "--pac", recording.options.speaker)
    commands = read_pac(path, recording.sound.start)
    commands = replace(commands, clip_difference=options.accent_ceiling == "difference")
    if options.base_frequency or options.alpha or options.beta:
        log_base = np.log(options.base_frequency or commands.base_frequency)
        commands = with_constants(commands, log_base, options.alpha or commands.alpha, options.beta or commands.beta)
    return commands


def constants_to_keep(work: Work[FujisakiOptions]) -> Constants | None:
    """The constants under which new commands must be fitted; None if nothing stays in the tiers."""
    if recorded := _constants_in_record(work):
        return recorded
    return read_tiers(_with_old_tiers(work)).constants if any(slot.held for slot in work.slots.values()) else None


def conflict(work: Work[FujisakiOptions]) -> str:
    """Why commands under the constants that were asked for cannot join those that stay; empty if they can."""
    options, recorded = work.options, _constants_in_record(work)
    if recorded is None:
        return ""
    if options.pac:
        given = Constants.of(given_commands(work), options)
        options = replace(options, base_frequency=given.base_frequency, alpha=given.alpha, beta=given.beta)
    if (wanted := recorded.overruled_by(options)) == recorded:
        return ""
    return (
        f'The commands that stay in "{work.slots[PHRASE_TIER].old.name}" were fitted under {recorded}. '
        f"Commands under {wanted} cannot share a tier with them."
    )


def _constants_in_record(work: Work[FujisakiOptions]) -> Constants | None:
    """The recorded constants of what stays in the tiers, if there are any."""
    span = work.recording.span
    origins: list[Origin] = []
    for slot in work.slots.values():
        origins += slot.old.origins if slot.held else slot.remaining_origins
    return recorded_constants(origins, (span.start + span.end) / 2)


def _with_old_tiers(work: Work[FujisakiOptions]) -> Work[FujisakiOptions]:
    """The work with the tiers of its slots as `earlier`, where `read_tiers` looks for them."""
    return replace(work, earlier={name: slot.old for name, slot in work.slots.items()})


def _entries(commands: CommandSet, recording: Recording) -> dict[str, list[RecordedLabel]]:
    return {PHRASE_TIER: entries_of(commands.phrases, recording), ACCENT_TIER: entries_of(commands.accents, recording)}


def _recorded_commands(entries: Mapping[str, Sequence[RecordedLabel]]) -> list[Command]:
    return [command_of(entry) for tier_entries in entries.values() for entry in tier_entries]


def _held_commands(work: Work[FujisakiOptions], constants: Constants) -> list[Command]:
    """The commands that stay in the tiers, read under these constants."""
    held = {id(label) for slot in work.slots.values() for label in slot.held}
    if not held:
        return []
    fixed = replace(_with_old_tiers(work), options=constants.fixed_in(work.options))
    return [item.command for item in read_tiers(fixed).commands if id(item.label) in held]


def _refined_among(
    work: Work[FujisakiOptions], free: CommandSet, held: Sequence[Command], constants: Constants, target: Target | None
) -> CommandSet:
    """The `free` commands fitted to what the `held` ones leave of F0, in the range and in labelled speech beside it.

    A `target` gives the weights and priors of the search.
    """
    span = work.recording.span
    is_negative = work.options.negative_accents or any(accent.amplitude < 0 for accent in free.accents)
    options = replace(constants.fixed_in(work.options), negative_accents=is_negative)
    target = replace(target, options=options) if target else Target.of(work.recording.speech, options)
    target = _labelled(work, target).between(span.start - _SURROUNDINGS, span.end + _SURROUNDINGS)
    if not (free.phrases or free.accents) or len(target.times) == 0:
        return free
    others = constants.model_of(held)
    rest = target.log_f0 - others.phrase_component(target.times) - others.accent_component(target.times)
    return refine_part(free, replace(target, log_f0=rest))


def _labelled(work: Work[FujisakiOptions], target: Target) -> Target:
    """The frames that have commands: those of the range, and of labelled speech beside it."""
    span, slot = work.recording.span, work.slots[ACCENT_TIER]
    used = (span.start <= target.times) & (target.times <= span.end)
    used[~used] = [slot.is_labelled(time) for time in target.times[~used].tolist()]
    return replace(target, times=target.times[used], log_f0=target.log_f0[used], weights=target.weights[used])


def _cut_to_fit(work: Work[FujisakiOptions], commands: CommandSet) -> dict[str, list[RecordedLabel]]:
    """The entries of refined commands by tier. Refinement moves them, so they are cut to the room once more."""
    entries = {}
    for name, candidates in _entries(commands, work.recording).items():
        slot = work.slots[name]
        entries[name] = [e._replace(is_borrowed=slot.is_unclaimed(e.mark)) for e in slot.cut_to_fit(candidates)]
    return entries


def _drafts(
    work: Work[FujisakiOptions],
    entries: Mapping[str, Sequence[RecordedLabel]],
    held: Sequence[Command],
    constants: Constants,
    search: Search | None,
) -> Drafts:
    """A draft for each tier: the entries with their certainty, and their doubts."""
    speech, options = work.recording.speech, work.options
    if held or options.fujisaki_method in ("render", "other-reading") or constants_to_keep(work):
        options = constants.fixed_in(options)
    if held:
        entries = {name: list(map(_with_times_of_mark, tier_entries)) for name, tier_entries in entries.items()}
    model = constants.model_of([*held, *_recorded_commands(entries)])
    target, base_error = _labelled(work, Target.of(speech, options)), None
    if len(target.times):
        certainty, base_error = certainties(model, speech, target, search)
        entries = {
            name: [with_certainty(entry, certainty[command_of(entry)]) for entry in tier_entries]
            for name, tier_entries in entries.items()
        }
    errors = (model.log_f0(speech.times) - np.log(np.maximum(speech.f0, 1.0))) * SEMITONES_PER_LOG
    ambiguous = search.with_two_readings(model) if search and options.fujisaki_method == "search" else set()
    drafts = {name: Draft(made, _doubts(made, errors, ambiguous, speech)) for name, made in entries.items()}
    return Drafts(drafts, base_error)


def _doubts(
    entries: Sequence[RecordedLabel], errors: np.ndarray, ambiguous: set[Command], speech: Speech
) -> list[Mark]:
    """A doubt for each command that is `ambiguous`, or has large `errors`. Those are in semitones, one per frame."""
    doubts = []
    for entry in entries:
        if entry.is_borrowed:
            continue
        rmse = _local_rmse(command_of(entry), errors, speech)
        # Either doubt leaves the command an even chance at best.
        confidence = min(certainty.confidence, 0.5) if (certainty := certainty_of(Label(entry.mark, entry))) else 0.5
        if rmse > POOR_RMSE_SEMITONES:
            doubts.append(doubt_about(entry.mark, confidence, f"{rmse:.1f} st off"))
        elif command_of(entry) in ambiguous:
            doubts.append(doubt_about(entry.mark, confidence, "2 readings"))
    return doubts


def _with_times_of_mark(entry: RecordedLabel) -> RecordedLabel:
    """An accent command that was cut to fit has the times that the tier shows, unless its label spells out others."""
    if isinstance(command_of(entry), AccentCommand) and " T" not in entry.mark.text:
        return entry._replace(times=(entry.mark.start, entry.mark.end, *entry.times[2:]))
    return entry


def _local_rmse(command: Command, errors: np.ndarray, speech: Speech) -> float:
    """The weighted RMS of the frames' `errors` under a command; 0 if it has no trusted frames."""
    end = command.onset + _PHRASE_EFFECT if isinstance(command, PhraseCommand) else command.offset + _ACCENT_EFFECT
    frames = speech.trusted_frames(command.onset, end)
    return float(np.sqrt(np.average(errors[frames] ** 2, weights=speech.weights[frames]))) if len(frames) else 0.0
