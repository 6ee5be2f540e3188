import subprocess

import pytest

from praat_prosody import ProsodyError
from tools.shipped_models import everything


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
