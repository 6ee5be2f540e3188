"""F0 tracking with Praat's autocorrelation method, and the correction of its octave errors and stray frames.

`find_range` finds the pitch floor and ceiling from the recording, `track_pitch` tracks F0 between them, and
`correct_gross_errors` corrects the track (Hirose et al., section 3).
"""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np
import parselmouth

from .. import progress
from ..arrays import BoolArray, FloatArray, quantile, runs
from ..formats.audio.signal import FRAME_STEP, HOP, SAMPLE_RATE, Signal
from ..formats.pitch import GivenPitch
from .units import SEMITONES_PER_LOG, widened
from .voice_band import VOICE_HOP, VOICE_RATE, VoiceBand

# The range of the first pass, and the range to use if that pass finds no voice.
COARSE_RANGE_HZ = (55.0, 800.0)
FALLBACK_RANGE_HZ = (75.0, 600.0)
# Frames this far below the loud vowels are hum or another voice, whatever their periodicity.
QUIETEST_VOICE_DB = -38.0
# The detector decides what is voiced, so Praat is asked for a period even where it is weak.
VOICING_THRESHOLD = 0.35
# Praat's 15 candidates cost a quarter more time and find no better path.
CANDIDATES = 6
# F0 is tracked in chunks of this many frames, with this many more on either side.
_CHUNK = 3000
_OVERLAP = 30
# Praat's silence threshold is relative to the chunk's highest peak, which may be a click. So it is set low, and the
# intensity decides instead.
_SILENCE_THRESHOLD = 0.003
# A phrase with this many voiced frames shows the pitch level of its speaker.
LEAST_PHRASE_FRAMES = 50


def find_range(
    band: VoiceBand, intensity: FloatArray, phrases: Sequence[slice] = (), *, wanted: BoolArray | None = None
) -> tuple[float, float]:
    """The pitch floor and ceiling in Hz for this recording, from the quantiles of a coarse first pass.

    `intensity` is in dB relative to the loud vowels, per frame. `phrases` are the frames between pauses.
    `wanted` is as in `track_pitch`.
    """
    f0, stride = _coarse_track(band, intensity, wanted)
    return range_around(f0, phrases, stride)


def range_around(f0: FloatArray, phrases: Sequence[slice] = (), stride: int = 1) -> tuple[float, float]:
    """The pitch floor and ceiling in Hz around a first track, which has a value in every `stride`th frame, or 0.

    The factors leave room for a final fall below the usual range and for a question rise well above it.
    A whole phrase outside that range is another speaker's, and widens it.
    """
    values = f0[f0 > 0]
    if len(values) < 3:
        return FALLBACK_RANGE_HZ
    low, high = quantile(values, 0.15), quantile(values, 0.75)
    for frames in phrases:
        phrase_f0 = f0[frames][f0[frames] > 0]
        if len(phrase_f0) * stride >= LEAST_PHRASE_FRAMES:
            low, high = min(low, 1.1 * quantile(phrase_f0, 0.6)), max(high, 0.7 * quantile(phrase_f0, 0.4))
    # A second of voice may be all high or all low, so a short recording keeps a wider range.
    seconds = len(values) * stride * FRAME_STEP
    floor = min(0.65 * low, 70 + 60 * seconds)
    ceiling = max(2.4 * high, 450 - 150 * seconds)
    return float(np.clip(np.floor(floor), 45, 200)), float(np.clip(np.ceil(ceiling), 250, 1200))


def _coarse_track(band: VoiceBand, intensity: FloatArray, wanted: BoolArray | None) -> tuple[FloatArray, int]:
    """F0 at every few frames where the voice is loud and clear, else 0; and how many frames apart those are."""
    f0 = np.zeros(len(intensity))
    is_loud = intensity > -15
    loud = np.flatnonzero(is_loud)
    stride = 2 if len(loud) <= 150 else 4 if len(loud) <= 1500 else 8
    tracked = None if wanted is None else widened(wanted, 2 * _OVERLAP)
    for first in range(loud[0], loud[-1] + 1, _CHUNK) if len(loud) else ():
        frames = range(first, min(first + _CHUNK, loud[-1] + 1), stride)
        hertz, strength = _autocorrelate(band, frames, *COARSE_RANGE_HZ, VOICING_THRESHOLD, tracked)
        f0[frames] = np.where((strength > 0.5) & is_loud[frames], hertz, 0.0)
    return f0, stride


def track_pitch(
    band: VoiceBand,
    intensity: FloatArray,
    floor: float,
    ceiling: float,
    *,
    voicing_threshold: float = VOICING_THRESHOLD,
    wanted: BoolArray | None = None,
    margin: int = _OVERLAP,
) -> tuple[FloatArray, FloatArray]:
    """F0 in Hz and periodicity from 0 to 1, for each frame of `intensity`. Both are 0 where it is unvoiced.

    `intensity` is in dB relative to the loud vowels, and `floor` and `ceiling` are in Hz. The work is done in
    overlapping chunks, so that memory does not grow with the recording. If only some frames are `wanted`, the sound
    over `margin` frames from those is skipped, and the values at the other frames mean nothing.
    """
    count = len(intensity)
    tracked = None if wanted is None else widened(wanted, margin)
    f0, periodicity = np.zeros(count), np.zeros(count)
    for first in progress.each(range(0, count, _CHUNK)):
        stop = min(first + _CHUNK, count)
        low, high = max(first - _OVERLAP, 0), min(stop + _OVERLAP, count)
        hertz, strength = _autocorrelate(band, range(low, high), floor, ceiling, voicing_threshold, tracked)
        without_overlap = slice(first - low, stop - low)
        f0[first:stop] = hertz[without_overlap]
        periodicity[first:stop] = strength[without_overlap]
    f0[intensity < QUIETEST_VOICE_DB] = 0.0
    return f0, np.where(f0 > 0, periodicity, 0.0)


def _autocorrelate(
    band: VoiceBand, frames: range, floor: float, ceiling: float, voicing_threshold: float, tracked: BoolArray | None
) -> tuple[FloatArray, FloatArray]:
    """F0 in Hz and its strength, from Praat's `To Pitch (ac)` at exactly these frames.

    Praat centres its frames in a sound, so the excerpt is cut to suit. If only some of the recording's frames are
    `tracked`, the others are silenced, which Praat passes over quickly.
    """
    hertz, strength = np.zeros(len(frames)), np.zeros(len(frames))
    if tracked is not None and not tracked[frames.start : frames.stop].any():
        return hertz, strength

    def to_pitch(samples: FloatArray, silence_threshold: float = _SILENCE_THRESHOLD) -> parselmouth.Pitch:
        return parselmouth.Sound(samples, VOICE_RATE).to_pitch_ac(
            time_step=FRAME_STEP * frames.step,
            pitch_floor=floor,
            pitch_ceiling=ceiling,
            silence_threshold=silence_threshold,
            voicing_threshold=voicing_threshold,
            max_number_of_candidates=CANDIDATES,
        )

    margin = int(np.ceil((1.5 / floor + FRAME_STEP / 4) * VOICE_RATE))
    samples = band.excerpt(frames[0] * VOICE_HOP - margin, frames[-1] * VOICE_HOP + margin + 1)
    if tracked is None or tracked[frames.start : frames.stop].all():
        pitch = to_pitch(samples)
    else:
        is_tracked = np.pad(np.repeat(tracked[frames.start : frames.stop], VOICE_HOP), margin, mode="edge")[
            : len(samples)
        ]
        silenced = _without_silent_end(samples * is_tracked, frames.step * VOICE_HOP, 4 * margin, to_pitch)
        pitch = to_pitch(silenced, _SILENCE_THRESHOLD * (_peak(samples) / peak if (peak := _peak(silenced)) else 1.0))
    selected = pitch.selected_array
    hertz[: len(selected)], strength[: len(selected)] = selected["frequency"], selected["strength"]
    return hertz, strength


def _without_silent_end(
    samples: FloatArray, step: int, kept: int, to_pitch: Callable[[FloatArray], parselmouth.Pitch]
) -> FloatArray:
    """The samples, shortened by whole `step`s of silence at their end, of which at least `kept` samples stay.

    Our frames lie exactly on samples, so rounding decides where each of Praat's windows starts. F0 stays the same only
    if the frames' times do, to the last bit. That rules out a cut at the start, and most lengths. An empty sound, which
    takes Praat little time, shows whether a length will do. Less than a second of silence is not worth that.
    """
    silent = int(np.argmax(samples[::-1] != 0))
    if silent < VOICE_RATE:
        return samples
    possible = range(len(samples) - (silent - kept) // step * step, len(samples), step)
    lengths = [possible[2**power - 1] for power in range(len(possible).bit_length())]
    first_time = to_pitch(np.zeros(len(samples))).x1 if lengths else None
    return next((samples[:length] for length in lengths if to_pitch(np.zeros(length)).x1 == first_time), samples)


def _peak(samples: FloatArray) -> float:
    """The largest distance of a sample from the mean, which is what Praat's silence threshold refers to."""
    mean = samples.mean()
    return float(max(samples.max() - mean, mean - samples.min()))


def plain_praat_pitch(signal: Signal, floor: float, ceiling: float) -> tuple[FloatArray, FloatArray]:
    """F0 in Hz and its strength for each frame, from `To Pitch (ac)` with Praat's own settings on the sound as it is.

    Praat's silence threshold refers to the highest peak, which is here that of each chunk of `_CHUNK` frames.
    """
    f0, strength = np.zeros(signal.frame_count), np.zeros(signal.frame_count)
    margin = int(np.ceil((1.5 / floor + FRAME_STEP / 4) * SAMPLE_RATE))
    for first in progress.each(range(0, signal.frame_count, _CHUNK)):
        stop = min(first + _CHUNK, signal.frame_count)
        low, high = first - _OVERLAP, stop + _OVERLAP
        samples = signal.excerpt(low * HOP - margin, (high - 1) * HOP + margin + 1)
        pitch = parselmouth.Sound(samples, SAMPLE_RATE).to_pitch_ac(FRAME_STEP, floor, pitch_ceiling=ceiling)
        selected = pitch.selected_array[_OVERLAP:][: stop - first]
        f0[first:stop], strength[first:stop] = selected["frequency"], selected["strength"]
    return f0, strength


def sample_given_pitch(pitch: GivenPitch, times: FloatArray, voiced: BoolArray) -> FloatArray:
    """A user's F0 in Hz at `times`, 0 where unvoiced. A PitchTier has no voicing, so it takes the signal's `voiced`."""
    known = pitch.f0 > 0
    if not known.any():
        return np.zeros(len(times))
    if pitch.has_voicing:
        step = float(np.median(np.diff(pitch.times))) if len(pitch.times) > 1 else FRAME_STEP
        inside = (times >= pitch.times[0] - step / 2) & (times <= pitch.times[-1] + step / 2)
        voiced = inside & (np.interp(times, pitch.times, known.astype(float)) >= 0.5)
    return np.where(voiced, np.exp(np.interp(times, pitch.times[known], np.log(pitch.f0[known]))), 0.0)


# No larynx moves this far in one frame, so a larger step separates two clusters of frames.
JUMP_SEMITONES = 3.5
# Between clusters, F0 may move freely by this much plus this speed times the gap.
FREE_SEMITONES = 4.0
FREE_SEMITONES_PER_S = 55.0
# Levels further than this below and above the speaker's median are suspect.
USUAL_RANGE_SEMITONES = (-8.0, 13.0)
# A phrase whose median lies further than this from the recording's is another speaker's.
OTHER_SPEAKER_SEMITONES = 6.0
# Not even a break into falsetto jumps this far and back.
FORMANT_SEMITONES = 26.0
# A cluster that is kept is moved by one of these, in semitones.
_SHIFTS = (0.0, 12.0, -12.0)
# Each kept cluster follows one of this many clusters before it; those in between are unvoiced.
_LONGEST_SKIP = 5


class _Path(NamedTuple):
    """The cost of a choice of clusters and shifts, and the kept cluster that it comes from (-1 for none)."""

    cost: float
    cluster: int
    shift_index: int


def correct_gross_errors(
    band: VoiceBand,
    f0: FloatArray,
    trust: FloatArray,
    phrases: Sequence[slice] = (),
    *,
    usual_range: tuple[float, float] = USUAL_RANGE_SEMITONES,
) -> FloatArray:
    """F0 in Hz, with clusters of frames moved by an octave or unvoiced where that makes the contour plausible.

    Hirose et al., section 3. Dynamic programming weighs the jumps between clusters against how much `trust` (0 to 1
    per frame) the changed clusters have, and against the spectrum, which shows whether there is a fundamental at the
    tracked frequency. `phrases` are the frames between pauses. A level outside the `usual_range`, in semitones from
    the speaker's median, is suspect.
    """
    semitones = np.log(np.maximum(f0, 1.0)) * SEMITONES_PER_LOG
    clusters = _clusters(semitones, f0)
    if not clusters:
        return f0
    medians = _median_semitones(semitones, np.where(f0 > 0, trust, 0.0), phrases)
    # A cluster's weight is the cost of unvoicing it, and dropped[i] that of unvoicing all before cluster i.
    weights = [float(trust[first:stop].sum()) - 0.6 for first, stop in clusters]
    dropped = np.concatenate([[0.0], np.cumsum(weights)]).tolist()

    # best[i][s] is the cheapest path that keeps cluster i with the shift _SHIFTS[s].
    best: list[list[_Path]] = []
    for i, (first, stop) in enumerate(clusters):
        middle = (first + stop) // 2
        row = []
        for shift, cost in zip(_SHIFTS, _shift_costs(band, middle, f0[middle], weights[i]), strict=True):
            cost += _range_cost(float(semitones[middle]) + shift - medians[middle], weights[i], usual_range)
            onset = float(semitones[first]) + shift
            paths = [(dropped[i], -1, 0)]
            for j in range(max(i - _LONGEST_SKIP, 0), i):
                previous_stop = clusters[j][1]
                free = FREE_SEMITONES + FREE_SEMITONES_PER_S * FRAME_STEP * (first - previous_stop)
                step = onset - float(semitones[previous_stop - 1])
                dropped_between = dropped[i] - dropped[j + 1]
                for s, previous_shift in enumerate(_SHIFTS):
                    jump_cost = min(max(abs(step - previous_shift) - free, 0.0), 6.0)
                    paths.append((best[j][s].cost + dropped_between + jump_cost, j, s))
            cost_so_far, j, s = min(paths)
            row.append(_Path(cost_so_far + cost, j, s))
        best.append(row)

    # Trace the cheapest path back from its last kept cluster.
    _, i, s = min(
        (path.cost + dropped[-1] - dropped[i + 1], i, s) for i, row in enumerate(best) for s, path in enumerate(row)
    )
    corrected = np.zeros(len(f0))
    while i >= 0:
        first, stop = clusters[i]
        corrected[first:stop] = f0[first:stop] * 2 ** (_SHIFTS[s] / 12)
        i, s = best[i][s].cluster, best[i][s].shift_index
    return corrected


def without_formants(f0: FloatArray) -> FloatArray:
    """F0 without the clusters that lie over `FORMANT_SEMITONES` above the voice just before and just after them."""
    semitones, kept = np.log(np.maximum(f0, 1.0)) * SEMITONES_PER_LOG, f0.copy()
    for first, stop in _clusters(semitones, f0):
        before, after = slice(max(first - 2, 0), first), slice(stop, stop + 2)
        if f0[before].any() and f0[after].any():
            jumps = semitones[first] - semitones[before].max(), semitones[stop - 1] - semitones[after].max()
            kept[first:stop] *= min(jumps) <= FORMANT_SEMITONES
    return kept


def _range_cost(level: float, weight: float, usual_range: tuple[float, float]) -> float:
    """The cost of a cluster that lies `level` semitones above the speaker's median; 0 inside the usual range."""
    lowest, highest = usual_range
    return (0.4 + 0.04 * min(weight, 15)) * max(lowest - level, level - highest, 0.0)


def speakers_median(f0: FloatArray, trust: FloatArray, phrases: Sequence[slice]) -> FloatArray:
    """At each frame the speaker's median F0 in Hz; 0 if there is no F0. The arguments are `correct_gross_errors`'s."""
    if not f0.any():
        return np.zeros(len(f0))
    semitones = np.log(np.maximum(f0, 1.0)) * SEMITONES_PER_LOG
    return np.exp(_median_semitones(semitones, np.where(f0 > 0, trust, 0.0), phrases) / SEMITONES_PER_LOG)


def _median_semitones(semitones: FloatArray, trust: FloatArray, phrases: Sequence[slice]) -> FloatArray:
    """At each frame the recording's median F0 in semitones; in a clear phrase far from it, that phrase's median."""
    usual = quantile(semitones[trust >= quantile(trust[trust > 0], 0.5)], 0.5)
    medians = np.full(len(semitones), usual)
    for frames in phrases:
        phrase_f0 = semitones[frames][trust[frames] > 0.4]
        if len(phrase_f0) >= LEAST_PHRASE_FRAMES and abs(quantile(phrase_f0, 0.5) - usual) > OTHER_SPEAKER_SEMITONES:
            medians[frames] = quantile(phrase_f0, 0.5)
    return medians


def _clusters(semitones: FloatArray, f0: FloatArray) -> list[tuple[int, int]]:
    """The (first, past-the-last) frames of each voiced run, cut wherever F0 jumps by more than `JUMP_SEMITONES`."""
    clusters: list[tuple[int, int]] = []
    for first, stop in runs(f0 > 0):
        cuts = (first + 1 + np.flatnonzero(np.abs(np.diff(semitones[first:stop])) > JUMP_SEMITONES)).tolist()
        clusters += zip([first, *cuts], [*cuts, stop], strict=True)
    return clusters


def _shift_costs(band: VoiceBand, frame: int, f0: float, weight: float) -> tuple[float, float, float]:
    """The cost of leaving a cluster, raising it an octave and lowering it one, from the harmonics at one frame."""
    half = int(2.5 * VOICE_RATE / f0)
    samples = band.excerpt(frame * VOICE_HOP - half, frame * VOICE_HOP + half) * np.hanning(2 * half)
    # Five periods fill the window, so bin 5 is the tracked F0 and bin 10 its double.
    level = (20 * np.log10(np.abs(np.fft.rfft(samples)[:18]) + 1e-9)).tolist()
    level += [min(level)] * (18 - len(level))
    # Weak odd harmonics suggest that the true F0 is twice as high. Energy between the harmonics suggests half.
    odd_deficit = max(level[9:12]) - max(level[5], level[15] - 3)
    half_deficit = level[5] - max(sum(level[2:4]), sum(level[7:9])) / 2
    size = max(weight, 0.0)
    seems_halved = min(max((odd_deficit - 6) / 8, 0.0), 1.0)
    return (
        max(seems_halved - 0.8, 0.0) * min(size, 4.0),
        1.5 + (0.9 - 0.8 * seems_halved) * size + 2.0 * (1 - seems_halved),
        2.0 + 0.7 * size + min(max(half_deficit - 6, 0.0), 10.0) * 0.5,
    )
