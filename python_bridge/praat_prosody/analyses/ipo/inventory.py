"""Inventories of standard pitch movements, their table files, and the movements found in a recording."""

import functools
from collections.abc import Sequence
from dataclasses import astuple, dataclass, replace
from pathlib import Path
from typing import Any

from ...arrays import Seconds
from ...errors import FormatError, OptionError
from ...formats.tables import Row, read_rows
from ...formats.tiers import Segment
from ...speech.units import TIE, Syllable
from .options import SHIPPED_INVENTORIES

# A shorter gap between two movements, or at the edge of a stretch, goes to the movement beside it.
SHORTEST_DECLINATION = 0.025 + TIE
_FUNCTIONS = ("accent", "boundary", "connecting")


@dataclass(frozen=True)
class Standard:
    """A row of an inventory, such as Table 1 of Brindöpke et al.

    The movement starts `delay` after its `anchor`: "vo", the vowel onset, or "evp", the end of the syllable's voicing.
    With no anchor it may be anywhere, and with no `duration` it may be of any length.
    """

    label: str
    shape: str  # rise, fall, level, low, high or pause
    anchor: str = ""
    delay: Seconds = 0.0
    duration: Seconds | None = None
    size: float = 0.0  # semitones, signed
    functions: tuple[str, ...] = ()  # accent, boundary, connecting

    def onset_in(self, syllable: Syllable) -> Seconds:
        """The time at which this movement would start in that syllable."""
        return (syllable.voicing_end if self.anchor == "evp" else syllable.vowel_onset) + self.delay

    def function(self, *, ends_phrase: bool) -> str | None:
        """Table 2. A movement with two functions marks a boundary at the end of a phrase, and connects elsewhere."""
        if "boundary" in self.functions and (ends_phrase or len(self.functions) == 1):
            return "boundary"
        return next((function for function in self.functions if function != "boundary"), None)


@dataclass(frozen=True)
class Inventory:
    """The standard movements of a language, with its labels for declination and pauses."""

    name: str
    standards: tuple[Standard, ...]

    def get(self, label: str) -> Standard | None:
        """The standard with this label, if there is one."""
        return next((standard for standard in self.standards if standard.label == label), None)

    def label_of(self, *shapes: str) -> str:
        """The label of the first of these shapes that the inventory has; empty if it has none."""
        return next((s.label for shape in shapes for s in self.standards if s.shape == shape), "")

    @property
    def moving(self) -> list[Standard]:
        """The rises and falls."""
        return [standard for standard in self.standards if standard.shape in ("rise", "fall")]


@dataclass(frozen=True)
class Movement:
    """A labelled interval of a recording: a rise, a fall, declination or a pause. `confidence` is from 0 to 1."""

    start: Seconds
    end: Seconds
    label: str
    confidence: float = 1.0


def covering(
    movements: Sequence[Movement], stretches: Sequence[Segment], whole: Segment, inventory: Inventory
) -> list[Movement]:
    """The rises and falls in `movements`, with declination and pauses added so that they cover all of `whole`.

    Declination fills the `stretches` of speech: high after a rise, and low after a fall. Pauses lie between them.
    """
    covered: list[Movement] = []
    pause, index = inventory.label_of("pause"), 0

    def fill(until: Seconds, label: str, shortest: Seconds = TIE) -> None:
        """Cover the time up to `until` with `label`; if that is too short, extend the last interval instead."""
        reached = covered[-1].end if covered else whole.start
        if until - reached > shortest:
            covered.append(Movement(reached, until, label))
        elif covered:
            covered[-1] = Movement(covered[-1].start, until, covered[-1].label, covered[-1].confidence)

    for span in stretches:
        fill(span.start, pause)
        level = None  # the label of the declination after the latest movement
        while index < len(movements) and movements[index].start < span.end:
            movement = movements[index]
            index += 1
            standard = inventory.get(movement.label)
            rises = standard is not None and standard.shape == "rise"
            if movement.start - span.start > SHORTEST_DECLINATION:
                level_before = level or inventory.label_of("low" if rises else "high", "level")
                fill(movement.start, level_before, SHORTEST_DECLINATION)
            covered.append(replace(movement, start=covered[-1].end if covered else whole.start))
            level = inventory.label_of("high" if rises else "low", "level")
        fill(span.end, level or inventory.label_of("low", "level"), SHORTEST_DECLINATION if level else TIE)
    fill(whole.end, pause)
    return covered


def inventory_path(name: str) -> Path:
    """The table of a shipped inventory, given its name; or else the user's file, which must exist."""
    if name.lower() in SHIPPED_INVENTORIES:
        return Path(__file__).parent / "data" / "inventories" / f"{name.lower()}.tsv"
    if not Path(name).expanduser().is_file():
        raise OptionError(
            f'--ipo-inventory cannot be "{name}". Give {", ".join(SHIPPED_INVENTORIES)} or the name of a file.'
        )
    return Path(name).expanduser()


def read_inventory(name: str, encoding: str | None = None) -> Inventory:
    """A shipped inventory by name, or a user's from a file."""
    if name.lower() in SHIPPED_INVENTORIES:
        return _shipped_inventory(name.lower())
    return _read_inventory(inventory_path(name), encoding)


def recorded_inventory(name: str, inventory: Inventory) -> Any:
    """For a TextGrid's record: a shipped inventory's name, or all rows of the user's, whose file may get lost."""
    return (
        name.lower() if name.lower() in SHIPPED_INVENTORIES else [astuple(standard) for standard in inventory.standards]
    )


def inventory_from(recorded: Any) -> Inventory:
    """The inventory that `recorded_inventory` stored: a name, or rows."""
    if isinstance(recorded, str):
        return _shipped_inventory(recorded)
    standards = (Standard(*row) for row in recorded)
    return Inventory(
        "your own", tuple(replace(standard, functions=tuple(standard.functions)) for standard in standards)
    )


@functools.cache
def _shipped_inventory(name: str) -> Inventory:
    return _read_inventory(inventory_path(name), None)


def _read_inventory(path: Path, encoding: str | None) -> Inventory:
    rows = read_rows(path, ("label", "shape", "anchor", "delay", "duration", "size", "function"), encoding)
    inventory = Inventory(path.stem, tuple(map(_standard, rows)))
    if not (inventory.moving and inventory.label_of("low", "level") and inventory.label_of("high", "level")):
        raise FormatError(f"{path} is incomplete. List a rise or fall, and declination as level or as low and high.")
    return inventory


def _standard(row: Row) -> Standard:
    """The standard movement in one row of an inventory's table."""
    shape = row.choice("shape", ("rise", "fall", "level", "low", "high", "pause"))
    functions = tuple(row["function"].lower().replace(",", " ").split())
    if not row["label"]:
        raise row.refuse("label", "the label that the tier should show")
    if not set(functions) <= set(_FUNCTIONS):
        raise row.refuse("function", "one or two of " + ", ".join(_FUNCTIONS))
    if shape not in ("rise", "fall"):
        return Standard(row["label"], shape, functions=functions)
    anchor, size = row.choice("anchor", ("vo", "evp", "")), abs(row.number("size", -48, 48))
    if size == 0:
        raise row.refuse("size", "the excursion in semitones")
    return Standard(
        row["label"],
        shape,
        anchor,
        row.number("delay", -2, 2) if anchor else 0.0,
        row.number("duration", 0.01, 5) if row["duration"].lower() not in ("", "var") else None,
        size if shape == "rise" else -size,
        functions,
    )
