"""A carrier at another pace and with another melody, as it would then be measured."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from praat_prosody.analyses.ipo.features import spoken_frames
from praat_prosody.arrays import FloatArray, Seconds, runs, smooth
from praat_prosody.formats.audio.signal import FRAME_STEP, HOP, Signal
from praat_prosody.formats.tiers import Segment
from praat_prosody.speech.contour import interpolate
from praat_prosody.speech.pauses import speech_stretches
from praat_prosody.speech.units import Speech, Syllable

from .resynthesis import Carrier

# Syllables per second of speech, from slow reading to quick conversation.
RATES = (3.2, 6.5)
# This share of the examples is only the last few syllables.
SHORT_SHARE = 0.2
# Silence before and after the speech is cut to this many seconds.
_EDGE = 0.25


def at_another_rate(carrier: Carrier, random: np.random.Generator) -> Carrier:
    """Stretched in time, frame by frame, towards a random one of the `RATES`."""
    speech = carrier.speech
    spoken = speech.times[spoken_frames(speech)]
    rate = len(speech.syllables) / (len(spoken) * FRAME_STEP)
    stretch = float(np.clip(rate / random.uniform(*RATES), 0.6, 1.35))
    start, end = max(spoken[0] - _EDGE, speech.start), min(spoken[-1] + _EDGE, speech.times[-1])
    if len(speech.syllables) > 6 and random.random() < SHORT_SHARE:
        start = speech.syllables[-int(random.integers(3, 8))].start
        start = start if len(speech.trusted_frames(start, end)) > 20 else speech.start
    return retimed(carrier, np.array([start, end]), np.array([0.0, (end - start) * stretch]))


def retimed(carrier: Carrier, old: FloatArray, new: FloatArray) -> Carrier:
    """The part from the first of the `old` times to the last, with each of them moved to its `new` one."""
    speech, times = carrier.speech, np.arange(0, new[-1], FRAME_STEP)
    frames = np.round((np.interp(times, new, old) - speech.start) / FRAME_STEP).astype(int)

    def moved(time: Seconds) -> Seconds:
        return float(np.interp(time, old, new))

    def segments(given: Sequence[Segment]) -> tuple[Segment, ...]:
        return tuple(Segment(moved(own.start), moved(own.end), own.label) for own in given if own.end > old[0])

    names = ("f0", "log_f0", "weights", "intensity", "bands")
    stretched = replace(
        speech,
        signal=Signal(np.empty((len(times) - 1) * HOP)).without_samples(),
        times=times,
        pauses=segments(speech.pauses),
        words=segments(speech.words),
        syllables=tuple(
            Syllable(
                moved(s.start), moved(s.end), moved(s.vowel_onset), moved(s.vowel_end), moved(s.voicing_end), s.stressed
            )
            for s in speech.syllables
            if s.end > old[0]
        ),
        **{name: getattr(speech, name)[frames] for name in names},
    )
    return Carrier(stretched, carrier.residue[frames], carrier.heard[frames], tuple(map(moved, carrier.breaks)))


def measured(carrier: Carrier, melody: FloatArray, random: np.random.Generator) -> Speech:
    """The carrier's speech with a melody in semitones, under its own microprosody and a tracker's errors."""
    speech = carrier.speech
    semitones = melody + carrier.residue * random.uniform(0.5, 1.3) + _octave_errors(speech, random)
    weights = _fading(speech, melody, random)
    f0 = np.where(speech.voiced & ((weights > 0) | (speech.weights == 0)), 150 * 2 ** (semitones / 12), 0.0)
    return replace(speech, f0=f0, log_f0=interpolate(f0, weights), weights=weights)


def _octave_errors(speech: Speech, random: np.random.Generator) -> FloatArray:
    """In semitones: now and then a short, weak island of voice is tracked far off, in creak or frication."""
    errors = np.zeros(len(speech.times))
    for first, stop in runs(speech.voiced):
        if stop - first < 15 and speech.weights[first:stop].mean() < 0.4 and random.random() < 0.1:
            errors[first:stop] = random.choice([-12, 12, random.uniform(-9, 20)])
    return errors


def _fading(speech: Speech, melody: FloatArray, random: np.random.Generator) -> FloatArray:
    """The frames' weights. Where a phrase ends far below its top, the voice often weakens or stops."""
    weights = speech.weights.copy()
    for span in speech_stretches(speech):
        trusted = speech.trusted_frames(span.start, span.end)
        if len(trusted) > 30 and melody[trusted[-1]] < melody[trusted].max() - 4 and random.random() < 0.35:
            tail = trusted[-int(random.integers(5, 22)) :]
            weights[tail] *= random.uniform(0.1, 0.5) * (smooth(random.normal(0.2, 1, len(tail)), 5) > 0)
    return weights


def less_exact(heard: FloatArray, random: np.random.Generator) -> FloatArray:
    """The finder learned from these voices. In others its landmarks lie a little further off."""
    frames = np.arange(len(heard))
    shifted = frames + smooth(random.normal(0, 4.3, len(frames)), 27) * random.uniform(0, 1.5)
    return np.column_stack([np.interp(shifted, frames, track) for track in heard.T])
