"""Outside programs that tests drive."""

import os
import shutil
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path

import pytest


def require(*programs):
    """The first program's path. A missing one skips the test on a user's machine, and fails it in CI."""
    for program in programs:
        if shutil.which(program) is None:
            (pytest.fail if os.environ.get("CI") else pytest.skip)(f"{program} is not installed")
    return shutil.which(programs[0])


def quoted(value):
    return '"' + str(value).replace('"', '""') + '"' if isinstance(value, str | Path) else str(value)


@dataclass
class Praat:
    """Real Praat with the plugin installed, in a home folder of its own."""

    home: Path

    @classmethod
    def installed(cls, folder):
        require("praat")
        praat = cls(folder / "Zoë's hôme 音")
        # Praat would wait for ever for a sound server, so it plays into a file.
        (praat.home / ".praat-dir").mkdir(parents=True)
        (praat.home / ".praat-dir" / "prefs5").write_text("Audio.outputSoundSystem: ALSA via PortAudio\n")
        (praat.home / ".asoundrc").write_text(f'pcm.!default {{ type file; slave.pcm null; file "{folder}/played" }}')
        subprocess.run(
            [sys.executable, "-m", "praat_prosody", "install"], env=praat.env, check=True, capture_output=True
        )
        return praat

    @property
    def env(self):
        return os.environ | {"HOME": str(self.home), "XDG_CONFIG_HOME": str(self.home / ".config")}

    @property
    def plugin(self):
        return self.home / ".praat-dir" / "plugin_prosody"

    def call(self, script, *arguments):
        """The script line that runs a menu command."""
        return f"runScript: {', '.join(map(quoted, [self.plugin / f'{script}.praat', *arguments]))}"

    def run(self, script, *arguments, cwd=None):
        usage = subprocess.run(["praat", "--help"], capture_output=True, text=True).stdout
        trust = ["--FULL-TRUST"] if "--FULL-TRUST" in usage else []
        command = ["praat", *trust, "--utf8", "--run", script, *arguments]
        return subprocess.run(command, env=self.env, cwd=cwd, capture_output=True, encoding="utf-8", timeout=240)

    def stray_files(self):
        return [
            path.name
            for path in self.home.iterdir()
            if path.name not in (".praat-dir", ".config", ".cache", ".asoundrc")
        ]
