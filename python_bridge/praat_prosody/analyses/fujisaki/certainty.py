"""The confidence of each command, and the standard errors of its size and times.

The confidence is the probability that the contour was made with such a command: a phrase command within
`PHRASE_REACH` of it, or an accent command whose edges are within `ACCENT_REACH` on average. It was calibrated on
contours with known commands (`tools/shipped_models/certainty.py`).

The standard errors say how exactly F0 fixes a command. They come from the curvature of the fit around its optimum.
"""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from itertools import pairwise
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from ...arrays import FloatArray, checked, span_means
from ...formats.models import read_model
from ...speech.junctures import Cues
from ...speech.units import TIE, Speech
from .model import CommandSet
from .refine import CONSTANTS, STRETCH, LeastSquaresProblem
from .search.beam import CommandPosteriors, search_commands
from .target import Target
from .tiers.commands import Command

SHIPPED_CALIBRATION = Path(__file__).parent / "data" / "certainty.json"
# In seconds: how near a command must lie to a true one to count as right.
PHRASE_REACH, ACCENT_REACH = 0.15, 0.1

# Neighbouring frames err together: about this many count as one.
FRAMES_PER_ERROR = 6.0
# Even a contour that lies on the model is not measured more exactly than this, in ln Hz.
LEAST_FRAME_ERROR = 0.008
# What is known without the contour, as standard deviations of a time in seconds and of a size.
PRIOR_TIME_SPREAD, PRIOR_SIZE_SPREAD = 0.15, 0.2
# The commands this many seconds around a stretch are free too, since they can stand in for those inside it.
_SURROUNDINGS = 2.0


class Certainty(NamedTuple):
    """The probability that a command is right, and the standard error of its size if it is."""

    confidence: float
    standard_error: float  # of Ap or Aa


@dataclass(frozen=True, eq=False, repr=False)
class Calibration:
    """For one kind of command: the weight of each cue in the log odds of being right, and in the log standard error."""

    confidence: Mapping[str, float]
    standard_error: Mapping[str, float]

    def certainties(self, cues: Cues) -> list[Certainty]:
        """One for each command, from cues that hold one value per command."""
        log_odds = sum(weight * cues[name] for name, weight in self.confidence.items())
        log_error = sum(weight * cues[name] for name, weight in self.standard_error.items())
        confidence = 0.5 + 0.5 * np.tanh(log_odds / 2)  # the logistic function
        return list(map(Certainty, confidence.tolist(), np.exp(log_error).tolist()))


class StandardErrors(NamedTuple):
    """One value per phrase command (T0, Ap) or per accent command (T1, T2, Aa), in seconds or ln Hz."""

    t0: FloatArray
    ap: FloatArray
    t1: FloatArray
    t2: FloatArray
    aa: FloatArray


def certainties(
    commands: CommandSet, speech: Speech, target: Target, posteriors: CommandPosteriors | None = None
) -> dict[Command, Certainty]:
    """The calibrated confidence and standard error of each command.

    Without the `posteriors` of the search that found the commands, a search is run under their constants.
    """
    of_phrases, of_accents = read_model(SHIPPED_CALIBRATION, "certainty", _calibrations)
    phrase_cues, accent_cues = command_cues(commands, speech, target, posteriors)
    found = [*of_phrases.certainties(phrase_cues), *of_accents.certainties(accent_cues)]
    every_command: list[Command] = [*commands.phrases, *commands.accents]
    return dict(zip(every_command, found, strict=True))


def command_cues(
    commands: CommandSet, speech: Speech, target: Target, posteriors: CommandPosteriors | None
) -> tuple[Cues, Cues]:
    """The cues that a `Calibration` weighs: those of the phrase commands, and those of the accent commands.

    Each cue has one value per command. `posteriors` is as for `certainties`.
    """
    if posteriors is None:
        fixed = replace(
            target.options, alpha=commands.alpha, beta=commands.beta, base_frequency=commands.base_frequency
        )
        posteriors = search_commands(speech, replace(target, options=fixed))[1]
    errors = standard_errors(commands, target)
    misfit = np.log(posteriors.misfit + 0.1)
    t0, ap = np.reshape([(p.onset, p.magnitude) for p in commands.phrases], (-1, 2)).T
    t1, t2, aa = np.reshape([(a.onset, a.offset, a.amplitude) for a in commands.accents], (-1, 3)).T

    squared_errors = (commands.log_f0(target.times) - target.log_f0) ** 2
    # The ln of the gap before each accent command, and then of that after the last.
    gaps = np.log(np.clip(np.append(t1, np.inf) - np.append(-np.inf, t2), 0.03, 0.5))
    resumptions = np.array([speech.start, *(pause.end for pause in speech.pauses if pause.end < speech.end), np.inf])
    # How long after each phrase command the speech starts or resumes.
    leads = resumptions[np.searchsorted(resumptions, t0 - 0.05)] - t0

    def log_odds(probabilities: FloatArray, times: FloatArray, reach: float) -> FloatArray:
        """The log odds that the search puts such an event within `reach` seconds of each time."""
        cumulative = np.cumsum(probabilities) - probabilities / 2
        before, after = np.interp([times - reach, times + reach], posteriors.times, cumulative)
        share = np.clip(after - before, 0.01, 0.995)
        return np.log(share / (1 - share))

    def local_error(starts: FloatArray, ends: FloatArray) -> FloatArray:
        """The ln of the model's RMS error around each span."""
        first, stop = np.searchsorted(target.times, starts - 0.1), np.searchsorted(target.times, ends + 0.2)
        return 0.5 * np.log(span_means(squared_errors, target.weights, first, stop) + 1e-5)

    def shared_cues(sizes: FloatArray, size_errors: FloatArray) -> Cues:
        ones = np.ones(len(sizes))
        return {
            "one": ones,
            "misfit": misfit * ones,
            "size": np.log(np.abs(sizes) + 0.02),
            "size_error": np.log(size_errors),
        }

    phrase_cues = shared_cues(ap, errors.ap) | {
        "impulse_near": log_odds(posteriors.impulses, t0, PHRASE_REACH),
        "impulse_at": log_odds(posteriors.impulses, t0, PHRASE_REACH / 2),
        "onset_error": np.log(errors.t0),
        "local_error": local_error(t0, t0 + 0.5),
        "leads_speech": 1.0 * (leads < 0.6),
    }
    edges = [log_odds(posteriors.onsets, t1, ACCENT_REACH), log_odds(posteriors.offsets, t2, ACCENT_REACH)]
    accent_cues = shared_cues(aa, errors.aa) | {
        "surer_edge": np.maximum(*edges),
        "other_edge": np.minimum(*edges),
        "wider_edge": np.minimum(
            log_odds(posteriors.onsets, t1, 2 * ACCENT_REACH), log_odds(posteriors.offsets, t2, 2 * ACCENT_REACH)
        ),
        "edge_error": np.log(errors.t1 + errors.t2),
        "local_error": local_error(t1, t2),
        "narrower_gap": np.minimum(gaps[:-1], gaps[1:]),
        "wider_gap": np.maximum(gaps[:-1], gaps[1:]),
        "duration": np.log(np.maximum(t2 - t1, 0.01)),
    }
    return phrase_cues, accent_cues


def _calibrations(data: dict[str, Any]) -> tuple[Calibration, ...]:
    """The calibrations for phrase and for accent commands, from the content of the model file."""

    def weights(stored: Mapping[str, Any]) -> dict[str, float]:
        return {name: float(checked(weight)) for name, weight in stored.items()}

    return tuple(
        Calibration(weights(data[k]["confidence"]), weights(data[k]["standard_error"])) for k in ("phrase", "accent")
    )


def standard_errors(commands: CommandSet, target: Target) -> StandardErrors:
    """The standard error of each command time and size, by Laplace's approximation, before calibration.

    All else is free: the other commands, and the constants that no option fixes. A long recording is taken stretch by
    stretch, and its constants are known well enough to count as fixed.
    """
    t0 = np.array([phrase.onset for phrase in commands.phrases])
    t1 = np.array([accent.onset for accent in commands.accents])
    errors = StandardErrors(*(np.zeros(len(onsets)) for onsets in (t0, t0, t1, t1, t1)))
    first, last = float(target.times[0]), float(target.times[-1])
    edges = [-np.inf, *np.arange(first + STRETCH, last - STRETCH / 2 - TIE, STRETCH).tolist(), np.inf]
    residuals = commands.log_f0(target.times) - target.log_f0
    for start, end in pairwise(edges):
        window = [start - _SURROUNDINGS, end + _SURROUNDINGS]
        phrases, accents, frames = (slice(*np.searchsorted(times, window)) for times in (t0, t1, target.times))
        near = replace(commands, phrases=commands.phrases[phrases], accents=commands.accents[accents])
        found = _errors_in_stretch(near, target, frames, residuals[frames], free_constants=len(edges) == 2)

        # Keep the errors of the commands that begin in the stretch itself.
        inside = (t0[phrases] >= start) & (t0[phrases] < end)
        errors.t0[phrases][inside] = found.t0[inside]
        errors.ap[phrases][inside] = found.ap[inside]
        inside = (t1[accents] >= start) & (t1[accents] < end)
        errors.t1[accents][inside] = found.t1[inside]
        errors.t2[accents][inside] = found.t2[inside]
        errors.aa[accents][inside] = found.aa[inside]
    return errors


def _errors_in_stretch(
    commands: CommandSet, target: Target, frames: slice, residuals: FloatArray, *, free_constants: bool
) -> StandardErrors:
    """The standard errors of these commands from these `frames` of the target, whose `residuals` are in ln Hz."""
    weights = target.weights[frames]
    if len(weights) == 0:
        # One frame of next to no weight leaves only the priors.
        frames, weights, residuals = slice(1), np.full(1, 1e-9), np.zeros(1)
    part = replace(target, times=target.times[frames], log_f0=target.log_f0[frames], weights=weights)
    constants = [float(np.log(commands.base_frequency)), commands.alpha, commands.beta]
    problem = LeastSquaresProblem(commands, part, part.log_f0, constants, free_constants)
    variance = FRAMES_PER_ERROR * (np.mean(weights * residuals**2) + LEAST_FRAME_ERROR**2)
    jacobian = problem.evaluate(problem.start)[1] * np.sqrt(weights / variance)
    prior_precision = np.where(problem.is_linear, PRIOR_SIZE_SPREAD, PRIOR_TIME_SPREAD) ** -2.0
    is_free = problem.low[CONSTANTS] < problem.high[CONSTANTS]
    prior_precision[CONSTANTS] = np.where(is_free, problem.precision[CONSTANTS], 1e12)
    covariance = np.linalg.inv(jacobian @ jacobian.T + np.diag(prior_precision))
    return StandardErrors(*problem.split(np.sqrt(np.diag(covariance))))
