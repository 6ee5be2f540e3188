"""The band-pass features and the bigram of Brindöpke et al.'s recogniser."""

from types import SimpleNamespace

import numpy as np
import pytest

from praat_prosody.analyses.ipo.features import paper_features
from praat_prosody.analyses.ipo.training import count_bigram
from synthetic import speech_of, voice


@pytest.mark.parametrize(("hertz", "band"), [(0.2, 0), (1.0, 1), (3.5, 2)], ids=["phrase", "accent", "syllable"])
def test_the_three_bands_run_from_slow_to_fast_changes_of_f0(hertz, band):
    features = paper_features(speech_of(voice(lambda t: 130 * 2 ** (np.sin(2 * np.pi * hertz * t) / 6), 5)))
    assert np.argmax(features[100:400, 1:4].std(axis=0)) == band


def test_the_bigram_gives_the_next_label_for_each_label():
    example = SimpleNamespace(segments=[(i, i + 1, label) for i, label in enumerate("abcabcabcac" * 50)])
    expected = [[0, 0.75, 0.25], [0, 0, 1], [1, 0, 0]]
    assert count_bigram([example], "abc") == pytest.approx(np.array(expected), abs=0.01)
