"""Phone times: PocketSphinx's for the English recordings, and vowel onsets set by the signal for all."""

import functools
import re
from dataclasses import replace
from typing import Any

import numpy as np
from scipy import signal as dsp

from praat_prosody.annotations.labels import find_vowels
from praat_prosody.arrays import smooth
from praat_prosody.formats.audio.signal import FRAME_STEP, SAMPLE_RATE
from praat_prosody.formats.tiers import Segment

from ..voices import TrainingRecording

# Sphinx stamps a frame with the start of its window, which is 25 ms long.
_STAMP_TO_EDGE = 0.008
# An aligner's vowel onset is moved by up to this many seconds, except after these phones, where the level barely rises.
ONSET_REACH = 0.04
APPROXIMANTS = ("l", "ll", "r", "rr", "w", "y", "j")


@functools.cache
def _decoder() -> Any:
    from pocketsphinx import Decoder

    return Decoder(lm=None, bestpath=False, loglevel="FATAL")


def with_phone_times(recording: TrainingRecording) -> TrainingRecording | None:
    """The English recording with words and phones, aligned to its text by PocketSphinx.

    None if the text has numbers, remarks or unknown words, or does not fit the sound.
    """
    decoder, words = _decoder(), re.findall(r"[^\s.,;:!?\"-]+", recording.text.lower())
    if not words or not all(decoder.lookup_word(word) for word in words):
        return None
    audio = (recording.signal().samples * 20_000).astype(np.int16).tobytes()
    try:
        decoder.set_align_text(" ".join(words))
        _decode(decoder, audio)
        decoder.set_alignment()
        _decode(decoder, audio)
    except RuntimeError:
        return None
    timed_words, phones = [], []
    for word in decoder.get_alignment():
        if word.name[0].isalpha():
            timed_words.append(_segment(word))
            phones += [_segment(phone) for phone in word]
    if len(timed_words) != len(words):
        return None
    return replace(recording, words=tuple(timed_words), phones=tuple(phones))


def _decode(decoder: Any, audio: bytes) -> None:
    decoder.start_utt()
    decoder.process_raw(audio, full_utt=True)
    decoder.end_utt()


def _segment(entry: Any) -> Segment:
    start, end = (
        round(frame * FRAME_STEP + _STAMP_TO_EDGE, 4) for frame in (entry.start, entry.start + entry.duration)
    )
    return Segment(start, end, entry.name)


def with_exact_vowel_onsets(recording: TrainingRecording) -> TrainingRecording:
    """The recording with each vowel after a consonant starting where the first two formants' level rises fastest."""
    signal, phones = recording.signal(), list(recording.phones)
    formants = dsp.sosfiltfilt(dsp.butter(2, [300, 2300], "bandpass", fs=SAMPLE_RATE, output="sos"), signal.samples)
    loudness = smooth(formants**2, 241) ** 0.25
    steepness = np.roll(loudness, -160) - np.roll(loudness, 160)
    is_vowel = find_vowels([phone.label for phone in phones])
    for index in range(1, len(phones)):
        before, vowel = phones[index - 1 : index + 1]
        follows_consonant = before.end == vowel.start and not is_vowel[index - 1]
        if is_vowel[index] and follows_consonant and before.label.lower() not in APPROXIMANTS:
            reach = (
                max(vowel.start - ONSET_REACH, before.start + 0.01),
                min(vowel.start + ONSET_REACH, vowel.end - 0.02),
            )
            first, stop = (round((time - signal.start) * SAMPLE_RATE) for time in reach)
            if len(steepness[first:stop]):
                onset = signal.start + (first + int(np.argmax(steepness[first:stop]))) / SAMPLE_RATE
                phones[index - 1 : index + 1] = replace(before, end=onset), replace(vowel, start=onset)
    return replace(recording, phones=tuple(phones))
