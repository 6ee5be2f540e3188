"""Reporting the break indices: the sentences of the methods paragraph, and the panels of a figure."""

from ...formats.tiers import Segment
from ...speech.recording import Recording
from ..contract import MethodUse, Outcome
from ..drawing import Panel, tier_panel
from ..references import KANG_ET_AL
from ..whisper_cues import whisper_sentence
from .options import BreakOptions

_TREES = "by boosted decision trees that weigh pauses, lengthening, F0, energy and word length"
_METHODS = {
    "trees": _TREES,
    "whisper": _TREES,
    "trees-lexical": f"{_TREES}, and how often each word stood at a break in the training data",
    "kang-published": f"by the linear discriminant of durations of {KANG_ET_AL}, built from their published statistics "
    "and without their tone model",
    "kang": f"by the LDA-VQ method of {KANG_ET_AL}",
    "kang-lda": f"by the linear discriminant of durations of {KANG_ET_AL}",
    "kang-pitch": f"by the linear discriminant of tone parameters of {KANG_ET_AL}",
    "kang-parametric": f"by a linear discriminant of the durations and tone parameters of {KANG_ET_AL}",
}


def methods_text(use: MethodUse) -> str:
    """What a methods paragraph says of the break indices."""
    return f"Each word was given a break index from 0 to 3 {use.choose(_METHODS)}.{whisper_sentence(use)}"


def panels(recording: Recording, options: BreakOptions, outcome: Outcome, span: Segment) -> list[Panel]:
    """The break indices, drawn as a tier."""
    return [tier_panel("breaks", tier, span, stagger=False) for tier in outcome.tiers]
