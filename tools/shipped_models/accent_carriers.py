"""Real speech with an aligner's words and phones and with its lexical stress, ready to carry any accents."""

from bisect import bisect_right
from dataclasses import replace
from pathlib import Path

import parselmouth

from praat_prosody.analyses.ipo.result import shipped_landmark_finder
from praat_prosody.annotations.labels import find_vowels
from praat_prosody.errors import ProsodyError
from praat_prosody.formats.audio.signal import SAMPLE_RATE
from praat_prosody.formats.source import Source
from praat_prosody.formats.tiers import Segment
from praat_prosody.pipeline.alignment import align_recording
from praat_prosody.prepare.options import AlignOptions
from praat_prosody.speech.loading import Labelling

from ..phone_network.sentences import Sentence, festvox_sentences, learner_sentences, prompt_sentences
from .resynthesis import Carrier, carrier_of
from .voices import TrainingRecording

FEWEST_WORDS = 3


def carrier_sentences(speechocean: Path, folder: Path) -> list[Sentence]:
    """Those in languages with lexical stress. The one native English voice comes three times."""
    prompts = prompt_sentences()
    english = [sentence for sentence in prompts if sentence.language == "en"]
    romance = [sentence for sentence in prompts if sentence.language in ("it", "es-419")]
    return [*english * 3, *romance, *festvox_sentences()[::2], *learner_sentences(speechocean, folder)]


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
