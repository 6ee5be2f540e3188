"""F0 from SwiftF0 (Nieradzik, 2025), a small convolutional network that comes with the package swift-f0.

It follows fast rises and very low voices, where autocorrelation loses the period or takes a formant for it.
"""

import functools
import importlib.util
import os
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
import soxr

from .. import progress
from ..arrays import BoolArray, FloatArray, runs
from ..formats.audio.signal import FRAME_STEP, SAMPLE_RATE
from .units import widened
from .voice_band import VOICE_HOP, VOICE_RATE, VoiceBand

# The network knows no lower F0, and speech has no higher.
WIDEST_RANGE_HZ = (47.0, 1000.0)
# It needs a range of at least this ratio, a little more than one of its steps.
_NARROWEST_RATIO = 1.1
# It works on up to this many of our frames at a time, and sees this many more on either side.
_CHUNK, _CONTEXT = 1600, 16
# It holds on to 60 MB of working memory, so it is loaded anew after a recording of more frames than this.
_LONG = 60_000
# Five of its frames, which last 16 ms, are this many of ours.
_GRID = 8
# This brings the voice band's loud vowels to about half of full scale.
_GAIN = 0.12
# Between two of its frames that differ by more than this in ln Hz, F0 jumps rather than glides.
_JUMP = 0.25


class NeuralPitch(NamedTuple):
    """For each 10 ms frame the likeliest F0 in Hz, and from 0 to 1 the confidence that there is a voice with it."""

    f0: FloatArray
    confidence: FloatArray


@functools.cache
def is_installed() -> bool:
    """Whether SwiftF0 is there. Its runtime is not made for every system."""
    return all(importlib.util.find_spec(name) for name in ("swift_f0", "onnxruntime"))


def track_neural_pitch(band: VoiceBand, floor: float, ceiling: float, wanted: BoolArray) -> NeuralPitch:
    """Track F0 between `floor` and `ceiling`, in Hz. Far from the `wanted` frames the confidence is 0."""
    floor = max(floor, WIDEST_RANGE_HZ[0])
    ceiling = max(ceiling, _NARROWEST_RATIO * floor)
    f0, confidence = np.full(len(wanted), floor), np.zeros(len(wanted))
    for first, stop, start, end in progress.each(list(_chunks(wanted))):
        samples = _GAIN * band.excerpt(start * VOICE_HOP, end * VOICE_HOP).astype(np.float32)
        found = _network().detect(soxr.resample(samples, VOICE_RATE, SAMPLE_RATE), SAMPLE_RATE, floor, ceiling)
        times = (np.arange(first, stop) - start) * FRAME_STEP
        f0[first:stop] = np.exp(_at_times(times, found.timestamps, np.log(found.pitch_hz)))
        confidence[first:stop] = np.interp(times, found.timestamps, found.confidence)
    if len(wanted) > _LONG:
        _network.cache_clear()
    return NeuralPitch(f0, confidence)


def resampled(track: FloatArray, known: FloatArray, times: FloatArray) -> FloatArray:
    """A track of F0 and confidence at the `known` times, as (frames, 2), at other `times`."""
    f0, confidence = track.T
    return np.column_stack([np.exp(_at_times(times, known, np.log(f0))), np.interp(times, known, confidence)])


def _chunks(wanted: BoolArray) -> Iterator[tuple[int, int, int, int]]:
    """The first and the past-the-last frame of each chunk, without and with its context.

    Each context starts on the `_GRID`, so that the network's frames do not depend on how the recording is cut.
    """
    for run_start, run_end in runs(widened(wanted, _CONTEXT)):
        for first in range(run_start, run_end, _CHUNK):
            stop = min(first + _CHUNK, run_end)
            yield first, stop, max(first - _CONTEXT, run_start) // _GRID * _GRID, min(stop + _CONTEXT, run_end) + 2


def _at_times(times: FloatArray, known: FloatArray, log_f0: FloatArray) -> FloatArray:
    """ln F0 at `times`: interpolated where it glides, and that of the nearer frame where it jumps."""
    position = np.interp(times, known, np.arange(len(known)))
    before, after, nearer = (log_f0[index(position).astype(int)] for index in (np.floor, np.ceil, np.rint))
    return np.where(np.abs(after - before) < _JUMP, np.interp(times, known, log_f0), nearer)


@functools.cache
def _network() -> Any:
    # ONNX Runtime reports its use to its maker, and keeps an identifier in the home folder, unless it is told not to.
    os.environ["ORT_DISABLE_TELEMETRY"] = "1"
    import onnxruntime
    from swift_f0 import SwiftF0

    onnxruntime.disable_telemetry_events()

    return SwiftF0(threads=1, spin=False)
