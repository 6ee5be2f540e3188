"""`review.tsv` in a results folder: which recordings the user has checked or rejected.

Praat's Review command appends a line for each decision, so a crash loses none. A recording's last line counts.
"""

import unicodedata
from collections.abc import Iterable, Mapping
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
        # A table's cells are read composed and without the spaces around them.
        return self._by_name.get(unicodedata.normalize("NFC", name).strip(), Review())

    def is_rejected(self, name: str) -> bool:
        """Whether the recording with this name was rejected."""
        return self[name].state == REJECTED


def follow_renaming(folder: Path, old_name: str, new_name: str) -> None:
    """Give a renamed recording the decision that it had under its old name."""
    review, path = Reviews(folder)[old_name], folder / REVIEW_FILE
    if review.state != UNCHECKED:
        write_atomically(path, f"{read_text(path).rstrip()}\n{review.state}\t{new_name}\t{review.reason}\n")


def not_rejected(records: Iterable[Record]) -> list[Record]:
    """The rows of a corpus's table that count in statistics and figures."""
    return [record for record in records if record.get(REVIEW) != REJECTED]
