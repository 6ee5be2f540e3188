"""The files of one request from Praat. This imports no third-party library, so that it works when those are broken."""

import contextlib
import os
import re
import shutil
import time
from collections.abc import Iterable, Mapping
from pathlib import Path

from ..formats.atomic import write_atomically

# Praat's error window holds 2000 letters.
_LONGEST_ERROR = 1500
_ABANDONED_AFTER = 24 * 3600
# As the plugin names them: by Praat's date and a random number. Release 0.3 leaves them in the home folder.
_OUR_NAME = re.compile(r"\.?praat-prosody-\w+-\d+-(in\d+|out\d+|work|[a-z]+\.txt)")


class Exchange:
    """The paths of one request's files, whose names all start with `prefix`."""

    def __init__(self, prefix: str) -> None:
        self.prefix = Path(prefix)
        self.request, self.reply = Path(f"{prefix}-request.txt"), Path(f"{prefix}-reply.txt")
        self.work_folder = Path(f"{prefix}-work")
        self.progress = self.work_folder / "progress"

    def object_file(self, number: int) -> Path:
        """The file of a new object for Praat, counted from 1."""
        return Path(f"{self.prefix}-out{number}")

    def write_reply(
        self, errors: Iterable[str], text: Iterable[str] = (), values: Mapping[str, object] = {}, objects: int = 0
    ) -> None:
        """Write the reply file. `text` is for the Info window, and `objects` the number of object files."""
        error = "\t".join("\n".join(errors)[:_LONGEST_ERROR].splitlines())
        lines = {"objects": objects, "error": error, **values, "text": "\n".join(text)}
        write_atomically(
            self.reply, "".join(f"\n{key}={value}" for key, value in lines.items()).encode("utf-16", "replace")
        )

    def remove(self, kind: str = "") -> None:
        """Remove all files of the request, or those whose name goes on with `kind`, such as "out"."""
        start = f"{self.prefix.name}-{kind}"
        for path in _files_in(self.prefix.parent):
            if path.name.startswith(start):
                _remove(path)

    def remove_abandoned(self) -> None:
        """Remove what other requests left over a day ago, as when the computer went off or all was killed."""
        for path in (*_files_in(self.prefix.parent), *_files_in(Path.home())):
            with contextlib.suppress(OSError):
                if _OUR_NAME.fullmatch(path.name) and time.time() - path.stat().st_mtime > _ABANDONED_AFTER:
                    _remove(path)

    def keep_fresh(self) -> None:
        """Touch the request's files, so that a run of several days does not pass for abandoned."""
        for path in _files_in(self.prefix.parent):
            if path.name.startswith(f"{self.prefix.name}-"):
                with contextlib.suppress(OSError):
                    os.utime(path)


def _files_in(folder: Path) -> list[Path]:
    try:
        return list(folder.iterdir())
    except OSError:
        return []


def _remove(path: Path) -> None:
    """Remove a file or a folder, if that is possible."""
    shutil.rmtree(path, ignore_errors=True)
    with contextlib.suppress(OSError):
        path.unlink()
