"""What all analyses share, computed once per recording: F0, energy, pauses and syllables."""

from .analysis import analyse_speech
from .options import SpeechOptions
from .units import FRAME_STEP, SAMPLE_RATE, GivenPitch, Segment, Signal, Speech, Syllable

__all__ = [
    "FRAME_STEP",
    "SAMPLE_RATE",
    "GivenPitch",
    "Segment",
    "Signal",
    "Speech",
    "SpeechOptions",
    "Syllable",
    "analyse_speech",
]
