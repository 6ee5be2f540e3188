import shutil

import numpy as np
import pytest
import soundfile
from hypothesis import HealthCheck, settings

from praat_prosody import ProsodyError, analyse
from praat_prosody.cli.main import main
from praat_prosody.speech.whisper.files import model_folder
from programs import lack
from synthetic import EXAMPLE, EXAMPLE_GRID, phrased_corpus

settings.register_profile(
    "seeded", derandomize=True, deadline=None, max_examples=40, database=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def example_result():
    return analyse(EXAMPLE, EXAMPLE_GRID)


@pytest.fixture(scope="session")
def labelled_corpus(tmp_path_factory):
    return phrased_corpus(tmp_path_factory.mktemp("labelled"))


@pytest.fixture(scope="session")
def hour_of_speech(tmp_path_factory):
    """For tests that stop an analysis long before its end."""
    path, (samples, rate) = tmp_path_factory.mktemp("long") / "hour.wav", soundfile.read(EXAMPLE, dtype="int16")
    soundfile.write(path, np.tile(samples, 3600 * rate // len(samples)), rate)
    yield path
    path.unlink()


@pytest.fixture(scope="session")
def tiny_whisper():
    """The folder of the smallest Whisper, so that a run in another home folder need not fetch it again."""
    try:
        return str(model_folder("openai/whisper-tiny"))
    except ProsodyError as error:
        lack(str(error))


@pytest.fixture
def corpus(tmp_path):
    """A folder with the example twice, once in a subfolder."""
    for name in ("one", "sub/two"):
        (tmp_path / "corpus" / name).parent.mkdir(parents=True, exist_ok=True)
        for source in (EXAMPLE, EXAMPLE_GRID):
            shutil.copy(source, tmp_path / "corpus" / (name + source.suffix))
    return tmp_path / "corpus"


@pytest.fixture
def command(capsys):
    """Run the command here, and give its exit status, output and errors."""

    def run(*arguments):
        status = main([str(argument) for argument in arguments])
        return status, *capsys.readouterr()

    return run
