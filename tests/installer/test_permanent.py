"""Installing, upgrading and repairing. Making an environment takes seconds, so each test tells a longer story."""

import shutil
import sys
import tarfile

import pytest

from installer import choosing, permanent, pythons
from installer.checkout import offer_command
from installer.environment import Environment
from installer.places import program_in
from installer.running import InstallError


def test_an_installation_outlives_its_download_and_is_upgraded_and_repaired(computer):
    first = computer.download("first")
    printed = computer.quickstart(first)
    assert "[3/3]" in printed and "  library 1" in printed
    assert "first install" in printed and "first analyse examples -o results" in printed
    assert f"the command is {computer.command}" in printed
    assert computer.code_run_by(program_in(first / ".venv", "praat-prosody")) == "first"
    assert computer.run(program_in(first / ".venv", "python"), "-m", "praat_prosody")[1].strip() == "first"
    shutil.rmtree(first)
    assert computer.code_run_by(computer.command) == "first"

    # Its version number is the same.
    second = computer.download("second")
    dead = program_in(second / ".venv", "python")
    dead.parent.mkdir(parents=True)
    dead.write_text("what is left of a Python that was removed")
    users_file = computer.installation / "source" / "examples" / "mine.TextGrid"
    users_file.parent.mkdir()
    users_file.touch()
    printed = computer.quickstart(second, "install", "cluster", "japanese")
    assert computer.code_run_by(computer.command) == "second"
    assert computer.code_run_by(program_in(second / ".venv", "praat-prosody")) == "second"
    assert "up to date" in printed and "analyse examples" not in printed
    assert "WARNING: the extra japanese was left out: ja_ginza" in printed.replace("ja-ginza", "ja_ginza")
    assert users_file.exists()
    shutil.rmtree(second)

    environment = Environment(computer.installation / "environment")
    environment.python.unlink()
    assert "is made anew, since its Python is gone" in computer.quickstart(computer.installation / "source", "install")
    assert computer.code_run_by(computer.command) == "second"
    assert environment.extras == ["cluster"]
    assert not list(computer.installation.glob("*-old"))


def test_nothing_is_compiled_and_a_failure_leaves_no_environment(computer, monkeypatch):
    sources, built = computer.folder / "library-1", computer.folder / "built"
    sources.mkdir()
    (sources / "pyproject.toml").write_text(
        '[build-system]\nrequires = []\nbuild-backend = "compiler"\nbackend-path = ["."]\n'
    )
    (sources / "compiler.py").write_text(f"open({str(built)!a}, 'w')")
    next(computer.wheels.glob("library-*.whl")).unlink()
    with tarfile.open(computer.wheels / "library-1.tar.gz", "w:gz") as archive:
        archive.add(sources, sources.name)
    monkeypatch.setattr(choosing, "suitable_pythons", lambda: [next(pythons.installed_pythons())])

    with pytest.raises(InstallError, match="library is not offered ready-made"):
        permanent.install(computer.download(), [])
    assert not built.exists()
    assert not (computer.installation / "environment").exists() and not computer.command.exists()


def test_the_venv_of_an_editable_installation_keeps_running_the_projects_folder(computer):
    """Release 0.3 installed like this, and its README gave .venv/bin/praat-prosody."""
    project = computer.download("first")
    venv = Environment(project / ".venv")
    computer.run(sys.executable, "-m", "venv", venv.folder)
    venv.install(project, editable=True)
    offer_command(project, venv)
    module = project / "python_bridge" / "praat_prosody" / "__main__.py"
    module.write_text(module.read_text().replace("first", "changed"))
    assert computer.code_run_by(venv.command) == "changed"


def test_another_installations_command_is_left_alone(computer):
    environment = Environment(computer.installation / "environment")
    for path, text in ((environment.command, f"#!{environment.python}"), (computer.command, "#!/pipx/python")):
        path.parent.mkdir(parents=True)
        path.write_text(text, encoding="utf-8")
    assert permanent._offer_in_home(environment) == environment.command
    assert computer.command.read_text() == "#!/pipx/python"
