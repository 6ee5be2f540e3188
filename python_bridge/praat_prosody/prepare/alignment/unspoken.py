"""Which words of a text were not said, of those that may not have been: words in brackets, and fillers."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from itertools import groupby

import numpy as np

from ...annotations.word_forms import FILLER, disfluencies
from ...formats.transcripts.cues import is_about_sound
from .confidence import COMMENT, Mismatch, confidences, is_audible, wrong_word_odds
from .decoding.phone_times import PlacedWord
from .decoding.viterbi import Word

# Words in brackets that can be heard, and have less than this mean confidence, were a comment.
_LEAST_CONFIDENCE = 0.2
# A comment is reported if there are this many frames of speech in its place.
_SPEECH_FRAMES = 12
# In seconds. Of ROG's fillers, 2% are shorter. Of fillers that were added to TIMIT's texts, 2% get more time.
_SHORTEST_FILLER = 0.15
# These are fillers in English, and short words in other languages.
_WORDS_ELSEWHERE = ("er", "um", "em", "am", "ah", "eh")


def comments(words: Sequence[Word], placed: Sequence[PlacedWord]) -> set[int]:
    """The asides that were placed, but only in part or with a poor fit."""
    sizes = Counter(word.token.aside for word in words if word.token.aside)
    if not (sizes and placed):
        return set()
    places: dict[int, list[int]] = defaultdict(list)
    for place, word in enumerate(placed):
        places[words[word.number].token.aside].append(place)
    wrong_odds = wrong_word_odds(words, placed)
    confidence = np.array(confidences(placed, wrong_odds))

    def is_comment(aside: int) -> bool:
        own = places[aside]
        is_doubtful = confidence[own].mean() < _LEAST_CONFIDENCE and is_audible([placed[place] for place in own])
        is_partial = 2 * len(own) < sizes[aside] or (len(own) < sizes[aside] and wrong_odds[own].max() > 0)
        return is_partial or wrong_odds[own].mean() > 0 or is_doubtful

    return {aside for aside in sizes if aside in places and is_comment(aside)}


def comments_on_speech(words: Sequence[Word], placed: Sequence[PlacedWord]) -> Iterator[Mismatch]:
    """The words in brackets that were left out although there is speech in their place, and they name no sound."""
    spoken_asides = {0, *(words[word.number].token.aside for word in placed)}
    for before, after in zip([None, *placed], [*placed, None], strict=True):
        left_out = words[before.number + 1 if before else 0 : after.number if after else len(words)]
        speech = max(before.speech_beside[1] if before else 0, after.speech_beside[0] if after else 0)
        times = [*([before.end] if before else []), *([after.start] if after else [])]
        for aside, group in groupby((word.token for word in left_out), key=lambda token: token.aside):
            tokens = list(group)
            names_sound = any(is_about_sound(token.text) for token in tokens)
            if aside not in spoken_asides and speech >= _SPEECH_FRAMES and not names_sound:
                yield Mismatch(
                    COMMENT, times[0], times[-1], " ".join(token.text for token in tokens), tokens[0].speaker
                )


def squeezed_fillers(words: Sequence[Word], placed: Sequence[PlacedWord], is_english: bool) -> set[int]:
    """The numbers of the fillers that are too short to be any. They are so like other sounds that they fit anywhere."""
    kinds = disfluencies([word.token.text for word in words])
    return {
        word.number
        for before, word, after in zip(placed, placed[1:], placed[2:], strict=False)
        if kinds[word.number] == FILLER and after.start - before.end < _SHORTEST_FILLER
        if is_english or words[word.number].token.text.lower() not in _WORDS_ELSEWHERE
    }
