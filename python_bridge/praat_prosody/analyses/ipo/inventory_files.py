"""Inventories of pitch movements as tables."""

import functools
from dataclasses import astuple, replace
from pathlib import Path
from typing import Any

from ...errors import FormatError, OptionError
from ...formats.rows import Row, read_rows
from ..ipo.inventory import Inventory, Standard
from .options import SHIPPED_INVENTORIES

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
