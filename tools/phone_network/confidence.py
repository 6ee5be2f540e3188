"""Fit the weights of a word's confidence, for `prepare/alignment/confidence.py`, after the network has been rebuilt.

python -m tools.phone_network.confidence VOICES.tar

The open recordings are degraded, and aligned with their true text and with faulty ones. A word is right if it lies
within 0.1 s of where it does in the clean recording with the right text.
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
from praat_prosody.prepare.alignment.confidence import CONFIDENCE_WEIGHTS, confidence_cues
from praat_prosody.prepare.alignment.passages import AlignedWord, Passage, align_passages
from praat_prosody.prepare.alignment.text.languages import SPELLING, find_language
from praat_prosody.prepare.alignment.text.pronunciations import Pronouncer
from praat_prosody.prepare.alignment.text.tokens import Token, tokenise

from ..shipped_models.degrading import Random, degrade
from ..shipped_models.voices import Sentence, festvox_sentences, learner_sentences, prompt_sentences

# The network knows these voices and languages. Read letter by letter, these fit as badly as one that it does not.
_SPELLED_PLAINLY = ("es-419", "it", "ru")


def _aligned(scores: FrameScores, tokens: list[Token], language: str) -> list[AlignedWord]:
    passage = Passage(Segment(scores.start, scores.time_of(len(scores.speech))), tokens)
    return align_passages(scores, [passage], Pronouncer(find_language(language))).words


def examples(sentence: Sentence, other: Sentence, random: Random) -> Iterator[tuple[FloatArray, bool]]:
    """Each word's cues and whether it is right, in alignments of the degraded sentence with true and faulty texts.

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
            yield from zip(cues, (_is_among(word, truth) for word in words), strict=True)


def _is_among(word: AlignedWord, truth: Sequence[AlignedWord]) -> bool:
    """Whether `truth` has the same word with both edges within 0.1 s."""
    errors = (
        max(abs(other.placed.start - word.placed.start), abs(other.placed.end - word.placed.end)) for other in truth
    )
    return any(true.text == word.text and error <= 0.1 for true, error in zip(truth, errors, strict=True))


def main(archive: Path) -> None:
    """Print the weights, as a line of Python. `archive` is the tar archive of speechocean762."""
    random = np.random.default_rng(0)
    with tempfile.TemporaryDirectory() as folder:
        sources = [learner_sentences(archive, Path(folder))[::5], festvox_sentences()[1::16], prompt_sentences()[::6]]
        pairs = [pair for source in sources for pair in pairwise(source) if pair[0].language == pair[1].language]
        cues, is_right = zip(*(example for pair in pairs for example in examples(*pair, random)), strict=True)
    weights = LogisticRegression(C=10, fit_intercept=False, max_iter=1000).fit(cues, is_right).coef_[0]
    print("CONFIDENCE_WEIGHTS =", dict(zip(CONFIDENCE_WEIGHTS, weights.round(1).tolist(), strict=True)))


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    main(Path(sys.argv[1]))
