"""An inventory of standard pitch movements, and the movements found in a recording."""

from collections.abc import Sequence
from dataclasses import dataclass

from ...arrays import Seconds
from ...formats.tiers import Segment
from ...speech.units import TIE, Syllable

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
