"""How sure each command is, and how exact its size.

The confidence is the probability that the contour was made with such a command: a phrase command within
`PHRASE_REACH` of it, or an accent command whose edges are within `ACCENT_REACH` on average. It was calibrated on
contours with known commands (`tools/shipped_models/certainty.py`).
"""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from ...arrays import FloatArray, checked, span_means
from ...formats.models import read_model
from ...speech.junctures import Cues
from ...speech.units import Speech
from .command_tiers import Command
from .model import CommandSet
from .search import Evidence, search_commands
from .standard_errors import standard_errors
from .target import Target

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
    commands: CommandSet, speech: Speech, target: Target, evidence: Evidence | None = None
) -> dict[Command, Certainty]:
    """Without the `evidence` of the search that found the commands, a search is run under their constants."""
    of_phrases, of_accents = read_model(SHIPPED_CALIBRATION, "certainty", _calibrations)
    phrase_cues, accent_cues = command_cues(commands, speech, target, evidence)
    found = [*of_phrases.certainties(phrase_cues), *of_accents.certainties(accent_cues)]
    every_command: list[Command] = [*commands.phrases, *commands.accents]
    return dict(zip(every_command, found, strict=True))


def command_cues(commands: CommandSet, speech: Speech, target: Target, evidence: Evidence | None) -> tuple[Cues, Cues]:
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
