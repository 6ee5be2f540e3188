"""Joining Whisper's text with its alignment: each word's confidence, and the labels of the utterance tier."""

import re
from bisect import bisect_right
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import groupby, pairwise
from typing import NamedTuple

import numpy as np

from ...annotations.aligned_tiers import DOUBTFUL_BELOW
from ...arrays import FloatArray, Seconds
from ...formats.tiers import Mark, Segment
from ..alignment.confidence import UNSURE, Mismatch
from ..alignment.passages import AlignedSpeech, AlignedWord

# An utterance ends at the end of a sentence, or at a pause of this length.
_UTTERANCE_PAUSE: Seconds = 1.0
# It reaches this far into the pauses around it, so that a word can be added at its edge.
_MARGIN: Seconds = 0.15
_SENTENCE_END = re.compile(r"[.?!。？！؟।]")
_OPENING_MARKS = "¿¡"


class RecognisedText(NamedTuple):
    """Whisper's text of a stretch. A token's log probability stands at its last letter in `log_probabilities`."""

    span: Segment
    text: str
    log_probabilities: FloatArray

    @classmethod
    def of(cls, span: Segment, pieces: Sequence[str], probabilities: Sequence[float]) -> "RecognisedText":
        """From the letters that each token completes, and its probability."""
        text = "".join(pieces)
        log_probabilities = np.zeros(len(text) + 1)
        ends = np.cumsum([len(piece) for piece in pieces], dtype=int)
        # A token with a part of a letter counts for that letter, which a later token completes.
        places = ends - np.array([bool(piece) for piece in pieces], int)
        np.add.at(log_probabilities, places, np.log(np.maximum(probabilities, 1e-9)))
        return cls(span, text, log_probabilities)


def with_recognition(speech: AlignedSpeech, texts: Sequence[RecognisedText]) -> AlignedSpeech:
    """One speaker's alignment with its utterances, and with Whisper's own doubt in each word's confidence."""
    words, utterances = list[AlignedWord](), list[Mark]()
    starts = [text.span.start for text in texts]
    for number, group in groupby(speech.words, lambda word: bisect_right(starts, _middle(word)) - 1):
        text, aligned = texts[number], list(group)
        places = list(_places(text.text, aligned))
        for word, place in zip(aligned, places, strict=True):
            probability = float(np.exp(text.log_probabilities[place].sum()))
            words.append(word._replace(confidence=recognised_confidence(word.confidence, probability)))
        utterances += _utterances(text, aligned, places)
    return replace(speech, words=words, utterances=utterances, problems=_with_unsure(speech.problems, words))


def recognised_confidence(of_aligner: float, of_whisper: float) -> float:
    """The chance that a word is right and well timed, from the aligner's confidence and Whisper's probability."""
    return of_aligner * of_whisper


def _middle(word: AlignedWord) -> Seconds:
    return (word.placed.start + word.placed.end) / 2


def _places(text: str, words: Sequence[AlignedWord]) -> Iterator[slice]:
    """Where each word stands in the text. The aligner may have left out some between them."""
    reached = 0
    for word in words:
        whole = re.compile(rf"(?<![A-Za-z]){re.escape(word.text)}(?![a-z])").search(text, reached)
        first = whole.start() if whole else text.find(word.text, reached)
        place = slice(first, first + len(word.text)) if first >= 0 else slice(reached, reached)
        reached = place.stop
        yield place


def _utterances(text: RecognisedText, words: Sequence[AlignedWord], places: Sequence[slice]) -> Iterator[Mark]:
    """The whole text in utterances, with the words that the aligner has left out too."""
    cuts = [(0, 0, text.span.start)]  # the first word after each, its place in the text, and its time
    for number, (before, after) in enumerate(pairwise(words), 1):
        between = text.text[places[number - 1].stop : places[number].start]
        if _SENTENCE_END.search(between) or after.placed.start - before.placed.end >= _UTTERANCE_PAUSE:
            place = len(text.text[: places[number].start].rstrip(_OPENING_MARKS))
            cuts.append((number, place, (before.placed.end + after.placed.start) / 2))
    cuts.append((len(words), len(text.text), text.span.end))
    for (first, first_place, earliest), (stop, stop_place, latest) in pairwise(cuts):
        start, end = words[first].placed.start - _MARGIN, words[stop - 1].placed.end + _MARGIN
        yield Mark(max(start, earliest), min(end, latest), text.text[first_place:stop_place].strip())


def _with_unsure(problems: Sequence[Mismatch], words: Sequence[AlignedWord]) -> list[Mismatch]:
    """The problems, and one for each run of doubtful words that has none yet."""
    reported = {problem.start for problem in problems if problem.text}
    found = list(problems)
    for is_unsure, group in groupby(words, lambda word: word.confidence < DOUBTFUL_BELOW):
        run = list(group)
        if is_unsure and not any(word.placed.start in reported for word in run):
            found.append(Mismatch(UNSURE, run[0].placed.start, run[-1].placed.end, " ".join(word.text for word in run)))
    return sorted(found, key=lambda problem: problem.start)
