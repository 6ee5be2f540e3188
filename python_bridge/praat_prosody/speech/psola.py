"""Giving speech another F0 contour, by Praat's overlap-add."""

import numpy as np
import parselmouth
from parselmouth.praat import call, run

from ..arrays import FloatArray, Seconds
from ..formats.pitch import Contour
from ..formats.signal import SAMPLE_RATE
from .units import Speech


def resynthesise(speech: Speech, contour: Contour, *, longest: Seconds = np.inf) -> FloatArray:
    """The samples of the signal, or of its first `longest` seconds, with this F0 contour."""
    samples = speech.signal.samples[: int(min(longest, speech.end - speech.start + 1) * SAMPLE_RATE)]
    sound = parselmouth.Sound(samples.astype(float), SAMPLE_RATE, speech.start)
    return with_contour(sound, contour, speech.pitch_floor, speech.pitch_ceiling).values[0].copy()


def with_contour(sound: parselmouth.Sound, contour: Contour, floor: float, ceiling: float) -> parselmouth.Sound:
    """A copy of a mono sound whose F0 runs through the contour's points. Its own F0 is sought in the range, in Hz."""
    needed = contour.times <= sound.xmax + 1
    tier = Contour(contour.times[needed], contour.hertz[needed]).pitch_tier("melody", sound.xmin, sound.xmax)
    # Praat draws random periods for the voiceless parts; seeding makes the result repeatable.
    run("random_initializeWithSeedUnsafelyButPredictably (1)")
    try:
        manipulation = call(sound, "To Manipulation", 0.01, floor, ceiling)
        call([manipulation, tier], "Replace pitch tier")
        return call(manipulation, "Get resynthesis (overlap-add)")
    finally:
        run("random_initializeSafelyAndUnpredictably ()")
