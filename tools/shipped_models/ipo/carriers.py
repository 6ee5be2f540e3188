"""Carriers: real speech, measured as a user's would be, on which any melody can be laid.

`carrier_of` gives a recording a known melody, by overlap-add or through an LPC vocoder, to find how the tracked F0
departs from it. The rest gives a carrier another pace and another melody, as it would then be measured.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np
import parselmouth
from parselmouth.praat import call

from praat_prosody.analyses.ipo.features import spoken_frames
from praat_prosody.analyses.ipo.inventory import read_inventory
from praat_prosody.arrays import FloatArray, Seconds, runs, smooth
from praat_prosody.formats.audio.signal import FRAME_STEP, HOP, SAMPLE_RATE, Signal
from praat_prosody.formats.pitch import Contour
from praat_prosody.formats.tiers import Segment
from praat_prosody.speech.contour import smoothed
from praat_prosody.speech.landmarks import detected_landmarks
from praat_prosody.speech.measuring import analyse_speech
from praat_prosody.speech.pauses import gaps, speech_stretches
from praat_prosody.speech.psola import with_contour
from praat_prosody.speech.temporal_network import TemporalNetwork
from praat_prosody.speech.units import SEMITONES_PER_LOG, Speech, Syllable

from ..degrading import degrade
from ..splicing import at_speed, shorten_pauses
from ..voices import TrainingRecording
from .melodies import composed

# With "natural" the sound stays as it is, and only its measured contour is replaced later.
WAYS = {"natural": 0.4, "overlap-add": 0.3, "vocoder": 0.3}
# The slowest and fastest speed at which a recording is played.
SPEEDS = (0.8, 1.3)


@dataclass(frozen=True)
class Carrier:
    """Measured speech that can take any melody. `speech` has its word and phone tiers, but no samples."""

    speech: Speech
    residue: FloatArray  # semitones by which the tracked F0 departs from the melody: microprosody and errors
    landmarks: FloatArray  # the landmark finder's outputs, as (frames, landmarks)
    breaks: tuple[Seconds, ...]  # where the speaker paused, though the pause may have been cut out


def carrier_of(
    recording: TrainingRecording, finder: TemporalNetwork, seed: int, *, ways: Mapping[str, float] = WAYS
) -> Carrier | None:
    """A carrier from a recording with phones: at a random speed, resynthesised in one of the `ways`, and degraded.

    None if it has no voice, or if its tracked F0 is too often far from the melody.
    """
    random = np.random.default_rng(seed)
    played = at_speed(recording.signal(), float(np.exp(random.uniform(*np.log(SPEEDS)))))
    phones, words = played.moved(recording.phones), played.moved(recording.words)
    pauses = [pause for pause in gaps(phones, phones[0].start, phones[-1].end) if pause.duration >= 0.15]
    spliced = shorten_pauses(played.signal, pauses if random.random() < 0.3 else [], random)
    signal, phones, words = spliced.signal, spliced.moved(phones), spliced.moved(words)
    breaks = tuple(pause.start for pause in spliced.moved(pauses))

    way = random.choice(list(ways), p=list(ways.values()))
    melody = None
    if way != "natural":
        original = analyse_speech(signal, phones=phones)
        if not original.has_voice:
            return None
        melody, signal = _resynthesised(original, breaks, way, random)
    samples = degrade(signal.samples, [signal.samples], random, severity=random.choice([0.05, 0.2, 0.7])).samples
    signal = Signal((samples / np.abs(samples).max()).astype(np.float32), signal.start)
    speech = analyse_speech(signal, words=words, phones=phones)
    if not speech.has_voice:
        return None
    if melody is None:
        melody = smooth(speech.semitones, int(random.choice([11, 15, 21])))
    residue = np.where(speech.voiced, np.log(np.maximum(speech.f0, 1)) * SEMITONES_PER_LOG - melody, 0.0)
    # The filters of a very high voice keep some of its harmonics, and then the vocoder has not given it the melody.
    if np.mean(np.abs(residue[speech.weights > 0]) > 4) > 0.08:
        return None
    return Carrier(
        replace(speech, signal=signal.without_samples()), residue, detected_landmarks(signal, finder), breaks
    )


def _resynthesised(
    speech: Speech, breaks: tuple[Seconds, ...], way: str, random: np.random.Generator
) -> tuple[FloatArray, Signal]:
    """A melody in semitones re 1 Hz, and the speech spoken with it and with its own microprosody."""
    semitones, _ = composed(speech, breaks, read_inventory("german"), random)
    voiced = speech.voiced
    tracked = np.log(np.maximum(speech.f0, 1)) * SEMITONES_PER_LOG
    microprosody = np.clip(tracked - smooth(speech.semitones, 15), -3, 3) * random.uniform(0, 1.3)
    low_line = np.clip(np.median(speech.f0[voiced]) * np.exp(random.uniform(-0.5, 0.3)), 75, 260)
    melody = np.maximum(np.log(low_line) * SEMITONES_PER_LOG + semitones, np.log(58) * SEMITONES_PER_LOG)
    contour = Contour(speech.times[voiced], 2 ** ((melody + microprosody)[voiced] / 12))
    sound = parselmouth.Sound(speech.signal.samples.astype(float), SAMPLE_RATE, speech.start)
    if way == "overlap-add":
        sound = with_contour(sound, contour, speech.pitch_floor, speech.pitch_ceiling)
    else:
        sound = _through_vocoder(sound, contour, speech, random)
    return melody, Signal(sound.values[0].copy(), speech.start)


def _through_vocoder(
    sound: parselmouth.Sound, contour: Contour, speech: Speech, random: np.random.Generator
) -> parselmouth.Sound:
    """Pulses where there was voice and noise elsewhere, through the LPC filters of the original and at its level."""
    times = sound.xs()
    cycles = np.cumsum(np.interp(times, contour.times, contour.hertz)) / SAMPLE_RATE
    period = 1 / np.gradient(cycles)
    pulses = np.sinc(((cycles + 0.5) % 1 - 0.5) * period) * np.sqrt(period)
    voicing = np.interp(times, speech.times, 1.0 * speech.voiced) * random.uniform(0.75, 1)
    source = voicing * pulses + (1 - voicing) * random.standard_normal(len(times))
    filters = call(sound, "To LPC (autocorrelation)", 18, 0.02, 0.005, 50)
    spoken = call([filters, parselmouth.Sound(source, SAMPLE_RATE, speech.start)], "Filter", "no")
    call(spoken, "De-emphasize (in-place)", 50)
    wanted, made = (smooth(version.values[0] ** 2, 481) + 1e-12 for version in (sound, spoken))
    return parselmouth.Sound(spoken.values[0] * np.sqrt(wanted / made), SAMPLE_RATE, speech.start)


# Syllables per second of speech, from slow reading to quick conversation.
RATES = (3.2, 6.5)
# This share of the examples is only the last few syllables.
SHORT_SHARE = 0.2
# This share of the phrases creak at their last low point.
CREAKY_SHARE = 0.2
# Silence before and after the speech is cut to this many seconds.
_EDGE = 0.25


def at_another_rate(carrier: Carrier, random: np.random.Generator) -> Carrier:
    """The carrier stretched in time, frame by frame, towards a random syllable rate within `RATES`."""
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
        return tuple(Segment(moved(unit.start), moved(unit.end), unit.label) for unit in given if unit.end > old[0])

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
    return Carrier(stretched, carrier.residue[frames], carrier.landmarks[frames], tuple(map(moved, carrier.breaks)))


def measured(carrier: Carrier, melody: FloatArray, random: np.random.Generator) -> Speech:
    """The carrier's speech with a melody in semitones, under its own microprosody and a tracker's errors."""
    speech = carrier.speech
    semitones = melody + carrier.residue * random.uniform(0.5, 1.3) + _octave_errors(speech, random)
    weights = _fading(speech, melody, random)
    f0 = np.where(speech.voiced & ((weights > 0) | (speech.weights == 0)), 150 * 2 ** (semitones / 12), 0.0)
    return replace(speech, f0=f0, log_f0=smoothed(f0, weights), weights=weights)


def _octave_errors(speech: Speech, random: np.random.Generator) -> FloatArray:
    """In semitones: now and then a short, weak island of voice is tracked far off, in creak or frication."""
    errors = np.zeros(len(speech.times))
    for first, stop in runs(speech.voiced):
        if stop - first < 15 and speech.weights[first:stop].mean() < 0.4 and random.random() < 0.1:
            errors[first:stop] = random.choice([-12, 12, random.uniform(-9, 20)])
    return errors


def _fading(speech: Speech, melody: FloatArray, random: np.random.Generator) -> FloatArray:
    """The frames' weights. Far below a phrase's top the voice often creaks, and at a low end it weakens or stops."""
    weights = speech.weights.copy()
    for span in speech_stretches(speech):
        trusted = speech.trusted_frames(span.start, span.end)
        if len(trusted) > 30 and melody[trusted[-1]] < melody[trusted].max() - 4 and random.random() < 0.35:
            tail = trusted[-int(random.integers(5, 22)) :]
            weights[tail] *= random.uniform(0.1, 0.5) * (smooth(random.normal(0.2, 1, len(tail)), 5) > 0)
        if len(trusted) > 40 and random.random() < CREAKY_SHARE:
            lowest = trusted[-30:][np.argmin(melody[trusted[-30:]])]
            if melody[lowest] < melody[trusted].max() - 5:
                weights[lowest - int(random.integers(2, 9)) : lowest + int(random.integers(1, 6))] = 0.0
    return weights


def jittered_landmarks(landmarks: FloatArray, random: np.random.Generator) -> FloatArray:
    """The landmarks shifted a little in time, as in voices that the finder did not learn from."""
    frames = np.arange(len(landmarks))
    shifted = frames + smooth(random.normal(0, 4.3, len(frames)), 27) * random.uniform(0, 1.5)
    return np.column_stack([np.interp(shifted, frames, track) for track in landmarks.T])
