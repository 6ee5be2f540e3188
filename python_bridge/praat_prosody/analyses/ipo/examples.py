"""Measuring one labelled recording for training. This runs in the workers, so it imports no learner."""

from dataclasses import dataclass, replace

from ...arrays import BoolArray, FloatArray
from ...formats.tiers import Tier
from ...speech.recording import Recording
from ...speech.units import Speech
from .features import NetworkView, paper_features, spoken_frames


@dataclass(frozen=True)
class Frames:
    """The features that a movement recogniser learns from."""

    times: FloatArray
    features: FloatArray
    spoken: BoolArray

    @classmethod
    def of(cls, speech: Speech, method: str) -> "Frames":
        features = NetworkView(speech).features(slice(None)) if method == "network" else paper_features(speech)
        return cls(speech.times, features, spoken_frames(speech))


@dataclass(frozen=True)
class ObservedMovements:
    tier: Tier
    frames: Frames
    speech: Speech  # without its samples


def observe(recording: Recording, tier: Tier, method: str) -> ObservedMovements:
    speech = recording.speech
    return ObservedMovements(tier, Frames.of(speech, method), replace(speech, signal=speech.signal.without_samples()))
