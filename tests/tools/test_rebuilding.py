import subprocess

import numpy as np
import pytest

from praat_prosody import ProsodyError
from praat_prosody.analyses.breaks.analysis import load_model
from praat_prosody.formats.tiers import Segment
from praat_prosody.options import Options
from tools.shipped_models import everything
from tools.shipped_models.label_corpora import labelled_cues
from tools.shipped_models.phrasing import wording
from tools.shipped_models.rhapsodie import Turn


def test_nothing_is_rebuilt_while_a_training_set_is_missing(tmp_path, monkeypatch):
    monkeypatch.setattr(subprocess, "run", lambda *_, **__: pytest.fail("a step was run"))
    with pytest.raises(ProsodyError, match=r"missing: .*speechocean762, rhapsodie, rog, jsut-label"):
        everything.rebuild_all(tmp_path)


def test_the_detector_comes_first_and_a_failure_names_the_steps_that_are_left(tmp_path, monkeypatch):
    done = []

    def run(command, **_):
        done.append(command[2:4])
        return subprocess.CompletedProcess(command, returncode=int("ipo" in command))

    monkeypatch.setattr(everything, "find", lambda folder, name: folder / name)
    monkeypatch.setattr(subprocess, "run", run)
    with pytest.raises(ProsodyError, match=r"(?s)run:\npython -m tools.shipped_models ipo .* accents .* certainty"):
        everything.rebuild_all(tmp_path)
    assert done[0] == ["tools.shipped_models", "detector"] and len(done) == 4


def test_the_wording_model_can_learn_from_labels_that_have_no_audio():
    words = [Segment(start, start + 0.3, "word") for start in (0.0, 0.3, 1.2, 1.5)]
    cues, levels = labelled_cues(words, [0, 2, 0, 2], [(word.start, word.end, 80.0, 60.0) for word in words])
    turn = Turn("speaker", ("word",) * 3, cues, levels, np.zeros(3, bool))
    assert np.argmax(wording._major(load_model(Options()).major, turn)) == 1
