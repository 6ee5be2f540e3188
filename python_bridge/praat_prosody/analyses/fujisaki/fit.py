"""Extracting the commands from F0 by one of the methods, and measuring how well they fit."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ...annotations.tones import Tone
from ...speech.units import SEMITONES_PER_LOG, Speech
from .model import ALPHA, BETA, CommandSet
from .options import FujisakiOptions
from .paper_methods.derivative import estimate_commands
from .paper_methods.linguistic import AccentPhrase, correct_commands, expected_commands
from .paper_methods.tobi import attribute, seed_commands
from .refine import AMPLITUDE_RANGE, refine, refine_part
from .search.method import Search, run_search
from .target import Target

# Fewer than one in a hundred recordings of the test corpora fit worse than this.
POOR_RMSE_SEMITONES = 1.2
POOR_CORRELATION = 0.85


@dataclass(frozen=True)
class Fit:
    """Commands with their weighted error and correlation over the trusted frames."""

    commands: CommandSet
    rmse_semitones: float
    correlation: float
    search: Search | None = None  # if that was the method

    @property
    def is_poor(self) -> bool:
        """Whether the fit is so loose that the user should check it."""
        return self.rmse_semitones > POOR_RMSE_SEMITONES or self.correlation < POOR_CORRELATION


def plain_fit(speech: Speech) -> Fit:
    """The fit with default options and no labels, which other analyses use as a cue."""
    return extract_commands(speech)


def extract_commands(
    speech: Speech,
    options: FujisakiOptions | None = None,
    *,
    tones: Sequence[Tone] = (),
    accent_phrases: Sequence[AccentPhrase] = (),
    other_than: CommandSet | None = None,
) -> Fit:
    """A first estimate by `options.fujisaki_method`, refined by analysis-by-synthesis (Hirose et al., section 3).

    Command times are seconds, amplitudes ln Hz, and Fb Hz. The fit's error is in semitones. With `other_than`, the
    search decides against those commands wherever it is in doubt.
    """
    options = options or FujisakiOptions()
    target, method = Target.of(speech, options), options.fujisaki_method
    alpha, beta = options.alpha or ALPHA, options.beta or BETA
    search = None
    if method == "tobi":
        commands = seed_commands(speech, target, tones)
    elif method in ("derivative", "linguistic"):
        commands = estimate_commands(target)
        if method == "linguistic":
            commands = correct_commands(
                commands,
                accent_phrases,
                alpha=alpha,
                beta=beta,
                deletes_swallowed=options.swallowed_accents == "delete",
            )
    else:
        seeds = seed_commands(speech, target, tones) if tones else None
        if seeds is None and accent_phrases:
            seeds = expected_commands(accent_phrases, target.expected_base)
        search = run_search(speech, target, seeds)
        commands, target = search.commands(other_than), search.target
        if seeds is not None:
            commands = attribute(commands, seeds)
    commands = refine(replace(commands, clip_difference=options.accent_ceiling == "difference"), target)
    if search or method == "derivative":
        commands = _without_negligible_commands(commands, keeps_first=search is not None)
    return replace(measure_fit(commands, speech), search=search)


def refit_commands(
    commands: CommandSet, speech: Speech, options: FujisakiOptions, *, keep_constants: bool
) -> CommandSet:
    """Existing commands, fitted to F0 again. With `keep_constants`, their Fb, alpha and beta stay."""
    if any(accent.amplitude < 0 for accent in commands.accents):
        options = replace(options, negative_accents=True)
    target = Target.of(speech, options)
    return refine_part(commands, target) if keep_constants else refine(commands, target)


def _without_negligible_commands(commands: CommandSet, *, keeps_first: bool) -> CommandSet:
    """Drop the commands that refinement shrank to nothing. With `keeps_first`, the first phrase command stays."""
    smallest = 2 * AMPLITUDE_RANGE[0]
    return replace(
        commands,
        phrases=tuple(p for i, p in enumerate(commands.phrases) if p.magnitude > smallest or (keeps_first and i == 0)),
        accents=tuple(accent for accent in commands.accents if abs(accent.amplitude) > smallest),
    )


def measure_fit(commands: CommandSet, speech: Speech) -> Fit:
    """The weighted RMS error in semitones, and the weighted correlation in ln Hz, of the model with F0."""
    trusted = speech.weights > 0
    weights, measured = speech.weights[trusted], np.log(speech.f0[trusted])
    model = commands.log_f0(speech.times[trusted])
    rmse = np.sqrt(np.average((model - measured) ** 2, weights=weights)) * SEMITONES_PER_LOG
    covariance = np.cov(model, measured, aweights=weights)
    correlation = covariance[0, 1] / max(np.sqrt(covariance[0, 0] * covariance[1, 1]), 1e-12)
    return Fit(commands, float(rmse), float(correlation))
