"""What the movement recognisers learn from: new melodies on measured speech, with a random choice of its tiers."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from praat_prosody.analyses.ipo.close_copy import stretches
from praat_prosody.analyses.ipo.examples import Frames
from praat_prosody.analyses.ipo.features import paper_features, spoken_frames
from praat_prosody.analyses.ipo.fitting import IpoExample
from praat_prosody.analyses.ipo.inventory import Inventory, Movement
from praat_prosody.analyses.ipo.temporal import MelodyView
from praat_prosody.arrays import FloatArray, runs, smooth
from praat_prosody.formats.signal import FRAME_STEP, HOP, Signal
from praat_prosody.formats.tiers import Mark, Segment
from praat_prosody.speech.contour import interpolate
from praat_prosody.speech.units import Speech, Syllable

from .composing import composed
from .resynthesis import Carrier

# Syllables per second of speech, from slow reading to quick conversation.
RATES = (3.2, 6.5)
# This share of the examples is only the last few syllables.
SHORT_SHARE = 0.2
# Silence before and after the speech is cut to this many seconds.
_EDGE = 0.25


def movement_examples(carrier: Carrier, inventory: Inventory, random: np.random.Generator) -> dict[str, IpoExample]:
    """One melody, as an example for each method."""
    speech, heard, movements = melodic_speech(carrier, inventory, random)
    marks = [Mark(movement.start, movement.end, movement.label) for movement in movements]
    features = {"network": MelodyView(speech, heard).features(slice(None)), "polynomial": paper_features(speech)}
    spoken = spoken_frames(speech)
    return {
        method: IpoExample.of(Frames(speech.times, own.astype(np.float16), spoken), marks)
        for method, own in features.items()
    }


def melodic_speech(
    carrier: Carrier, inventory: Inventory, random: np.random.Generator
) -> tuple[Speech, FloatArray | None, list[Movement]]:
    """The speech as it would be measured, its heard landmarks if it comes without phones, and the true movements."""
    carrier = _at_another_rate(carrier, random)
    speech = carrier.speech
    melody, movements = composed(speech, carrier.breaks, inventory, random)
    semitones = melody + carrier.residue * random.uniform(0.5, 1.3) + _octave_errors(speech, random)
    weights = _fading(speech, melody, random)
    f0 = np.where(speech.voiced & ((weights > 0) | (speech.weights == 0)), 150 * 2 ** (semitones / 12), 0.0)
    speech = replace(speech, f0=f0, log_f0=interpolate(f0, weights), weights=weights)
    speech = speech if random.random() < 0.5 else replace(speech, words=())
    has_phones = random.random() < 0.5
    if not has_phones or random.random() < 0.7:
        speech = replace(speech, syllables=tuple(replace(own, stressed=None) for own in speech.syllables))
    return speech, None if has_phones else _less_exact(carrier.heard, random), movements


def _at_another_rate(carrier: Carrier, random: np.random.Generator) -> Carrier:
    """Stretched in time, frame by frame, towards a random one of the `RATES`."""
    speech = carrier.speech
    spoken = speech.times[spoken_frames(speech)]
    rate = len(speech.syllables) / (len(spoken) * FRAME_STEP)
    stretch = float(np.clip(rate / random.uniform(*RATES), 0.6, 1.35))
    start, end = max(spoken[0] - _EDGE, speech.start), min(spoken[-1] + _EDGE, speech.times[-1])
    if len(speech.syllables) > 6 and random.random() < SHORT_SHARE:
        start = speech.syllables[-int(random.integers(3, 8))].start
        start = start if len(speech.trusted_frames(start, end)) > 20 else speech.start
    times = np.arange(0, (end - start) * stretch, FRAME_STEP)
    frames = np.round((start + times / stretch - speech.start) / FRAME_STEP).astype(int)

    def moved(time: float) -> float:
        return (time - start) * stretch

    def segments(old: Sequence[Segment]) -> tuple[Segment, ...]:
        return tuple(Segment(moved(max(own.start, start)), moved(own.end), own.label) for own in old if own.end > start)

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
            if s.end > start
        ),
        **{name: getattr(speech, name)[frames] for name in names},
    )
    return Carrier(stretched, carrier.residue[frames], carrier.heard[frames], tuple(map(moved, carrier.breaks)))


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
    for span in stretches(speech):
        trusted = speech.trusted_frames(span.start, span.end)
        if len(trusted) > 30 and melody[trusted[-1]] < melody[trusted].max() - 4 and random.random() < 0.35:
            tail = trusted[-int(random.integers(5, 22)) :]
            weights[tail] *= random.uniform(0.1, 0.5) * (smooth(random.normal(0.2, 1, len(tail)), 5) > 0)
    return weights


def _less_exact(heard: FloatArray, random: np.random.Generator) -> FloatArray:
    """The finder learned from these voices. In others its landmarks lie a little further off."""
    frames = np.arange(len(heard))
    shifted = frames + smooth(random.normal(0, 4.3, len(frames)), 27) * random.uniform(0, 1.5)
    return np.column_stack([np.interp(shifted, frames, track) for track in heard.T])
