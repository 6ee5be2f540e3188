"""The columns that say of each row's trial whether it was checked, and what its conditions are."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from pathlib import Path

from ..formats.reviews import CHECKED, REVIEW, UNCHECKED, Reviews
from ..formats.tables import Cell, Table
from .columns import SHARED, table_guides
from .conditions import Conditions, stored_conditions

# A condition with the name of one of our columns gets this after it.
APART = "_design"


class TrialColumns:
    """Those of a results folder; or without one, only `review`, with every recording unchecked."""

    def __init__(self, folder: Path | None, speakers: Sequence[tuple[str, str]]) -> None:
        """`speakers` has each recording's name with the speaker of each of its voices."""
        self.reviews = Reviews(folder)
        stored = stored_conditions(folder) if folder else {}
        self._cells: Mapping[str, Mapping[str, str]] = {
            name: stored.get(name, Conditions()).cells for name, _ in speakers
        }
        self._counted: dict[str, list[str]] = defaultdict(list)
        for name, speaker in speakers:
            self._counted[speaker] += [] if self.reviews.is_rejected(name) else [name]
        given = dict.fromkeys(column for cells in self._cells.values() for column in cells)
        taken = {*SHARED.columns, *(column for guide in table_guides().values() for column in guide.columns)}
        self.titles: dict[str, str] = {}  # each condition's name in the tables
        for column in given:
            title = column
            while title in taken or (title != column and title in given):
                title += APART
            self.titles[column] = title

    def added_to(self, table: Table) -> Table:
        """The table with these columns last, if it has a column `file` and lacks them."""
        if "file" not in table.columns or REVIEW in table.columns:
            return table
        file, speaker = (table.columns.index(column) for column in ("file", "speaker"))
        known: dict[tuple[Cell, Cell], list[Cell]] = {}
        rows = []
        for row in table.rows:
            if (key := (row[file], row[speaker])) not in known:
                known[key] = self._of_trial(str(key[0])) if key[0] else self._of_speaker(str(key[1]))
            rows.append((*row, *known[key]))
        return Table((*table.columns, REVIEW, *self.titles.values()), rows)

    def _of_trial(self, name: str) -> list[Cell]:
        return [self.reviews[name].state, *(self._cells[name].get(column) or None for column in self.titles)]

    def _of_speaker(self, speaker: str) -> list[Cell]:
        """For a row that is about all of a speaker's trials: what is true of each one that counts."""
        states, *conditions = map(set, zip(*map(self._of_trial, self._counted[speaker]), strict=True))
        common = (values.pop() if len(values) == 1 else None for values in conditions)
        return [CHECKED if states == {CHECKED} else UNCHECKED, *common]
