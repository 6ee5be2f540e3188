"""A recording as the user gave it, and finding the files that go with it."""

import glob
import os
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from .corpus import companion_file, file_for, speaker_infix


@dataclass(frozen=True)
class Source:
    """What the user gave: paths, or Parselmouth and tgt objects. `name` is for messages about an unnamed sound."""

    sound: Any
    textgrid: Any = None
    pitch: Any = None
    name: str = ""
    relative: Path | None = None  # below the input folder, for finding its files in other folders
    is_excerpt: bool = False  # the sound is a part of the TextGrid's, with its times kept

    @property
    def path(self) -> Path | None:
        """The sound's file; None if the sound is an object."""
        return Path(self.sound).expanduser() if isinstance(self.sound, str | os.PathLike) else None

    def beside(self, suffix: str) -> Path | None:
        """The file beside the sound's that has the same stem and this suffix, if there is one."""
        return companion_file(self.path.parent, Path(self.path.name), [suffix]) if self.path else None

    def file_from(self, given: Path, suffixes: tuple[str, ...], flag: str, speaker: str | None = None) -> Path:
        """`given` itself, or if that is a folder, this recording's file in it with one of the `suffixes`.

        A file for the `speaker` (x.Anna.PAC) comes before the recording's. `flag` names the option in the error.
        """
        return file_for(given, self._relative, _with_speaker(suffixes, speaker), flag)

    def file_in(self, folder: Path, suffixes: tuple[str, ...], speaker: str | None = None) -> Path | None:
        """As `file_from` for a folder, but None if it has no such file."""
        return companion_file(folder, self._relative, _with_speaker(suffixes, speaker))

    def speaker_files_in(self, folder: Path, suffixes: tuple[str, ...]) -> list[Path]:
        """This recording's files in `folder` that are each for one speaker, such as x.Anna.Pitch."""
        paths = (folder / self._relative.parent).glob(glob.escape(self._relative.stem) + ".*.*")
        return sorted(path for path in paths if path.suffix.lower() in map(str.lower, suffixes))

    @property
    def _relative(self) -> Path:
        return self.relative or Path(self.path.name if self.path and not self.name else f"{self.name}.wav")


def _with_speaker(suffixes: tuple[str, ...], speaker: str | None) -> list[str]:
    return [*(speaker_infix(speaker) + suffix for suffix in suffixes if speaker), *suffixes]
