"""What the accent network learns from: real speech with new accents on its stressed syllables.

The speech first gets an aligner's words and phones, and its lexical stress. Each example has a new tune and timing.
"""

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

from ..ipo.carriers import Carrier, at_another_rate, carrier_of, jittered_landmarks, measured, retimed
from ..repeats import repeated_features
from ..voices import Sentence, TrainingRecording, festvox_sentences, learner_sentences, prompt_sentences
from .tunes import Tune, TuneStyle

FEWEST_WORDS = 3
TUNES_PER_CARRIER = 24
# The chance of an accent on a function word, as a share of a content word's.
CLASS_CHANCES = {WEAK: 0.05, LIGHT: 0.35, FILLER: 0.35}
# In this share of the phrases the last accent comes early, and the words after it have none.
EARLY_NUCLEUS_SHARE = 0.25
# The voice gets this many dB louder for each semitone that it rises.
DB_PER_SEMITONE = 0.4
# The columns of an example's targets: whether the frame is in an accented word, and in an accented vowel; the index of
# the accent's shape, and of the phrase's ending. Where one does not apply it is -1.
TARGETS = ("word", "vowel", "shape", "ending")
_WORD, _VOWEL, _SHAPE, _ENDING = range(len(TARGETS))


def carrier_sentences(speechocean: Path, folder: Path) -> list[Sentence]:
    """The sentences in languages with lexical stress. The one native English voice comes three times."""
    prompts = prompt_sentences()
    english = [sentence for sentence in prompts if sentence.language == "en"]
    romance = [sentence for sentence in prompts if sentence.language in ("it", "es-419")]
    return [*english * 3, *romance, *festvox_sentences()[::2], *learner_sentences(speechocean, folder)]


def with_words(sentence: Sentence) -> TrainingRecording | None:
    """The sentence's recording with its words and phones. None if it is too short, or does not fit its text."""
    recording = sentence.recording if sentence.recording.words else _aligned(sentence)
    return recording if recording and len(recording.words) >= FEWEST_WORDS else None


def accent_carrier(recording: TrainingRecording, seed: int) -> Carrier | None:
    """The recording as a carrier that is not resynthesised."""
    return carrier_of(recording, shipped_landmark_finder(), seed, ways={"natural": 1.0})


def accent_examples(carrier: Carrier, seed: int) -> list[tuple[FloatArray, FloatArray]]:
    """The features and targets of `TUNES_PER_CARRIER` tunes on one carrier."""
    random = np.random.default_rng(seed)
    return [_accent_example(carrier, random) for _ in range(TUNES_PER_CARRIER)]


def accent_repeats(recording: TrainingRecording, seed: int) -> FloatArray | None:
    """The accent network's `repeated_features` of the recording, with its own melody."""

    def at_every_frame(speech: Speech, landmarks: FloatArray | None) -> FloatArray:
        view = AccentFeatures(speech, landmarks)
        return np.hstack([view.melody.features(slice(None)), view.words])

    return repeated_features(recording, shipped_landmark_finder(), at_every_frame, seed)


def _aligned(sentence: Sentence) -> TrainingRecording | None:
    """The recording with our aligner's words and phones; None if the aligner fails or warns."""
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
    """The phones with ˈ on each stressed vowel, as a `TrainingRecording` has it. The aligner marks the syllable."""
    starts, marked = [syllable.start for syllable in syllables], []
    for phone, is_vowel in zip(phones, find_vowels([phone.label for phone in phones]), strict=True):
        is_stressed = is_vowel and syllables[bisect_right(starts, phone.start) - 1].label.startswith("ˈ")
        stress = "ˈ" if is_stressed else ""
        marked.append(replace(phone, label=stress + phone.label.lstrip("ˈ")))
    return tuple(marked)


def _accent_example(carrier: Carrier, random: np.random.Generator) -> tuple[FloatArray, FloatArray]:
    """The features and the `TARGETS` of one new rendering, at the network's steps."""
    carrier = at_another_rate(carrier, random)
    style = TuneStyle.draw(random)
    chosen = _accented_syllables(carrier, style, random)
    carrier = _with_accentual_lengthening(carrier, chosen, random)
    speech, tunes = carrier.speech, []
    accented = [carrier.speech.syllables[index] for index in chosen]
    melody: FloatArray = np.zeros(len(speech.times))
    drift = np.zeros(len(speech.times))
    for span in _phrases(carrier):
        inside = [syllable for syllable in accented if span.start <= syllable.vowel_onset < span.end]
        voice = speech.times[speech.trusted_frames(span.start, span.end)]
        if inside and len(voice):
            tunes.append(Tune(style, random, Segment(max(voice[0] - 0.05, span.start), voice[-1] + 0.01)))
            tunes[-1].compose(inside)
            later = speech.times >= span.start
            melody[later] = _semitones(tunes[-1], speech.times[later], random)
            drift[later] = _final_drift(tunes[-1], speech.times[later], random)
    melody = smooth(melody, int(random.choice([5, 7, 9, 13])))
    melody += smooth(random.normal(0, 4.3, len(melody)), 27) * random.uniform(0.1, 0.25 + 0.5 * style.looseness)
    speech = _with_loudness(speech, melody - np.abs(drift) * random.uniform(0, 3), accented, random)
    speech = measured(replace(carrier, speech=speech), melody + drift, random)
    truth = _truth(speech, tunes)
    if random.random() < 0.2:
        speech = replace(speech, words=())
        truth[:, _WORD] = -1
    has_phones = random.random() < 0.4
    if not has_phones or random.random() < 0.5:
        speech = replace(speech, syllables=tuple(replace(syllable, stressed=None) for syllable in speech.syllables))
    view = AccentFeatures(speech, None if has_phones else jittered_landmarks(carrier.landmarks, random))
    return view.features(slice(0, view.length)).astype(np.float16), truth[::STRIDE]


def _phrases(carrier: Carrier) -> list[Segment]:
    """The stretches of speech, cut at the carrier's breaks."""
    phrases = []
    for span in speech_stretches(carrier.speech):
        edges = [span.start, *(time for time in carrier.breaks if span.start + 0.3 < time < span.end - 0.3), span.end]
        phrases += [Segment(start, end) for start, end in pairwise(edges)]
    return phrases


def _accented_syllables(carrier: Carrier, style: TuneStyle, random: np.random.Generator) -> list[int]:
    """The indices of the syllables to accent. A word that the speaker made long and loud is likelier."""
    speech = carrier.speech
    share = random.uniform(0.45, 1.0)
    strength = np.log([np.sum(10 ** (speech.intensity[speech.frames(s.start, s.end)] / 20)) for s in speech.syllables])
    strength -= np.median(strength)
    candidates = []
    for word, kind in zip(speech.words, word_classes([word.label for word in speech.words]), strict=True):
        in_word = [i for i, s in enumerate(speech.syllables) if word.start <= s.vowel_onset < word.end]
        if in_word:
            index = max(in_word, key=lambda i: (bool(speech.syllables[i].stressed), strength[i]))
            usual = CLASS_CHANCES.get(kind, 1.0) * (0.6 if word.duration < 0.2 else 1.0)
            candidates.append((index, share * usual * min(float(np.exp(0.9 * strength[index])), 1.15)))
    chosen = []
    for span in _phrases(carrier):
        inside = [(i, chance) for i, chance in candidates if span.start <= speech.syllables[i].vowel_onset < span.end]
        if len(inside) > 2 and random.random() < EARLY_NUCLEUS_SHARE:
            inside = inside[: max(len(inside) - int(random.integers(1, 5)), 1)]
        drawn = [index for index, chance in inside if random.random() < chance]
        if inside and not drawn:
            # Every phrase with a word gets an accent.
            index, _ = max(inside, key=lambda candidate: candidate[1] * random.random())
            drawn = [index]
        chosen += drawn
    return chosen


def _with_accentual_lengthening(carrier: Carrier, chosen: Sequence[int], random: np.random.Generator) -> Carrier:
    """The carrier with the `chosen` syllables mostly longer, and other stressed ones mostly shorter."""
    speech = carrier.speech
    stretch = np.ones(len(speech.times))
    for index, syllable in enumerate(speech.syllables):
        if index in chosen or syllable.stressed:
            factor = random.uniform(0.95, 1.3) if index in chosen else random.uniform(0.72, 1.05)
            stretch[speech.frames(syllable.start, syllable.end)] = factor
    return retimed(carrier, speech.times, np.concatenate([[0.0], np.cumsum(np.diff(speech.times) * stretch[:-1])]))


def _semitones(tune: Tune, times: FloatArray, random: np.random.Generator) -> FloatArray:
    """The tune's heights at `times` in semitones, with a range, register and declination drawn for this phrase."""
    scale = tune.style.range * float(np.exp(random.normal(0, 0.2)))
    declination = -random.uniform(0, 2.5) * 2.0 * np.log1p(np.clip(times - tune.span.start, 0, tune.span.duration) / 2)
    return scale * tune.heights(times) + declination * min(scale / 6, 1) + random.normal(0, 1)


def _final_drift(tune: Tune, times: FloatArray, random: np.random.Generator) -> FloatArray:
    """In semitones, what no one hears as a tone: the fading voice slips back from a high or low end, or creaks."""
    drift, after_voice = np.zeros(len(times)), np.minimum(times - tune.span.end, 0)
    if tune.ending == "high" and random.random() < 0.35:
        drift -= random.uniform(0.5, 3) * _ramp(after_voice, random.uniform(0.03, 0.09))
    if tune.ending == "low" and random.random() < 0.5:
        size = min(random.uniform(0.1, 0.55) * tune.style.range, random.uniform(2.5, 5))
        drift += size * _ramp(after_voice, random.uniform(0.03, 0.06) * max(size, 1.5))
    if tune.ending == "low" and random.random() < 0.3:
        creak = random.normal(random.normal(0, 1), random.uniform(0.3, 1.5), len(times))
        drift += creak * (after_voice > -random.uniform(0.05, 0.3))
    return drift


def _ramp(after_voice: FloatArray, duration: Seconds) -> FloatArray:
    """A line from 0 to 1 over the last `duration` seconds of the voice."""
    return np.clip(after_voice / duration + 1, 0, 1)


def _with_loudness(
    speech: Speech, melody: FloatArray, accented: Sequence[Syllable], random: np.random.Generator
) -> Speech:
    """The loudness follows the new melody in place of the old one, and accented syllables get more effort."""
    old, new = (contour - np.average(contour, weights=speech.weights + 1e-6) for contour in (speech.semitones, melody))
    gain = smooth(np.clip(DB_PER_SEMITONE * (random.uniform(0.3, 1.7) * new - old), -7, 5), 11)
    effort: FloatArray = np.zeros(len(gain))
    for syllable in accented:
        effort[speech.frames(syllable.start, syllable.end)] = random.uniform(-0.5, 3.5)
    effort = smooth(effort, 9) - 1.5
    bands = speech.bands + gain[:, None] + effort[:, None] * [0.5, 1.0, 1.5]
    return replace(speech, intensity=speech.intensity + gain + effort, bands=bands)


def _truth(speech: Speech, tunes: Sequence[Tune]) -> FloatArray:
    """The `TARGETS` of each frame, as (frames, targets)."""
    truth = np.full((len(speech.times), len(TARGETS)), -1, np.float16)
    truth[:, _VOWEL] = 0
    for word in speech.words:
        truth[speech.frames(word.start, word.end), _WORD] = 0
    for tune in tunes:
        for syllable, shape in tune.accents:
            around = (word for word in speech.words if word.start <= syllable.vowel_onset < word.end)
            word = next(around, Segment(syllable.start, syllable.end))
            frames = speech.frames(word.start, word.end)
            truth[frames, _WORD] = 1
            truth[frames, _SHAPE] = SHAPES.index(shape)
            vowel_end = max(syllable.vowel_end, syllable.vowel_onset + 0.06)
            truth[speech.frames(syllable.vowel_onset, vowel_end), _VOWEL] = 1
        truth[speech.frames(tune.span.end - 0.2, tune.span.end + 0.04), _ENDING] = ENDINGS.index(tune.ending)
    return truth
