"""Measuring one labelled recording for training. This runs in the workers, so it imports no learner."""

from dataclasses import dataclass, replace

from ...arrays import BoolArray, FloatArray
from ...formats.tiers import Tier
from ...speech.recording import Recording
from ...speech.units import Speech
from .features import NetworkFeatures, paper_features, spoken_frames


@dataclass(frozen=True)
class MovementFrames:
    """What a movement recogniser learns from: each frame's time, its features, and whether it lies in speech."""

    times: FloatArray
    features: FloatArray
    spoken: BoolArray

    @classmethod
    def of(cls, speech: Speech, method: str) -> "MovementFrames":
        """The frames with the features for the training method, "network" or "polynomial"."""
        features = NetworkFeatures(speech).features(slice(None)) if method == "network" else paper_features(speech)
        return cls(speech.times, features, spoken_frames(speech))


@dataclass(frozen=True)
class ObservedMovements:
    """One recording's labelled tier, the features of its frames, and its measured speech."""

    tier: Tier
    frames: MovementFrames
    speech: Speech  # without its samples


def observe(recording: Recording, tier: Tier, method: str) -> ObservedMovements:
    """Measure a recording whose movements are labelled in `tier`."""
    speech = recording.speech
    return ObservedMovements(
        tier, MovementFrames.of(speech, method), replace(speech, signal=speech.signal.without_samples())
    )
