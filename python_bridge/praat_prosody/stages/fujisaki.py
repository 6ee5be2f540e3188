"""The `fujisaki-phrase`, `fujisaki-accent` and `intoneme` tiers, and the model's contours."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from ..arrays import FloatArray
from ..errors import TierError
from ..formats.command_tiers import ACCENT_TIER, PHRASE_TIER, command_tiers, commands_of, latest_command_tiers
from ..formats.pac import read_pac
from ..formats.pitch import Contour
from ..formats.tiers import Tier
from ..fujisaki.fit import Fit, adopt_commands, extract_commands
from ..fujisaki.model import Commands
from ..fujisaki.tobi import SEED_MAGNITUDE
from ..recording import Recording
from .command_table import command_table
from .fujisaki_labels import read_labels
from .outcome import Outcome

EMPTY = (Tier.of_points(PHRASE_TIER, ()), Tier.of_intervals(ACCENT_TIER, ()))


def run(recording: Recording) -> Outcome:
    options, grid = recording.options, recording.annotation.grid
    existing = latest_command_tiers(grid)
    if options.existing_tiers == "keep" and existing and options.pac is None:
        recording = replace(recording, options=replace(options, fujisaki_method="render"))
    if recording.options.fujisaki_method in ("refit", "render"):
        outcome = _outcome(recording, _adopt(recording), recording.options.fujisaki_method)
        unchanged = outcome.method == "render" and options.pac is None
        return (
            replace(outcome, tiers=(existing.phrase, existing.accent), is_new=False)
            if existing and unchanged
            else outcome
        )
    labels = read_labels(recording)
    fit = extract_commands(recording.speech, options, tones=labels.tones, accent_phrases=labels.accent_phrases)
    outcome = _outcome(recording, fit, options.fujisaki_method + labels.description)
    return replace(outcome, tiers=(*outcome.tiers, *labels.built_tiers), notices=labels.notices)


def _adopt(recording: Recording) -> Fit:
    options, annotation = recording.options, recording.annotation
    is_part = options.start_time is not None or options.end_time is not None
    if options.pac:
        commands = read_pac(recording.source.file_from(options.pac, (".PAC",), "--pac"), recording.sound.start)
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
        f"The Fujisaki fit is poor (RMSE {fit.rmse_semitones:.2f} semitones, r = {fit.correlation:.2f}). "
        "Check the commands and the pitch track."
    )
    return Outcome(
        method,
        (tiers.phrase, tiers.accent),
        tables={"commands": command_table(commands, recording.speech)},
        contours=_contours(commands, recording.speech.times),
        measures=measures,
        doubts=(doubt,) if fit.is_poor else (),
        commands=commands,
    )


def _contours(commands: Commands, times: FloatArray) -> dict[str, Callable[[], Contour]]:
    """Each component is drawn on Fb, so that all three are in Hz."""
    return {
        "fujisaki": lambda: Contour(times, np.exp(commands.log_f0(times))),
        "phrase-component": lambda: Contour(times, commands.base_frequency * np.exp(commands.phrase_component(times))),
        "accent-component": lambda: Contour(times, commands.base_frequency * np.exp(commands.accent_component(times))),
    }
