"""Aligning one speaker's text: a passage at a time, each within its own stretch of the recording."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from ... import progress
from ...annotations.aligned_tiers import DOUBTFUL_BELOW
from ...annotations.speakers import merge_spans
from ...arrays import IntArray
from ...formats.tiers import Segment
from ...formats.transcripts import TimedText
from .acoustics.frame_scores import FrameScores
from .confidence import Mismatch, confidences, word_problems
from .decoding.phone_times import PlacedWord, Placer
from .decoding.search import locate
from .decoding.viterbi import PathOptions, Word, best_path
from .text.languages import IPA
from .text.pronunciations import Pronouncer
from .text.tokens import Token, tokenise
from .text.unspaced import splitter_for

# In a dialogue, a speaker with rough times is searched for only this near them, in seconds.
_TURN_MARGIN = 1.0


class Passage(NamedTuple):
    """Words that lie in `span`, one after another."""

    span: Segment
    tokens: list[Token]
    ends_with_remark: bool = False


class AlignedWord(NamedTuple):
    """A word as the user spelled it, with its phones and times, and a confidence from 0 to 1."""

    text: str
    placed: PlacedWord
    confidence: float


@dataclass(eq=False, repr=False)
class AlignedSpeech:
    """One speaker's alignment. `remarked` are the gaps between words at which the transcript has a remark."""

    words: list[AlignedWord] = field(default_factory=list)
    problems: list[Mismatch] = field(default_factory=list)
    remarked: list[Segment] = field(default_factory=list)


def passages_of(
    cues: Sequence[TimedText], pronouncer: Pronouncer, span: Segment, *, are_exact: bool, are_words: bool
) -> list[Passage]:
    """Cut one speaker's cues (utterances, subtitles or timed words) into tokens, and group those into passages.

    If the times `are_exact`, each cue is a passage. Otherwise one passage covers `span`, and its words have their
    cues' rough times. `are_words` tells that each cue is a single word.
    """
    language = pronouncer.language
    separator = " " if are_words else "\n"
    splitter = splitter_for(language, separator.join(cue.text for cue in cues))
    parts = [(cue, *tokenise(cue.text, splitter, is_ipa=language.code == IPA)) for cue in cues]
    if are_exact:
        return [Passage(Segment(cue.start, cue.end), tokens, has_remark) for cue, tokens, has_remark in parts]
    tokens = list[Token]()
    # Punctuation or a remark at the end of a cue stands before the next cue's first word.
    remark_before, text_before = False, ""
    for cue, cue_tokens, has_remark in parts:
        for place, token in enumerate(cue_tokens):
            if place == 0:
                is_pausing = token.follows_punctuation or not text_before.strip()[-1:].isalnum()
                token = token._replace(
                    follows_punctuation=is_pausing, follows_remark=token.follows_remark or remark_before
                )
            tokens.append(token._replace(start=cue.start, end=cue.end))
        remark_before = has_remark or (remark_before and not cue_tokens)
        text_before = cue.text
    return [Passage(span, tokens, remark_before)]


def frames_of(frame_scores: FrameScores, passage: Passage, *, has_other_speakers: bool) -> IntArray:
    """The frames in which to look for a passage. In a dialogue, only those near its words' rough times."""
    spans = [passage.span]
    has_rough_times = passage.tokens and all(math.isfinite(token.end - token.start) for token in passage.tokens)
    if has_other_speakers and has_rough_times:
        spans = merge_spans([Segment(token.start - _TURN_MARGIN, token.end + _TURN_MARGIN) for token in passage.tokens])
    limits = passage.span
    return np.concatenate(
        [frame_scores.frames_between(max(s.start, limits.start), min(s.end, limits.end)) for s in spans]
    )


def align_passages(
    frame_scores: FrameScores, passages: Sequence[Passage], pronouncer: Pronouncer, *, has_other_speakers: bool = False
) -> AlignedSpeech:
    """Align one speaker's passages: find each word roughly, time its phones, and estimate its confidence."""
    passage_frames = [frames_of(frame_scores, passage, has_other_speakers=has_other_speakers) for passage in passages]
    placer = Placer(frame_scores, np.concatenate([np.zeros(0, int), *passage_frames]))
    aligned = AlignedSpeech()
    for passage, frames in progress.each(list(zip(passages, passage_frames, strict=True))):
        words = list(map(Word, passage.tokens, pronouncer.pronounce(passage.tokens)))
        progress.stage(0.0, 0.4)
        searched, steps = locate(frame_scores, frames, words, passage.ends_with_remark)
        progress.stage(0.4, 1.0)
        placed = [_snapped_to_span(word, passage.span) for word in placer.place(searched, words, steps)]
        _add_passage(aligned, passage, words, _without_unspoken_asides(words, placed))
    return aligned


def align_within_words(frame_scores: FrameScores, passages: Sequence[Passage], pronouncer: Pronouncer) -> AlignedSpeech:
    """Find only the phones, for --keep-word-times.

    Each passage is one word, whose edges stay. It may be spelled as several, as "New York".
    """
    aligned = AlignedSpeech(remarked=[passage.span for passage in passages if not passage.tokens])
    spoken = _without_overlaps([passage for passage in passages if passage.tokens])
    if not spoken:
        return aligned
    tokens = [Token(" ".join(token.text for token in passage.tokens)) for passage in spoken]
    words = list(map(Word, tokens, pronouncer.pronounce(tokens)))
    placer = Placer(frame_scores, frame_scores.frames_between(spoken[0].span.start, spoken[-1].span.end))
    placed = []
    for number, (word, (span, _, _)) in enumerate(zip(words, spoken, strict=True)):
        frames = frame_scores.frames_between(span.start, span.end)
        path = best_path(frame_scores, frames, [word], PathOptions(is_forced=True))
        phones = word.pronunciations[path[0].variant if path else 0]
        placed.append(placer.place_within(number, phones, span.start, span.end))
    _add_passage(aligned, Passage(Segment(placed[0].start, placed[-1].end), tokens), words, placed)
    return aligned


def _without_overlaps(passages: Sequence[Passage]) -> list[Passage]:
    """One-word passages, each starting no earlier than the last one ends.

    Whisper lets words overlap, and gives some no time at all. Such a word shares its neighbour's interval.
    """
    result, waiting = list[Passage](), list[Token]()
    for span, tokens, _ in passages:
        start = max(span.start, result[-1].span.end) if result else span.start
        waiting += tokens
        if 0.001 < span.end - start < math.inf:
            result.append(Passage(Segment(start, span.end), waiting))
            waiting = []
    if result:
        result[-1] = result[-1]._replace(tokens=[*result[-1].tokens, *waiting])
    return result


def _add_passage(aligned: AlignedSpeech, passage: Passage, words: Sequence[Word], placed: Sequence[PlacedWord]) -> None:
    """Add a passage's words, with their confidences, its problems and its remarks to `aligned`."""
    confidence = confidences(placed)
    texts = (words[word.number].token.text for word in placed)
    aligned.words += map(AlignedWord, texts, placed, confidence)
    aligned.problems += word_problems(words, placed, confidence, passage.span)
    aligned.remarked += _remarked_gaps(passage, placed)


def _snapped_to_span(word: PlacedWord, span: Segment) -> PlacedWord:
    """An edge that misses the passage's by a part of a frame is put on it, so that tiers share their boundaries."""
    start = span.start if word.start < span.start + 0.006 else word.start
    end = span.end if word.end > span.end - 0.006 else word.end
    return word._replace(edges=[start, *word.edges[1:-1], end])


def _without_unspoken_asides(words: Sequence[Word], placed: Sequence[PlacedWord]) -> list[PlacedWord]:
    """Leave out the words in a pair of round brackets if their mean confidence is low: they were a remark."""
    asides: dict[int, list[float]] = {}
    for word, confidence in zip(placed, confidences(placed), strict=True):
        asides.setdefault(words[word.number].token.aside, []).append(confidence)
    unspoken = {aside for aside, values in asides.items() if aside and np.mean(values) < DOUBTFUL_BELOW}
    return [word for word in placed if words[word.number].token.aside not in unspoken]


def _remarked_gaps(passage: Passage, placed: Sequence[PlacedWord]) -> Iterator[Segment]:
    """The gaps around the placed words in which the transcript has a remark, or an aside that was left out."""
    tokens = [*passage.tokens, Token("", follows_remark=passage.ends_with_remark)]
    starts = [(-1, passage.span.start), *((word.number, word.end) for word in placed)]
    ends = [*((word.number, word.start) for word in placed), (len(tokens) - 1, passage.span.end)]
    for (before, start), (after, end) in zip(starts, ends, strict=True):
        has_remark = any(token.follows_remark for token in tokens[before + 1 : after + 1])
        if has_remark or any(token.aside for token in tokens[before + 1 : after]):
            yield Segment(start, end)
