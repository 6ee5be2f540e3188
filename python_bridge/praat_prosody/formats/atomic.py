"""Writing files so that a name holds either the old content or the whole new one, also when runs write at once."""

import contextlib
import errno
import os
import time
import zlib
from collections.abc import Iterable, Iterator
from pathlib import Path

from ..errors import FileInUseError, OutputError, access_advice

PARTIAL_PATTERN = ".prosody-*.partial"
# Windows's codes for a file that another program holds: access denied, sharing violation, lock violation.
_IN_USE = (5, 32, 33)
# A virus scanner or a search index holds a new file only for a moment.
_SECONDS_BETWEEN_TRIES = (0.05, 0.2, 0.5)
# A lock is held only while finished files are renamed. One that stands for this many seconds is a killed run's.
_LONGEST_LOCK = 10.0


class FileChangedError(OutputError):
    """Someone else has changed a file between our reading and our writing it."""


class PendingFile:
    """The new content of `path`, in a hidden file beside it. Use it in a `with` block, and `commit` it there.

    Every failure is an OutputError, and leaves the old file.
    """

    def __init__(self, path: Path, content: str | bytes) -> None:
        self.path, self._target = path, path.resolve()
        self._partial = self._target.with_name(PARTIAL_PATTERN.replace("*", os.urandom(6).hex()))
        try:
            with _explained(path):
                self._target.parent.mkdir(parents=True, exist_ok=True)
                self._partial.write_bytes(content.encode(errors="replace") if isinstance(content, str) else content)
                with self._partial.open("rb+") as written:
                    os.fsync(written.fileno())
        except BaseException:
            self.__exit__()
            raise

    def __enter__(self) -> "PendingFile":
        return self

    def __exit__(self, *_: object) -> None:
        with contextlib.suppress(OSError):
            self._partial.unlink()

    def commit(self) -> None:
        """Put the new content in the place of the old, in one step."""
        refuse_read_only(self.path)
        if not self._partial.exists():
            raise FileChangedError(
                f"{self.path} was not written, since another run cleared its folder. Run this again."
            )
        with _explained(self.path):
            if self._target.exists():
                self._partial.chmod(self._target.stat().st_mode)
            _move(self._partial, self._target)


def write_atomically(path: Path, content: str | bytes) -> None:
    """Write text as UTF-8, or bytes as they are. If that fails, raise an OutputError and leave the old file."""
    with PendingFile(path, content) as pending:
        pending.commit()


def refuse_read_only(path: Path) -> None:
    """Raise OutputError if a file is there and is read-only. Renaming another file over it would succeed regardless."""
    with _explained(path):
        if path.is_file() and not (path.stat().st_mode & 0o222 and os.access(path, os.W_OK)):
            raise OutputError(
                f"{path} is read-only, so it was left alone. Allow writing to it, or choose another folder."
            )


@contextlib.contextmanager
def locked(path: Path) -> Iterator[None]:
    """Make other runs that lock `path` wait during the block. Other programs, such as Praat, know nothing of it."""
    target = path.resolve()
    # A folder is made in one step on every system, also on a network drive.
    lock = target.with_name(f".prosody-{zlib.crc32(os.fsencode(target.name.casefold())):08x}.lock")
    with _explained(path):
        lock.parent.mkdir(parents=True, exist_ok=True)
        _acquire(lock)
    try:
        yield
    finally:
        with contextlib.suppress(OSError):
            lock.rmdir()


def _acquire(lock: Path) -> None:
    """Make the folder `lock`, as soon as it is gone or has stood unchanged for `_LONGEST_LOCK`."""
    made_at, since = None, time.monotonic()
    while True:
        with contextlib.suppress(FileExistsError):
            lock.mkdir()
            return
        with contextlib.suppress(FileNotFoundError):
            if (now_made_at := lock.stat().st_mtime_ns) != made_at:
                made_at, since = now_made_at, time.monotonic()
            elif time.monotonic() - since > _LONGEST_LOCK:
                lock.rmdir()
        time.sleep(0.02)


def remove_partial_files(folders: Iterable[Path]) -> None:
    """Clear away what a killed run left half written, anywhere below these folders."""
    for folder in folders:
        for path in folder.rglob(PARTIAL_PATTERN):
            with contextlib.suppress(OSError):
                path.unlink()


@contextlib.contextmanager
def _explained(path: Path) -> Iterator[None]:
    """Turn an OSError in writing `path` into an OutputError with a remedy."""
    try:
        yield
    except OSError as cause:
        is_full = cause.errno in (errno.ENOSPC, errno.EDQUOT)
        advice = "Free some space, or choose another folder." if is_full else "Choose a folder that you may write to."
        raise OutputError(
            f"{path} cannot be written: {cause.strerror or cause}. {access_advice(cause, advice)}"
        ) from None


def _move(partial: Path, target: Path) -> None:
    """Put the finished file in its place. On Windows, try a few times if another program holds the target."""
    for seconds in (0.0, *_SECONDS_BETWEEN_TRIES):
        if seconds:
            time.sleep(seconds)
        try:
            partial.replace(target)
            return
        except PermissionError as cause:
            if getattr(cause, "winerror", None) not in _IN_USE or target.is_dir():
                raise
    raise FileInUseError(f"{target} is open in another program, such as Excel. Close it there, and run this again.")
