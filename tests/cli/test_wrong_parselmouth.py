"""PyPI's unrelated package "parselmouth" is named as the cause wherever the user meets it."""

import os
import subprocess
import sys

import pytest

from praat_prosody.cli.main import COMMANDS
from programs import home_variables
from synthetic import ROOT

STAND_INS = {"imports": "", "lacks a module": "import googleads_which_is_absent", "is Python 2": 'print "ads"'}


def run_beside(stand_in, folder, *arguments):
    (folder / "site" / "parselmouth").mkdir(parents=True)
    (folder / "site" / "parselmouth" / "__init__.py").write_text(STAND_INS[stand_in])
    environment = home_variables(folder)
    environment["PYTHONPATH"] = os.pathsep.join([str(folder / "site"), str(ROOT / "python_bridge")])
    return subprocess.run([sys.executable, *arguments], env=os.environ | environment, capture_output=True, text=True)


def names_cause_and_cure(text):
    return all(
        part in text for part in ("unrelated package", "pip uninstall parselmouth", "reinstall praat-parselmouth")
    )


@pytest.mark.parametrize("subcommand", COMMANDS)
def test_every_subcommand_names_the_cause_and_the_cure(tmp_path, subcommand):
    run = run_beside("lacks a module", tmp_path, "-m", "praat_prosody", subcommand)
    assert names_cause_and_cure(run.stdout + run.stderr)
    assert "Traceback" not in run.stderr
    assert run.returncode == (0 if subcommand == "uninstall" else 1)


@pytest.mark.parametrize("stand_in", STAND_INS)
def test_the_plugin_gets_them_in_its_reply(tmp_path, stand_in):
    (tmp_path / "p-request.txt").write_text(f"folder={tmp_path}\nargument=doctor")
    run_beside(stand_in, tmp_path, "-m", "praat_prosody.bridge.worker", tmp_path / "p")
    assert names_cause_and_cure((tmp_path / "p-reply.txt").read_text("utf-16").partition("\nerror=")[2].split("\n")[0])


def test_the_python_api_raises_them(tmp_path):
    assert names_cause_and_cure(run_beside("imports", tmp_path, "-c", "from praat_prosody import analyse").stderr)
