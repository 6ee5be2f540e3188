"""Writing files so that a name holds either the old content or the whole new one."""

import contextlib
import errno
import os
import time
from collections.abc import Iterable, Iterator
from pathlib import Path

from ..errors import FileInUseError, OutputError, access_advice

PARTIAL_PATTERN = ".prosody-*.partial"
# Windows's codes for a file that another program holds: access denied, sharing violation, lock violation.
_IN_USE = (5, 32, 33)
# A virus scanner or a search index holds a new file only for a moment.
_SECONDS_BETWEEN_TRIES = (0.05, 0.2, 0.5)


def write_atomically(path: Path, content: str | bytes) -> None:
    """Write text as UTF-8, or bytes as they are. If that fails, raise an OutputError and leave the old file."""
    with _replacing(path) as partial:
        partial.write_bytes(content.encode(errors="replace") if isinstance(content, str) else content)


def remove_partial_files(folders: Iterable[Path]) -> None:
    """Clear away what a killed run left half written, anywhere below these folders."""
    for folder in folders:
        for path in folder.rglob(PARTIAL_PATTERN):
            with contextlib.suppress(OSError):
                path.unlink()


@contextlib.contextmanager
def _replacing(path: Path) -> Iterator[Path]:
    """Give a hidden neighbour of `path` to write to, which takes its place only if the block succeeds."""
    target = path.resolve()
    partial = target.with_name(PARTIAL_PATTERN.replace("*", os.urandom(6).hex()))
    try:
        target.parent.mkdir(parents=True, exist_ok=True)
        yield partial
        with partial.open("rb+") as written:
            os.fsync(written.fileno())
        if target.exists():
            partial.chmod(target.stat().st_mode)
        _move(partial, target)
    except OSError as cause:
        is_full = cause.errno in (errno.ENOSPC, errno.EDQUOT)
        advice = "Free some space, or choose another folder." if is_full else "Choose a folder that you may write to."
        raise OutputError(
            f"{path} cannot be written: {cause.strerror or cause}. {access_advice(cause, advice)}"
        ) from None
    finally:
        with contextlib.suppress(OSError):
            partial.unlink()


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
    if not os.access(target, os.W_OK):
        partial.chmod(0o666)  # or Windows would not delete it
        raise OutputError(f"{target} is read-only. Untick that in its Properties, or choose another folder.")
    raise FileInUseError(f"{target} is open in another program, such as Excel. Close it there, and run this again.")
