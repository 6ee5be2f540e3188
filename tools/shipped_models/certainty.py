"""Builds certainty.json, which calibrates the confidence of Fujisaki commands and the standard errors of their sizes.

Contours with known commands are laid on measured speech, for speakers of every kind, and are then fitted.
"""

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
from praat_prosody.speech.contour import smoothed
from praat_prosody.speech.junctures import Cues
from praat_prosody.speech.measuring import with_tiers
from praat_prosody.speech.pauses import speech_stretches
from praat_prosody.speech.units import SEMITONES_PER_LOG, Speech, UnitTiers

from .ipo.carriers import Carrier
from .ipo.melodies import with_stress


@dataclass(frozen=True)
class Speaker:
    """What stays the same through one made contour. A lead is how long a command comes before its word or vowel."""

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
        """A random speaker."""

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


# The cues of one kind of command, and the error of each one's size; NaN for a command that is wrong.
CommandErrors = tuple[Cues, FloatArray]


def command_errors(carrier: Carrier, seed: int) -> tuple[CommandErrors, CommandErrors]:
    """The cues and errors of the phrase and the accent commands found in one made contour.

    Most contours are fitted by the default method, and a quarter with the true constants given.
    """
    random = np.random.default_rng(seed)
    speaker = Speaker.draw(random)
    speech, truth = _speech_with_commands(carrier, speaker, random)
    options = FujisakiOptions(fujisaki_method="search" if random.random() < 0.85 else "derivative")
    if random.random() < 0.25:
        options = replace(options, alpha=speaker.alpha, beta=speaker.beta, base_frequency=truth.base_frequency)
    fit = extract_commands(speech, options)
    phrase_cues, accent_cues = command_cues(fit.commands, speech, Target.of(speech, options), fit.posteriors)
    phrase_errors = size_errors(phrase_rows(fit.commands), phrase_rows(truth), PHRASE_REACH)
    accent_errors = size_errors(accent_rows(fit.commands), accent_rows(truth), ACCENT_REACH)
    return (phrase_cues, phrase_errors), (accent_cues, accent_errors)


def phrase_rows(commands: CommandSet) -> list[tuple[float, Seconds]]:
    """The magnitude and onset of each phrase command."""
    return [(phrase.magnitude, phrase.onset) for phrase in commands.phrases]


def accent_rows(commands: CommandSet) -> list[tuple[float, Seconds, Seconds]]:
    """The amplitude, onset and offset of each accent command."""
    return [(accent.amplitude, accent.onset, accent.offset) for accent in commands.accents]


def size_errors(found: Sequence[Sequence[float]], true: Sequence[Sequence[float]], reach: float) -> FloatArray:
    """The error in the size of each found command; NaN where no true one is within `reach` seconds.

    Each command is its size and then its times. A true one serves only the found one nearest to it.
    """
    errors = np.full(len(found), np.nan)
    for size, *times in true if found else ():
        distances = np.abs(np.array(found)[:, 1:] - times).mean(axis=1)
        if distances.min() <= reach:
            errors[np.argmin(distances)] = found[int(np.argmin(distances))][0] - size
    return errors


def fit_calibration(examples: Sequence[CommandErrors]) -> dict[str, Any]:
    """Each cue's weight in the log odds that a command is right, and in the log of its size's standard error.

    The first are a logistic regression's. The second give the errors of the right commands their highest likelihood.
    """
    names = list(examples[0][0])
    cues = np.vstack([np.column_stack([part[name] for name in names]) for part, _ in examples])
    errors = np.concatenate([part for _, part in examples])
    is_right = np.isfinite(errors)
    confidence = LogisticRegression(C=100, fit_intercept=False, max_iter=1000).fit(cues, is_right).coef_[0]

    def negative_log_likelihood(weights: FloatArray) -> float:
        log_spread = cues[is_right] @ weights
        return float(np.mean(log_spread + 0.5 * (errors[is_right] / np.exp(log_spread)) ** 2))

    spread = minimize(negative_log_likelihood, np.array([name == "size_error" for name in names], float)).x
    weights = {"confidence": confidence, "standard_error": spread}
    return {what: dict(zip(names, values.round(4).tolist(), strict=True)) for what, values in weights.items()}


def _speech_with_commands(carrier: Carrier, speaker: Speaker, random: np.random.Generator) -> tuple[Speech, CommandSet]:
    """The speech as it would be measured, with or without its tiers, and the true commands."""
    speech = carrier.speech
    commands = CommandSet(110.0, _phrases(speech, speaker, random), _accents(speech, speaker, random))
    wander = smooth(random.normal(0, 3.5, len(speech.times) + 60), 19)[30:-30] * 0.8 * speaker.looseness
    departure = carrier.residue * random.uniform(0.6, 1.2) + wander
    f0 = np.where(speech.voiced, np.exp(commands.log_f0(speech.times) + departure / SEMITONES_PER_LOG), 0.0)
    speech = replace(speech, f0=f0, log_f0=smoothed(f0, speech.weights))
    return (speech if random.random() < 0.4 else with_tiers(speech, UnitTiers())), commands


def _phrases(speech: Speech, speaker: Speaker, random: np.random.Generator) -> tuple[PhraseCommand, ...]:
    """One leads nearly every stretch of speech, and smaller ones lead some later words."""
    places = [(span.start, True) for span in speech_stretches(speech)] + [(word.start, False) for word in speech.words]
    phrases: list[PhraseCommand] = []
    for start, follows_pause in sorted(places, key=lambda place: place[0] - 0.1 * place[1]):
        onset = start - speaker.phrase_lead * (1 if follows_pause else 0.5) + random.normal(0, 0.045)
        since = onset - phrases[-1].onset if phrases else np.inf
        least_distance, chance = (0.6, 0.92) if follows_pause else (1.1, 0.25)
        is_due = since > least_distance and random.random() < chance
        if is_due or not phrases:
            size = speaker.usual_ap * (1.1 if follows_pause else 0.7) * random.lognormal(0, 0.28)
            phrases.append(PhraseCommand(onset, size, speaker.alpha * random.lognormal(0, 0.2 * speaker.looseness)))
    return tuple(phrases)


def _accents(speech: Speech, speaker: Speaker, random: np.random.Generator) -> tuple[AccentCommand, ...]:
    """One on a share of the stressed syllables and on a few others, where the one before has ended."""
    accents: list[AccentCommand] = []
    for syllable in with_stress(speech):
        onset = syllable.vowel_onset - speaker.accent_lead + random.normal(0, 0.03 + 0.03 * speaker.looseness)
        is_free = not accents or onset > accents[-1].offset + random.uniform(0, 0.15)
        if is_free and random.random() < speaker.accent_share * (1 if syllable.stressed else 0.12):
            duration = float(np.clip(random.lognormal(np.log(0.24), 0.4), 0.09, 0.8))
            beta = speaker.beta * random.lognormal(0, 0.3 * speaker.looseness)
            accents.append(AccentCommand(onset, onset + duration, speaker.usual_aa * random.lognormal(0, 0.35), beta))
    return tuple(accents)
