"""The report's files for one recording: its figure, and the original and resyntheses to listen to."""

import io

import numpy as np
import soundfile

from ..analyses.registry import ANALYSES
from ..arrays import FloatArray
from ..formats.signal import SAMPLE_RATE
from ..pipeline import AnalysedRecording
from ..speech.psola import resynthesise
from .figure import LONGEST_PICTURE, figure_bytes

RESYNTHESES = {name: title for analysis in ANALYSES.values() for name, title in analysis.resyntheses.items()}


def report_files(analysis: AnalysedRecording) -> dict[str, bytes]:
    """By suffix. All sounds are at the analysis's rate and level, so that only the melody differs."""
    speech = analysis.recording.speech
    files = {".svg": figure_bytes(analysis, "svg")}
    files[".original.wav"] = _wav(speech.signal.samples[: int(LONGEST_PICTURE * SAMPLE_RATE)])
    for name in RESYNTHESES:
        if name in analysis.contour_names and len((contour := analysis.contour(name)).times):
            files[f".{name}.wav"] = _wav(resynthesise(speech, contour, longest=LONGEST_PICTURE))
    return files


def _wav(samples: FloatArray) -> bytes:
    buffer = io.BytesIO()
    soundfile.write(buffer, np.clip(0.8 * samples, -1, 1), SAMPLE_RATE, "PCM_16", format="WAV")
    return buffer.getvalue()
