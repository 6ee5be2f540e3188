"""A strict reading of what a TextGrid file lists.

Praat's parser silently drops items from some damaged files, and believes any count in a header. This reading runs
first, so that damage is reported with its tier and place, and gives the list that Praat's result is checked against.
"""

from dataclasses import replace

from ...errors import FormatError
from ..limits import MAX_TIERS
from ..praat_values import BinaryValues, MismatchError, TextValues, Values
from ..tiers import Grid, Mark, Tier

_REMEDY = "Repair it in a text editor, or restore a copy."


def listed_grid(content: str | bytes, name: str) -> Grid:
    """Every tier and mark in a TextGrid's decoded text or binary content. `name` stands for it in messages."""
    values = BinaryValues(content) if isinstance(content, bytes) else TextValues(content)
    chronological = _read_kind(values, name)
    tiers: list[Tier] = []
    where = "in its header"
    try:
        start, end = values.number(), values.number()
        count = values.count() if chronological or values.exists() else 0
        if count > MAX_TIERS or end <= start:
            raise MismatchError(f"it claims {count} tiers (the limit is {MAX_TIERS}) from {start:g} to {end:g} s")
        for number in range(1, count + 1):
            where = f"at the start of tier {number}" + (f', after the last item of "{tiers[-1].name}"' if tiers else "")
            tier = _read_tier_head(values)
            marks: list[Mark] = []
            where = f'in tier {number} "{tier.name}"'
            size = 0 if chronological else values.count()
            try:
                while len(marks) < size:
                    marks.append(_read_mark(values, tier))
            except MismatchError as cause:
                after = f", after {marks[-1].end:g} s" if marks else ""
                raise MismatchError(f"it claims {size} items, but at item {len(marks) + 1}{after}, {cause}") from None
            tiers.append(replace(tier, marks=tuple(marks)))
        if chronological:
            where = "in its list of items"
            tiers = _read_chronological_marks(values, tiers)
        if not values.exhausted:
            last = tiers[-1].marks if tiers else ()
            after = f" after {last[-1].end:g} s" if last else ""
            raise MismatchError(f"it claims {len(last)} items, but more follow{after}, from {values.place}")
    except MismatchError as cause:
        raise FormatError(f"{name} is damaged {where}: {cause}. {_REMEDY}") from None
    return Grid(start, end, tuple(tiers))


def _read_kind(values: Values, name: str) -> bool:
    """Read the header, and tell whether the file is chronological."""
    try:
        kind = values.class_name()
        if kind.startswith("Praat chronological"):
            return True
        if kind.startswith("ooTextFile"):
            kind = values.class_name()
    except MismatchError:
        kind = ""
    if kind.partition(" ")[0] != "TextGrid":
        holds = f" (it holds a {kind.split()[0]})" if kind[:1].isupper() and len(kind) < 20 else ""
        raise FormatError(f"{name} is not a TextGrid{holds}. Give a file that Praat saved from a TextGrid.")
    return False


def _read_tier_head(values: Values) -> Tier:
    """A tier's kind, name and time domain, as a tier with no marks."""
    kind = values.class_name()
    if kind not in ("IntervalTier", "TextTier"):
        raise MismatchError(f'"{kind[:30]}" is no kind of tier')
    return Tier(values.string(), kind == "IntervalTier", (), values.number(), values.number())


def _read_mark(values: Values, tier: Tier) -> Mark:
    start = values.number()
    return Mark(start, values.number() if tier.is_interval else start, values.string())


def _read_chronological_marks(values: Values, tiers: list[Tier]) -> list[Tier]:
    """The tiers with their marks, from a list in which each mark follows the number of its tier."""
    marks: list[list[Mark]] = [[] for _ in tiers]
    while not values.exhausted:
        number = values.count()
        if not 1 <= number <= len(tiers):
            raise MismatchError(f"{values.place} names tier {number}, which does not exist")
        marks[number - 1].append(_read_mark(values, tiers[number - 1]))
    return [replace(tier, marks=tuple(tier_marks)) for tier, tier_marks in zip(tiers, marks, strict=True)]
