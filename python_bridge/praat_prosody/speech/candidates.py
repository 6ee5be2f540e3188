"""Our F0 as a Pitch for Praat's own editor: the path that the analyses use, and the other values that it might have."""

import numpy as np
import parselmouth

from ..arrays import FloatArray
from ..formats.audio.signal import FRAME_STEP, HOP, SAMPLE_RATE
from ..formats.pitch import pitch_text
from ..formats.tiers import Segment
from .units import Speech

# Autocorrelation is asked for this many candidates, down to this F0 in Hz, in chunks of this many frames.
_CANDIDATES, _FLOOR, _CHUNK = 6, 50.0, 3000
# Candidates within this ratio of each other are one.
_SAME = 1.03
# The editor shows each strength as a digit. A candidate that is only an octave from the path has this one.
_OCTAVE_STRENGTH = 0.1
# In Hz. Up to here the ceiling leaves room for an octave above the path; more would squeeze the path on the screen.
_HIGHEST_OCTAVE = 900.0


def editable_pitch(speech: Speech, sound: Segment) -> str:
    """The text of a Pitch file over the time domain `sound`. Frames with no weight, as in creak, are unvoiced there.

    Each voiced frame has its octaves among the candidates, since the editor's Octave up and down choose among those.
    """
    highest = float(speech.f0.max())
    ceiling = max(speech.pitch_ceiling, 1.1 * highest, min(2.05 * highest, _HIGHEST_OCTAVE))
    path, by_period = np.where(speech.weights > 0, speech.f0, 0.0), _autocorrelation_peaks(speech, ceiling)
    neural = np.zeros((len(path), 2)) if speech.neural_pitch is None else speech.neural_pitch
    frames = []
    for frame, chosen in enumerate(path.tolist()):
        tracked = speech.f0[frame], speech.periodicity[frame]
        octaves = [(factor * tracked[0], _OCTAVE_STRENGTH) for factor in (0.5, 2)]
        # Only what is like a voice is worth a place on the screen.
        offered = [(hertz, strength) for hertz, strength in (neural[frame], *by_period[frame]) if strength > 0.3]
        kept = [(chosen, float(tracked[1])), (0.0, 0.0)] if chosen else [(0.0, 0.0)]
        for hertz, strength in (tracked, *offered, *octaves):
            if 0 < hertz < ceiling and not any(other / _SAME < hertz < other * _SAME for other, _ in kept):
                kept.append((float(hertz), float(strength)))
        frames.append(kept)
    return pitch_text(speech.times, frames, sound, ceiling)


def _autocorrelation_peaks(speech: Speech, ceiling: float) -> FloatArray:
    """Praat's candidates in each of our frames, as (frames, candidates, 2): Hz and strength, or 0."""
    peaks = np.zeros((len(speech.times), _CANDIDATES, 2))
    margin = int(np.ceil((1.5 / _FLOOR + FRAME_STEP / 4) * SAMPLE_RATE))
    for first in range(0, len(peaks), _CHUNK):
        chunk = peaks[first : first + _CHUNK]
        samples = speech.signal.excerpt(first * HOP - margin, (first + len(chunk) - 1) * HOP + margin + 1)
        pitch = parselmouth.Sound(samples, SAMPLE_RATE).to_pitch_ac(
            FRAME_STEP, _FLOOR, _CANDIDATES, pitch_ceiling=ceiling
        )
        found = pitch.to_array()[:_CANDIDATES, : len(chunk)].T
        chunk[: len(found), : found.shape[1]] = np.nan_to_num(np.dstack([found["frequency"], found["strength"]]))
    return peaks
