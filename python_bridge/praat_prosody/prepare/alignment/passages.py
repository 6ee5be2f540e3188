"""Aligning one speaker's text: a passage at a time, each within its own stretch of the recording."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from ... import progress
from ...annotations.aligned_tiers import DOUBTFUL_BELOW
from ...annotations.speakers import joined
from ...arrays import IntArray
from ...formats.tiers import Segment
from ...formats.transcripts import Cue
from .acoustics.frame_scores import FrameScores
from .confidence import Mismatch, confidences, word_problems
from .decoding.phone_times import PlacedWord, Placer
from .decoding.search import locate
from .decoding.viterbi import Freedom, Word, best_path
from .text.languages import IPA
from .text.pronunciations import Pronouncer
from .text.tokens import Token, tokenise
from .text.unspaced import splitter_for

# In a dialogue, a speaker with rough times is listened to only this near them, in seconds.
_TURN_MARGIN = 1.0


class Passage(NamedTuple):
    """Words that lie in `span`, one after another."""

    span: Segment
    tokens: list[Token]
    ends_with_remark: bool = False


class AlignedWord(NamedTuple):
    text: str
    placed: PlacedWord
    confidence: float


@dataclass(eq=False, repr=False)
class AlignedSpeech:
    """One speaker's. `remarked` are the gaps between words at which the transcript has a remark."""

    words: list[AlignedWord] = field(default_factory=list)
    problems: list[Mismatch] = field(default_factory=list)
    remarked: list[Segment] = field(default_factory=list)


def passages_of(
    cues: Sequence[Cue], pronouncer: Pronouncer, span: Segment, *, are_exact: bool, are_words: bool
) -> list[Passage]:
    """A passage for each cue with exact times. Otherwise there is one, whose words have their cues' rough times."""
    language = pronouncer.language
    splitter = splitter_for(language, (" " if are_words else "\n").join(c.text for c in cues))
    parts = [(cue, *tokenise(cue.text, splitter, is_ipa=language.code == IPA)) for cue in cues]
    if are_exact:
        return [Passage(Segment(cue.start, cue.end), tokens, has_remark) for cue, tokens, has_remark in parts]
    tokens, remark_before, text_before = list[Token](), False, ""
    for cue, own, has_remark in parts:
        for place, token in enumerate(own):
            if place == 0:
                is_pausing = token.follows_punctuation or not text_before.strip()[-1:].isalnum()
                token = token._replace(
                    follows_punctuation=is_pausing, follows_remark=token.follows_remark or remark_before
                )
            tokens.append(token._replace(start=cue.start, end=cue.end))
        remark_before, text_before = has_remark or (remark_before and not own), cue.text
    return [Passage(span, tokens, remark_before)]


def frames_of(evidence: FrameScores, passage: Passage, *, has_other_speakers: bool) -> IntArray:
    spans = [passage.span]
    if (
        has_other_speakers
        and passage.tokens
        and all(math.isfinite(token.end - token.start) for token in passage.tokens)
    ):
        spans = joined([Segment(token.start - _TURN_MARGIN, token.end + _TURN_MARGIN) for token in passage.tokens])
    limits = passage.span
    return np.concatenate([evidence.frames_between(max(s.start, limits.start), min(s.end, limits.end)) for s in spans])


def align_passages(
    evidence: FrameScores, passages: Sequence[Passage], pronouncer: Pronouncer, *, has_other_speakers: bool = False
) -> AlignedSpeech:
    frames, aligned = (
        [frames_of(evidence, own, has_other_speakers=has_other_speakers) for own in passages],
        AlignedSpeech(),
    )
    placer = Placer(evidence, np.concatenate([np.zeros(0, int), *frames]))
    for passage, own in progress.each(list(zip(passages, frames, strict=True))):
        words = list(map(Word, passage.tokens, pronouncer.pronounce(passage.tokens)))
        progress.stage(0.0, 0.4)
        heard, steps = locate(evidence, own, words, passage.ends_with_remark)
        progress.stage(0.4, 1.0)
        placed = [_inside(word, passage.span) for word in placer.place(heard, words, steps)]
        _add(aligned, passage, words, _without_unspoken_asides(words, placed))
    return aligned


def align_within_words(evidence: FrameScores, passages: Sequence[Passage], pronouncer: Pronouncer) -> AlignedSpeech:
    """Each passage is one word, whose edges stay. It may be spelled as several, as "New York"."""
    spoken, aligned = [passage for passage in passages if passage.tokens], AlignedSpeech()
    aligned.remarked = [passage.span for passage in passages if not passage.tokens]
    spoken = _with_room(spoken)
    if not spoken:
        return aligned
    tokens = [Token(" ".join(token.text for token in passage.tokens)) for passage in spoken]
    words = list(map(Word, tokens, pronouncer.pronounce(tokens)))
    placer, placed = Placer(evidence, evidence.frames_between(spoken[0].span.start, spoken[-1].span.end)), []
    for number, (word, (span, _, _)) in enumerate(zip(words, spoken, strict=True)):
        path = best_path(evidence, evidence.frames_between(span.start, span.end), [word], Freedom(is_forced=True))
        phones = word.pronunciations[path[0].variant if path else 0]
        placed.append(placer.place_within(number, phones, span.start, span.end))
    _add(aligned, Passage(Segment(placed[0].start, placed[-1].end), tokens), words, placed)
    return aligned


def _with_room(passages: Sequence[Passage]) -> list[Passage]:
    """Whisper lets words overlap, and gives some no time at all. Such a word shares its neighbour's interval."""
    result, waiting = list[Passage](), list[Token]()
    for span, tokens, _ in passages:
        start, waiting = max(span.start, result[-1].span.end if result else span.start), [*waiting, *tokens]
        if 0.001 < span.end - start < math.inf:
            result.append(Passage(Segment(start, span.end), waiting))
            waiting = []
    return [*result[:-1], *(last._replace(tokens=[*last.tokens, *waiting]) for last in result[-1:])]


def _add(aligned: AlignedSpeech, passage: Passage, words: Sequence[Word], placed: Sequence[PlacedWord]) -> None:
    confidence = confidences(placed)
    texts = (words[word.number].token.text for word in placed)
    aligned.words += map(AlignedWord, texts, placed, confidence)
    aligned.problems += word_problems(words, placed, confidence, passage.span)
    aligned.remarked += _remarked_gaps(passage, placed)


def _inside(word: PlacedWord, span: Segment) -> PlacedWord:
    """An edge that misses the passage's by a part of a frame is put on it, so that tiers share their boundaries."""
    start = span.start if word.start < span.start + 0.006 else word.start
    return word._replace(edges=[start, *word.edges[1:-1], span.end if word.end > span.end - 0.006 else word.end])


def _without_unspoken_asides(words: Sequence[Word], placed: Sequence[PlacedWord]) -> list[PlacedWord]:
    """What stands in round brackets counts as said only if it fits."""
    asides: dict[int, list[float]] = {}
    for word, confidence in zip(placed, confidences(placed), strict=True):
        asides.setdefault(words[word.number].token.aside, []).append(confidence)
    unspoken = {aside for aside, own in asides.items() if aside and np.mean(own) < DOUBTFUL_BELOW}
    return [word for word in placed if words[word.number].token.aside not in unspoken]


def _remarked_gaps(passage: Passage, placed: Sequence[PlacedWord]) -> Iterator[Segment]:
    tokens = [*passage.tokens, Token("", follows_remark=passage.ends_with_remark)]
    starts = [(-1, passage.span.start), *((word.number, word.end) for word in placed)]
    ends = [*((word.number, word.start) for word in placed), (len(tokens) - 1, passage.span.end)]
    for (before, start), (after, end) in zip(starts, ends, strict=True):
        has_remark = any(token.follows_remark for token in tokens[before + 1 : after + 1])
        if has_remark or any(token.aside for token in tokens[before + 1 : after]):
            yield Segment(start, end)
