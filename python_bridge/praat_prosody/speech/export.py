"""The measured F0 in Mixdorff's .f0_ascii format."""

import numpy as np

from ..arrays import Seconds
from ..formats.signal import FRAME_STEP
from .units import Speech


def f0_ascii_text(speech: Speech, start: Seconds, end: Seconds) -> str:
    """A row per 10 ms from the sound's start: F0 in Hz, voiced 0 or 1, energy 0 to 1, degree of voicing."""
    frames = np.arange(max(round((end - start) / FRAME_STEP), 1)) - round((speech.start - start) / FRAME_STEP)
    inside = (frames >= 0) & (frames < len(speech.times))
    columns = np.column_stack(
        [speech.f0, speech.voiced, 10 ** (np.minimum(speech.intensity, 0) / 20), speech.periodicity]
    )
    rows = columns[np.clip(frames, 0, len(columns) - 1)] * inside[:, None]
    return "".join(" ".join(f"{value:.6f}" for value in row) + "\n" for row in rows.tolist())
