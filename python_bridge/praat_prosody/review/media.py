"""The report's files for one recording: its figures, and the original and resyntheses to listen to."""

import io
import itertools
import math
from collections.abc import Iterator

import numpy as np
import parselmouth
import soundfile

from ..analyses.registry import ANALYSES
from ..arrays import FloatArray
from ..formats.audio.signal import SAMPLE_RATE
from ..formats.tiers import Segment
from ..pipeline import AnalysedRecording
from ..speech.psola import with_contour
from .figure import LONGEST_PICTURE, figure_bytes

RESYNTHESES = {
    name: title for analysis in ANALYSES.values() if analysis.view for name, title in analysis.view.resyntheses.items()
}


def part_suffixes(number: int) -> tuple[str, str]:
    """What the file names of a part, counted from 1, have before their suffix; and the suffix of its sounds.

    The first part is named as a short recording is. Long recordings would fill the disk, so later ones are compressed.
    """
    return ("", ".wav") if number == 1 else (f".part{number}", ".flac")


def report_files(analysis: AnalysedRecording) -> Iterator[tuple[str, bytes]]:
    """The suffix and the content of each of the report's figures and sounds, for equal parts of at most a minute.

    They are made one at a time, since those of a long recording would fill the memory. All sounds are at the analysis's
    rate and level, so that only the melody differs.
    """
    speech, span = analysis.recording.speech, analysis.recording.span
    contours = {name: analysis.contour(name) for name in RESYNTHESES if name in analysis.contour_names}
    edges = np.linspace(span.start, span.end, math.ceil(span.duration / LONGEST_PICTURE) + 1).tolist()
    for number, (start, end) in enumerate(itertools.pairwise(edges), 1):
        part, kind = part_suffixes(number)
        yield f"{part}.svg", figure_bytes(analysis, "svg", Segment(start, end))
        first, stop = (round((time - speech.start) * SAMPLE_RATE) for time in (start, end))
        original = parselmouth.Sound(
            speech.signal.excerpt(first, max(stop, first + 1)).astype(float), SAMPLE_RATE, start
        )
        yield f"{part}.original{kind}", _encoded(original.values[0], kind)
        for name, contour in contours.items():
            melody = contour.between(start - 1, end + 1)
            if len(melody.times):
                copy = with_contour(original, melody, speech.pitch_floor, speech.pitch_ceiling)
                yield f"{part}.{name}{kind}", _encoded(copy.values[0], kind)


def _encoded(samples: FloatArray, suffix: str) -> bytes:
    """The samples as a 16-bit sound file, in the format that the suffix names."""
    buffer = io.BytesIO()
    soundfile.write(buffer, np.clip(0.8 * samples, -1, 1), SAMPLE_RATE, "PCM_16", format=suffix[1:].upper())
    return buffer.getvalue()
