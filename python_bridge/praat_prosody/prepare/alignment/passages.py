"""Aligning a text: a passage at a time, each within its own stretch of the recording."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from ... import progress
from ...annotations.aligned_tiers import DOUBTFUL_BELOW
from ...annotations.speakers import merge_spans
from ...arrays import IntArray
from ...formats.tiers import Mark, Segment
from ...formats.transcripts.cues import TimedText
from .acoustics.frame_scores import FrameScores
from .confidence import Mismatch, confidences, word_problems, wrong_word_odds
from .decoding.phone_times import PlacedWord, Placer
from .decoding.search import locate
from .decoding.viterbi import PathOptions, Word, best_path
from .overlaps import overlap_spans, paired_overlaps
from .text.conventions import Notation
from .text.languages import Language
from .text.pronunciations import Pronouncer
from .text.tokens import Token, tokenise
from .text.unspaced import splitter_for
from .unspoken import comments, comments_on_speech, squeezed_fillers

# In a dialogue, a speaker with rough times is searched for only this near them, in seconds.
_TURN_MARGIN = 1.0


class Passage(NamedTuple):
    """Words that lie in `span`, one after another."""

    span: Segment
    tokens: list[Token]
    ends_with_remark: bool = False


class AlignedWord(NamedTuple):
    """A word, with its phones and times, and a confidence from 0 to 1. `written` has the user's marks too."""

    text: str
    placed: PlacedWord
    confidence: float
    written: str = ""
    speaker: str = ""


@dataclass(eq=False, repr=False)
class AlignedSpeech:
    """One speaker's alignment. `remarked` are the gaps between words at which the transcript has a remark.

    Only a text that Whisper has recognised has `utterances`.
    """

    words: list[AlignedWord] = field(default_factory=list)
    problems: list[Mismatch] = field(default_factory=list)
    remarked: list[Segment] = field(default_factory=list)
    utterances: list[Mark] = field(default_factory=list)


def passages_of(
    cues: Sequence[TimedText],
    language: Language,
    notation: Notation,
    span: Segment,
    *,
    are_exact: bool,
    are_words: bool,
) -> list[Passage]:
    """Cut cues (utterances, subtitles or timed words) into tokens, and group those into passages.

    If the times `are_exact`, each cue is a passage. Otherwise one passage covers `span`, and its words have their
    cues' rough times. `are_words` tells that each cue is a single word.
    """
    separator = " " if are_words else "\n"
    splitter = splitter_for(language, separator.join(cue.text for cue in cues))
    parts = [(cue, *tokenise(cue.text, splitter, notation)) for cue in cues]
    if are_exact:
        return [Passage(Segment(cue.start, cue.end), tokens, has_remark) for cue, tokens, has_remark in parts]
    tokens = list[Token]()
    # A remark at the end of a cue stands before the next cue's first word.
    remark_before = False
    asides = overlaps = 0  # how many the cues before have had
    for cue, cue_tokens, has_remark in parts:
        for place, token in enumerate(cue_tokens):
            token = token._replace(
                aside=token.aside and token.aside + asides, overlap=token.overlap and token.overlap + overlaps
            )
            if place == 0 and remark_before:
                token = token._replace(follows_remark=True)
            tokens.append(token._replace(start=cue.start, end=cue.end, speaker=cue.speaker))
        asides += max((token.aside for token in cue_tokens), default=0)
        overlaps += max((token.overlap for token in cue_tokens), default=0)
        remark_before = has_remark or (remark_before and not cue_tokens)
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
    """Find each word roughly, time its phones, and estimate its confidence.

    The passages are one speaker's; or there is one, with the turns of several.
    """
    passage_frames = [frames_of(frame_scores, passage, has_other_speakers=has_other_speakers) for passage in passages]
    placer = Placer(frame_scores, np.concatenate([np.zeros(0, int), *passage_frames]))
    aligned, is_english = AlignedSpeech(), pronouncer.language.base_code == "en"
    for passage, frames in progress.each(list(zip(passages, passage_frames, strict=True))):
        tokens, partners = paired_overlaps(passage.tokens)
        passage = passage._replace(tokens=tokens)
        words = list(map(Word, tokens, pronouncer.pronounce(tokens)))
        placed = _placed(frame_scores, placer, frames, passage, words, is_english)
        _add_passage(aligned, passage, words, placed)
        # What was not said after the other speaker's words was said during them.
        answers = list(overlap_spans(tokens, partners, placed))
        sought = {" ".join(tokens[number].text for number in numbers) for numbers, _ in answers}
        aligned.problems += [problem for problem in comments_on_speech(words, placed) if problem.text not in sought]
        for numbers, span in answers:
            during = Passage(span, [tokens[number]._replace(aside=0) for number in numbers])
            own = [
                Word(token, words[number].pronunciations) for token, number in zip(during.tokens, numbers, strict=True)
            ]
            within = frame_scores.frames_between(span.start, span.end)
            _add_passage(aligned, during, own, _placed(frame_scores, placer, within, during, own, is_english))
    return aligned


def _placed(
    frame_scores: FrameScores,
    placer: Placer,
    frames: IntArray,
    passage: Passage,
    words: Sequence[Word],
    is_english: bool,
) -> list[PlacedWord]:
    """The passage's words that are found in `frames`, with their times.

    An aside that fits poorly was a comment, and a filler with hardly any time was not said there. Both have taken their
    neighbours' sound, so those are placed again.
    """

    def place(chosen: Sequence[Word]) -> list[PlacedWord]:
        progress.stage(0.0, 0.4)
        searched, steps = locate(frame_scores, frames, chosen)
        progress.stage(0.4, 1.0)
        return [_snapped_to_span(word, passage.span) for word in placer.place(searched, chosen, steps)]

    placed = place(words)
    asides, squeezed = comments(words, placed), squeezed_fillers(words, placed, is_english)
    if not (asides or squeezed):
        return placed
    numbers = [number for number, word in enumerate(words) if word.token.aside not in asides and number not in squeezed]
    return [word._replace(number=numbers[word.number]) for word in place([words[number] for number in numbers])]


def align_within_words(frame_scores: FrameScores, passages: Sequence[Passage], pronouncer: Pronouncer) -> AlignedSpeech:
    """Find only the phones, for --keep-word-times.

    Each passage is one word, whose edges stay. It may be spelled as several, as "New York".
    """
    aligned = AlignedSpeech(remarked=[passage.span for passage in passages if not passage.tokens])
    spoken = _without_overlaps([passage for passage in passages if passage.tokens])
    if not spoken:
        return aligned
    tokens = [
        Token(" ".join(token.text for token in tokens), written=" ".join(token.written for token in tokens))
        for _, tokens, _ in spoken
    ]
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
    wrong_odds = wrong_word_odds(words, placed)
    confidence = confidences(placed, wrong_odds)
    for word, value in zip(placed, confidence, strict=True):
        token = words[word.number].token
        aligned.words.append(AlignedWord(token.text, word, value, token.written, token.speaker))
    # A doubtful word in brackets may be a comment after all.
    is_aside = np.array([words[word.number].token.aside > 0 for word in placed], bool)
    is_wrong = (wrong_odds > 0) | (is_aside & np.less(confidence, DOUBTFUL_BELOW))
    aligned.problems += word_problems(words, placed, confidence, is_wrong, passage.span)
    aligned.remarked += _remarked_gaps(passage, placed)


def _snapped_to_span(word: PlacedWord, span: Segment) -> PlacedWord:
    """An edge that misses the passage's by a part of a frame is put on it, so that tiers share their boundaries."""
    start = span.start if word.start < span.start + 0.006 else word.start
    end = span.end if word.end > span.end - 0.006 else word.end
    return word._replace(edges=[start, *word.edges[1:-1], end])


def _remarked_gaps(passage: Passage, placed: Sequence[PlacedWord]) -> Iterator[Segment]:
    """The gaps around the placed words in which the transcript has a remark, or an aside that was left out."""
    tokens = [*passage.tokens, Token("", follows_remark=passage.ends_with_remark)]
    starts = [(-1, passage.span.start), *((word.number, word.end) for word in placed)]
    ends = [*((word.number, word.start) for word in placed), (len(tokens) - 1, passage.span.end)]
    for (before, start), (after, end) in zip(starts, ends, strict=True):
        has_remark = any(token.follows_remark for token in tokens[before + 1 : after + 1])
        if has_remark or any(token.aside for token in tokens[before + 1 : after]):
            yield Segment(start, end)
