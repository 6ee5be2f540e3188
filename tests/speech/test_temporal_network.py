import numpy as np
import pytest

from praat_prosody.analyses.ipo.analysis import load_model
from praat_prosody.analyses.ipo.options import IpoOptions
from praat_prosody.formats.audio.reading import open_audio, read_signal
from praat_prosody.formats.textgrid.files import read_textgrid
from praat_prosody.formats.tiers import Segment
from praat_prosody.speech.landmarks import LANDMARKS, detected_landmarks
from praat_prosody.speech.syllables import vowels_of
from praat_prosody.speech.temporal_network import TemporalNetwork
from synthetic import EXAMPLE, EXAMPLE_GRID

RANDOM = np.random.default_rng(0)
NETWORK = TemporalNetwork(tuple(RANDOM.normal(size=shape) for shape in ((3, 4), (13, 4), (13, 4), (5, 2))), (1, 20))


def test_blocks_give_what_the_whole_would():
    features = RANDOM.normal(size=(7000, 2))
    blocks = list(NETWORK.in_blocks(features.__getitem__, 7000))
    assert len(blocks) > 1
    assert np.allclose(np.vstack(blocks), NETWORK.outputs(features))


def test_layers_that_do_not_fit_are_refused():
    assert TemporalNetwork.from_json(NETWORK.to_json(), 2).reaches == (1, 20)
    with pytest.raises(ValueError, match="do not fit"):
        TemporalNetwork.from_json(NETWORK.to_json(), 3)


def test_the_shipped_finder_detects_the_examples_vowels():
    with open_audio(EXAMPLE) as audio:
        signal = read_signal(audio, 0, audio.length, None, [])
    detected = detected_landmarks(signal, load_model(IpoOptions()).classifier.landmark_finder)[
        :, LANDMARKS.index("in_vowel")
    ]
    vowels = vowels_of([Segment(*mark) for mark in read_textgrid(EXAMPLE_GRID).tiers[1].labelled])
    times = signal.start + np.arange(len(detected)) / 100
    in_vowel = np.any([(vowel.start <= times) & (times < vowel.end) for vowel in vowels], axis=0)
    assert np.mean((detected > 0.5) == in_vowel) > 0.8 > 1 - in_vowel.mean()
