"""Giving speech another F0 contour, by Praat's overlap-add."""

import numpy as np
import parselmouth
from parselmouth.praat import call, run

from ..arrays import FloatArray, Seconds
from .units import SAMPLE_RATE, Speech


def resynthesise(speech: Speech, times: FloatArray, hertz: FloatArray, *, longest: Seconds = np.inf) -> FloatArray:
    """The samples of the signal, or of its first `longest` seconds, with F0 running through these points."""
    samples = speech.signal.samples[: int(min(longest, speech.end - speech.start + 1) * SAMPLE_RATE)]
    sound = parselmouth.Sound(samples.astype(float), SAMPLE_RATE, speech.start)
    tier = call("Create PitchTier", "melody", sound.xmin, sound.xmax)
    for time, value in zip(times[times <= sound.xmax + 1].tolist(), hertz.tolist(), strict=False):
        call(tier, "Add point", time, value)
    # Praat draws random periods for the voiceless parts; seeding makes the result repeatable.
    run("random_initializeWithSeedUnsafelyButPredictably (1)")
    try:
        manipulation = call(sound, "To Manipulation", 0.01, speech.pitch_floor, speech.pitch_ceiling)
        call([manipulation, tier], "Replace pitch tier")
        return call(manipulation, "Get resynthesis (overlap-add)").values[0].copy()
    finally:
        run("random_initializeSafelyAndUnpredictably ()")
