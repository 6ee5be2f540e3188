"""Finding creaky voice: glottal pulses that die away before the next one, and that are irregular or very slow.

A deep modal voice has dips between its pulses too, so F0 must also be irregular, or far below the speaker's usual one.
"""

import numpy as np

from ..arrays import BoolArray, FloatArray, runs, smooth, windows
from .voice_band import VOICE_HOP, VOICE_RATE, VoiceBand

# In creak the power between two pulses dips by at least this many dB. Noise dips by about 4.
LEAST_DIP_DB = 6.5
# Regular creak lies below this F0, by the speaker's median, both in Hz. An excited man has the median of a calm woman,
# so the limit rises late.
SLOW_BELOW_HZ = {70.0: 48.0, 120.0: 72.0, 175.0: 88.0, 230.0: 145.0}
# No creak is faster than this.
FASTEST_CREAK_HZ = 160.0
# Irregular creak is less periodic than this.
IRREGULAR_BELOW = 0.45
# Creak is sought in frames that are at least this loud, in dB relative to the loud vowels.
QUIETEST_DB = -24.0
# Fewer frames than this may be the burst of a stop.
FEWEST_FRAMES = 5
# The power is taken over 4 ms, every millisecond. A dip lies between peaks that are up to this many ms away.
_STEP, _POWER_STEPS, _PEAK_REACH = VOICE_RATE // 1000, 4, 14
_BLOCK = 3000


def find_creak(
    band: VoiceBand, f0: FloatArray, periodicity: FloatArray, intensity: FloatArray, usual_f0: FloatArray
) -> BoolArray:
    """Whether each frame is creaky.

    `f0` is in Hz, 0 where there is none, and `usual_f0` is the speaker's median at each frame. `intensity` is in dB
    relative to the loud vowels.
    """
    is_slow = (f0 > 0) & (f0 < np.interp(usual_f0, list(SLOW_BELOW_HZ), list(SLOW_BELOW_HZ.values())))
    is_irregular = (periodicity < IRREGULAR_BELOW) & (f0 < np.minimum(usual_f0, FASTEST_CREAK_HZ))
    has_pulses = (windows(pulse_dips(band), FEWEST_FRAMES) > LEAST_DIP_DB).mean(axis=1) > 0.5
    creak = smooth(1.0 * (has_pulses & (is_slow | is_irregular) & (intensity > QUIETEST_DB)), FEWEST_FRAMES) > 0.45
    for first, stop in runs(creak):
        creak[first:stop] = stop - first >= FEWEST_FRAMES or is_slow[first:stop].all()
    return creak


def pulse_dips(band: VoiceBand) -> FloatArray:
    """For each frame, the deepest dip of the power between two peaks, in dB."""
    count = len(band.samples) // VOICE_HOP
    steps_per_frame, margin = VOICE_HOP // _STEP, 3
    dips = np.zeros(count)
    for first in range(0, count, _BLOCK):
        stop = min(first + _BLOCK, count)
        samples = band.excerpt((first - margin) * VOICE_HOP - 1, (stop + margin) * VOICE_HOP)
        # The difference weakens the fundamental, which rings on between the pulses.
        power = (np.diff(samples) ** 2).reshape(-1, _STEP).sum(axis=1)
        level = 10 * np.log10(np.convolve(power, np.ones(_POWER_STEPS), "same") + 1e-9)
        before = _highest_before(level)
        depth = np.minimum(before, np.roll(before, -_PEAK_REACH - 1)) - level
        by_frame = np.roll(depth, steps_per_frame // 2).reshape(-1, steps_per_frame).max(axis=1)
        dips[first:stop] = np.maximum(by_frame[margin:-margin], 0.0)
    return dips


def _highest_before(level: FloatArray) -> FloatArray:
    """The highest of the `_PEAK_REACH` levels before each one."""
    highest = np.full(len(level), -np.inf)
    for distance in range(1, _PEAK_REACH + 1):
        np.maximum(highest[distance:], level[:-distance], out=highest[distance:])
    return highest
