"""What other analyses may use of this one: each word's probability of an accent, and the accent network's scores."""

from ...arrays import FloatArray
from ...speech.recording import Recording
from .accent_network import (
    ENDING_COLUMNS,
    ENDINGS,
    SHAPE_COLUMNS,
    SHAPES,
    AccentScores,
    accent_scores,
    pauses_after_voice,
)
from .model import DOUBTFUL_VALUES, mean_probabilities, measure_cues
from .options import ProminenceOptions
from .units import Unit, accent_place, units_of

__all__ = [
    "DOUBTFUL_VALUES",
    "ENDINGS",
    "ENDING_COLUMNS",
    "SHAPES",
    "SHAPE_COLUMNS",
    "AccentScores",
    "Unit",
    "accent_place",
    "accent_probabilities",
    "accent_scores",
    "pauses_after_voice",
    "units_of",
]


def accent_probabilities(recording: Recording, options: ProminenceOptions) -> tuple[list[Unit], FloatArray]:
    """The words of a recording, or its syllables if it has no word tier, and the probability that each is accented."""
    measured = measure_cues(recording, options)
    return measured.units, mean_probabilities(recording, options, measured)
