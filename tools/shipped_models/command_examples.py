"""Contours with known Fujisaki commands, on measured speech, for speakers of every kind."""

from dataclasses import dataclass, replace

import numpy as np

from praat_prosody.analyses.fujisaki.model import AccentCommand, CommandSet, PhraseCommand
from praat_prosody.arrays import Seconds, smooth
from praat_prosody.speech.contour import interpolate
from praat_prosody.speech.measuring import with_tiers
from praat_prosody.speech.pauses import speech_stretches
from praat_prosody.speech.units import SEMITONES_PER_LOG, Speech, Tiers

from .composing import with_stress
from .resynthesis import Carrier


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
