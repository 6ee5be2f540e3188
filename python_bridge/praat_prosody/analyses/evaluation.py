"""Agreement with a reference: the files and tiers to compare, and the comparisons that suit any tier."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from ..annotations.labels import is_pause
from ..annotations.speakers import VoiceIdentity
from ..annotations.tier_finder import WORDS, Annotation, TierKind, folded
from ..arrays import Seconds
from ..corrections.matching import tier_to_read
from ..corrections.recorded_grid import Ownership, RecordedGrid
from ..corrections.recorded_tier import RecordedTier
from ..errors import TierError
from ..formats.annotation_files import read_tiers
from ..formats.tiers import Grid, Mark, Tier
from ..learning.measures import Confusion, Detections, Figures, match

UNMATCHED = "(none)"
_ANY_REFERENCE = TierKind("reference", "--reference-tier", (), bool)
_ANY_RESULT = TierKind("result", "--tier", (), bool)


@dataclass(frozen=True)
class Agreement:
    """The result of a comparison: figures by name, the confusion matrix of the labels, and remarks to print."""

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
    speaker: str | None = None
    words_tier: str | None = None
    accent_labels: str | None = None

    def tiers(self, usual: TierKind, result_name: str, *, is_interval: bool) -> list[tuple[Tier, Tier]]:
        """The (reference, result) tiers of each pair of files, chosen as in `tiers_in_context`."""
        return [pair[1:] for pair in self.tiers_in_context(usual, result_name, is_interval=is_interval)]

    def tiers_in_context(
        self, usual: TierKind, result_name: str, *, is_interval: bool
    ) -> Iterator[tuple[Annotation, Tier, Tier]]:
        """For each pair of files: the reference's TextGrid, the reference tier and the result tier.

        Unless the user names them, the first is of the `usual` kind, and the second the speaker's latest `result_name`.
        """
        for reference, result in self.annotations():
            kind = TierKind("reference", "--reference-tier", usual.names, usual.fits)
            first = reference.require(kind, self.reference_tier)
            ours = None
            if self.result_tier is None or (self.speaker and self.result_tier == result_name):
                ours = self.result_tiers(result, [Tier(result_name, is_interval, ())]).get(result_name)
            if ours is None and self.speaker and self.result_tier in (None, result_name):
                raise TierError(f'{result.name} has no tier "{result_name}" of "{self.speaker}". Check --speaker.')
            second = ours.tier if ours else result.require(_ANY_RESULT, self.result_tier)
            yield reference, *_distinct(first, second, reference.name)

    def result_tiers(self, annotation: Annotation, kinds: Sequence[Tier]) -> dict[str, RecordedTier]:
        """Our latest tier of each of these kinds, by the kind's name; the speaker's, if one was named.

        Raises TierError if none was named and the TextGrid has the results of several.
        """
        recorded_grid, ownership = RecordedGrid.of(annotation.grid, annotation.name), Ownership(annotation.grid)
        # A copy that the user has named is more likely the reference.
        if not all(tier.is_renamed for tier in recorded_grid.of_kinds(kinds)):
            recorded_grid = replace(recorded_grid, tiers=tuple(t for t in recorded_grid.tiers if not t.is_renamed))
        if self.speaker:
            named = [
                tier.voice
                for tier in recorded_grid.tiers
                if tier.voice and folded(tier.voice.name) == folded(self.speaker)
            ]
            return ownership.latest(recorded_grid, kinds, named[-1] if named else VoiceIdentity(self.speaker))
        tiers = recorded_grid.of_kinds(kinds)
        voices = [tier.voice for tier in tiers if tier.voice]
        if not all(ownership.are_one(voices[0], voice) for voice in voices):
            names = ", ".join(dict.fromkeys(f'"{voice.name}"' for voice in voices))
            raise TierError(f"{annotation.name} has results of the speakers {names}. Choose one with --speaker.")
        latest = {}
        for kind in dict.fromkeys(tier.kind for tier in tiers):
            latest[kind], rivals = tier_to_read([tier for tier in tiers if tier.kind == kind])
            if rivals:
                raise TierError(
                    f'{annotation.name} has {len(rivals)} different tiers "{kind}" '
                    f"(tiers: {annotation.grid.listing()}). Remove all but one, or name it with --tier."
                )
        return latest

    def words(self, reference: Annotation) -> list[Mark]:
        """The words in a reference's TextGrid; none if it has no word tier."""
        tier = reference.find(WORDS, self.words_tier)
        return [mark for mark in tier.labelled if not is_pause(mark.text)] if tier else []

    def named_tiers(self) -> list[tuple[Tier, Tier]]:
        """In each pair, the chosen tiers. A name that is given for one side only serves both."""
        pairs = []
        for reference, result in self.annotations():
            first = reference.require(_ANY_REFERENCE, self.reference_tier or self.result_tier)
            second = result.require(_ANY_RESULT, self.result_tier or self.reference_tier)
            pairs.append(_distinct(first, second, reference.name))
        return pairs

    def annotation(self, path: Path) -> Annotation:
        """Read a TextGrid, or an ELAN or CHAT file, with the chosen encoding and speaker."""
        return Annotation(read_tiers(path, self.encoding) or Grid(0.0, 0.0), str(path), self.speaker)

    def annotations(self) -> Iterator[tuple[Annotation, Annotation]]:
        """Read each (reference, result) pair. A file that is both is read once, and given twice."""
        for reference_path, result_path in self.files:
            reference = self.annotation(reference_path)
            yield reference, reference if reference_path == result_path.absolute() else self.annotation(result_path)


def _distinct(first: Tier, second: Tier, file_name: str) -> tuple[Tier, Tier]:
    """The two tiers, after checking that they are not the same one."""
    if first is second:
        raise TierError(f'{file_name}: tier "{first.name}" would be compared with itself. Name two tiers or two files.')
    return first, second


def _close(a: Mark, b: Mark, tolerance: float) -> bool:
    """Whether both edges agree within `tolerance` seconds. A point is compared with an interval's end."""
    starts_agree = a.start == a.end or b.start == b.end or abs(a.start - b.start) <= tolerance + 1e-9
    return starts_agree and abs(a.end - b.end) <= tolerance + 1e-9


def compare_tiers(pairs: Sequence[tuple[Tier, Tier]], tolerance: float) -> Agreement:
    """Compare (reference, result) tiers of any kind: F1 of the marks' times, and the labels of those that match."""
    detections, labels = Detections(), []
    for tiers in pairs:
        reference, found = map(_marks_to_compare, tiers)
        matched = match(reference, found, lambda a, b: _close(a, b, tolerance), tolerance)
        detections += Detections(len(matched), len(reference), len(found))
        labels += [(a.text, b.text) for a, b in matched]
    confusion = Confusion.of(labels)
    return Agreement(
        detections.figures() | confusion.figures(), confusion, ("Label figures count matched marks only.",)
    )


def _marks_to_compare(tier: Tier) -> Sequence[Mark]:
    """An interval counts only if it has a label, but every point does."""
    return tier.labelled if tier.is_interval else [mark._replace(text=mark.text.strip()) for mark in tier.marks]


def point_detections(reference: Sequence[Mark], found: Sequence[Mark], tolerance: float) -> Detections:
    """How many points are found. A reference mark may be a span, such as the pause at a boundary."""
    near = match(reference, found, lambda a, b: a.start - tolerance <= b.start <= a.end + tolerance, tolerance)
    return Detections(len(near), len(reference), len(found))
