"""Agreement with a reference: the files and tiers to compare, and the comparisons that suit any tier."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

from ..arrays import Seconds
from ..errors import TierError
from ..formats.textgrid import read_textgrid
from ..formats.tier_finder import Annotation, TierKind
from ..formats.tiers import Mark, Tier
from .measures import Confusion, Detections, Figures, match

UNMATCHED = "(none)"
_ANY_REFERENCE = TierKind("reference", "--reference-tier", (), bool)
_ANY_RESULT = TierKind("result", "--tier", (), bool)


@dataclass(frozen=True)
class Agreement:
    figures: Figures
    confusion: Confusion | None = None
    remarks: tuple[str, ...] = ()


@dataclass(frozen=True)
class Comparison:
    """Pairs of (reference, result) files, and the user's choices of how to compare them."""

    files: Sequence[tuple[Path, Path]]
    tolerance: Seconds
    reference_tier: str | None = None
    result_tier: str | None = None
    scale: str = "auto"
    encoding: str | None = None

    def tiers(self, usual: TierKind, result_name: str, *, is_interval: bool) -> list[tuple[Tier, Tier]]:
        """In each pair, the chosen tiers; by default one of the `usual` kind, and the latest with our result's name."""
        pairs = []
        for reference, result in self._annotations():
            first = reference.require(
                TierKind("reference", "--reference-tier", usual.names, usual.fits), self.reference_tier
            )
            ours = result.grid.latest(result_name, is_interval=is_interval) if self.result_tier is None else None
            pairs.append(_distinct(first, ours or result.require(_ANY_RESULT, self.result_tier), reference.name))
        return pairs

    def named_tiers(self) -> list[tuple[Tier, Tier]]:
        """In each pair, the chosen tiers. A name that is given for one side only serves both."""
        pairs = []
        for reference, result in self._annotations():
            first = reference.require(_ANY_REFERENCE, self.reference_tier or self.result_tier)
            second = result.require(_ANY_RESULT, self.result_tier or self.reference_tier)
            pairs.append(_distinct(first, second, reference.name))
        return pairs

    def _annotations(self) -> Iterator[tuple[Annotation, Annotation]]:
        for reference_path, result_path in self.files:
            reference = Annotation(read_textgrid(reference_path, self.encoding), str(reference_path))
            if reference_path == result_path.absolute():
                yield reference, reference
            else:
                yield reference, Annotation(read_textgrid(result_path, self.encoding), str(result_path))


def _distinct(first: Tier, second: Tier, file_name: str) -> tuple[Tier, Tier]:
    if first is second:
        raise TierError(f'{file_name}: tier "{first.name}" would be compared with itself. Name two tiers or two files.')
    return first, second


def _close(a: Mark, b: Mark, tolerance: float) -> bool:
    """Both edges agree. A point is compared with an interval's end."""
    starts_agree = a.start == a.end or b.start == b.end or abs(a.start - b.start) <= tolerance + 1e-9
    return starts_agree and abs(a.end - b.end) <= tolerance + 1e-9


def compare_tiers(pairs: Sequence[tuple[Tier, Tier]], tolerance: float) -> Agreement:
    """Any two tiers: F1 of the marks' times, and the agreement of the labels of the marks that match."""
    detections, labels = Detections(), []
    for tiers in pairs:
        reference, found = (
            t.labelled if t.is_interval else [m._replace(text=m.text.strip()) for m in t.marks] for t in tiers
        )
        matched = match(reference, found, lambda a, b: _close(a, b, tolerance), tolerance)
        detections += Detections(len(matched), len(reference), len(found))
        labels += [(a.text, b.text) for a, b in matched]
    confusion = Confusion.of(labels)
    return Agreement(
        detections.figures() | confusion.figures(), confusion, ("Label figures count matched marks only.",)
    )


def point_detections(reference: Sequence[Mark], found: Sequence[Mark], tolerance: float) -> Detections:
    """How many points are found. A reference mark may be a span, such as the pause at a boundary."""
    near = match(reference, found, lambda a, b: a.start - tolerance <= b.start <= a.end + tolerance, tolerance)
    return Detections(len(near), len(reference), len(found))
