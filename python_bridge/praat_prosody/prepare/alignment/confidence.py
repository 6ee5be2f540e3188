"""How far each word can be trusted, and where the text and the speech disagree."""

from collections.abc import Iterator, Sequence
from itertools import groupby, pairwise
from typing import NamedTuple

import numpy as np

from ...annotations.aligned_tiers import DOUBTFUL_BELOW
from ...annotations.speakers import merge_spans
from ...arrays import BoolArray, FloatArray, Seconds, runs, smooth, windows
from ...formats.audio.signal import FRAME_STEP
from ...formats.tiers import Segment
from .acoustics.frame_scores import PEAK_FRAMES, FrameScores
from .decoding.phone_times import PlacedWord
from .decoding.viterbi import Word
from .text.pronunciations import NOT_KNOWN

# The kinds of `Mismatch`, as the user reads them.
UNTRANSCRIBED, UNSPOKEN, MISFIT, UNREADABLE = "not in the transcript", "not spoken", "does not fit", "cannot be read"
WRONG_TRANSCRIPT, WRONG_LANGUAGE, COMMENT = "wrong transcript", "wrong language", "taken for a comment"
UNSURE = "unsure recognition"

# The log odds that a word is right, as a weighted sum of these cues. `python -m tools.phone_network.confidence` fits
# them to open recordings with faulty texts. `confidence_cues` explains each.
CONFIDENCE_WEIGHTS = {
    "constant": -7.73,
    "fit": 4.89,
    "fit_nearby": 2.05,
    "fit_around": 9.23,
    "information": 1.15,
    "objections": -0.5,
    "unknown_sides": -1.43,
}
# The network has learned from those recordings, and fits other speakers and languages less well. This much is added for
# that, going by the test corpora.
UNSEEN_SPEECH_OFFSET = 2.0
# The log odds that the text has the wrong word, fitted by the same command. `wrong_word_cues` explains each.
WRONG_WORD_WEIGHTS = {
    "constant": 0.37,
    "network": -0.46,
    "sphinx": -0.16,
    "network_mean": -0.2,
    "network_around": -0.33,
    "network_beside": -0.21,
    "fit": -1.8,
    "phones": -0.25,
    "information": -1.34,
    "speech_beside": 0.32,
}
# These are added, going by the test corpora. Wrong words are rarer than in that training, and people swallow short
# words more than its readers do. With them, about one correct sentence in thirty has a word with log odds over 0.
UNSEEN_SPEECH_WEIGHTS = {"constant": -7.1, "phones": 1.8, "speech_beside": 0.3}
# A run of this many doubtful words is reported if together they fit worse than the second, and can be heard.
_LONG_RUN, _POOR_FIT, _LEAST_AUDIBLE = 3, 0.1, 1.0
# Where noise hides them, they are reported if their phones have fewer seconds than this on average.
_QUICKEST_PHONE = 0.052
# A better fit than this shows only that the voice and the language are like those that the network knows.
_GOOD_FIT = 0.5
# This is added to the score that is expected of words, so that a very short word cannot be very wrong.
_LEAST_INFORMATION = 12.0
# More frames of speech than this beside a word are words that the text lacks, and count no more against it.
_MOST_SPEECH_BESIDE = 30.0
# Speech outside the words is reported from this many seconds on.
_SHORTEST_UNTRANSCRIBED = 0.3
# It is reported in one piece across pauses of up to this many seconds.
_LONGEST_PAUSE_INSIDE = 2.0
# Its voice must have this share of the power.
_LEAST_VOICE_SHARE = 0.15


class Mismatch(NamedTuple):
    """A stretch in which text and speech disagree. `text` has the words that it is about.

    Words that were not spoken have the time at which they were expected.
    """

    kind: str
    start: Seconds
    end: Seconds
    text: str = ""
    speaker: str = ""


def fit_of(words: Sequence[PlacedWord]) -> float:
    """The share of the expected score that these words reach: about 0.7 if they are right, and 0 or less if not."""
    return sum(word.score for word in words) / (sum(word.information for word in words) + _LEAST_INFORMATION)


def confidence_cues(placed: Sequence[PlacedWord]) -> dict[str, FloatArray]:
    """For each name in `CONFIDENCE_WEIGHTS`, that cue's value for each word.

    The `fit_of` is taken of the word itself, of 2 words on either side, and of 10. A word with no neighbours stands
    in for them itself.
    """

    def fit_around(reach: int) -> FloatArray:
        fits = []
        for i in range(len(placed)):
            neighbours = [*placed[max(i - reach, 0) : i], *placed[i + 1 : i + 1 + reach]]
            fits.append(fit_of(neighbours or placed))
        return np.clip(fits, -1, _GOOD_FIT)

    return {
        "constant": np.ones(len(placed)),
        "fit": np.clip([fit_of([word]) for word in placed], -1, _GOOD_FIT),
        "fit_nearby": fit_around(2),
        "fit_around": fit_around(10),
        "information": np.array([_information_per_frame([word]) for word in placed]),
        "objections": np.minimum([word.objections / 20 for word in placed], 3),
        "unknown_sides": np.array([word.unknown_sides for word in placed]),
    }


def wrong_word_cues(words: Sequence[Word], placed: Sequence[PlacedWord]) -> dict[str, FloatArray]:
    """For each name in `WRONG_WORD_WEIGHTS`, that cue's value for each placed word.

    `network` and `sphinx` tell how much better its phones fit than those of the 10 words on either side, so that a
    voice or a language that the models do not know raises no alarm. `network_beside` is the same for the two phones on
    either side, which a wrong word pushes out of place. A word that is too short leaves `speech_beside` it.
    """
    rows = []
    for place, word in enumerate(placed):
        before, after = placed[max(place - 10, 0) : place], placed[place + 1 : place + 11]
        around = [*before, *after] or [word]
        network, sphinx = (
            [fit for w in around for fit in w.network_fits],
            [fit for w in around for fit in w.sphinx_fits],
        )
        # Where there are few phones around, the network is expected to fit as it usually does.
        usual_network, usual_sphinx = sum(network) / (len(network) + 4), sum(sphinx) / max(len(sphinx), 1)
        beside = [*(before[-1].network_fits[-2:] if before else ()), *(after[0].network_fits[:2] if after else ())]
        following = words[word.number + 1 : word.number + 2]
        # A remark explains the speech beside a word.
        is_open = [not words[word.number].token.follows_remark, not any(w.token.follows_remark for w in following)]
        count = len(word.phones)
        rows.append(
            {
                "constant": 1.0,
                "network": sum(fit - usual_network for fit in word.network_fits) / count**0.5,
                "sphinx": sum(fit - usual_sphinx for fit in word.sphinx_fits) / count**0.5,
                "network_mean": sum(word.network_fits) / count,
                "network_around": usual_network,
                "network_beside": sum(fit - usual_network for fit in beside) / 2,
                "fit": min(max(fit_of([word]), -1), 1),
                "phones": np.log(count),
                "information": _information_per_frame([word]),
                "speech_beside": min(np.dot(word.speech_beside, is_open), _MOST_SPEECH_BESIDE) ** 0.5,
            }
        )
    return {name: np.array([row[name] for row in rows]) for name in WRONG_WORD_WEIGHTS}


def is_audible(words: Sequence[PlacedWord]) -> bool:
    """Whether the sound at these words tells which phones it has, and is not hidden by noise."""
    return _information_per_frame(words) > _LEAST_AUDIBLE


def _information_per_frame(words: Sequence[PlacedWord]) -> float:
    """From 0 where noise hides the words, to 2.5 where they are clear."""
    frames = max(sum(word.end - word.start for word in words) / FRAME_STEP, 1)
    return min(sum(word.information for word in words) / frames, 2.5)


def wrong_word_odds(words: Sequence[Word], placed: Sequence[PlacedWord]) -> FloatArray:
    """For each placed word, the log odds that something else was said."""
    cues = wrong_word_cues(words, placed)
    weights = [WRONG_WORD_WEIGHTS[name] + UNSEEN_SPEECH_WEIGHTS.get(name, 0.0) for name in cues]
    return np.array(weights) @ np.array(list(cues.values()))


def confidences(placed: Sequence[PlacedWord], wrong_odds: FloatArray) -> list[float]:
    """The chance that each word was said, and about where it was put. That of a word which cannot be read is 0.

    `wrong_odds` are the words' `wrong_word_odds`.
    """
    if not placed:
        return []
    cues = confidence_cues(placed)
    log_odds = UNSEEN_SPEECH_OFFSET + sum(CONFIDENCE_WEIGHTS[name] * cue for name, cue in cues.items())
    has_pronunciation = np.array([word.phones != NOT_KNOWN for word in placed])
    return (has_pronunciation / (1 + np.exp(np.maximum(-log_odds, wrong_odds)))).round(2).tolist()


def word_problems(
    words: Sequence[Word], placed: Sequence[PlacedWord], confidence: Sequence[float], is_wrong: BoolArray, span: Segment
) -> Iterator[Mismatch]:
    """The words of one passage that were not spoken, that do not fit, and that have no pronunciation.

    A doubtful word is reported if it or a doubtful neighbour `is_wrong`, or if it is one of many.
    """
    spoken_asides = {0, *(words[word.number].token.aside for word in placed)}
    numbers = [-1, *(word.number for word in placed), len(words)]
    for place, (before, after) in enumerate(pairwise(numbers)):
        missing = (word.token for word in words[before + 1 : after] if word.token.aside in spoken_asides)
        for speaker, tokens in groupby(missing, key=lambda token: token.speaker):
            start = placed[place - 1].end if place else span.start
            end = placed[place].start if place < len(placed) else span.end
            yield Mismatch(UNSPOKEN, start, end, " ".join(token.text for token in tokens), speaker)
    is_poor = (np.array(confidence) < DOUBTFUL_BELOW) | is_wrong
    # In a stretch of wrong text, a word or two fit by chance. They count as poor if two on either side are.
    for first, stop in runs(~is_poor):
        around = [*is_poor[max(first - 2, 0) : first], *is_poor[stop : stop + 2]]
        is_poor[first:stop] = stop - first <= 2 and sum(around) == 4
    for first, stop in runs(is_poor):
        run = placed[first:stop]
        is_squeezed = sum(w.end - w.start for w in run) < _QUICKEST_PHONE * sum(len(w.phones) for w in run)
        is_wrong_stretch = len(run) >= _LONG_RUN and fit_of(run) < _POOR_FIT and (is_audible(run) or is_squeezed)
        is_poor[first:stop] = is_wrong_stretch or is_wrong[first:stop].any()

    def problem_at(place: int) -> str:
        if placed[place].phones == NOT_KNOWN:
            return UNREADABLE
        return MISFIT if is_poor[place] else ""

    speakers = [words[word.number].token.speaker for word in placed]
    for (kind, speaker), places in groupby(range(len(placed)), lambda place: (problem_at(place), speakers[place])):
        if kind:
            stretch = [placed[place] for place in places]
            text = " ".join(words[word.number].token.text for word in stretch)
            yield Mismatch(kind, stretch[0].start, stretch[-1].end, text, speaker)


def untranscribed_speech(frame_scores: FrameScores, span: Segment, explained: Sequence[Segment]) -> list[Mismatch]:
    """The speech in `span` outside the `explained` stretches: words, and what the transcript's remarks stand for."""
    times = frame_scores.time_of(np.arange(len(frame_scores.speech)) + 0.5)
    edges = [time for stretch in merge_spans(explained) for time in (stretch.start, stretch.end)]
    # A time outside those stretches has an even number of their edges before it.
    is_free = (np.searchsorted(edges, times) % 2 == 0) & (times >= span.start) & (times <= span.end)
    # Frames beside a loud word are not faint either. So a frame counts as loud only if none around it is faint.
    is_loud = windows(frame_scores.faintness, PEAK_FRAMES).max(axis=1) < 0.5
    problems = []
    for first, stop in runs(is_free):
        speech = frame_scores.speech[first:stop] * (frame_scores.voice_share[first:stop] > _LEAST_VOICE_SHARE)
        speech *= frame_scores.faintness[first:stop] < 0.5
        bursts = [
            Segment(float(times[first + a]) - FRAME_STEP / 2, float(times[first + b - 1]) + FRAME_STEP / 2)
            for a, b in runs(smooth(speech, 15) > 0.5)
            if (b - a) * FRAME_STEP >= _SHORTEST_UNTRANSCRIBED and is_loud[first + a : first + b].any()
        ]
        problems += [
            Mismatch(UNTRANSCRIBED, stretch.start, stretch.end)
            for stretch in merge_spans(bursts, _LONGEST_PAUSE_INSIDE)
        ]
    return problems
