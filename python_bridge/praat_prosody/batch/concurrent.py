"""Keeping what the user saves, or another run writes, while a recording is being worked on.

The files are watched from before they are read until they are replaced. If one has changed by then, the work is done
again on the new file. If that keeps happening, the file stays as it is, and our TextGrid is put beside it.
"""

import contextlib
from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import count
from pathlib import Path
from typing import TypeVar

from ..errors import OutputError
from ..formats.atomic import FileChangedError, locked, write_atomically
from .corpus import Item
from .records import checksum

ATTEMPTS = 4
Value = TypeVar("Value")


class Watch:
    """Some files as they were when the watch began. One that is not there may not appear either."""

    def __init__(self, *paths: Path) -> None:
        self._checksums = {path: checksum(path) for path in paths}
        self.unsaved: tuple[Path, bytes] | None = None  # the TextGrid that this attempt has made, and its place

    def check(self, path: Path) -> None:
        """Raise FileChangedError if this one of the files has changed."""
        if checksum(path) != self._checksums[path]:
            raise FileChangedError(f"{path} was changed again and again while it was worked on, so it was left alone.")

    @contextlib.contextmanager
    def unchanged(self, *only: Path) -> Iterator[None]:
        """Check all the files, or `only` these, and keep other runs from writing them during the block."""
        paths = only or tuple(self._checksums)
        with contextlib.ExitStack() as locks:
            for path in paths:
                locks.enter_context(locked(path))
            for path in paths:
                self.check(path)
            yield


def until_unchanged(attempt: Callable[[Watch], Value], *paths: Path) -> Value:
    """`attempt(watch)`, with a new watch on `paths` each time that it raises FileChangedError."""
    for _ in range(ATTEMPTS - 1):
        with contextlib.suppress(FileChangedError):
            return attempt(Watch(*paths))
    watch = Watch(*paths)
    try:
        return attempt(watch)
    except FileChangedError as change:
        kept = f" This run's TextGrid is in {_save_beside(*watch.unsaved).name}." if watch.unsaved else ""
        raise OutputError(f"{change}{kept} Run this again when no one is working on it.") from None


def _save_beside(path: Path, content: bytes) -> Path:
    names = (f"{path.stem}.unsaved{f'-{number}' if number > 1 else ''}{path.suffix}" for number in count(1))
    spare = next(spare for name in names if not (spare := path.with_name(name)).exists())
    write_atomically(spare, content)
    return spare


def with_present_textgrid(item: Item, textgrid: Path) -> Item:
    """For --in-place: a recording that had no TextGrid when the batch began may have got one since."""
    if item.source.textgrid or not textgrid.exists():
        return item
    return replace(item, source=replace(item.source, textgrid=textgrid))
