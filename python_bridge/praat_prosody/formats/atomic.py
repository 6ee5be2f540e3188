"""Writing files so that a name holds either the old content or the whole new one."""

import contextlib
import os
from collections.abc import Iterable, Iterator
from pathlib import Path

from ..errors import OutputError

PARTIAL_PATTERN = ".prosody-*.partial"


@contextlib.contextmanager
def replacing(path: Path) -> Iterator[Path]:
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
        partial.replace(target)
    except OSError as cause:
        raise OutputError(
            f"{path} cannot be written: {cause.strerror or cause}. Free some space, or choose another folder."
        ) from None
    finally:
        with contextlib.suppress(OSError):
            partial.unlink()


def write_atomically(path: Path, content: str | bytes) -> None:
    """Write text as UTF-8, or bytes as they are."""
    with replacing(path) as partial:
        partial.write_bytes(content.encode(errors="replace") if isinstance(content, str) else content)


def remove_partial_files(folders: Iterable[Path]) -> None:
    """Clear away what a killed run left half written, anywhere below these folders."""
    for folder in folders:
        for path in folder.rglob(PARTIAL_PATTERN):
            with contextlib.suppress(OSError):
                path.unlink()
