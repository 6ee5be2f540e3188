"""The texts that Whisper has written of a long recording so far, so that a run that was stopped need not start anew."""

import contextlib
import hashlib
import json
import time
from pathlib import Path

from ...arrays import FloatArray, Seconds
from ...errors import OutputError
from ...formats.atomic import write_atomically
from ...version import VERSION
from .decoding import Decoded

# A recording with less speech is quickly transcribed again, and leaves no text behind.
SAVED_FROM: Seconds = 60.0
_KEPT_FOR: Seconds = 7 * 24 * 3600


class SavedTexts:
    """A file for each stretch, named by a checksum of its sound and of the `settings` that decide its text."""

    def __init__(self, settings: str, seconds_of_speech: Seconds) -> None:
        self._folder = Path.home() / ".cache" / "praat-prosody" / "transcribed"
        self._settings, self._is_used = f"{VERSION} {settings}".encode(), seconds_of_speech >= SAVED_FROM
        for path in self._folder.glob("*.json"):
            with contextlib.suppress(OSError):
                if time.time() - path.stat().st_mtime > _KEPT_FOR:
                    path.unlink()

    def find(self, samples: FloatArray) -> Decoded | None:
        """The text that was saved for this sound, if there is one."""
        with contextlib.suppress(OSError, ValueError, TypeError):
            return Decoded(*json.loads(self._path(samples).read_bytes())) if self._is_used else None
        return None

    def save(self, samples: FloatArray, decoded: Decoded) -> None:
        """Save this sound's text, if the folder can be written."""
        if self._is_used:
            with contextlib.suppress(OSError, OutputError):
                self._folder.mkdir(mode=0o700, parents=True, exist_ok=True)
                write_atomically(self._path(samples), json.dumps(decoded))

    def _path(self, samples: FloatArray) -> Path:
        return self._folder / f"{hashlib.sha256(self._settings + samples.tobytes()).hexdigest()}.json"
