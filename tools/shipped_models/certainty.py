"""Calibrating the confidence of Fujisaki commands, and the standard errors of their sizes."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from scipy.optimize import minimize
from sklearn.linear_model import LogisticRegression

from praat_prosody.analyses.fujisaki.certainty import ACCENT_REACH, PHRASE_REACH, command_cues
from praat_prosody.analyses.fujisaki.fit import extract_commands
from praat_prosody.analyses.fujisaki.options import FujisakiOptions
from praat_prosody.analyses.fujisaki.target import Target
from praat_prosody.arrays import FloatArray
from praat_prosody.speech.junctures import Cues

from .command_examples import Speaker, commanded_speech
from .resynthesis import Carrier

# The cues of one kind of command, and the error of each one's size; NaN for a command that is wrong.
Judged = tuple[Cues, FloatArray]


def judged_commands(carrier: Carrier, seed: int) -> tuple[Judged, Judged]:
    """The phrase and the accent commands found in one made contour, mostly by the default method."""
    random = np.random.default_rng(seed)
    speaker = Speaker.draw(random)
    speech, truth = commanded_speech(carrier, speaker, random)
    options = FujisakiOptions(fujisaki_method="search" if random.random() < 0.85 else "derivative")
    if random.random() < 0.25:
        options = replace(options, alpha=speaker.alpha, beta=speaker.beta, base_frequency=truth.base_frequency)
    fit = extract_commands(speech, options)
    phrase_cues, accent_cues = command_cues(fit.commands, speech, Target.of(speech, options), fit.evidence)
    found_phrases, true_phrases = [[(p.magnitude, p.onset) for p in own.phrases] for own in (fit.commands, truth)]
    found_accents, true_accents = [
        [(a.amplitude, a.onset, a.offset) for a in own.accents] for own in (fit.commands, truth)
    ]
    return (phrase_cues, size_errors(found_phrases, true_phrases, PHRASE_REACH)), (
        accent_cues,
        size_errors(found_accents, true_accents, ACCENT_REACH),
    )


def size_errors(found: Sequence[Sequence[float]], true: Sequence[Sequence[float]], reach: float) -> FloatArray:
    """Each command is its size and its times. A true one serves only the found one nearest to it."""
    errors = np.full(len(found), np.nan)
    for size, *times in true if found else ():
        distances = np.abs(np.array(found)[:, 1:] - times).mean(axis=1)
        if distances.min() <= reach:
            errors[np.argmin(distances)] = found[int(np.argmin(distances))][0] - size
    return errors


def fit_calibration(judged: Sequence[Judged]) -> dict[str, Any]:
    """Logistic regression for being right, and the most likely spread of the errors of those that are."""
    names = list(judged[0][0])
    cues = np.vstack([np.column_stack([own[name] for name in names]) for own, _ in judged])
    errors = np.concatenate([own for _, own in judged])
    is_right = np.isfinite(errors)
    confidence = LogisticRegression(C=100, fit_intercept=False, max_iter=1000).fit(cues, is_right).coef_[0]

    def surprise(weights: FloatArray) -> float:
        log_spread = cues[is_right] @ weights
        return float(np.mean(log_spread + 0.5 * (errors[is_right] / np.exp(log_spread)) ** 2))

    spread = minimize(surprise, np.array([name == "size_error" for name in names], float)).x
    weights = {"confidence": confidence, "standard_error": spread}
    return {what: dict(zip(names, own.round(4).tolist(), strict=True)) for what, own in weights.items()}
