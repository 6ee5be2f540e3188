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

# § An inventory of standard pitch movements, and the movements found in a recording.


# A shorter gap between two movements, or at the edge of a stretch, goes to the movement beside it.
SHORTEST_DECLINATION = 0.025 + TIE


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
        return (syllable.voicing_end if self.anchor == "evp" else syllable.vowel_onset) + self.delay

    def function(self, *, ends_phrase: bool) -> str | None:
        """Table 2. A movement with two functions marks a boundary at the end of a phrase, and connects elsewhere."""
        if "boundary" in self.functions and (ends_phrase or len(self.functions) == 1):
            return "boundary"
        return next((function for function in self.functions if function != "boundary"), None)


@dataclass(frozen=True)
class Inventory:
    name: str
    standards: tuple[Standard, ...]

    def get(self, label: str) -> Standard | None:
        return next((standard for standard in self.standards if standard.label == label), None)

    def label_of(self, *shapes: str) -> str:
        """The label of the first of these shapes that the inventory has."""
        return next((s.label for shape in shapes for s in self.standards if s.shape == shape), "")

    @property
    def moving(self) -> list[Standard]:
        return [standard for standard in self.standards if standard.shape in ("rise", "fall")]


@dataclass(frozen=True)
class Movement:
    start: Seconds
    end: Seconds
    label: str
    confidence: float = 1.0


def covering(
    movements: Sequence[Movement], stretches: Sequence[Segment], whole: Segment, inventory: Inventory
) -> list[Movement]:
    """Rises and falls, with declination between them and pauses between the stretches, so that `whole` is covered."""
    covered: list[Movement] = []
    pause, index = inventory.label_of("pause"), 0

    def fill(until: Seconds, label: str, shortest: Seconds = TIE) -> None:
        reached = covered[-1].end if covered else whole.start
        if until - reached > shortest:
            covered.append(Movement(reached, until, label))
        elif covered:
            covered[-1] = Movement(covered[-1].start, until, covered[-1].label, covered[-1].confidence)

    for span in stretches:
        fill(span.start, pause)
        level = None
        while index < len(movements) and movements[index].start < span.end:
            movement, index = movements[index], index + 1
            rises = (standard := inventory.get(movement.label)) is not None and standard.shape == "rise"
            if movement.start - span.start > SHORTEST_DECLINATION:
                fill(
                    movement.start,
                    level or inventory.label_of("low" if rises else "high", "level"),
                    SHORTEST_DECLINATION,
                )
            covered.append(
                Movement(covered[-1].end if covered else whole.start, movement.end, movement.label, movement.confidence)
            )
            level = inventory.label_of("high" if rises else "low", "level")
        fill(span.end, level or inventory.label_of("low", "level"), SHORTEST_DECLINATION if level else TIE)
    fill(whole.end, pause)
    return covered


# § Inventories of pitch movements as tables.


_FUNCTIONS = ("accent", "boundary", "connecting")


def inventory_path(name: str) -> Path:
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
    """For a TextGrid's record: the name of a shipped inventory, or all of the user's, whose file may not last."""
    return name.lower() if name.lower() in SHIPPED_INVENTORIES else [astuple(own) for own in inventory.standards]


def inventory_from(recorded: Any) -> Inventory:
    if isinstance(recorded, str):
        return _shipped_inventory(recorded)
    standards = (Standard(*row) for row in recorded)
    return Inventory("your own", tuple(replace(own, functions=tuple(own.functions)) for own in standards))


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
