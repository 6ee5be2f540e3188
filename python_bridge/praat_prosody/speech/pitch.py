"""F0 tracking with Praat's autocorrelation method, in a range found from the recording."""

import numpy as np
import parselmouth

from ..arrays import BoolArray, FloatArray
from ..formats.pitch import GivenPitch
from ..formats.signal import FRAME_STEP, HOP, SAMPLE_RATE, Signal

SURVEY_RANGE_HZ = (55.0, 800.0)
FALLBACK_RANGE_HZ = (75.0, 600.0)
# Frames this far below the loud vowels are hum or another voice, whatever their periodicity.
QUIETEST_VOICE_DB = -38.0
HUM_EDGE_HZ = (61.0, 70.0)
# A lower corner makes noise look periodic, and the fits and labels of the test sets got worse with it.
LOW_PASS_HZ = 2500.0
_DECIMATION = 2
_CHUNK = 3000
_OVERLAP = 30
_SURVEY_FRAMES = 150


def find_range(signal: Signal, intensity: FloatArray) -> tuple[float, float]:
    """The floor and ceiling in Hz for this speaker, from the quantiles of a coarse first pass.

    The factors leave room for a final fall below the usual range and for a question rise well above it.
    A long recording is surveyed in 20 excerpts spread over its loud parts.
    """
    loud = np.flatnonzero(intensity > -15)
    if len(loud) == 0:
        return FALLBACK_RANGE_HZ
    spans = [(int(loud[0]), int(loud[-1]) + 1)]
    if loud[-1] - loud[0] > 20 * _SURVEY_FRAMES:
        starts = loud[np.linspace(0, len(loud) - 1, 21).astype(int)[:-1]]
        spans = [(int(first), min(int(first) + _SURVEY_FRAMES, len(intensity))) for first in starts]
    stride = 4 if len(loud) > 400 else 2
    found = []
    for first, stop in spans:
        f0, strength = _autocorrelate(signal, range(first, stop, stride), *SURVEY_RANGE_HZ)
        found.append(f0[(f0 > 0) & (strength > 0.5) & (intensity[first:stop:stride] > -15)])
    values = np.concatenate(found)
    if len(values) < 3:
        return FALLBACK_RANGE_HZ
    low, high = np.percentile(values, [15, 75])
    # A second of voice may be all high or all low, so a short recording keeps a wider range.
    seconds = len(values) * stride * FRAME_STEP
    floor, ceiling = min(0.65 * low, 70 + 60 * seconds), max(2.4 * high, 450 - 150 * seconds)
    return float(np.clip(np.floor(floor), 45, 200)), float(np.clip(np.ceil(ceiling), 250, 1200))


def track_pitch(signal: Signal, intensity: FloatArray, floor: float, ceiling: float) -> tuple[FloatArray, FloatArray]:
    """F0 in Hz (0 where unvoiced) and periodicity per frame. Overlapping chunks keep memory flat."""
    count = signal.frame_count
    f0, periodicity = np.zeros(count), np.zeros(count)
    for first in range(0, count, _CHUNK):
        stop = min(first + _CHUNK, count)
        low, high = max(first - _OVERLAP, 0), min(stop + _OVERLAP, count)
        hertz, strength = _autocorrelate(signal, range(low, high), floor, ceiling)
        f0[first:stop], periodicity[first:stop] = hertz[first - low : stop - low], strength[first - low : stop - low]
    f0[intensity < QUIETEST_VOICE_DB] = 0.0
    return f0, np.where(f0 > 0, periodicity, 0.0)


def _autocorrelate(signal: Signal, frames: range, floor: float, ceiling: float) -> tuple[FloatArray, FloatArray]:
    """Praat's `To Pitch (ac)` at exactly these frames. Praat centres its frames, so the excerpt is cut to suit."""
    margin = _DECIMATION * int(np.ceil((1.5 / floor + FRAME_STEP / 4) * SAMPLE_RATE / _DECIMATION))
    samples = _filtered(signal.excerpt(frames[0] * HOP - margin, frames[-1] * HOP + margin + _DECIMATION))
    pitch = parselmouth.Sound(samples, SAMPLE_RATE / _DECIMATION).to_pitch_ac(
        time_step=FRAME_STEP * frames.step,
        pitch_floor=floor,
        pitch_ceiling=ceiling,
        # Praat's threshold is relative to the chunk's highest peak, which may be a click. `intensity` decides instead.
        silence_threshold=0.01,
    )
    selected = pitch.selected_array
    return selected["frequency"], selected["strength"]


def _filtered(samples: FloatArray) -> FloatArray:
    """Without mains hum, with the upper harmonics weakened, and at a lower rate.

    A deep voice keeps its periodicity in its harmonics. Upper harmonics lose theirs in a fast glide, so weakening them
    keeps steep rises and falls voiced, as Praat's later filtered autocorrelation does.
    """
    size = (len(samples) // 8192 + 2) * 8192
    spectrum = np.fft.rfft(samples, size)[: size // _DECIMATION // 2 + 1]
    hertz = np.arange(len(spectrum)) * SAMPLE_RATE / size
    gain = np.interp(hertz, (*HUM_EDGE_HZ, 0.8 * hertz[-1], hertz[-1]), (0, 1, 1, 0))
    gain /= np.hypot(1, (hertz / LOW_PASS_HZ) ** 2)
    return np.fft.irfft(spectrum * gain)[: len(samples) // _DECIMATION]


def sample_given_pitch(pitch: GivenPitch, times: FloatArray, voiced: BoolArray) -> FloatArray:
    """A user's F0 at `times`. A PitchTier has no voicing of its own, so it takes that of the signal, `voiced`."""
    known = pitch.f0 > 0
    if not known.any():
        return np.zeros(len(times))
    if pitch.has_voicing:
        step = float(np.median(np.diff(pitch.times))) if len(pitch.times) > 1 else FRAME_STEP
        inside = (times >= pitch.times[0] - step / 2) & (times <= pitch.times[-1] + step / 2)
        voiced = inside & (np.interp(times, pitch.times, known.astype(float)) >= 0.5)
    return np.where(voiced, np.exp(np.interp(times, pitch.times[known], np.log(pitch.f0[known]))), 0.0)
