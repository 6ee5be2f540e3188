"""Having Whisper write the text of one stretch of speech, a token at a time."""

import math
from typing import NamedTuple

import numpy as np

from ...arrays import Seconds
from ...speech.whisper.model import Whisper
from ...speech.whisper.network import Decoder, Heard

# Nobody says more tokens than this in a second, in any script.
_MOST_TOKENS_PER_SECOND = 25
# Whisper is in a loop if its last tokens are one phrase so many times over, and so many tokens in all.
_LOOP_REPEATS, _LOOP_TOKENS = 4, 14
# There was no speech if Whisper thinks that likelier than the first, and its tokens have a lower mean log probability
# than the second (Radford et al. 2023, section 4.5).
_NO_SPEECH, _POOR_TEXT = 0.6, -1.0


class Decoded(NamedTuple):
    """The tokens of a text, each with its probability. If `has_looped`, the text breaks off where the loop began."""

    tokens: list[int]
    probabilities: list[float]
    has_looped: bool = False


def decode(whisper: Whisper, heard: Heard, language: str, duration: Seconds) -> Decoded:
    """The text that comes of always taking the likeliest token. Remarks such as "[music]" are ruled out."""
    vocabulary, decoder = whisper.vocabulary, Decoder(whisper.network, heard)
    start = vocabulary.start(language)
    after_start, scores = decoder.log_probabilities(decoder.read(start)[[0, -1]])
    most = min(math.ceil(_MOST_TOKENS_PER_SECOND * (duration + 1)), whisper.network.longest_text - len(start))
    tokens, log_probabilities = list[int](), list[float]()
    while (token := _likeliest(scores, whisper)) != vocabulary.end:
        tokens.append(token)
        log_probabilities.append(float(scores[token]))
        if (repeated := repeated_tokens(tokens)) or len(tokens) == most:
            kept = len(tokens) - repeated
            return Decoded(tokens[:kept], np.exp(log_probabilities[:kept]).tolist(), has_looped=True)
        scores = decoder.log_probabilities(decoder.read([token])[0])
    if tokens and math.exp(after_start[vocabulary.no_speech]) > _NO_SPEECH and np.mean(log_probabilities) < _POOR_TEXT:
        return Decoded([], [])
    return Decoded(tokens, np.exp(log_probabilities).tolist())


def _likeliest(scores: np.ndarray, whisper: Whisper) -> int:
    allowed = whisper.vocabulary.spoken
    return int(allowed[np.argmax(scores[allowed])])


def repeated_tokens(tokens: list[int]) -> int:
    """How many of the last tokens only repeat a phrase in a loop; 0 if there is no loop."""
    for length in range(1, len(tokens) // _LOOP_REPEATS + 1):
        repeats = max(_LOOP_REPEATS, math.ceil(_LOOP_TOKENS / length))
        if tokens[-length * repeats :] == tokens[-length:] * repeats:
            return length * (repeats - 1)
    return 0
