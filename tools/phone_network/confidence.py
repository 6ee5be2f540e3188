"""Fit the weights of a word's confidence, for `prepare/alignment/confidence.py`, after the network has been rebuilt.

python -m tools.phone_network.confidence VOICES.tar

The open recordings are degraded, and aligned with their true text and with faulty ones. A word is right if it lies
within 0.1 s of where it does in the clean recording with the right text. The odds of a wrong word are fitted to
the words that were put in, against those of the true text.
"""

import sys
import tempfile
from collections.abc import Iterator, Sequence
from itertools import pairwise
from pathlib import Path

import numpy as np
from sklearn.linear_model import LogisticRegression

from praat_prosody.arrays import FloatArray
from praat_prosody.formats.audio.signal import Signal
from praat_prosody.formats.tiers import Segment
from praat_prosody.prepare.alignment.acoustics.frame_scores import FrameScores, score_frames
from praat_prosody.prepare.alignment.confidence import (
    CONFIDENCE_WEIGHTS,
    WRONG_WORD_WEIGHTS,
    confidence_cues,
    wrong_word_cues,
)
from praat_prosody.prepare.alignment.decoding.viterbi import Word
from praat_prosody.prepare.alignment.passages import AlignedWord, Passage, align_passages
from praat_prosody.prepare.alignment.text.languages import SPELLING, find_language
from praat_prosody.prepare.alignment.text.pronunciations import Pronouncer
from praat_prosody.prepare.alignment.text.tokens import Token, tokenise

from ..shipped_models.degrading import Random, degrade
from ..shipped_models.voices import Sentence, festvox_sentences, learner_sentences, prompt_sentences

# The network knows these voices and languages. Read letter by letter, these fit as badly as one that it does not.
_SPELLED_PLAINLY = ("es-419", "it", "ru")
CONFIDENCE, WRONG_WORD = "CONFIDENCE_WEIGHTS", "WRONG_WORD_WEIGHTS"


def _aligned(scores: FrameScores, tokens: list[Token], language: str) -> list[AlignedWord]:
    passage = Passage(Segment(scores.start, scores.time_of(len(scores.speech))), tokens)
    return align_passages(scores, [passage], Pronouncer(find_language(language))).words


def examples(sentence: Sentence, other: Sentence, random: Random) -> Iterator[tuple[str, FloatArray, bool]]:
    """The name of some weights, a word's cues for them and its class, in alignments with true and faulty texts.

    The `other` sentence supplies the wrong words and the babble.
    """
    signal = sentence.recording.signal()
    said, foreign = tokenise(sentence.text)[0], tokenise(other.text)[0]
    truth = _aligned(score_frames(signal), said, sentence.language)
    talkers = [other.recording.signal().samples]
    degraded = degrade(signal.samples.astype(float), talkers, random, severity=random.uniform(0, 2)).samples
    scores = score_frames(Signal(degraded, signal.start))
    at = int(random.integers(len(said)))
    language = SPELLING if sentence.language in _SPELLED_PLAINLY and random.random() < 0.6 else sentence.language
    word = foreign[int(random.integers(len(foreign)))]
    replaced = [*said[:at], word, *said[at + 1 :]]
    added = [*said[:at], word, *said[at:]]
    left_out = [*said[:at], *said[at + 1 :]]
    texts = [said, replaced, added, left_out]
    if random.random() < 0.4:
        texts.append(foreign)
    for tokens in texts:
        if words := _aligned(scores, tokens, language):
            cues = np.column_stack(list(confidence_cues([word.placed for word in words]).values()))
            yield from ((CONFIDENCE, row, _is_among(one, truth)) for row, one in zip(cues, words, strict=True))
            placed = [one.placed for one in words]
            cues = np.column_stack(list(wrong_word_cues([Word(token, []) for token in tokens], placed).values()))
            for row, one in zip(cues, placed, strict=True):
                is_put_in = (tokens is replaced or tokens is added) and one.number == at and word.text != said[at].text
                if tokens is said or is_put_in:
                    yield WRONG_WORD, row, is_put_in


def _is_among(word: AlignedWord, truth: Sequence[AlignedWord]) -> bool:
    """Whether `truth` has the same word with both edges within 0.1 s."""
    errors = (
        max(abs(other.placed.start - word.placed.start), abs(other.placed.end - word.placed.end)) for other in truth
    )
    return any(true.text == word.text and error <= 0.1 for true, error in zip(truth, errors, strict=True))


def main(archive: Path) -> None:
    """Print the weights, as Python. `archive` is the tar archive of speechocean762."""
    random = np.random.default_rng(0)
    with tempfile.TemporaryDirectory() as folder:
        sources = [learner_sentences(archive, Path(folder))[::5], festvox_sentences()[1::16], prompt_sentences()[::6]]
        pairs = [pair for source in sources for pair in pairwise(source) if pair[0].language == pair[1].language]
        found = [example for pair in pairs for example in examples(*pair, random)]
    for name, old_weights in ((CONFIDENCE, CONFIDENCE_WEIGHTS), (WRONG_WORD, WRONG_WORD_WEIGHTS)):
        cues, classes = zip(*(example[1:] for example in found if example[0] == name), strict=True)
        weights = LogisticRegression(C=10, fit_intercept=False, max_iter=1000).fit(cues, classes).coef_[0]
        print(name, "=", dict(zip(old_weights, weights.round(2).tolist(), strict=True)))


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    main(Path(sys.argv[1]))
