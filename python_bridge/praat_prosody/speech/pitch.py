"""F0 tracking with Praat's autocorrelation method, and the correction of its octave errors and stray frames."""

from collections.abc import Sequence

import numpy as np
import parselmouth

from .. import progress
from ..arrays import BoolArray, FloatArray, quantile, runs
from ..formats.audio.signal import FRAME_STEP
from ..formats.pitch import GivenPitch
from .units import SEMITONES_PER_LOG
from .voice_band import VOICE_HOP, VOICE_RATE, VoiceBand

# § F0 tracking with Praat's autocorrelation method, in a range found from the recording.


SURVEY_RANGE_HZ = (55.0, 800.0)
FALLBACK_RANGE_HZ = (75.0, 600.0)
# Frames this far below the loud vowels are hum or another voice, whatever their periodicity.
QUIETEST_VOICE_DB = -38.0
# The detector decides what is voiced, so Praat is asked for a period even where it is weak.
VOICING_THRESHOLD = 0.35
# Praat's 15 candidates cost a quarter more time and find no better path.
CANDIDATES = 6
_CHUNK = 3000
_OVERLAP = 30
# A phrase with this many voiced frames shows its own speaker's pitch.
OWN_VOICE_FRAMES = 50


def find_range(band: VoiceBand, intensity: FloatArray, phrases: Sequence[slice] = ()) -> tuple[float, float]:
    """The floor and ceiling in Hz for this recording, from the quantiles of a coarse first pass.

    The factors leave room for a final fall below the usual range and for a question rise well above it.
    A whole phrase outside that range is another speaker's, and widens it.
    """
    f0, stride = _survey(band, intensity)
    values = f0[f0 > 0]
    if len(values) < 3:
        return FALLBACK_RANGE_HZ
    low, high = quantile(values, 0.15), quantile(values, 0.75)
    for frames in phrases:
        own = f0[frames][f0[frames] > 0]
        if len(own) * stride >= OWN_VOICE_FRAMES:
            low, high = min(low, 1.1 * quantile(own, 0.6)), max(high, 0.7 * quantile(own, 0.4))
    # A second of voice may be all high or all low, so a short recording keeps a wider range.
    seconds = len(values) * stride * FRAME_STEP
    floor, ceiling = min(0.65 * low, 70 + 60 * seconds), max(2.4 * high, 450 - 150 * seconds)
    return float(np.clip(np.floor(floor), 45, 200)), float(np.clip(np.ceil(ceiling), 250, 1200))


def _survey(band: VoiceBand, intensity: FloatArray) -> tuple[FloatArray, int]:
    """F0 at every few frames where the voice is loud and clear, else 0; and how many frames apart those are."""
    is_loud, f0 = intensity > -15, np.zeros(len(intensity))
    loud = np.flatnonzero(is_loud)
    stride = 2 if len(loud) <= 150 else 4 if len(loud) <= 1500 else 8
    for first in range(loud[0], loud[-1] + 1, _CHUNK) if len(loud) else ():
        frames = range(first, min(first + _CHUNK, loud[-1] + 1), stride)
        hertz, strength = _autocorrelate(band, frames, *SURVEY_RANGE_HZ, VOICING_THRESHOLD)
        f0[frames] = np.where((strength > 0.5) & is_loud[frames], hertz, 0.0)
    return f0, stride


def track_pitch(
    band: VoiceBand,
    intensity: FloatArray,
    floor: float,
    ceiling: float,
    *,
    voicing_threshold: float = VOICING_THRESHOLD,
) -> tuple[FloatArray, FloatArray]:
    """F0 in Hz (0 where unvoiced) and periodicity per frame. Overlapping chunks keep memory flat."""
    count = len(intensity)
    f0, periodicity = np.zeros(count), np.zeros(count)
    for first in progress.each(range(0, count, _CHUNK)):
        stop = min(first + _CHUNK, count)
        low, high = max(first - _OVERLAP, 0), min(stop + _OVERLAP, count)
        hertz, strength = _autocorrelate(band, range(low, high), floor, ceiling, voicing_threshold)
        f0[first:stop], periodicity[first:stop] = hertz[first - low : stop - low], strength[first - low : stop - low]
    f0[intensity < QUIETEST_VOICE_DB] = 0.0
    return f0, np.where(f0 > 0, periodicity, 0.0)


def _autocorrelate(
    band: VoiceBand, frames: range, floor: float, ceiling: float, voicing_threshold: float
) -> tuple[FloatArray, FloatArray]:
    """Praat's `To Pitch (ac)` at exactly these frames. Praat centres its frames, so the excerpt is cut to suit."""
    margin = int(np.ceil((1.5 / floor + FRAME_STEP / 4) * VOICE_RATE))
    samples = band.excerpt(frames[0] * VOICE_HOP - margin, frames[-1] * VOICE_HOP + margin + 1)
    pitch = parselmouth.Sound(samples, VOICE_RATE).to_pitch_ac(
        time_step=FRAME_STEP * frames.step,
        pitch_floor=floor,
        pitch_ceiling=ceiling,
        # Praat's threshold is relative to the chunk's highest peak, which may be a click. `intensity` decides instead.
        silence_threshold=0.003,
        voicing_threshold=voicing_threshold,
        max_number_of_candidates=CANDIDATES,
    )
    selected = pitch.selected_array
    return selected["frequency"], selected["strength"]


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


# § Correcting octave errors and stray frames in tracked F0 (Hirose et al., section 3).


# No larynx moves this far in one frame, so a larger step separates two clusters of frames.
JUMP_SEMITONES = 3.5
# Between clusters, F0 may move freely by this much plus this speed times the gap.
FREE_SEMITONES = 4.0
FREE_SEMITONES_PER_S = 55.0
# Levels further than this below and above the speaker's median are suspect.
USUAL_RANGE_SEMITONES = (-8.0, 13.0)
OTHER_SPEAKER_SEMITONES = 6.0
_SHIFTS = (0.0, 12.0, -12.0)
_LONGEST_SKIP = 5


def correct_gross_errors(
    band: VoiceBand, f0: FloatArray, trust: FloatArray, phrases: Sequence[slice] = ()
) -> FloatArray:
    """Move clusters of frames by an octave, or unvoice them, where that makes the contour plausible.

    A dynamic programme weighs the jumps between clusters against how much `trust` the changed clusters have, and
    against the spectrum, which shows whether there is a fundamental at the tracked frequency.
    """
    semitones = np.log(np.maximum(f0, 1.0)) * SEMITONES_PER_LOG
    clusters = _clusters(semitones, f0)
    if not clusters:
        return f0
    centre = _speakers_medians(semitones, np.where(f0 > 0, trust, 0.0), phrases)
    mass = [float(trust[a:b].sum()) - 0.6 for a, b in clusters]
    dropped = np.concatenate([[0.0], np.cumsum(mass)]).tolist()
    # best[i][s]: the cost of keeping cluster i with shift s, and the kept cluster and shift before it.
    best: list[list[tuple[float, int, int]]] = []
    for i, (first, stop) in enumerate(clusters):
        middle, row = (first + stop) // 2, []
        for shift, cost in zip(_SHIFTS, _shift_costs(band, middle, f0[middle], mass[i]), strict=True):
            head, level = float(semitones[first]) + shift, float(semitones[middle]) + shift - centre[middle]
            cost += (0.4 + 0.04 * min(mass[i], 15)) * max(
                USUAL_RANGE_SEMITONES[0] - level, level - USUAL_RANGE_SEMITONES[1], 0.0
            )
            ways = [(dropped[i], -1, 0)]
            for j in range(max(i - _LONGEST_SKIP, 0), i):
                free = FREE_SEMITONES + FREE_SEMITONES_PER_S * FRAME_STEP * (first - clusters[j][1])
                step = head - float(semitones[clusters[j][1] - 1])
                between = dropped[i] - dropped[j + 1]
                ways += [
                    (best[j][s][0] + between + min(max(abs(step - other) - free, 0.0), 6.0), j, s)
                    for s, other in enumerate(_SHIFTS)
                ]
            reached, j, s = min(ways)
            row.append((reached + cost, j, s))
        best.append(row)
    _, i, s = min((row[s][0] + dropped[-1] - dropped[i + 1], i, s) for i, row in enumerate(best) for s in range(3))
    corrected = np.zeros(len(f0))
    while i >= 0:
        first, stop = clusters[i]
        corrected[first:stop] = f0[first:stop] * 2 ** (_SHIFTS[s] / 12)
        _, i, s = best[i][s]
    return corrected


def _speakers_medians(semitones: FloatArray, trust: FloatArray, phrases: Sequence[slice]) -> FloatArray:
    """At each frame the recording's median F0; but in a clear phrase that lies far from it, that phrase's own."""
    usual = quantile(semitones[trust >= quantile(trust[trust > 0], 0.5)], 0.5)
    medians = np.full(len(semitones), usual)
    for frames in phrases:
        own = semitones[frames][trust[frames] > 0.4]
        if len(own) >= OWN_VOICE_FRAMES and abs(quantile(own, 0.5) - usual) > OTHER_SPEAKER_SEMITONES:
            medians[frames] = quantile(own, 0.5)
    return medians


def _clusters(semitones: FloatArray, f0: FloatArray) -> list[tuple[int, int]]:
    clusters: list[tuple[int, int]] = []
    for first, stop in runs(f0 > 0):
        cuts = (first + 1 + np.flatnonzero(np.abs(np.diff(semitones[first:stop])) > JUMP_SEMITONES)).tolist()
        clusters += zip([first, *cuts], [*cuts, stop], strict=True)
    return clusters


def _shift_costs(band: VoiceBand, frame: int, f0: float, mass: float) -> tuple[float, float, float]:
    """The cost of leaving a cluster, raising it an octave and lowering it one, from the harmonics at one frame."""
    half = int(2.5 * VOICE_RATE / f0)
    samples = band.excerpt(frame * VOICE_HOP - half, frame * VOICE_HOP + half) * np.hanning(2 * half)
    # Five periods fill the window, so bin 5 is the tracked F0 and bin 10 its double.
    level = 20 * np.log10(np.abs(np.fft.rfft(samples)[:18]) + 1e-9)
    level = np.pad(level, (0, 18 - len(level)), constant_values=level.min())
    odd_deficit = float(level[9:12].max() - max(level[5], level[15] - 3))
    half_deficit = float(level[5] - max(level[2:4].mean(), level[7:9].mean()))
    size = max(mass, 0.0)
    halved = min(max((odd_deficit - 6) / 8, 0.0), 1.0)
    return (
        max(halved - 0.8, 0.0) * min(size, 4.0),
        1.5 + (0.9 - 0.8 * halved) * size + 2.0 * (1 - halved),
        2.0 + 0.7 * size + min(max(half_deficit - 6, 0.0), 10.0) * 0.5,
    )
