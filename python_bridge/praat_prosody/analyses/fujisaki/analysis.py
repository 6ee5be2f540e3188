"""The Fujisaki analysis as the pipeline sees it: the tiers `fujisaki-phrase`, `fujisaki-accent` and `intoneme`."""

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

import numpy as np

from ...annotations.break_labels import BREAKS
from ...annotations.tones import TONES, read_tone_table
from ...arrays import FloatArray
from ...corrections.decision import MethodWants
from ...errors import TierError
from ...formats.pitch import Contour
from ...formats.tiers import Tier
from ..contract import Analysis, CorpusResults, Deferred, Evaluation, Inputs, Limits, Outcome, Rerunning, View, Work
from .fit import Fit, extract_commands, measure_fit, plain_fit, refit_commands
from .model import CommandSet
from .options import PAC_SUFFIX, FujisakiOptions
from .pac import pac_text
from .speakers import BASE_PER_SPEAKER, PER_SPEAKER
from .tables import COMMAND_SUMMARY, COMMANDS, FIT, STIMULI, command_summary, command_table, mixed_constants
from .tiers.commands import ACCENT_TIER, PHRASE_TIER, Constants
from .tiers.input_labels import ACCENT_PHRASES, accents_without_command, read_labels
from .tiers.recorded import read_tiers
from .tiers.time_range import (
    conflict,
    constants_to_keep,
    differs_in_range,
    given_commands,
    joined_drafts,
    label_timing,
    refitted_drafts,
)


def model_files(options: FujisakiOptions, encoding: str | None) -> dict[str, Path | None]:
    """The user's table of tone labels, if any. It is read here so that a bad one fails early."""
    if options.tones_table:
        read_tone_table(options.tones_table, encoding)
    return {"tones table": options.tones_table}


def method_wants(options: FujisakiOptions) -> MethodWants:
    """Method render keeps the commands in the tiers, and two methods rework them, unless they come from a .PAC file."""
    if options.pac:
        return "new"
    if options.fujisaki_method == "render":
        return "keep"
    return "rework" if options.fujisaki_method in ("refit", "other-reading") else None


def run(work: Work[FujisakiOptions]) -> Outcome:
    """Find the commands of the time range, as drafts of the two command tiers.

    A tier has one Fb, alpha and beta. So commands that join others in a tier are fitted under the constants of those.
    """
    if work.options.fujisaki_method in ("refit", "render"):
        return _refit_or_render(work)
    recording = work.recording
    automatic = work.needed["tones"].tiers[0] if work.options.seed_from_auto_tones else None
    if work.options.fujisaki_method == "other-reading":
        return _other_reading(work, automatic)
    held = constants_to_keep(work)
    options = held.fixed_in(work.options) if held else work.options
    labels = read_labels(recording, options, automatic)
    if labels.are_seeds or not options.is_plain:
        fit = extract_commands(recording.speech, options, tones=labels.tones, accent_phrases=labels.accent_phrases)
    else:
        fit = recording.once(plain_fit)
    constants = held or Constants.of(fit.commands, options)
    drafts = joined_drafts(work, fit.commands, constants, fit.search)
    return Outcome(
        options.fujisaki_method + labels.description,
        labels.built_tiers,
        drafts=drafts.tiers,
        constants=constants.for_record(recording, options, is_seeded=labels.are_seeds, base_error=drafts.base_error),
        notices=(*labels.notices, *accents_without_command(labels, fit.commands, recording)),
    )


def _other_reading(work: Work[FujisakiOptions], automatic: Tier | None) -> Outcome:
    """Search again under the constants of the tiers, and decide against their commands wherever that is in doubt."""
    recording = work.recording
    _require_tiers(work, "compare another reading with", "Run the Fujisaki analysis first.")
    reading = read_tiers(work)
    constants, options = reading.constants, reading.constants.fixed_in(work.options)
    present = constants.model_of(item.command for item in reading.commands)
    labels = read_labels(recording, options, automatic)
    fit = extract_commands(
        recording.speech, options, tones=labels.tones, accent_phrases=labels.accent_phrases, other_than=present
    )
    differs = differs_in_range(work, fit.commands, present)
    drafts = joined_drafts(work, fit.commands if differs else present, constants, fit.search, as_they_are=not differs)
    span = recording.span
    same = f"From {span.start:.1f} to {span.end:.1f} s no other commands fit nearly as well, so nothing was changed."
    return Outcome(
        options.fujisaki_method + labels.description,
        drafts=drafts.tiers,
        constants=constants.for_record(recording, options, is_seeded=labels.are_seeds, base_error=reading.base_error),
        notices=labels.notices if differs else (*labels.notices, same),
    )


def _require_tiers(work: Work[FujisakiOptions], purpose: str, remedy: str) -> None:
    """Raise `TierError` unless the TextGrid has both command tiers."""
    if len(work.earlier) < 2:
        speaker, annotation = work.recording.options.speaker, work.recording.annotation
        whose = f' of the speaker "{speaker}"' if speaker else ""
        raise TierError(
            f'{annotation.name} has no tiers "{PHRASE_TIER}" and "{ACCENT_TIER}"{whose} to {purpose} '
            f"(tiers: {annotation.grid.listing()}). {remedy}"
        )


def _refit_or_render(work: Work[FujisakiOptions]) -> Outcome:
    """Take the commands from a .PAC file or from the existing tiers, and for method refit fit them again."""
    recording, options = work.recording, work.options
    if options.pac:
        commands = given_commands(work)
        if options.fujisaki_method == "refit":
            is_part = not recording.selection.scope.is_whole
            commands = refit_commands(commands, recording.selected, options, keep_constants=is_part)
        constants = Constants.of(commands, options)
        drafts = joined_drafts(work, commands, constants, as_they_are=True)
    else:
        _require_tiers(work, options.fujisaki_method, "Run the Fujisaki analysis first, or give a file with --pac.")
        drafts, constants = refitted_drafts(work)
    recorded = constants.for_record(recording, options, is_seeded=not options.pac, base_error=drafts.base_error)
    return Outcome(options.fujisaki_method, drafts=drafts.tiers, constants=recorded)


def read(work: Work[FujisakiOptions]) -> Outcome:
    """The table, contours, measures of fit and .PAC file of the commands in the tiers, be they new or corrected."""
    recording, speech = work.recording, work.recording.selected
    reading = read_tiers(work)
    table = command_table(work, reading.commands)
    commands = reading.constants.model_of(item.command for item in reading.commands)
    # Speech that no run has labelled yet says nothing about the fit.
    labelled = replace(speech, weights=speech.weights * work.earlier[PHRASE_TIER].is_labelled_at(speech.times))
    fit = measure_fit(commands, labelled if labelled.has_voice else speech)
    types = [record["type"] for record in table.records()]
    measures = {
        "rmse_semitones": fit.rmse_semitones,
        "correlation": fit.correlation,
        "base_frequency_hz": commands.base_frequency,
        "alpha": commands.alpha,
        "beta": commands.beta,
        "phrase_commands": types.count("phrase"),
        "accent_commands": types.count("accent"),
        "base_frequency_se_hz": reading.base_error,
    }
    return Outcome(
        "render",
        tables={"commands": table},
        contours=_contours(commands, speech.times),
        measures=measures,
        notices=reading.notices,
        doubts=(*reading.doubts, *_poor_fit(fit, recording.span.start, recording.span.end)),
        files={PAC_SUFFIX: pac_text(commands, recording.name, recording.sound.start, recording.sound.end)},
        headline=f"RMSE {fit.rmse_semitones:.2f} st, r {fit.correlation:.2f}, Fb {commands.base_frequency:.0f} Hz",
        description=(
            f"Fujisaki fit: RMSE {fit.rmse_semitones:.2f} semitones, r {fit.correlation:.3f}; "
            f"Fb {commands.base_frequency:.1f} Hz, alpha {commands.alpha:.2f}, beta {commands.beta:.1f}"
        ),
        found=commands,
    )


def _poor_fit(fit: Fit, start: float, end: float) -> list[str]:
    """A request to check the recording if the fit is poor; else nothing."""
    doubt = (
        f"The Fujisaki fit is poor from {start:.1f} to {end:.1f} s "
        f"(RMSE {fit.rmse_semitones:.2f} semitones, r = {fit.correlation:.2f}). "
        "Check the commands and the pitch track."
    )
    return [doubt] if fit.is_poor else []


def _contours(commands: CommandSet, times: FloatArray) -> dict[str, Callable[[], Contour]]:
    """The model's F0 and its two components, made on demand. Each component is drawn on Fb, so all are in Hz."""
    return {
        "fujisaki": lambda: Contour(times, np.exp(commands.log_f0(times))),
        "phrase-component": lambda: Contour(times, commands.base_frequency * np.exp(commands.phrase_component(times))),
        "accent-component": lambda: Contour(times, commands.base_frequency * np.exp(commands.accent_component(times))),
    }


ANALYSIS = Analysis(
    name="fujisaki",
    options=FujisakiOptions,
    run=run,
    tiers=(Tier.of_points(PHRASE_TIER, ()), Tier.of_intervals(ACCENT_TIER, ())),
    read=read,
    tables={"commands": COMMANDS, "command-summary": COMMAND_SUMMARY, "recordings": FIT, "stimuli": STIMULI},
    needs=lambda options: ("tones",) if options.seed_from_auto_tones else (),
    inputs=Inputs(further_tiers=(TONES, BREAKS, ACCENT_PHRASES)),
    limits=Limits(least_snr_db=9, least_clarity_db=8),
    model_files=model_files,
    rerunning=Rerunning(
        label_timing=label_timing, method_wants=method_wants, conflict=conflict, recorded_options=Constants._fields
    ),
    corpus=CorpusResults(
        tables=command_summary,
        notice=mixed_constants,
        poolings=(BASE_PER_SPEAKER, PER_SPEAKER),
        file_suffixes=(PAC_SUFFIX,),
    ),
    methods_text=Deferred(__package__, "reporting", "methods_text"),
    view=View(
        "fujisaki",
        place=1,
        panels=Deferred(__package__, "reporting", "panels"),
        key="Fujisaki: the model in blue, its phrase component and phrase commands in green, accent commands as boxes.",
        measures={
            "rmse_semitones": ("RMSE (st)", 2),
            "correlation": ("r", 2),
            "base_frequency_hz": ("Fb (Hz)", 0),
            "phrase_commands": ("Phrase commands", 0),
            "accent_commands": ("Accent commands", 0),
        },
        resyntheses={"fujisaki": "Fujisaki model"},
    ),
    evaluation=Evaluation(Deferred(__package__, "evaluation", "compare"), tolerance=0.15, suffixes=(PAC_SUFFIX,)),
)
