"""Array type names, and the few array operations that would otherwise cost a SciPy import at start-up."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Seconds = float
FloatArray = NDArray[np.floating[Any]]
IntArray = NDArray[np.integer[Any]]
BoolArray = NDArray[np.bool_]


def runs(mask: BoolArray) -> list[tuple[int, int]]:
    """The (first, past-the-last) indices of each stretch of True."""
    edges = np.flatnonzero(np.diff(mask.astype(np.int8), prepend=0, append=0)).tolist()
    return list(zip(edges[::2], edges[1::2], strict=True))


def smooth(values: FloatArray, frames: int) -> FloatArray:
    """Average under a Hann window of an odd number of frames; the ends are held level."""
    window = np.hanning(frames + 2)[1:-1]
    return np.convolve(np.pad(values, frames // 2, mode="edge"), window / window.sum(), mode="valid")


def windows(values: FloatArray, frames: int) -> FloatArray:
    """A view with one row per frame: its odd-sized neighbourhood, the ends held level."""
    return np.lib.stride_tricks.sliding_window_view(np.pad(values, frames // 2, mode="edge"), frames)
