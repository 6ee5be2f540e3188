"""The confidence of each command, and the standard errors of its size and of Fb.

A command can fail in two ways. It may be wrong: the contour was not made with such a command. That is known for
synthetic contours. Or it may be unstable: after a change that nobody can hear, it is not found again with its size.
That is known for natural speech. `tools/shipped_models/certainty.py` calibrates a model of each.
"""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from ...arrays import FloatArray, checked, quantile, span_means
from ...formats.audio.signal import FRAME_STEP
from ...formats.models import read_model
from ...speech.junctures import Cues
from ...speech.units import Speech
from .model import Command, CommandSet
from .options import PAPER_METHODS
from .readings import ACCENT_REACH, PHRASE_REACH, size_differences
from .refine import refine
from .search.method import Search, run_search
from .standard_errors import standard_errors
from .target import Target

SHIPPED_CALIBRATION = Path(__file__).parent / "data" / "certainty.json"
# Natural speech has no true commands, and those found in it agree with people's accents and breaks more often than
# synthetic contours predict. So where the fit is loose, the probability of being right is raised to this power.
LOOSE_FIT_POWER = 0.5


class Certainty(NamedTuple):
    """The probability that a command is right and stable, and the standard error of its size if it is found."""

    confidence: float
    standard_error: float  # of Ap or Aa


class Certainties(NamedTuple):
    """Those of a model's commands, and the standard error of its Fb in Hz; None if Fb was fixed."""

    commands: Mapping[Command, Certainty]
    base_error: float | None


class FitCues(NamedTuple):
    """What a `Calibration` weighs. Each cue has one value per phrase command, per accent command, or for Fb."""

    phrase: Cues
    accent: Cues
    base: Cues


@dataclass(frozen=True, eq=False, repr=False)
class Calibration:
    """Each cue's weight in the log odds that a command is right, and that it is stable.

    Likewise in the log standard deviation of its size around the truth (`error`), and between repeats (`scatter`).
    """

    right: Mapping[str, float]
    stable: Mapping[str, float]
    error: Mapping[str, float]
    scatter: Mapping[str, float]

    def certainties(self, cues: Cues) -> list[Certainty]:
        """One for each command, from cues that hold one value per command."""
        right, stable = (0.5 + 0.5 * np.tanh(_sum(weights, cues) / 2) for weights in (self.right, self.stable))
        right = right ** np.interp(cues["close_fit"], (0.0, 1.0), (LOOSE_FIT_POWER, 1.0))
        # What is wrong is mostly unstable too, so a product would count one fault twice.
        return list(map(Certainty, np.minimum(right, stable).tolist(), self.standard_errors(cues).tolist()))

    def standard_errors(self, cues: Cues) -> FloatArray:
        """The error and the scatter together."""
        return np.hypot(np.exp(_sum(self.error, cues)), np.exp(_sum(self.scatter, cues)))


def certainties(commands: CommandSet, speech: Speech, target: Target, search: Search | None = None) -> Certainties:
    """The calibrated confidences and standard errors.

    Without the `search` that found the commands, one is run under their constants.
    """
    of_phrases, of_accents, of_base = read_model(SHIPPED_CALIBRATION, "certainty", _calibrations)
    cues = fit_cues(commands, speech, target, search)
    found = [*of_phrases.certainties(cues.phrase), *of_accents.certainties(cues.accent)]
    every_command: list[Command] = [*commands.phrases, *commands.accents]
    base_error = commands.base_frequency * float(of_base.standard_errors(cues.base)[0])
    is_fixed = target.options.base_frequency is not None
    return Certainties(dict(zip(every_command, found, strict=True)), None if is_fixed else base_error)


def fit_cues(commands: CommandSet, speech: Speech, target: Target, search: Search | None) -> FitCues:
    """The cues of these commands. `search` is as for `certainties`."""
    options = target.options
    if search is None:
        fixed = replace(options, alpha=commands.alpha, beta=commands.beta, base_frequency=commands.base_frequency)
        search = run_search(speech, replace(target, options=fixed))
    posteriors = search.posteriors
    other = refine(replace(search.commands(commands), clip_difference=commands.clip_difference), search.target)
    errors = standard_errors(commands, target)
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

    def around(starts: FloatArray, ends: FloatArray) -> Cues:
        """The ln of the model's RMS error around each span, and the mean weight of the trusted frames there."""
        first, stop = np.searchsorted(target.times, starts - 0.1), np.searchsorted(target.times, ends + 0.2)
        return {
            "local_error": 0.5 * np.log(span_means(squared_errors, target.weights, first, stop) + 1e-5),
            "frame_weight": span_means(target.weights, np.ones(len(target.times)), first, stop),
        }

    of_fit = {
        "one": 1.0,
        "misfit": np.log(search.misfit + 0.1),
        "close_fit": search.closeness,
        "paper_method": float(options.fujisaki_method in PAPER_METHODS),
        "fixed_base": float(options.base_frequency is not None),
    }

    def shared_cues(sizes: FloatArray, size_errors: FloatArray, changes: FloatArray) -> Cues:
        """`changes` are the differences in size from the other reading."""
        return {name: np.full(len(sizes), value) for name, value in of_fit.items()} | {
            "size": np.log(np.abs(sizes) + 0.02),
            "size_error": np.log(size_errors),
            "not_in_other_reading": 1.0 * np.isnan(changes),
            "change_in_other_reading": np.log(np.nan_to_num(np.abs(changes), nan=0.1) + 0.02),
        }

    phrase_cues = shared_cues(ap, errors.ap, size_differences(commands.phrases, other.phrases)) | {
        "impulse_near": log_odds(posteriors.impulses, t0, PHRASE_REACH),
        "impulse_at": log_odds(posteriors.impulses, t0, PHRASE_REACH / 2),
        "onset_error": np.log(errors.t0),
        "leads_speech": 1.0 * (leads < 0.6),
        "is_first": 1.0 * (t0 < target.times[0]),
    }
    edges = [log_odds(posteriors.onsets, t1, ACCENT_REACH), log_odds(posteriors.offsets, t2, ACCENT_REACH)]
    accent_cues = shared_cues(aa, errors.aa, size_differences(commands.accents, other.accents)) | {
        "surer_edge": np.maximum(*edges),
        "other_edge": np.minimum(*edges),
        "wider_edge": np.minimum(
            log_odds(posteriors.onsets, t1, 2 * ACCENT_REACH), log_odds(posteriors.offsets, t2, 2 * ACCENT_REACH)
        ),
        "edge_error": np.log(errors.t1 + errors.t2),
        "narrower_gap": np.minimum(gaps[:-1], gaps[1:]),
        "wider_gap": np.maximum(gaps[:-1], gaps[1:]),
        "duration": np.log(np.maximum(t2 - t1, 0.01)),
    }
    low, lowest = quantile(target.log_f0, 0.2), quantile(target.log_f0, 0.02)
    base_cues = of_fit | {
        # Beyond the longest recordings of the calibration, more speech is not taken to help.
        "voiced_seconds": np.log(min(target.weights.sum() * FRAME_STEP, 6.0) + 0.1),
        "low_range": np.log(low - lowest + 0.02),
        "change_in_other_reading": np.log(abs(np.log(other.base_frequency / commands.base_frequency)) + 0.01),
    }
    return FitCues(
        {**phrase_cues, **around(t0, t0 + 0.5)},
        {**accent_cues, **around(t1, t2)},
        {name: np.array([value]) for name, value in base_cues.items()},
    )


def _sum(weights: Mapping[str, float], cues: Cues) -> FloatArray:
    return np.sum([weight * cues[name] for name, weight in weights.items()], axis=0)


def _calibrations(data: dict[str, Any]) -> tuple[Calibration, ...]:
    """The calibrations for phrase commands, accent commands and ln Fb, from the content of the model file."""

    def weights(kind: str, part: str) -> dict[str, float]:
        return {name: float(checked(weight)) for name, weight in data[kind].get(part, {}).items()}

    parts = ("right", "stable", "error", "scatter")
    return tuple(Calibration(*(weights(kind, part) for part in parts)) for kind in FitCues._fields)
