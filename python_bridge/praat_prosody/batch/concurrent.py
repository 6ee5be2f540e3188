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

# How often the work is done before we give up: if a TextGrid keeps changing, and if only other runs get in first.
ATTEMPTS, _ATTEMPTS_AMONG_RUNS = 4, 20
Value = TypeVar("Value")


class Watch:
    """Some files as they were when the watch began. One that is not there may not appear either."""

    def __init__(self, *paths: Path) -> None:
        self._checksums = {path: checksum(path) for path in paths}
        self.unsaved: tuple[Path, bytes] | None = None  # the TextGrid that this attempt has made, and its place

    def has_changed(self, path: Path) -> bool:
        """Whether this one of the files is other than it was."""
        return checksum(path) != self._checksums[path]

    def check(self, path: Path) -> None:
        """Raise FileChangedError if this one of the files has changed."""
        if self.has_changed(path):
            raise FileChangedError(f"{path} has changed since it was read.")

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


def until_unchanged(attempt: Callable[[Watch], Value], record: Path, textgrid: Path | None = None) -> Value:
    """`attempt(watch)`, with a new watch on the files each time that it raises FileChangedError.

    Every run that writes the `textgrid` changes the `record` too, so a change to the TextGrid alone is the user's.
    """
    saves = 0
    for _ in range(_ATTEMPTS_AMONG_RUNS):
        watch = Watch(*filter(None, (record, textgrid)))
        with contextlib.suppress(FileChangedError):
            return attempt(watch)
        saves += not watch.has_changed(record)
        if saves == ATTEMPTS:
            break
    what = f"{textgrid} was" if textgrid else "Its results were"
    kept = f" This run's TextGrid is in {_save_beside(*watch.unsaved).name}." if watch.unsaved else ""
    raise OutputError(
        f"{what} changed again and again during the run, which replaced nothing.{kept} Run this again when no one is "
        "working there."
    )


def _save_beside(path: Path, content: bytes) -> Path:
    names = (f"{path.stem}.unsaved{f'-{number}' if number > 1 else ''}{path.suffix}" for number in count(1))
    spare = next(spare for name in names if not (spare := path.with_name(name)).exists())
    write_atomically(spare, content)
    return spare


def with_present_textgrid(item: Item, textgrid: Path) -> Item:
    """For --in-place: a recording that had no TextGrid when the batch began may have got one since."""
    if item.source.textgrid == textgrid or not textgrid.exists():
        return item
    return replace(item, source=replace(item.source, textgrid=textgrid))
