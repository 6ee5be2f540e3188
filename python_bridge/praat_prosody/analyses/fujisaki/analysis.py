"""The `fujisaki-phrase`, `fujisaki-accent` and `intoneme` tiers, and the model's contours."""

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

import numpy as np

from ...arrays import FloatArray
from ...errors import TierError
from ...formats.pitch import Contour
from ...formats.tiers import Tier
from ...speech.recording import Recording
from ..contract import Analysis, Deferred, Evaluation, Limits, Outcome, View, Work
from ..fujisaki.fit import Fit, adopt_commands, extract_commands
from ..fujisaki.model import CommandSet
from ..fujisaki.tobi import SEED_MAGNITUDE
from .command_tiers import ACCENT_TIER, PHRASE_TIER, command_tiers, commands_of, latest_command_tiers
from .fit import plain_fit
from .labels import read_labels
from .options import PAC_SUFFIX, FujisakiOptions
from .pac import pac_text, read_pac
from .speakers import BASE_PER_SPEAKER
from .tables import command_table, label_summary
from .tones import read_tone_table


def model_files(options: FujisakiOptions, encoding: str | None) -> dict[str, Path | None]:
    if options.tones_table:
        read_tone_table(options.tones_table, encoding)
    return {"tones table": options.tones_table}


def run(work: Work[FujisakiOptions]) -> Outcome:
    recording, options = work.recording, work.options
    existing = latest_command_tiers(recording.annotation.grid)
    if recording.options.existing_tiers == "keep" and existing and options.pac is None:
        options = replace(options, fujisaki_method="render")
    if options.fujisaki_method in ("refit", "render"):
        outcome = _outcome(recording, _adopt(recording, options), options.fujisaki_method)
        if existing and options.fujisaki_method == "render" and options.pac is None:
            return replace(outcome, tiers=(existing.phrase, existing.accent), is_new=False)
        return outcome
    labels = read_labels(recording, options)
    if labels.tones or labels.accent_phrases or not options.is_plain:
        fit = extract_commands(recording.speech, options, tones=labels.tones, accent_phrases=labels.accent_phrases)
    else:
        fit = recording.once(plain_fit)
    outcome = _outcome(recording, fit, options.fujisaki_method + labels.description)
    return replace(outcome, tiers=(*outcome.tiers, *labels.built_tiers), notices=labels.notices)


def _adopt(recording: Recording, options: FujisakiOptions) -> Fit:
    annotation = recording.annotation
    is_part = recording.options.start_time is not None or recording.options.end_time is not None
    if options.pac:
        commands = read_pac(recording.source.file_from(options.pac, (PAC_SUFFIX,), "--pac"), recording.sound.start)
        return adopt_commands(recording.speech, options, commands, has_constants=True, is_part=is_part)
    tiers = latest_command_tiers(annotation.grid)
    if tiers is None:
        raise TierError(
            f'{annotation.name} has no tiers "{PHRASE_TIER}" and "{ACCENT_TIER}" to {options.fujisaki_method} '
            f"(tiers: {annotation.grid.listing()}). Run the Fujisaki analysis first, or give a file with --pac."
        )
    annotation.used |= {"phrase command": tiers.phrase.name, "accent command": tiers.accent.name}
    default_size = SEED_MAGNITUDE if options.fujisaki_method == "refit" else None
    commands = commands_of(tiers, annotation.name, default_size=default_size)
    return adopt_commands(recording.speech, options, commands, has_constants=False, is_part=is_part)


def _outcome(recording: Recording, fit: Fit, method: str) -> Outcome:
    grid, commands = recording.annotation.grid, fit.commands
    tiers = command_tiers(commands, grid.start, grid.end)
    measures = {"rmse_semitones": fit.rmse_semitones, "correlation": fit.correlation}
    measures |= {"base_frequency_hz": commands.base_frequency, "alpha": commands.alpha, "beta": commands.beta}
    measures |= {"phrase_commands": len(commands.phrases), "accent_commands": len(commands.accents)}
    doubt = (
        f"The Fujisaki fit is poor from {recording.span.start:.1f} to {recording.span.end:.1f} s "
        f"(RMSE {fit.rmse_semitones:.2f} semitones, r = {fit.correlation:.2f}). "
        "Check the commands and the pitch track."
    )
    return Outcome(
        method,
        (tiers.phrase, tiers.accent),
        tables={"commands": command_table(commands, recording.speech)},
        contours=_contours(commands, recording.speech.times),
        measures=measures,
        doubts=(doubt,) if fit.is_poor else (),
        files={PAC_SUFFIX: pac_text(commands, recording.name, recording.sound.start, recording.sound.end)},
        headline=f"RMSE {fit.rmse_semitones:.2f} st, r {fit.correlation:.2f}, Fb {commands.base_frequency:.0f} Hz",
        description=(
            f"Fujisaki fit: RMSE {fit.rmse_semitones:.2f} semitones, r {fit.correlation:.3f}; "
            f"Fb {commands.base_frequency:.1f} Hz, alpha {commands.alpha:.2f}, beta {commands.beta:.1f}"
        ),
        found=commands,
    )


def _contours(commands: CommandSet, times: FloatArray) -> dict[str, Callable[[], Contour]]:
    """Each component is drawn on Fb, so that all three are in Hz."""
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
    limits=Limits(least_snr_db=8, least_clarity_db=8),
    model_files=model_files,
    suffixes=(PAC_SUFFIX,),
    summaries={"command-summary": ("commands", label_summary)},
    reported_measures={
        "rmse_semitones": ("RMSE (st)", 2),
        "correlation": ("r", 2),
        "base_frequency_hz": ("Fb (Hz)", 0),
        "phrase_commands": ("Phrase commands", 0),
        "accent_commands": ("Accent commands", 0),
    },
    resyntheses={"fujisaki": "Fujisaki model"},
    view=View(
        "fujisaki",
        place=1,
        panels=Deferred(__package__, "drawing", "panels"),
        key="Fujisaki: the model in blue, its phrase component and phrase commands in green, accent commands as boxes.",
    ),
    evaluation=Evaluation(Deferred(__package__, "evaluation", "compare"), tolerance=0.15, suffixes=(PAC_SUFFIX,)),
    pooling=BASE_PER_SPEAKER,
)
