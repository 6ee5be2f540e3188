"""How sure each command is, and the standard errors of its size and times."""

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
from .refine import STRETCH, LeastSquaresProblem
from .search.beam import CommandPosteriors, search_commands
from .target import Target
from .tiers.commands import Command

# § How exactly F0 fixes each command's size and times: the curvature of the fit around its optimum.


# Neighbouring frames err together: about this many count as one.
FRAMES_PER_ERROR = 6.0
# Even a contour that lies on the model is not measured more exactly than this, in ln Hz.
LEAST_FRAME_ERROR = 0.008
# What is known without the contour, as standard deviations of a time in seconds and of a size.
PRIOR_TIME_SPREAD, PRIOR_SIZE_SPREAD = 0.15, 0.2
# The commands this many seconds around a stretch are free too, since they can stand in for its own.
_SURROUNDINGS = 2.0


class StandardErrors(NamedTuple):
    """One value per phrase command, or per accent command."""

    t0: FloatArray
    ap: FloatArray
    t1: FloatArray
    t2: FloatArray
    aa: FloatArray


def standard_errors(commands: CommandSet, target: Target) -> StandardErrors:
    """By Laplace's approximation, with all else free: the other commands, and the constants that no option fixes.

    The constants of a long recording are known well enough to count as fixed.
    """
    onsets = [np.array([own.onset for own in kind]) for kind in (commands.phrases, commands.accents)]
    kinds = (0, 0, 1, 1, 1)
    errors = StandardErrors(*(np.zeros(len(onsets[kind])) for kind in kinds))
    first, last = float(target.times[0]), float(target.times[-1])
    edges = [-np.inf, *np.arange(first + STRETCH, last - STRETCH / 2 - TIE, STRETCH).tolist(), np.inf]
    residuals = commands.log_f0(target.times) - target.log_f0
    for start, end in pairwise(edges):
        near = [slice(*np.searchsorted(own, [start - _SURROUNDINGS, end + _SURROUNDINGS])) for own in onsets]
        frames = slice(*np.searchsorted(target.times, [start - _SURROUNDINGS, end + _SURROUNDINGS]))
        part = replace(commands, phrases=commands.phrases[near[0]], accents=commands.accents[near[1]])
        found = _of_stretch(part, target, frames, residuals[frames], free_constants=len(edges) == 2)
        for column, values, kind in zip(errors, found, kinds, strict=True):
            is_own = (onsets[kind][near[kind]] >= start) & (onsets[kind][near[kind]] < end)
            column[near[kind]][is_own] = values[is_own]
    return errors


def _of_stretch(
    commands: CommandSet, target: Target, frames: slice, residuals: FloatArray, *, free_constants: bool
) -> list[FloatArray]:
    weights = target.weights[frames]
    if len(weights) == 0:
        frames, weights, residuals = slice(1), np.full(1, 1e-9), np.zeros(1)
    part = replace(target, times=target.times[frames], log_f0=target.log_f0[frames], weights=weights)
    constants = [float(np.log(commands.base_frequency)), commands.alpha, commands.beta]
    problem = LeastSquaresProblem(commands, part, part.log_f0, constants, free_constants)
    variance = FRAMES_PER_ERROR * (np.mean(weights * residuals**2) + LEAST_FRAME_ERROR**2)
    jacobian = problem.evaluate(problem.start)[1] * np.sqrt(weights / variance)
    prior = np.where(problem.is_linear, PRIOR_SIZE_SPREAD, PRIOR_TIME_SPREAD) ** -2.0
    prior[:3] = np.where(problem.low[:3] < problem.high[:3], problem.pull[:3], 1e12)
    return problem.split(np.sqrt(np.diag(np.linalg.inv(jacobian @ jacobian.T + np.diag(prior)))))


# § How sure each command is, and how exact its size.
# § The confidence is the probability that the contour was made with such a command: a phrase command within
# § `PHRASE_REACH` of it, or an accent command whose edges are within `ACCENT_REACH` on average. It was calibrated on
# § contours with known commands (`tools/shipped_models/certainty.py`).


SHIPPED_CALIBRATION = Path(__file__).parent / "data" / "certainty.json"
PHRASE_REACH, ACCENT_REACH = 0.15, 0.1


class Certainty(NamedTuple):
    confidence: float
    standard_error: float  # of Ap or Aa


@dataclass(frozen=True, eq=False, repr=False)
class Calibration:
    """For one kind of command: the weight of each cue in the log odds of being right, and in the log standard error."""

    confidence: Mapping[str, float]
    standard_error: Mapping[str, float]

    def certainties(self, cues: Cues) -> list[Certainty]:
        log_odds, log_error = (sum(w * cues[name] for name, w in own.items()) for own in vars(self).values())
        return list(map(Certainty, (0.5 + 0.5 * np.tanh(log_odds / 2)).tolist(), np.exp(log_error).tolist()))


def _calibrations(data: dict[str, Any]) -> tuple[Calibration, ...]:
    def weights(stored: Mapping[str, Any]) -> dict[str, float]:
        return {name: float(checked(weight)) for name, weight in stored.items()}

    return tuple(
        Calibration(weights(data[k]["confidence"]), weights(data[k]["standard_error"])) for k in ("phrase", "accent")
    )


def certainties(
    commands: CommandSet, speech: Speech, target: Target, evidence: CommandPosteriors | None = None
) -> dict[Command, Certainty]:
    """Without the `evidence` of the search that found the commands, a search is run under their constants."""
    of_phrases, of_accents = read_model(SHIPPED_CALIBRATION, "certainty", _calibrations)
    phrase_cues, accent_cues = command_cues(commands, speech, target, evidence)
    found = [*of_phrases.certainties(phrase_cues), *of_accents.certainties(accent_cues)]
    every_command: list[Command] = [*commands.phrases, *commands.accents]
    return dict(zip(every_command, found, strict=True))


def command_cues(
    commands: CommandSet, speech: Speech, target: Target, evidence: CommandPosteriors | None
) -> tuple[Cues, Cues]:
    """Those of the phrase commands, and those of the accent commands."""
    if evidence is None:
        fixed = replace(
            target.options, alpha=commands.alpha, beta=commands.beta, base_frequency=commands.base_frequency
        )
        evidence = search_commands(speech, replace(target, options=fixed))[1]
    errors, misfit = standard_errors(commands, target), np.log(evidence.misfit + 0.1)
    t0, ap = np.reshape([(own.onset, own.magnitude) for own in commands.phrases], (-1, 2)).T
    t1, t2, aa = np.reshape([(own.onset, own.offset, own.amplitude) for own in commands.accents], (-1, 3)).T

    squared_errors = (commands.log_f0(target.times) - target.log_f0) ** 2
    gaps = np.log(np.clip(np.append(t1, np.inf) - np.append(-np.inf, t2), 0.03, 0.5))
    resumptions = np.array([speech.start, *(pause.end for pause in speech.pauses if pause.end < speech.end), np.inf])
    leads = resumptions[np.searchsorted(resumptions, t0 - 0.05)] - t0

    def log_odds(probabilities: FloatArray, times: FloatArray, reach: float) -> FloatArray:
        total = np.interp([times - reach, times + reach], evidence.times, np.cumsum(probabilities) - probabilities / 2)
        share = np.clip(total[1] - total[0], 0.01, 0.995)
        return np.log(share / (1 - share))

    def local_error(starts: FloatArray, ends: FloatArray) -> FloatArray:
        first, stop = np.searchsorted(target.times, starts - 0.1), np.searchsorted(target.times, ends + 0.2)
        return 0.5 * np.log(span_means(squared_errors, target.weights, first, stop) + 1e-5)

    def of_size(sizes: FloatArray, size_errors: FloatArray) -> Cues:
        ones = np.ones(len(sizes))
        return {
            "one": ones,
            "misfit": misfit * ones,
            "size": np.log(np.abs(sizes) + 0.02),
            "size_error": np.log(size_errors),
        }

    phrase_cues = of_size(ap, errors.ap) | {
        "impulse_near": log_odds(evidence.impulses, t0, PHRASE_REACH),
        "impulse_at": log_odds(evidence.impulses, t0, PHRASE_REACH / 2),
        "onset_error": np.log(errors.t0),
        "local_error": local_error(t0, t0 + 0.5),
        "leads_speech": 1.0 * (leads < 0.6),
    }
    edges = [log_odds(evidence.onsets, t1, ACCENT_REACH), log_odds(evidence.offsets, t2, ACCENT_REACH)]
    accent_cues = of_size(aa, errors.aa) | {
        "surer_edge": np.maximum(*edges),
        "other_edge": np.minimum(*edges),
        "wider_edge": np.minimum(
            log_odds(evidence.onsets, t1, 2 * ACCENT_REACH), log_odds(evidence.offsets, t2, 2 * ACCENT_REACH)
        ),
        "edge_error": np.log(errors.t1 + errors.t2),
        "local_error": local_error(t1, t2),
        "narrower_gap": np.minimum(gaps[:-1], gaps[1:]),
        "wider_gap": np.maximum(gaps[:-1], gaps[1:]),
        "duration": np.log(np.maximum(t2 - t1, 0.01)),
    }
    return phrase_cues, accent_cues
