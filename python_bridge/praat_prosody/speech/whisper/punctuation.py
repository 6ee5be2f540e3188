"""Where Whisper would punctuate the user's own words, as evidence of a break. Nothing is trained for this.

Whisper is made to read the words one by one, without the user's punctuation. After each, it gives its odds that a mark
comes next. It goes on in the style of what it has read, and would soon expect no marks at all. So wherever it favours
a mark or a capital, that is put in before it reads on.
"""

import re
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ... import progress
from ...annotations.speakers import merge_spans
from ...arrays import FloatArray, Seconds
from ...formats.audio.signal import SAMPLE_RATE, Signal
from ...formats.tiers import Segment
from ...formats.transcripts.cues import UNSPACED
from ..pauses import within
from .model import Whisper
from .network import WINDOW, Decoder, Heard

# Whisper is given this much speech at a time, and hears a little of what follows, so that no word seems to be the last.
_MOST_SPEECH, _AHEAD = 22.0, 2.5
_MOST_TOKENS = 220
# It gets this much of the pause on either side of the words. The rest, with any other speaker's turn, is cut out.
_MARGIN: Seconds = 0.4
# A mark is put in from these log odds: where the speech runs on, and at a pause of `_PAUSE`.
_MARK_ODDS, _MARK_ODDS_AT_PAUSE, _PAUSE = -1.0, -4.0, 0.25
# It is reminded of this many tokens of the speech before.
_PROMPT_TOKENS = 24
_LANGUAGES_TRIED = 3
_LONGEST_LABEL = 40
_EDGE_MARKS = re.compile(r"^[^\w']+|[^\w'\u0300-\u036f\u0900-\u0963\u0966-\u0dff-]+$")


class Punctuation(NamedTuple):
    """For each word, the log odds of a mark after it: with the `sound`, and by the `text` before it alone.

    `fit` is the mean log probability of the tokens of the words around it. It is low if Whisper cannot follow them.
    """

    sound: FloatArray
    text: FloatArray
    fit: FloatArray


class _Reading(NamedTuple):
    """The tokens that were read; and for each word, how many had been read at its end, and the log odds there."""

    tokens: list[int]
    ends: list[int]
    log_odds: list[float]
    fit: float


def hear_punctuation(
    whisper: Whisper, signal: Signal, words: Sequence[Segment], muted: Sequence[Segment] = ()
) -> Punctuation:
    """The evidence after each of these words. Other people speak in the `muted` spans."""
    network, vocabulary = whisper
    spellings = _spellings([word.label for word in words])
    pauses = [*(after.start - word.end for word, after in pairwise(words)), np.inf]
    language, prompt = None, ""
    sound, text, fit = np.zeros((3, len(words)))
    for part in progress.each(list(_parts(words, [len(vocabulary.tokens(word)) + 2 for word in spellings]))):
        ahead = [word for word in words[part.stop : part.stop + 20] if word.end <= words[part.stop - 1].end + _AHEAD]
        heard = network.encode(_sound_of([*words[part], *ahead], signal, muted))
        language = language or _language(whisper, heard, "".join(spellings[part]))
        reading = _read(whisper, heard, vocabulary.start(language, prompt), spellings[part], pauses[part])
        without_sound = Decoder(network, network.silence)
        states = without_sound.read(reading.tokens)[np.subtract(reading.ends, 1)]
        sound[part], fit[part] = reading.log_odds, reading.fit
        text[part] = [_log_odds(scores, whisper) for scores in without_sound.log_probabilities(states)]
        prompt = vocabulary.text(reading.tokens[-_PROMPT_TOKENS:]).strip()
    return Punctuation(sound, text, fit)


def _spellings(labels: Sequence[str]) -> list[str]:
    """The words as Whisper writes them: after a space, but for Chinese and Japanese; and not all in capitals."""
    words = [_EDGE_MARKS.sub("", label[:_LONGEST_LABEL]).replace("_", " ") or "x" for label in labels]
    if "".join(words).isupper():
        words = [word.lower() for word in words]
    is_unspaced = [UNSPACED.search(word) is not None for word in words]
    follows_unspaced = [False, *is_unspaced[:-1]]
    return [
        word if unspaced or after_unspaced else f" {word}"
        for word, unspaced, after_unspaced in zip(words, is_unspaced, follows_unspaced, strict=True)
    ]


def _parts(words: Sequence[Segment], token_counts: Sequence[int]) -> Iterator[slice]:
    """The words that Whisper hears together. A part ends at the longest pause of its second half."""
    pauses = np.array([*(after.start - word.end for word, after in pairwise(words)), np.inf])
    seconds = np.cumsum([0, *([word.duration for word in words] + pauses.clip(0, 2 * _MARGIN))])
    tokens = np.cumsum([0, *token_counts])
    first = 0
    while first < len(words):
        limits = (
            np.searchsorted(seconds, seconds[first] + _MOST_SPEECH),
            np.searchsorted(tokens, tokens[first] + _MOST_TOKENS),
        )
        latest = min(max(int(min(limits)) - 1, first + 1), len(words))
        stop = latest - int(np.argmax(pauses[(first + latest) // 2 : latest][::-1]))
        yield slice(first, stop)
        first = stop


def _sound_of(words: Sequence[Segment], signal: Signal, muted: Sequence[Segment]) -> FloatArray:
    """The samples of these words, without the middle of long pauses."""

    def sample_at(time: Seconds) -> int:
        return round((time - signal.start) * SAMPLE_RATE)

    pieces = []
    for span in merge_spans([Segment(word.start - _MARGIN, word.end + _MARGIN) for word in words]):
        first = sample_at(span.start)
        pieces.append(signal.excerpt(first, sample_at(min(span.end, span.start + WINDOW))))
        for other in within(muted, span):
            pieces[-1][sample_at(other.start) - first : sample_at(other.end) - first] = 0
    return np.concatenate(pieces)[: round(WINDOW * SAMPLE_RATE)]


def _language(whisper: Whisper, heard: Heard, text: str) -> str:
    """Of the languages that the sound makes likeliest, the one in which Whisper finds this text likeliest."""
    probabilities, tokens = whisper.languages(heard), whisper.vocabulary.tokens(text)[:_PROMPT_TOKENS]
    likeliest = sorted(probabilities, key=lambda code: -probabilities[code])[:_LANGUAGES_TRIED]

    def log_probability(code: str) -> float:
        decoder = Decoder(whisper.network, heard)
        states = decoder.read([*whisper.vocabulary.start(code), *tokens[:-1]])[-len(tokens) :]
        return float(
            decoder.log_probabilities(states)[np.arange(len(tokens)), tokens].sum() + np.log(probabilities[code])
        )

    return likeliest[0] if probabilities[likeliest[0]] > 0.9 else max(likeliest, key=log_probability)


def _read(
    whisper: Whisper, heard: Heard, start: Sequence[int], spellings: Sequence[str], pauses: Sequence[Seconds]
) -> _Reading:
    """Have Whisper read the words after its `start` tokens, and put in the marks and capitals that it favours."""
    vocabulary, decoder = whisper.vocabulary, Decoder(whisper.network, heard)
    tokens, states, ends, of_words = list[int](), list[FloatArray](), list[int](), list[int]()

    def read(more: Sequence[int]) -> None:
        tokens.extend(more)
        states.extend(decoder.read(more))

    read(start)
    for spelling, pause_before in zip(spellings, [None, *pauses], strict=False):
        forms = vocabulary.tokens(spelling), vocabulary.tokens(_capitalised(spelling))
        firsts = [form[0] for form in forms]
        if pause_before is not None and (mark := _mark(whisper, decoder, states[-1], firsts, pause_before)):
            read(mark)
        word = forms[int(np.argmax(decoder.scores(states[-1], firsts)))]
        of_words += range(len(tokens), len(tokens) + len(word))
        read(word)
        ends.append(len(tokens))
    # Row 0 is for what follows the start.
    scores, offset = decoder.log_probabilities(np.array(states[len(start) - 1 :])), len(start)
    fit = np.mean([scores[place - offset, tokens[place]] for place in of_words])
    return _Reading(tokens, ends, [_log_odds(scores[end - offset], whisper) for end in ends], float(fit))


def _mark(whisper: Whisper, decoder: Decoder, state: FloatArray, following: list[int], pause: Seconds) -> list[int]:
    """The token of the mark to put in after a word, if any. The next word begins with one of the `following` tokens."""
    marks, least = whisper.vocabulary.punctuation, _MARK_ODDS_AT_PAUSE if pause >= _PAUSE else _MARK_ODDS
    scores = decoder.scores(state, marks)
    # The odds against the next word alone are quickly found, and are never less than those against all tokens.
    if np.logaddexp.reduce(scores) - decoder.scores(state, following).max() <= least:
        return []
    return [int(marks[np.argmax(scores)])] if _log_odds(decoder.log_probabilities(state), whisper) > least else []


def _capitalised(spelling: str) -> str:
    return re.sub(r"\S", lambda letter: letter[0].upper(), spelling, count=1)


def _log_odds(scores: FloatArray, whisper: Whisper) -> float:
    """The log odds of any mark of punctuation, from the log probabilities of all tokens."""
    probability = float(np.clip(np.exp(scores[whisper.vocabulary.punctuation].astype(float)).sum(), 1e-7, 1 - 1e-4))
    return float(np.log(probability / (1 - probability)))
