"""Correcting octave errors and stray frames in tracked F0 (Hirose et al., section 3)."""

from collections.abc import Sequence

import numpy as np

from ..arrays import FloatArray, quantile, runs
from ..formats.signal import FRAME_STEP
from .pitch import OWN_VOICE_FRAMES
from .units import SEMITONES_PER_LOG
from .voice_band import VOICE_HOP, VOICE_RATE, VoiceBand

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
