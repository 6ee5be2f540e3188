"""A recording as the user gave it, and finding the files that go with it."""

import os
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from .corpus import companion, file_for, speaker_infix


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
        return Path(self.sound).expanduser() if isinstance(self.sound, str | os.PathLike) else None

    def beside(self, suffix: str) -> Path | None:
        return companion(self.path.parent, Path(self.path.name), [suffix]) if self.path else None

    def file_from(self, given: Path, suffixes: tuple[str, ...], flag: str, speaker: str | None = None) -> Path:
        """In a folder, a speaker's own file comes before the recording's."""
        own = [speaker_infix(speaker) + suffix for suffix in suffixes] if speaker else []
        own_name = Path(self.path.name if self.path and not self.name else f"{self.name}.wav")
        return file_for(given, self.relative or own_name, [*own, *suffixes], flag)
