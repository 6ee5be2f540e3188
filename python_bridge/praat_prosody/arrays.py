"""Array type names, and the few array operations that would otherwise cost a SciPy import at start-up."""

import contextlib
from collections.abc import Iterator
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


@contextlib.contextmanager
def without_buffering() -> Iterator[None]:
    """Keep NumPy from copying slices of a few hundred columns before it computes with them, which is slower."""
    size = np.setbufsize(64)
    try:
        yield
    finally:
        np.setbufsize(size)


def softmax(scores: FloatArray) -> FloatArray:
    """Probabilities from log scores along the last axis."""
    odds = np.exp(scores - scores.max(axis=-1, keepdims=True))
    return odds / odds.sum(axis=-1, keepdims=True)


def checked_indices(values: Any, length: int | None = None) -> IntArray:
    """As `checked`, for a list of whole numbers."""
    return np.clip(checked(values, length), -(2**31), 2**31 - 1).astype(int)


def checked(values: Any, *shape: int | None) -> FloatArray:
    """Stored numbers as an array; ValueError unless they are sane and have this shape (None: any length)."""
    array = np.array(values, float)
    fits = array.ndim == len(shape) and all(n in (None, m) for n, m in zip(shape, array.shape, strict=True))
    if not fits or not (np.abs(array) <= 1e30).all():
        raise ValueError(f"an array has the shape {array.shape} or is not finite")
    return array


def span_means(values: FloatArray, weights: FloatArray, first: IntArray, stop: IntArray) -> FloatArray:
    """The weighted mean of `values` from each frame in `first` up to that in `stop`, over at least one frame."""
    first = np.clip(first, 0, len(values) - 1)
    stop = np.clip(stop, first + 1, len(values))
    total, weight = (np.concatenate([[0.0], np.cumsum(x)]) for x in (values * weights, weights))
    return (total[stop] - total[first]) / (weight[stop] - weight[first])


def padded_slice(values: FloatArray, first: int, stop: int) -> FloatArray:
    """`values[first:stop]` in double precision, with zeros beyond the ends."""
    out = np.zeros(stop - first)
    low, high = max(first, 0), min(stop, len(values))
    if high > low:
        out[low - first : high - first] = values[low:high]
    return out


def quantile(values: FloatArray, share: float) -> float:
    """As `np.quantile`, which is slow for few values and imports much on its first call."""
    ordered = np.sort(values)
    place = share * (len(values) - 1)
    below = int(place)
    above = min(below + 1, len(values) - 1)
    return float(ordered[below] + (place - below) * (ordered[above] - ordered[below]))
