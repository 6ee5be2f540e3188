"""The real installer, venv and pip, with a small project in place of ours and no way to the internet."""

import os
import runpy
import shutil
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path

import pytest

from installer import running
from installer.places import program_in
from programs import home_variables
from synthetic import ROOT

BACKEND = Path(__file__).with_name("small_backend.py")
PYPROJECT = '[build-system]\nrequires = []\nbuild-backend = "small_backend"\nbackend-path = ["python_bridge"]\n'
METADATA = """Provides-Extra: media
Provides-Extra: japanese
Provides-Extra: cluster
Requires-Dist: library
Requires-Dist: distributed; extra == "cluster"
Requires-Dist: ja_ginza; extra == "japanese"
"""
PROGRAM = """
import sys
def program():
    print({code!r}, *sys.argv[1:])
if __name__ == "__main__":
    program()
"""


@dataclass
class Computer:
    folder: Path

    @property
    def home(self):
        return self.folder / "Zoë's hôme"

    @property
    def installation(self):
        return self.home / ".local" / "share" / "praat-prosody"

    @property
    def wheels(self):
        """All that pip can download."""
        return self.folder / "wheels"

    @property
    def releases(self):
        """In place of the site from which uv is downloaded."""
        return self.folder / "releases"

    def download(self, code="first"):
        """The command of this project prints `code` and its arguments. The version number is always 1."""
        project = self.folder / f"Down load ({code})"
        shutil.copytree(ROOT / "installer", project / "installer")
        for name in ("quickstart.py", "install.praat"):
            shutil.copy(ROOT / name, project)
        shutil.copytree(ROOT / "plugin_prosody" / "procedures", project / "plugin_prosody" / "procedures")
        files = {
            "pyproject.toml": PYPROJECT,
            "setup.cfg": METADATA,
            "python_bridge/small_backend.py": BACKEND.read_text(),
            "python_bridge/praat_prosody/__init__.py": "",
            "python_bridge/praat_prosody/__main__.py": PROGRAM.format(code=code),
            "python_bridge/praat_prosody/cli/doctor.py": "def check_environment():\n    import library\n",
        }
        for name, content in files.items():
            (project / name).parent.mkdir(parents=True, exist_ok=True)
            (project / name).write_text(content)
        return project

    def run(self, *command, **settings):
        """The exit status, and all that was printed."""
        finished = subprocess.run(command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, timeout=900, **settings)
        printed = finished.stdout.decode("utf-8", "replace")
        assert "Traceback" not in printed
        return finished.returncode, printed

    def quickstart(self, project, *arguments):
        status, printed = self.run(sys.executable, "-X", "utf8", project / "quickstart.py", *arguments)
        assert status == 0, printed
        return printed

    def code_run_by(self, command):
        return self.run(command)[1].strip()

    @property
    def command(self):
        return self.home / ".local" / "bin" / program_in(Path(), "praat-prosody").name


@pytest.fixture
def computer(tmp_path, monkeypatch):
    computer = Computer(tmp_path)
    for folder in (computer.home, computer.wheels):
        folder.mkdir()
    write_wheel = runpy.run_path(str(BACKEND))["write_wheel"]
    for name in ("library", "distributed"):
        write_wheel(computer.wheels, name, {f"{name}.py": ""})
    variables = home_variables(computer.home) | {
        "PIP_CONFIG_FILE": os.devnull,
        "PIP_NO_INDEX": "1",
        "PIP_FIND_LINKS": computer.wheels.as_uri(),
        "UV_INSTALLER_GITHUB_BASE_URL": computer.releases.as_uri(),
        "UV_OFFLINE": "1",
    }
    for name, value in variables.items():
        monkeypatch.setenv(name, value)
    # So that the log which one test begins is not written to by the next.
    monkeypatch.setattr(running, "_log_folder", None)
    return computer
