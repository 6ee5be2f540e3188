"""`evaluate` for boundaries: comparing them with a reference's major breaks, points or phrase intervals."""

import math
from bisect import bisect_left
from collections.abc import Sequence
from itertools import pairwise

from ...annotations.break_labels import BREAKS, BreakScale, holds_breaks
from ...arrays import Seconds
from ...formats.tiers import Mark, Tier
from ...learning.measures import Detections, match
from ..evaluation import Agreement, Comparison
from .analysis import BOUNDARY_TIER

# Any method finds a pause longer than this, so a boundary there counts neither way.
OBVIOUS_PAUSE = 0.5
# A reference mark this near to the pause between two words, or to where they meet, stands for all of it.
_AT_JUNCTURE = 0.06


def compare(comparison: Comparison) -> Agreement:
    """Recall, precision and F1 of the boundaries in all files, with remarks on how they were counted."""
    files = list(comparison.tiers_in_context(BREAKS, BOUNDARY_TIER, is_interval=False))
    scale = scale_of([reference for _, reference, _ in files], comparison.scale)
    result_scale = scale_of([result for _, _, result in files])
    counts, wordless = Detections(), 0
    for annotation, reference, result in files:
        words = comparison.words(annotation)
        # Our tier holds strengths, not break levels, even if a user who adds a boundary types 1.
        is_our_tier = result.name.startswith(BOUNDARY_TIER)
        times = [mark.end for mark in major_breaks(result, None if is_our_tier else result_scale)]
        counts += boundary_detections(major_breaks(reference, scale), times, words, comparison.tolerance)
        wordless += not words
    remarks = []
    if scale:
        remarks.append(f"Reference breaks of level 2 and 3 are boundaries, on the scale {scale.describe()}.")
        remarks += scale.label_warnings(mark.text for _, reference, _ in files for mark in reference.labelled)
    if wordless < len(files):
        remarks.append(f"A boundary spans the pause after its word. Pauses over {OBVIOUS_PAUSE} s count neither way.")
    if wordless:
        remarks.append(
            f"{wordless} reference(s) have no word tier to show the pauses, so there each boundary is a point and all "
            "count. The manual's figures were measured with words."
        )
    return Agreement(counts.figures(), None, tuple(remarks))


def boundary_detections(
    reference: Sequence[Mark], found: Sequence[Seconds], words: Sequence[Mark], tolerance: Seconds
) -> Detections:
    """Count the reference boundaries that were found. `evaluate`, `train` and the manual all measure this way.

    A reference boundary reaches from the end of its word to the start of the next, and is found by a point within
    `tolerance` of that. Long pauses at boundaries, and the time before and after the speech, count neither way.
    """

    def is_near(span: Mark, time: Seconds) -> bool:
        return span.start - tolerance <= time <= span.end + tolerance

    spans, ignored = _at_junctures(reference, words), []
    if words:
        ignored = [Mark(-math.inf, words[0].start, ""), Mark(words[-1].end, math.inf, "")]
        spans = [span for span in spans if words[0].start < span.end and span.start < words[-1].end - _AT_JUNCTURE]
        ignored += [span for span in spans if span.end - span.start > OBVIOUS_PAUSE]
    true = [span for span in spans if span.end - span.start <= OBVIOUS_PAUSE]
    points = [Mark(time, time, "") for time in found if not any(is_near(span, time) for span in ignored)]
    return Detections(len(match(true, points, lambda a, b: is_near(a, b.start), tolerance)), len(true), len(points))


def _at_junctures(boundaries: Sequence[Mark], words: Sequence[Mark]) -> list[Mark]:
    """Replace each boundary that lies at a word juncture by all of it, from the word's end to the next one's start."""
    junctures = [Mark(word.end, max(following.start, word.end), "") for word, following in pairwise(words)]
    starts, spans = [juncture.start for juncture in junctures], []
    for mark in boundaries:
        after = bisect_left(starts, mark.end)
        neighbours = junctures[max(after - 1, 0) : after + 1]
        near = [(max(neighbour.start - mark.end, mark.end - neighbour.end), neighbour) for neighbour in neighbours]
        distance, juncture = min(near, default=(math.inf, mark))
        spans.append(juncture if distance <= _AT_JUNCTURE else mark)
    return list(dict.fromkeys(spans))


def major_breaks(tier: Tier, scale: BreakScale | None) -> list[Mark]:
    """A tier's inner boundaries, as points.

    With a `scale`, they are the breaks of level 2 or 3 other than the tier's last mark. Without one, they are all
    points of a point tier, or the ends of all labelled intervals but the last.
    """
    if scale is not None:
        return [Mark(m.end, m.end, m.text) for m in tier.labelled[:-1] if (scale.level(m.text) or 0) >= 2]
    return [Mark(mark.end, mark.end, mark.text) for mark in (tier.labelled[:-1] if tier.is_interval else tier.marks)]


def scale_of(tiers: Sequence[Tier], name: str = "auto") -> BreakScale | None:
    """The one scale of a corpus's break tiers; None if they hold something else."""
    joined = Tier("", False, tuple(mark for tier in tiers for mark in tier.marks))
    return BreakScale.of((mark.text for mark in joined.marks), name) if holds_breaks(joined) else None


def with_pauses(boundaries: Sequence[Mark], word_starts: Sequence[float]) -> list[Mark]:
    """Stretch each boundary to the start of the next word."""
    following = [bisect_left(word_starts, mark.end - 0.02) for mark in boundaries]
    return [
        m._replace(end=max(m.end, word_starts[i])) if i < len(word_starts) else m
        for m, i in zip(boundaries, following, strict=True)
    ]
