"""`evaluate` for tones: the automatic tones against a labeller's."""

from collections import Counter
from collections.abc import Sequence

from ...annotations.tier_finder import AUTO_TONE_TIER
from ...annotations.tones import TONES
from ...formats.tiers import Mark, Segment, Tier, span_at
from ...learning.measures import Confusion, Detections, match
from ..evaluation import Agreement, Comparison
from .events import ACCENT, MAJOR, MINOR
from .labelling import UNSURE_ACCENT, without_downstep
from .reading import WrittenTone, written_tones

Pairs = list[tuple[str, str]]


def compare(comparison: Comparison) -> Agreement:
    """How many accents and edge tones were found, and how many of those have the reference's label.

    Two accents match if they lie in one word. Edge tones, and accents without a word tier, match within the tolerance.
    """
    detections = {"accent": Detections(), "edge": Detections()}
    pairs: dict[str, Pairs] = {"accent": [], "edge": []}
    finals = []
    for annotation, *tiers in comparison.tiers_in_context(TONES, AUTO_TONE_TIER, is_interval=False):
        words = [Segment(*word) for word in comparison.words(annotation)]
        tones_by_tier = [written_tones(tier)[0] for tier in tiers]
        finals += _final_tone_agrees(*tiers)
        for name, kinds in (("accent", (ACCENT,)), ("edge", (MINOR, MAJOR))):
            true, found = (_marks(tones, kinds, words if name == "accent" else []) for tones in tones_by_tier)
            reach = 1e-6 if words and name == "accent" else comparison.tolerance
            matched = _match_within(true, found, reach)
            detections[name] += Detections(len(matched), len(true), len(found))
            pairs[name] += [(a.text, b.text) for a, b in matched]
    accents, edges = pairs["accent"], pairs["edge"]
    commonest = max(Counter(without_downstep(true) for true, _ in accents).values(), default=0)
    figures = detections["accent"].figures("accent_") | {
        "type_accuracy": agreeing_share(accents, downstep=False),
        "commonest_type": commonest / len(accents) if accents else None,
        "with_downstep": agreeing_share(accents),
        "unsure_share": agreeing_share([(UNSURE_ACCENT, found) for _, found in accents]),
    }
    figures |= detections["edge"].figures("edge_") | {"edge_accuracy": agreeing_share(edges)}
    figures |= {"final_tone": sum(finals) / len(finals) if finals else None, "final_n": len(finals)}
    remark = "Labels are compared where both tiers have a tone. The type leaves downstep aside, and a bare * is wrong."
    return Agreement(figures, Confusion.of([*accents, *edges]), (remark,))


def _final_tone_agrees(reference: Tier, result: Tier) -> list[bool]:
    """Whether the result ends in the same H% or L% as the reference; empty if the reference ends otherwise."""
    true, found = (tier.labelled[-1].text[-2:] if tier.labelled else "" for tier in (reference, result))
    return [true == found] if true in ("H%", "L%") else []


def _match_within(true: Sequence[Mark], found: Sequence[Mark], reach: float) -> list[tuple[Mark, Mark]]:
    """Pair off points that are at most `reach` seconds apart."""
    return match(true, found, lambda a, b: abs(a.start - b.start) <= reach, reach)


def _marks(tones: Sequence[WrittenTone], kinds: Sequence[str], words: Sequence[Segment]) -> list[Mark]:
    """The tones of these kinds as points. One that lies in a word is moved to the word's start."""
    marks = []
    for tone in tones:
        if tone.kind in kinds:
            index = span_at(words, tone.time, reach=0.1)
            time = tone.time if index is None else words[index].start
            marks.append(Mark(time, time, tone.label))
    return sorted(marks, key=lambda mark: mark.start)


def agreeing_share(pairs: Sequence[tuple[str, str]], *, downstep: bool = True) -> float | None:
    """The share of pairs whose labels are equal, or None for no pairs. With `downstep` false, ! is ignored."""
    plain = pairs if downstep else [(without_downstep(a), without_downstep(b)) for a, b in pairs]
    return sum(a == b for a, b in plain) / len(plain) if plain else None
