"""`review.tsv` in a results folder: which recordings the user has checked or rejected.

Praat's Review command appends a line for each decision, so a crash loses none. A recording's last line counts.
"""

import unicodedata
from collections.abc import Collection, Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple, TypeVar

from .atomic import write_atomically
from .tables import read_rows
from .text import read_text

REVIEW_FILE = "review.tsv"
REVIEW = "review"  # the column, in that file and in the tables
UNCHECKED, CHECKED, REJECTED = STATES = ("unchecked", "checked", "rejected")
Record = TypeVar("Record", bound=Mapping[str, Any])


class Review(NamedTuple):
    """One of the `STATES`, and why the recording was rejected."""

    state: str = UNCHECKED
    reason: str = ""


class Reviews:
    """The decisions in a results folder, or none without one."""

    def __init__(self, folder: Path | None = None) -> None:
        self._by_name: dict[str, Review] = {}
        path = folder and folder / REVIEW_FILE
        for row in read_rows(path, (REVIEW, "file")) if path and path.is_file() and path.stat().st_size else ():
            self._by_name[row["file"]] = Review(row.choice(REVIEW, STATES), row["reason"])

    def __getitem__(self, name: str) -> Review:
        return self._by_name.get(_as_read(name), Review())

    def __contains__(self, name: str) -> bool:
        return _as_read(name) in self._by_name

    def rejected_but_not_among(self, names: Iterable[str]) -> list[str]:
        """The rejected names that are none of these, as after a slip of the keyboard."""
        known = set(map(_as_read, names))
        return [name for name in self._by_name if self.is_rejected(name) and name not in known]

    def is_rejected(self, name: str) -> bool:
        """Whether the recording with this name was rejected."""
        return self[name].state == REJECTED


def _as_read(name: str) -> str:
    """A table's cells are read composed and without the spaces around them."""
    return unicodedata.normalize("NFC", name).strip()


def _append(folder: Path, decisions: Sequence[tuple[str, Review]]) -> None:
    path = folder / REVIEW_FILE
    earlier = read_text(path).rstrip() if path.is_file() else ""
    lines = [f"{review.state}\t{name}\t{review.reason}" for name, review in decisions]
    write_atomically(path, "\n".join([earlier or f"{REVIEW}\tfile\treason", *lines, ""]))


def follow_renaming(folder: Path, old_name: str, new_name: str) -> None:
    """Give a renamed recording the decision that it had under its old name."""
    if (review := Reviews(folder)[old_name]).state != UNCHECKED:
        _append(folder, [(old_name, Review()), (new_name, review)])


def carry_over(source: Path, folder: Path, names: Iterable[str], states: Collection[str]) -> list[str]:
    """Copy the decisions with these `states` from one results folder to another, and give the names of those copied.

    A recording that has a decision in `folder` keeps it.
    """
    earlier, present = Reviews(source), Reviews(folder)
    copied = {name: earlier[name] for name in names if earlier[name].state in states and name not in present}
    if copied:
        _append(folder, list(copied.items()))
    return list(copied)


def not_rejected(records: Iterable[Record]) -> list[Record]:
    """The rows of a corpus's table that count in statistics and figures."""
    return [record for record in records if record.get(REVIEW) != REJECTED]
