"""Rebuilding the listener, on which prominence and tones rest."""

import random
import tempfile
from pathlib import Path

import numpy as np
from joblib import Parallel, delayed

from praat_prosody.arrays import FloatArray
from praat_prosody.speech.temporal_network import TemporalNetwork

from ..phone_network.sentences import Sentence
from .accent_carriers import accent_carrier, carrier_sentences
from .accent_examples import accent_example
from .accent_network import fit_listener

TUNES_PER_CARRIER = 24


def _examples(sentence: Sentence, seed: int) -> list[tuple[FloatArray, FloatArray]]:
    carrier, generator = accent_carrier(sentence, seed), np.random.default_rng(seed)
    return [accent_example(carrier, generator) for _ in range(TUNES_PER_CARRIER)] if carrier else []


def build_listener(speechocean: Path) -> TemporalNetwork:
    with tempfile.TemporaryDirectory() as folder:
        sentences = carrier_sentences(speechocean, Path(folder))
        parts = Parallel(-1)(delayed(_examples)(sentence, seed) for seed, sentence in enumerate(sentences))
    examples = [example for part in parts for example in part]
    random.Random(0).shuffle(examples)
    return fit_listener(examples)
