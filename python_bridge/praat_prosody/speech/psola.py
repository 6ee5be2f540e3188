"""Giving speech another F0 contour, by Praat's overlap-add."""

import parselmouth
from parselmouth.praat import call, run

from ..formats.pitch import Contour


def with_contour(sound: parselmouth.Sound, contour: Contour, floor: float, ceiling: float) -> parselmouth.Sound:
    """A copy of a mono sound whose F0 runs through the contour's points.

    The sound's original F0 is sought between `floor` and `ceiling`, in Hz.
    """
    # Praat refuses a sound that is shorter than three periods of the pitch floor.
    floor = max(floor, 3.1 / sound.duration)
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
