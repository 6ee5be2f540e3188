import pytest


@pytest.fixture
def run(command, tmp_path):
    """Analyse into the folder `out`, and give the exit status, the output and the errors."""

    def run_into_out(path, *options):
        return command("analyse", path, "-o", tmp_path / "out", "--jobs", 1, *options)

    return run_into_out
