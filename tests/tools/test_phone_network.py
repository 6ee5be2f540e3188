"""What the phone network learns from."""

import numpy as np
import pytest

from praat_prosody.formats.textgrid.files import read_textgrid
from praat_prosody.prepare.alignment.acoustics.frame_scores import pause_sound, shipped_network
from spoken import AUSTEN
from synthetic import EXAMPLE, EXAMPLE_GRID
from tools.phone_network.examples import example
from tools.phone_network.labelling import label
from tools.shipped_models.voices import Sentence, TrainingRecording


def test_a_clips_labels_stay_with_its_speech_through_changes_of_tempo_and_pauses():
    speech = label(Sentence(TrainingRecording(EXAMPLE), AUSTEN, "en"))
    first_word = read_textgrid(EXAMPLE_GRID).tiers[0].labelled[0]
    assert np.argmax(speech.sounds != pause_sound()) / 100 == pytest.approx(first_word.start, abs=0.05)

    clips = [example([[speech]], seed) for seed in range(4)]
    detected = [shipped_network().outputs(clip.features.astype(np.float32))[0].argmax(axis=1) for clip in clips]
    assert np.mean([sounds // 3 == clip.sounds // 3 for sounds, clip in zip(detected, clips, strict=True)]) > 0.4
    assert np.isfinite(example([[speech]], 0, is_garbled=True).features).all()
