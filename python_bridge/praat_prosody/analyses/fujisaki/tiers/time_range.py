"""Fitting the commands of a time range in among those that stay in the tiers."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from ....corrections.recorded_tier import RecordedLabel
from ....corrections.slots import LabelTiming
from ....formats.tiers import Mark
from ....speech.recording import Recording
from ....speech.units import SEMITONES_PER_LOG, Speech
from ...contract import Draft, Work, doubt_about
from ..certainty import certainties
from ..fit import POOR_RMSE_SEMITONES, refit_commands
from ..model import ALPHA, BETA, AccentCommand, CommandSet, PhraseCommand
from ..options import PAC_SUFFIX, FujisakiOptions
from ..pac import read_pac
from ..refine import refine_part, with_constants
from ..search.beam import CommandPosteriors
from ..target import Target
from .commands import ACCENT_TIER, PHRASE_TIER, Command, Constants, command_set
from .recorded import command_of, entries_of, home_of, read_tiers, recorded_constants, with_certainty

# Two fits of one phrase put its command no further apart than this.
_SAME_PHRASE = 0.35
# A command outside a time range is needed there if it adds this much to ln F0: a sixth of a semitone.
_NOTICEABLE = 0.01
# New commands must also suit the labelled speech this far around the range, which they shape too.
_SURROUNDINGS = 1.5
# A command is judged by the fit from its onset until this long after its end: for a phrase, and for an accent.
_PHRASE_EFFECT, _ACCENT_EFFECT = 0.5, 0.1


def placings(recording: Recording) -> dict[str, LabelTiming]:
    return {PHRASE_TIER: LabelTiming(home_of(recording), _SAME_PHRASE)}


def given_commands(work: Work[FujisakiOptions]) -> CommandSet:
    """Those of the .PAC file, with any constants that the options fix."""
    recording, options = work.recording, work.options
    assert options.pac is not None
    path = recording.source.file_from(options.pac, (PAC_SUFFIX,), "--pac", recording.options.speaker)
    commands = read_pac(path, recording.sound.start)
    commands = replace(commands, clip_difference=options.accent_ceiling == "difference")
    if options.base_frequency or options.alpha or options.beta:
        log_base = np.log(options.base_frequency or commands.base_frequency)
        commands = with_constants(commands, log_base, options.alpha or commands.alpha, options.beta or commands.beta)
    return commands


def _recorded(work: Work[FujisakiOptions]) -> Constants | None:
    """The constants of what stays in the tiers."""
    span = work.recording.span
    origins = [own for slot in work.slots.values() for own in (slot.old.origins if slot.held else slot.lasting_origins)]
    return recorded_constants(origins, (span.start + span.end) / 2)


def held_constants(work: Work[FujisakiOptions]) -> Constants | None:
    """Those under which new commands must be fitted; None if nothing stays in the tiers."""
    if recorded := _recorded(work):
        return recorded
    return read_tiers(_with_old_tiers(work)).constants if any(slot.held for slot in work.slots.values()) else None


def _with_old_tiers(work: Work[FujisakiOptions]) -> Work[FujisakiOptions]:
    return replace(work, earlier={name: slot.old for name, slot in work.slots.items()})


def conflict(work: Work[FujisakiOptions]) -> str:
    options, recorded = work.options, _recorded(work)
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


def joined_drafts(
    work: Work[FujisakiOptions],
    found: CommandSet,
    constants: Constants,
    evidence: CommandPosteriors | None = None,
    *,
    as_they_are: bool = False,
) -> dict[str, Draft]:
    """Of the commands `found` in all that was heard, those for the range; adjusted to those that stay around it."""
    recording = work.recording
    frames = recording.selected.times[recording.selected.weights > 0]

    def is_needed(entry: RecordedLabel) -> bool:
        return bool(np.abs(command_set(1.0, [command_of(entry)]).log_f0(frames)).max() > _NOTICEABLE)

    entries = {name: work.slots[name].admit(own, is_needed) for name, own in _entries(found, recording).items()}
    held = _staying(work, constants)
    if held and not as_they_are:
        new = _model(constants, [command_of(entry) for own in entries.values() for entry in own])
        entries = _admitted_again(work, _refined_among(work, new, held, constants))
    return _drafts(work, entries, held, constants, evidence)


def refitted_drafts(work: Work[FujisakiOptions]) -> tuple[dict[str, Draft], Constants]:
    """The tiers' own commands, fitted to F0 again: all of them with their constants, or only those in the range."""
    recording, options, reading = work.recording, work.options, read_tiers(work)
    constants = reading.constants
    if recording.selection.scope.is_whole:
        commands = _model(constants, [own.command for own in reading.commands])
        log_base = np.log(Target.of(recording.speech, options).expected_base)
        commands = with_constants(commands, log_base, options.alpha or ALPHA, options.beta or BETA)
        commands = refit_commands(commands, recording.speech, options, keep_constants=False)
        constants = Constants.of(commands, options)
        return _drafts(work, _entries(commands, recording), [], constants), constants
    free = {id(label) for slot in work.slots.values() for label in slot.replaced}
    held = [own.command for own in reading.commands if id(own.label) not in free]
    commands = _model(constants, [own.command for own in reading.commands if id(own.label) in free])
    entries = _admitted_again(work, _refined_among(work, commands, held, constants))
    return _drafts(work, entries, held, constants), constants


def _model(constants: Constants, commands: Sequence[Command]) -> CommandSet:
    return command_set(constants.base_frequency, commands, clip_difference=constants.clip_difference)


def _entries(commands: CommandSet, recording: Recording) -> dict[str, list[RecordedLabel]]:
    return {PHRASE_TIER: entries_of(commands.phrases, recording), ACCENT_TIER: entries_of(commands.accents, recording)}


def _staying(work: Work[FujisakiOptions], constants: Constants) -> list[Command]:
    held = {id(label) for slot in work.slots.values() for label in slot.held}
    if not held:
        return []
    fixed = replace(_with_old_tiers(work), options=constants.fixed_in(work.options))
    return [own.command for own in read_tiers(fixed).commands if id(own.label) in held]


def _refined_among(
    work: Work[FujisakiOptions], free: CommandSet, held: Sequence[Command], constants: Constants
) -> CommandSet:
    """The `free` commands fitted to what the `held` ones leave of F0, in the range and in labelled speech beside it."""
    span = work.recording.span
    is_negative = work.options.negative_accents or any(accent.amplitude < 0 for accent in free.accents)
    options = replace(constants.fixed_in(work.options), negative_accents=is_negative)
    target = _labelled_target(work, options).between(span.start - _SURROUNDINGS, span.end + _SURROUNDINGS)
    if not (free.phrases or free.accents) or len(target.times) == 0:
        return free
    others = _model(constants, held)
    rest = target.log_f0 - others.phrase_component(target.times) - others.accent_component(target.times)
    return refine_part(free, replace(target, log_f0=rest))


def _labelled_target(work: Work[FujisakiOptions], options: FujisakiOptions) -> Target:
    """The frames that have commands: those of the range, and of labelled speech beside it."""
    span, slot, target = work.recording.span, work.slots[ACCENT_TIER], Target.of(work.recording.speech, options)
    used = (span.start <= target.times) & (target.times <= span.end)
    used[~used] = [slot.is_labelled(time) for time in target.times[~used].tolist()]
    return replace(target, times=target.times[used], log_f0=target.log_f0[used], weights=target.weights[used])


def _admitted_again(work: Work[FujisakiOptions], commands: CommandSet) -> dict[str, list[RecordedLabel]]:
    """Refinement moves commands, so they are cut to the room once more."""
    entries = {}
    for name, own in _entries(commands, work.recording).items():
        slot = work.slots[name]
        entries[name] = [e._replace(is_borrowed=slot.is_unclaimed(e.mark)) for e in slot.cut_to_fit(own)]
    return entries


def _drafts(
    work: Work[FujisakiOptions],
    entries: Mapping[str, Sequence[RecordedLabel]],
    held: Sequence[Command],
    constants: Constants,
    evidence: CommandPosteriors | None = None,
) -> dict[str, Draft]:
    speech, options = work.recording.speech, constants.fixed_in(work.options) if held else work.options
    entries = {name: list(map(_true_to_its_mark, own)) if held else own for name, own in entries.items()}
    model = _model(constants, [*held, *(command_of(entry) for own in entries.values() for entry in own)])
    if len((target := _labelled_target(work, options)).times):
        sure = certainties(model, speech, target, evidence)
        entries = {name: [with_certainty(e, sure[command_of(e)]) for e in own] for name, own in entries.items()}
    errors = (model.log_f0(speech.times) - np.log(np.maximum(speech.f0, 1.0))) * SEMITONES_PER_LOG

    def doubts(own: Sequence[RecordedLabel]) -> list[Mark]:
        misfits = ((entry.mark, _misfit(command_of(entry), errors, speech)) for entry in own if not entry.is_borrowed)
        poor = [(mark, misfit) for mark, misfit in misfits if misfit > POOR_RMSE_SEMITONES]
        return [doubt_about(mark, f"{misfit:.1f} st off") for mark, misfit in poor]

    return {name: Draft(own, doubts(own)) for name, own in entries.items()}


def _true_to_its_mark(entry: RecordedLabel) -> RecordedLabel:
    """An accent command that was cut to fit has the times that the tier shows, unless its label spells out others."""
    if isinstance(command_of(entry), AccentCommand) and " T" not in entry.mark.text:
        return entry._replace(times=(entry.mark.start, entry.mark.end, *entry.times[2:]))
    return entry


def _misfit(command: Command, errors: np.ndarray, speech: Speech) -> float:
    end = command.onset + _PHRASE_EFFECT if isinstance(command, PhraseCommand) else command.offset + _ACCENT_EFFECT
    frames = speech.trusted_frames(command.onset, end)
    return float(np.sqrt(np.average(errors[frames] ** 2, weights=speech.weights[frames]))) if len(frames) else 0.0
