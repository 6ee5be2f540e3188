"""Real speech with an aligner's words and phones and with its lexical stress, ready to carry any accents."""

from bisect import bisect_right
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise
from pathlib import Path

import numpy as np
import parselmouth

from praat_prosody.analyses.ipo.result import shipped_landmark_finder
from praat_prosody.analyses.prominence.accent_network import ENDINGS, SHAPES, STRIDE, AccentFeatures
from praat_prosody.analyses.prominence.cues import LIGHT, WEAK, word_classes
from praat_prosody.annotations.labels import find_vowels
from praat_prosody.annotations.word_forms import FILLER
from praat_prosody.arrays import FloatArray, Seconds, smooth
from praat_prosody.errors import ProsodyError
from praat_prosody.formats.audio.signal import SAMPLE_RATE
from praat_prosody.formats.source import Source
from praat_prosody.formats.tiers import Segment
from praat_prosody.pipeline.alignment import align_recording
from praat_prosody.prepare.options import AlignOptions
from praat_prosody.speech.loading import Labelling
from praat_prosody.speech.pauses import speech_stretches
from praat_prosody.speech.units import Speech, Syllable

from ..ipo.carriers import Carrier, at_another_rate, carrier_of, less_exact, measured, retimed
from ..voices import Sentence, TrainingRecording, festvox_sentences, learner_sentences, prompt_sentences
from .tunes import Manner, Tune

FEWEST_WORDS = 3
TUNES_PER_CARRIER = 24


def carrier_sentences(speechocean: Path, folder: Path) -> list[Sentence]:
    """Those in languages with lexical stress. The one native English voice comes three times."""
    prompts = prompt_sentences()
    english = [sentence for sentence in prompts if sentence.language == "en"]
    romance = [sentence for sentence in prompts if sentence.language in ("it", "es-419")]
    return [*english * 3, *romance, *festvox_sentences()[::2], *learner_sentences(speechocean, folder)]


def accent_examples(sentence: Sentence, seed: int) -> list[tuple[FloatArray, FloatArray]]:
    """The features and targets of `TUNES_PER_CARRIER` tunes on one sentence; none if the sentence is unusable."""
    carrier = accent_carrier(sentence, seed)
    random = np.random.default_rng(seed)
    return [accent_example(carrier, random) for _ in range(TUNES_PER_CARRIER)] if carrier else []


def accent_carrier(sentence: Sentence, seed: int) -> Carrier | None:
    """None for a sentence that is too short, or that does not fit its text."""
    recording = sentence.recording if sentence.recording.words else aligned(sentence)
    if recording is None or len(recording.words) < FEWEST_WORDS:
        return None
    return carrier_of(recording, shipped_landmark_finder(), seed, ways={"natural": 1.0})


def aligned(sentence: Sentence) -> TrainingRecording | None:
    sound = parselmouth.Sound(sentence.recording.signal().samples.astype(float), SAMPLE_RATE)
    options = AlignOptions(text=sentence.text, language=sentence.language)
    try:
        found = align_recording(Source(sound), options, Labelling(None, ""))
    except ProsodyError:
        return None
    if found.warnings:
        return None
    tiers = {tier.name: [Segment(*mark) for mark in tier.labelled] for tier in found.grid.tiers}
    phones = _with_stress(tiers["phones"], tiers["syllables"])
    return replace(sentence.recording, words=tuple(tiers["words"]), phones=phones)


def _with_stress(phones: list[Segment], syllables: list[Segment]) -> tuple[Segment, ...]:
    """The aligner marks stress on the syllable, and a training recording on its vowel."""
    starts, marked = [syllable.start for syllable in syllables], []
    for phone, is_vowel in zip(phones, find_vowels([phone.label for phone in phones]), strict=True):
        is_stressed = is_vowel and syllables[bisect_right(starts, phone.start) - 1].label.startswith("ˈ")
        marked.append(replace(phone, label="ˈ" * is_stressed + phone.label.lstrip("ˈ")))
    return tuple(marked)


# The chance of an accent on a function word, as a share of a content word's.
CLASS_CHANCES = {WEAK: 0.05, LIGHT: 0.35, FILLER: 0.35}
# In this share of the phrases the last accent comes early, and the words after it have none.
EARLY_NUCLEUS_SHARE = 0.25
# The voice gets this many dB louder for each semitone that it rises.
DB_PER_SEMITONE = 0.4
# The columns of an example's truth. Where one does not apply it is -1.
TRUTHS = ("word", "vowel", "shape", "ending")


def accent_example(carrier: Carrier, random: np.random.Generator) -> tuple[FloatArray, FloatArray]:
    """The features and the `TRUTHS` of one new rendering, at the network's steps."""
    carrier, manner = at_another_rate(carrier, random), Manner.draw(random)
    chosen = _accented_syllables(carrier, manner, random)
    carrier = _with_accentual_lengthening(carrier, chosen, random)
    speech, tunes = carrier.speech, []
    accented = [carrier.speech.syllables[index] for index in chosen]
    melody: FloatArray = np.zeros(len(speech.times))
    drift = np.zeros(len(speech.times))
    for span in _phrases(carrier):
        inside = [syllable for syllable in accented if span.start <= syllable.vowel_onset < span.end]
        voice = speech.times[speech.trusted_frames(span.start, span.end)]
        if inside and len(voice):
            tunes.append(Tune(manner, random, Segment(max(voice[0] - 0.05, span.start), voice[-1] + 0.01)))
            tunes[-1].compose(inside)
            later = speech.times >= span.start
            melody[later] = _semitones(tunes[-1], speech.times[later], random)
            drift[later] = _final_drift(tunes[-1], speech.times[later], random)
    melody = smooth(melody, int(random.choice([5, 7, 9, 13])))
    melody += smooth(random.normal(0, 4.3, len(melody)), 27) * random.uniform(0.1, 0.25 + 0.5 * manner.looseness)
    speech = _with_loudness(speech, melody - np.abs(drift) * random.uniform(0, 3), accented, random)
    speech = measured(replace(carrier, speech=speech), melody + drift, random)
    truth = _truth(speech, tunes)
    if random.random() < 0.2:
        speech, truth[:, 0] = replace(speech, words=()), -1
    has_phones = random.random() < 0.4
    if not has_phones or random.random() < 0.5:
        speech = replace(speech, syllables=tuple(replace(own, stressed=None) for own in speech.syllables))
    view = AccentFeatures(speech, None if has_phones else less_exact(carrier.heard, random))
    return view.features(slice(0, view.length)).astype(np.float16), truth[::STRIDE]


def _phrases(carrier: Carrier) -> list[Segment]:
    phrases = []
    for span in speech_stretches(carrier.speech):
        edges = [span.start, *(time for time in carrier.breaks if span.start + 0.3 < time < span.end - 0.3), span.end]
        phrases += [Segment(start, end) for start, end in pairwise(edges)]
    return phrases


def _accented_syllables(carrier: Carrier, manner: Manner, random: np.random.Generator) -> list[int]:
    """Their indices. A word that the speaker made long and loud is likelier to get an accent."""
    speech, share = carrier.speech, random.uniform(0.45, 1.0)
    strength = np.log([np.sum(10 ** (speech.intensity[speech.frames(s.start, s.end)] / 20)) for s in speech.syllables])
    strength -= np.median(strength)
    candidates = []
    for word, kind in zip(speech.words, word_classes([word.label for word in speech.words]), strict=True):
        if own := [i for i, s in enumerate(speech.syllables) if word.start <= s.vowel_onset < word.end]:
            index = max(own, key=lambda i: (bool(speech.syllables[i].stressed), strength[i]))
            usual = CLASS_CHANCES.get(kind, 1.0) * (0.6 if word.duration < 0.2 else 1.0)
            candidates.append((index, share * usual * min(float(np.exp(0.9 * strength[index])), 1.15)))
    chosen = []
    for span in _phrases(carrier):
        inside = [own for own in candidates if span.start <= speech.syllables[own[0]].vowel_onset < span.end]
        if len(inside) > 2 and random.random() < EARLY_NUCLEUS_SHARE:
            inside = inside[: max(len(inside) - int(random.integers(1, 5)), 1)]
        drawn = [index for index, chance in inside if random.random() < chance]
        chosen += drawn or [max(inside, key=lambda own: own[1] * random.random())[0]] if inside else []
    return chosen


def _with_accentual_lengthening(carrier: Carrier, chosen: Sequence[int], random: np.random.Generator) -> Carrier:
    speech = carrier.speech
    stretch = np.ones(len(speech.times))
    for index, syllable in enumerate(speech.syllables):
        if index in chosen or syllable.stressed:
            factor = random.uniform(0.95, 1.3) if index in chosen else random.uniform(0.72, 1.05)
            stretch[speech.frames(syllable.start, syllable.end)] = factor
    return retimed(carrier, speech.times, np.concatenate([[0.0], np.cumsum(np.diff(speech.times) * stretch[:-1])]))


def _semitones(tune: Tune, times: FloatArray, random: np.random.Generator) -> FloatArray:
    """With the phrase's own range and register, and its declination."""
    scale = tune.manner.range * float(np.exp(random.normal(0, 0.2)))
    declination = -random.uniform(0, 2.5) * 2.0 * np.log1p(np.clip(times - tune.span.start, 0, tune.span.duration) / 2)
    return scale * tune.heights(times) + declination * min(scale / 6, 1) + random.normal(0, 1)


def _final_drift(tune: Tune, times: FloatArray, random: np.random.Generator) -> FloatArray:
    """In semitones, what no one hears as a tone: the fading voice slips back from a high or low end, or creaks."""
    drift, after_voice = np.zeros(len(times)), np.minimum(times - tune.span.end, 0)
    if tune.ending == "high" and random.random() < 0.35:
        drift -= random.uniform(0.5, 3) * _ramp(after_voice, random.uniform(0.03, 0.09))
    if tune.ending == "low" and random.random() < 0.5:
        drift += random.uniform(0.1, 0.55) * tune.manner.range * _ramp(after_voice, random.uniform(0.05, 0.25))
    if tune.ending == "low" and random.random() < 0.3:
        creak = random.normal(random.normal(0, 1), random.uniform(0.3, 1.5), len(times))
        drift += creak * (after_voice > -random.uniform(0.05, 0.3))
    return drift


def _ramp(after_voice: FloatArray, duration: Seconds) -> FloatArray:
    return np.clip(after_voice / duration + 1, 0, 1)


def _with_loudness(
    speech: Speech, melody: FloatArray, accented: Sequence[Syllable], random: np.random.Generator
) -> Speech:
    """The loudness follows the new melody in place of the old one, and accented syllables get more effort."""
    old, new = (own - np.average(own, weights=speech.weights + 1e-6) for own in (speech.semitones, melody))
    gain = smooth(np.clip(DB_PER_SEMITONE * (random.uniform(0.3, 1.7) * new - old), -7, 5), 11)
    effort: FloatArray = np.zeros(len(gain))
    for syllable in accented:
        effort[speech.frames(syllable.start, syllable.end)] = random.uniform(-0.5, 3.5)
    effort = smooth(effort, 9) - 1.5
    bands = speech.bands + gain[:, None] + effort[:, None] * [0.5, 1.0, 1.5]
    return replace(speech, intensity=speech.intensity + gain + effort, bands=bands)


def _truth(speech: Speech, tunes: Sequence[Tune]) -> FloatArray:
    truth = np.full((len(speech.times), len(TRUTHS)), -1, np.float16)
    truth[:, 1] = 0
    for word in speech.words:
        truth[speech.frames(word.start, word.end), 0] = 0
    for tune in tunes:
        for syllable, shape in tune.accents:
            around = (own for own in speech.words if own.start <= syllable.vowel_onset < own.end)
            word = next(around, Segment(syllable.start, syllable.end))
            frames = speech.frames(word.start, word.end)
            truth[frames, 0], truth[frames, 2] = 1, SHAPES.index(shape)
            truth[speech.frames(syllable.vowel_onset, max(syllable.vowel_end, syllable.vowel_onset + 0.06)), 1] = 1
        truth[speech.frames(tune.span.end - 0.2, tune.span.end + 0.04), 3] = ENDINGS.index(tune.ending)
    return truth
