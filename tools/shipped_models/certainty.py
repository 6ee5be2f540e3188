"""Contours with known Fujisaki commands, on measured speech, for speakers of every kind."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from scipy.optimize import minimize
from sklearn.linear_model import LogisticRegression

from praat_prosody.analyses.fujisaki.certainty import ACCENT_REACH, PHRASE_REACH, command_cues
from praat_prosody.analyses.fujisaki.fit import extract_commands
from praat_prosody.analyses.fujisaki.model import AccentCommand, CommandSet, PhraseCommand
from praat_prosody.analyses.fujisaki.options import FujisakiOptions
from praat_prosody.analyses.fujisaki.target import Target
from praat_prosody.arrays import FloatArray, Seconds, smooth
from praat_prosody.speech.contour import interpolate
from praat_prosody.speech.junctures import Cues
from praat_prosody.speech.measuring import with_tiers
from praat_prosody.speech.pauses import speech_stretches
from praat_prosody.speech.units import SEMITONES_PER_LOG, Speech, Tiers

from .ipo.carriers import Carrier
from .ipo.melodies import with_stress


@dataclass(frozen=True)
class Speaker:
    alpha: float
    beta: float
    usual_ap: float
    usual_aa: float
    phrase_lead: Seconds
    accent_lead: Seconds
    accent_share: float  # of the stressed syllables
    looseness: float  # from 0, where the model is all there is, to 1, where it fits as loosely as in conversation

    @classmethod
    def draw(cls, random: np.random.Generator) -> "Speaker":
        def between(low: float, high: float) -> float:
            return float(np.exp(random.uniform(np.log(low), np.log(high))))

        alpha, scale = between(1.7, 4.2), between(0.6, 1.5)
        return cls(
            alpha=alpha,
            beta=between(13, 30),
            usual_ap=0.38 * scale * between(0.8, 1.25),
            usual_aa=0.3 * scale * between(0.8, 1.25),
            phrase_lead=random.uniform(0.1, 0.45) if random.random() < 0.5 else random.uniform(0.5, 1) / alpha,
            accent_lead=random.uniform(-0.02, 0.12),
            accent_share=random.uniform(0.5, 0.95),
            looseness=random.random() ** 2,
        )


def commanded_speech(carrier: Carrier, speaker: Speaker, random: np.random.Generator) -> tuple[Speech, CommandSet]:
    """The speech as it would be measured, with or without its tiers, and the true commands."""
    speech = carrier.speech
    commands = CommandSet(110.0, _phrases(speech, speaker, random), _accents(speech, speaker, random))
    wander = smooth(random.normal(0, 3.5, len(speech.times) + 60), 19)[30:-30] * 0.8 * speaker.looseness
    departure = carrier.residue * random.uniform(0.6, 1.2) + wander
    f0 = np.where(speech.voiced, np.exp(commands.log_f0(speech.times) + departure / SEMITONES_PER_LOG), 0.0)
    speech = replace(speech, f0=f0, log_f0=interpolate(f0, speech.weights))
    return (speech if random.random() < 0.4 else with_tiers(speech, Tiers())), commands


def _phrases(speech: Speech, speaker: Speaker, random: np.random.Generator) -> tuple[PhraseCommand, ...]:
    """One leads nearly every stretch of speech, and smaller ones lead some later words."""
    places = [(span.start, True) for span in speech_stretches(speech)] + [(word.start, False) for word in speech.words]
    phrases: list[PhraseCommand] = []
    for start, follows_pause in sorted(places, key=lambda place: place[0] - 0.1 * place[1]):
        onset = start - speaker.phrase_lead * (1 if follows_pause else 0.5) + random.normal(0, 0.045)
        since = onset - phrases[-1].onset if phrases else np.inf
        is_due = since > 0.6 and random.random() < 0.92 if follows_pause else since > 1.1 and random.random() < 0.25
        if is_due or not phrases:
            size = speaker.usual_ap * (1.1 if follows_pause else 0.7) * random.lognormal(0, 0.28)
            phrases.append(PhraseCommand(onset, size, speaker.alpha * random.lognormal(0, 0.2 * speaker.looseness)))
    return tuple(phrases)


def _accents(speech: Speech, speaker: Speaker, random: np.random.Generator) -> tuple[AccentCommand, ...]:
    accents: list[AccentCommand] = []
    for syllable in with_stress(speech):
        onset = syllable.vowel_onset - speaker.accent_lead + random.normal(0, 0.03 + 0.03 * speaker.looseness)
        is_free = not accents or onset > accents[-1].offset + random.uniform(0, 0.15)
        if is_free and random.random() < speaker.accent_share * (1 if syllable.stressed else 0.12):
            duration = float(np.clip(random.lognormal(np.log(0.24), 0.4), 0.09, 0.8))
            beta = speaker.beta * random.lognormal(0, 0.3 * speaker.looseness)
            accents.append(AccentCommand(onset, onset + duration, speaker.usual_aa * random.lognormal(0, 0.35), beta))
    return tuple(accents)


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
