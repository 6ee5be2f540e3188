"""Praat's binary Sound file: how the plugin hands over a Sound with its samples and times unchanged."""

import struct
from pathlib import Path

import numpy as np

from ...arrays import FloatArray, Seconds
from ...errors import AudioError

_MARK = b"ooBinaryFile\x07Sound 2"
# xmin, xmax, nx, dx and x1 of the time axis, and then the same five for the channels.
_AXES = struct.Struct(">ddiddddidd")


def map_praat_sound(path: Path) -> tuple[FloatArray, float, Seconds]:
    """The samples as (samples, channels), mapped rather than loaded, with the sample rate and the start time."""
    size = len(_MARK) + _AXES.size
    with path.open("rb") as file:
        head = file.read(size)
    if len(head) == size and head.startswith(_MARK):
        start, _, length, period, _, _, _, channels, _, _ = _AXES.unpack(head[len(_MARK) :])
        whole = min(length, channels) > 0 and path.stat().st_size == size + 8 * length * channels
        if whole and period > 0 and np.isfinite(start):
            return np.memmap(path, ">f8", "r", size, (channels, length)).T, round(1 / period, 6), start
    raise AudioError(f"{path} is a Praat file, but not a whole Sound. Save the recording as a WAV file.")
