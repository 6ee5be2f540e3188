"""Builds certainty.json, which calibrates the confidence of Fujisaki commands and the standard errors.

Whether a command is right is learned from contours with known commands, which are laid on measured speech for speakers
of every kind. Whether it is stable is learned from natural speech that is measured and fitted twice.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np
from scipy.optimize import minimize
from sklearn.linear_model import LogisticRegression

from praat_prosody.analyses.fujisaki.certainty import FitCues, fit_cues
from praat_prosody.analyses.fujisaki.fit import Fit, extract_commands
from praat_prosody.analyses.fujisaki.model import ALPHA, BETA, AccentCommand, CommandSet, PhraseCommand
from praat_prosody.analyses.fujisaki.options import FujisakiOptions
from praat_prosody.analyses.fujisaki.readings import SAME_SIZE, size_differences
from praat_prosody.analyses.fujisaki.target import Target
from praat_prosody.analyses.ipo.result import shipped_landmark_finder
from praat_prosody.arrays import BoolArray, FloatArray, Seconds, smooth
from praat_prosody.speech.contour import smoothed
from praat_prosody.speech.measuring import with_tiers
from praat_prosody.speech.pauses import speech_stretches
from praat_prosody.speech.units import SEMITONES_PER_LOG, Speech, UnitTiers

from .ipo.carriers import Carrier
from .ipo.melodies import with_stress
from .repeats import Repeat

# The shares of the fits that are made by a paper's method, and under given constants.
PAPER_SHARE, FIXED_SHARE = 0.15, 0.25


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


class Comparison(NamedTuple):
    """The cues of a fit, and how far it lies from the truth or from a second fit.

    `differences` are in Ap, in Aa and in ln Fb, in the order of the cues. They are NaN for a command that the other
    lacks, and for an Fb that was given.
    """

    cues: FitCues
    differences: tuple[FloatArray, FloatArray, FloatArray]


def against_truth(carrier: Carrier, seed: int) -> Comparison:
    """The fit to one made contour, against the commands that made it."""
    random = np.random.default_rng(seed)
    speaker = Speaker.draw(random)
    speech, truth = _speech_with_commands(carrier, speaker, random)
    speech.signal.measured[shipped_landmark_finder()] = carrier.landmarks
    options = _options(truth.base_frequency, speaker.alpha, speaker.beta, random)
    return _compared(extract_commands(speech, options), truth, speech, options)


def against_repeat(repeat: Repeat, seed: int) -> list[Comparison]:
    """The fit to each measurement of a natural recording, against that to the other."""
    both = repeat.first, repeat.second
    base = Target.of(both[0], FujisakiOptions()).expected_base
    options = _options(base, ALPHA, BETA, np.random.default_rng(seed))
    first, second = (extract_commands(speech, options) for speech in both)
    return [_compared(first, second.commands, both[0], options), _compared(second, first.commands, both[1], options)]


def fit_calibrations(made: Sequence[Comparison], repeated: Sequence[Comparison]) -> dict[str, Any]:
    """The content of certainty.json: the fields of a `Calibration` for each field of `FitCues`."""
    content = {}
    for index, kind in enumerate(FitCues._fields):
        names = list(made[0].cues[index])
        (made_cues, errors), (natural_cues, changes) = (_stacked(part, index, names) for part in (made, repeated))
        # Two measurements differ by the root of two times the scatter of one.
        weights = {"error": _log_spread(made_cues, errors), "scatter": _log_spread(natural_cues, changes / np.sqrt(2))}
        if kind != "base":
            weights["right"] = _log_odds(made_cues, np.isfinite(errors))
            weights["stable"] = _log_odds(natural_cues, np.abs(changes) <= SAME_SIZE)
        content[kind] = {part: dict(zip(names, w.round(4).tolist(), strict=True)) for part, w in weights.items()}
    return content


def _options(base_frequency: float, alpha: float, beta: float, random: np.random.Generator) -> FujisakiOptions:
    """Mostly the defaults; now and then a paper's method, or these constants."""
    options = FujisakiOptions(fujisaki_method="derivative" if random.random() < PAPER_SHARE else "search")
    is_fixed = random.random() < FIXED_SHARE
    return replace(options, alpha=alpha, beta=beta, base_frequency=base_frequency) if is_fixed else options


def _compared(fit: Fit, other: CommandSet, speech: Speech, options: FujisakiOptions) -> Comparison:
    found = fit.commands
    base = np.nan if options.base_frequency else np.log(found.base_frequency / other.base_frequency)
    differences = size_differences(found.phrases, other.phrases), size_differences(found.accents, other.accents)
    return Comparison(fit_cues(found, speech, Target.of(speech, options), fit.search), (*differences, np.array([base])))


def _stacked(comparisons: Sequence[Comparison], index: int, names: list[str]) -> tuple[FloatArray, FloatArray]:
    """One kind's cues as (commands, cues), and its differences."""
    cues = np.vstack([np.column_stack([one.cues[index][name] for name in names]) for one in comparisons])
    return cues, np.concatenate([one.differences[index] for one in comparisons])


def _log_odds(cues: FloatArray, outcomes: BoolArray) -> FloatArray:
    return LogisticRegression(C=10, fit_intercept=False, max_iter=5000).fit(cues, outcomes).coef_[0]


def _log_spread(cues: FloatArray, differences: FloatArray) -> FloatArray:
    """The weights of the log standard deviation that gives the known differences their highest likelihood."""
    is_known = np.isfinite(differences)
    cues, squares = cues[is_known], differences[is_known] ** 2

    def cost_and_gradient(weights: FloatArray) -> tuple[float, FloatArray]:
        log_spread = cues @ weights
        ratios = squares * np.exp(-2 * log_spread)
        return float(np.mean(log_spread + ratios / 2)), (1 - ratios) @ cues / len(cues)

    return minimize(cost_and_gradient, np.zeros(cues.shape[1]), jac=True).x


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
