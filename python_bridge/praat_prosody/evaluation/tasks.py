"""The comparisons, each over many pairs of (reference, found)."""

from bisect import bisect_left
from collections.abc import Sequence
from dataclasses import dataclass

from ..formats.break_labels import BreakScale, holds_breaks
from ..formats.tiers import Mark, Tier
from ..fujisaki.model import Commands
from .measures import Confusion, Detections, Figures, match, word_figures

TOLERANCES = {"tiers": 0.05, "boundaries": 0.2, "breaks": 0.05, "fujisaki": 0.15, "ipo": 0.0}
UNMATCHED = "(none)"


@dataclass(frozen=True)
class Agreement:
    figures: Figures
    confusion: Confusion | None = None
    remarks: tuple[str, ...] = ()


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


def major_breaks(tier: Tier, scale: BreakScale | None) -> list[Mark]:
    """A tier's inner boundaries as points: breaks of level 2 or 3 but the last mark, else every point or inner end."""
    if scale is not None:
        return [Mark(m.end, m.end, m.text) for m in tier.labelled[:-1] if (scale.level(m.text) or 0) >= 2]
    return [Mark(mark.end, mark.end, mark.text) for mark in (tier.labelled[:-1] if tier.is_interval else tier.marks)]


def scale_of(tiers: Sequence[Tier], name: str = "auto") -> BreakScale | None:
    """The one scale of a corpus's break tiers; None if they hold something else."""
    joined = Tier("", False, tuple(mark for tier in tiers for mark in tier.marks))
    return BreakScale.of((mark.text for mark in joined.marks), name) if holds_breaks(joined) else None


def boundary_detections(reference: Sequence[Mark], found: Sequence[Mark], tolerance: float) -> Detections:
    """A reference mark may span the pause at its boundary."""
    near = match(reference, found, lambda a, b: a.start - tolerance <= b.start <= a.end + tolerance, tolerance)
    return Detections(len(near), len(reference), len(found))


def with_pauses(boundaries: Sequence[Mark], word_starts: Sequence[float]) -> list[Mark]:
    """Stretch each boundary to the start of the next word."""
    following = [bisect_left(word_starts, mark.end - 0.02) for mark in boundaries]
    return [
        m._replace(end=max(m.end, word_starts[i])) if i < len(word_starts) else m
        for m, i in zip(boundaries, following, strict=True)
    ]


def compare_boundaries(pairs: Sequence[tuple[Tier, Tier]], tolerance: float, scale_name: str = "auto") -> Agreement:
    scales = [scale_of([pair[side] for pair in pairs], scale_name if side == 0 else "auto") for side in (0, 1)]
    counts = (boundary_detections(major_breaks(a, scales[0]), major_breaks(b, scales[1]), tolerance) for a, b in pairs)
    remarks = (
        [f"Reference breaks of level 2 and 3 are boundaries, on the scale {scales[0].describe()}."] if scales[0] else []
    )
    return Agreement(sum(counts, Detections()).figures(), None, tuple(remarks))


def break_figures(confusion: Confusion) -> Figures:
    return confusion.figures() | confusion.detections(["2", "3"]).figures("major_")


def compare_breaks(pairs: Sequence[tuple[Tier, Tier]], tolerance: float, scale_name: str = "auto") -> Agreement:
    """Levels at each reference mark but a recording's last, which is the end of the utterance."""
    scales = [
        BreakScale.of(
            (m.text for pair in pairs for m in pair[side].labelled),
            "0-3" if side and pairs[0][1].name.startswith("pbi") else scale_name,
        )
        for side in (0, 1)
    ]
    levels: list[tuple[object, object]] = []
    for reference, found in pairs:
        marks = [mark for mark in reference.labelled[:-1] if scales[0].level(mark.text) is not None]
        partners = dict(match(marks, found.labelled, lambda a, b: abs(a.end - b.end) <= tolerance + 1e-9, tolerance))
        guesses = [scales[1].level(partners[mark].text) if mark in partners else None for mark in marks]
        levels += [
            (scales[0].level(m.text), UNMATCHED if g is None else g) for m, g in zip(marks, guesses, strict=True)
        ]
    confusion = Confusion.of(levels)
    remarks = tuple(
        f"Scale of the {side}: {scale.describe()}." for side, scale in zip(("reference", "result"), scales, strict=True)
    )
    return Agreement(break_figures(confusion), confusion, remarks)


def compare_movements(pairs: Sequence[tuple[Sequence[Mark], Sequence[Mark]]]) -> Agreement:
    """Word accuracy of the label sequences, and the confusion of each reference label with what is at its middle."""
    labels = []
    for reference, found in pairs:
        ends = [mark.end for mark in found]
        for mark in reference:
            middle = (mark.start + mark.end) / 2
            i = bisect_left(ends, middle)
            labels.append((mark.text, found[i].text if i < len(found) and found[i].start <= middle else UNMATCHED))
    sequences = [([mark.text for mark in reference], [mark.text for mark in found]) for reference, found in pairs]
    confusion = Confusion.of(labels)
    return Agreement(word_figures(sequences) | {"kappa": confusion.figures()["kappa"]}, confusion)


def compare_commands(pairs: Sequence[tuple[Commands, Commands]], tolerance: float) -> Agreement:
    """Hirose et al.'s recall, precision and F. An accent's edges may be off by 2/3 `tolerance` on average."""
    phrases, accents = Detections(), Detections()
    for pair in pairs:
        reference, found = ([Mark(p.onset, p.onset, "") for p in commands.phrases] for commands in pair)
        phrases += boundary_detections(reference, found, tolerance)
        reference, found = ([Mark(a.onset, a.offset, "") for a in commands.accents] for commands in pair)
        near = match(
            reference, found, lambda a, b: abs(a.start - b.start) + abs(a.end - b.end) <= tolerance * 4 / 3, tolerance
        )
        accents += Detections(len(near), len(reference), len(found))
    return Agreement(phrases.figures("phrase_") | accents.figures("accent_"))
