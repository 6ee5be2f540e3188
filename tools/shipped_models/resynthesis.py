"""Real speech given a known melody by PSOLA, with its microprosody kept."""

import itertools
from dataclasses import replace

import numpy as np
import parselmouth

from praat_prosody.analyses.ipo.close_copy import stretches
from praat_prosody.analyses.ipo.examples import Frames
from praat_prosody.analyses.ipo.fitting import IpoExample
from praat_prosody.analyses.ipo.inventory import Movement, covering
from praat_prosody.analyses.ipo.inventory_files import read_inventory
from praat_prosody.analyses.ipo.matching import last_voice
from praat_prosody.analyses.ipo.options import TRAINING_METHODS
from praat_prosody.arrays import FloatArray, smooth
from praat_prosody.formats.pitch import Contour
from praat_prosody.formats.signal import SAMPLE_RATE, Signal
from praat_prosody.formats.tiers import Mark, Segment
from praat_prosody.speech.measuring import analyse_speech
from praat_prosody.speech.pauses import gaps
from praat_prosody.speech.psola import with_contour
from praat_prosody.speech.units import SEMITONES_PER_LOG, Speech, Syllable

from .melodies import Melody, Style
from .splicing import shorten_pauses
from .voices import TrainingRecording


def labelled_examples(recording: TrainingRecording, seed: int) -> dict[str, IpoExample]:
    """One resynthesis, as an example for each method."""
    speech, movements = labelled_speech(recording, seed)
    marks = [Mark(movement.start, movement.end, movement.label) for movement in movements]
    return {method: IpoExample.of(Frames.of(speech, method), marks) for method in TRAINING_METHODS}


def labelled_speech(recording: TrainingRecording, seed: int) -> tuple[Speech, list[Movement]]:
    """The analysis of a resynthesised recording, with a random choice of its tiers, and the true movements."""
    random, signal = np.random.default_rng(seed), recording.signal()
    pauses = gaps(recording.phones, recording.phones[0].start, recording.phones[-1].end) if recording.phones else []
    pauses = [pause for pause in pauses if pause.duration >= 0.15]
    spliced = shorten_pauses(signal, pauses if random.random() < 0.3 else [], random)
    phones, words = spliced.moved(recording.phones), spliced.moved(recording.words)
    speech = analyse_speech(spliced.signal, phones=phones)
    semitones, movements = _melody(speech, [pause.start for pause in spliced.moved(pauses)], random)
    voiced = speech.voiced
    tracked = np.log(np.maximum(speech.f0, 1)) * SEMITONES_PER_LOG
    microprosody = np.clip(tracked - smooth(speech.semitones, 15), -3, 3) * random.uniform(0.6, 1.4)
    median = float(np.median(speech.f0[voiced]))
    low_line = np.exp(random.uniform(np.log(max(0.6 * median, 80)), np.log(min(1.6 * median, 230))))
    hertz = np.maximum(low_line * 2 ** ((semitones + microprosody) / 12), 58)
    signal = Signal(
        _with_noise(_spoken_with(speech, Contour(speech.times[voiced], hertz[voiced])), random), speech.start
    )
    if random.random() < 0.7:
        phones = [replace(phone, label=phone.label.lstrip("ˈ")) for phone in phones]
    given = random.choice(["phones", "both", "words", "none"], p=[0.4, 0.15, 0.3, 0.15])
    words, phones = words if given in ("both", "words") else [], phones if given in ("both", "phones") else []
    return analyse_speech(signal, words=words, phones=phones), movements


def _melody(speech: Speech, breaks: list[float], random: np.random.Generator) -> tuple[FloatArray, list[Movement]]:
    inventory, style = read_inventory("german"), Style.draw(random)
    spans, syllables = stretches(speech), _with_stress(speech)
    semitones, moves = np.zeros(len(speech.times)), []
    for span in spans:
        start_level = (
            7.5 * style.scale * random.uniform(0.5, 1.0) if random.random() < 0.1 + 0.3 * style.pointed_share else 0.0
        )
        melody = Melody(inventory, style, random, level=start_level)
        edges = [span.start, *(t for t in breaks if span.start + 0.3 < t < span.end - 0.3), span.end]
        for start, end in itertools.pairwise(edges):
            voice = speech.times[(speech.weights > 0) & (speech.times >= start) & (speech.times <= end)]
            inside = [syllable for syllable in syllables if start <= syllable.vowel_onset < end]
            if inside and len(voice):
                room = Segment(max(voice[0] - 0.12, start), min(voice[-1] + 0.03, end))
                melody.compose(room, inside, runs_on=end < span.end)
        frames = speech.frames(span.start, span.end)
        contour = melody.semitones(speech.times[frames], start_level)
        ends_low = melody.is_low and melody.moves and melody.moves[-1][1] < 0
        if ends_low and random.random() < 0.6 * style.pointed_share + 0.15:
            # After a final fall the voice often drifts back up a little, which no one hears as a rise.
            length, until = random.uniform(0.06, 0.35), last_voice(speech, span)
            contour += random.uniform(0.5, 3.5) * np.clip((speech.times[frames] - until) / length + 1, 0, 1)
        if ends_low and random.random() < 0.3:
            creak = min(int(random.integers(10, 35)), len(contour))
            contour[-creak:] += random.normal(0, random.uniform(0.5, 2), creak) + random.normal(0, 1)
        semitones[frames.start :] = contour[-1]
        semitones[frames] = contour
        moves += [move for move, _ in melody.moves]
    return semitones, covering(moves, spans, Segment(speech.start, speech.end), inventory)


def _with_stress(speech: Speech) -> list[Syllable]:
    """Where no phones say, a syllable is stressed if its length and loudness put it above both its neighbours."""
    if speech.phones:
        return list(speech.syllables)
    weights = [np.log(np.sum(10 ** (speech.intensity[speech.frames(s.start, s.end)] / 20))) for s in speech.syllables]
    padded = [-np.inf, *weights, -np.inf]
    return [replace(s, stressed=weights[i] > max(padded[i], padded[i + 2])) for i, s in enumerate(speech.syllables)]


def _with_noise(samples: FloatArray, random: np.random.Generator) -> FloatArray:
    samples = samples + random.normal(0, samples.std() * 10 ** (-random.uniform(18, 50) / 20), len(samples))
    return (samples / np.abs(samples).max()).astype(np.float32)


def _spoken_with(speech: Speech, contour: Contour) -> FloatArray:
    sound = parselmouth.Sound(speech.signal.samples.astype(float), SAMPLE_RATE, speech.start)
    return with_contour(sound, contour, speech.pitch_floor, speech.pitch_ceiling).values[0].copy()
