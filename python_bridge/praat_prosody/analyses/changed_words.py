"""Telling the user where result labels no longer fit the words, which they have joined, split or moved since."""

from collections.abc import Sequence

from ..arrays import Seconds
from ..formats.tiers import Mark, Segment, span_at

# A label further than this from both edges of a word lies inside it.
_EDGE: Seconds = 0.06
_LISTED = 6


def inside_words_doubt(tier_name: str, edges: Sequence[Mark], words: Sequence[Segment]) -> tuple[str, ...]:
    """A doubt if any of `edges`, which are points that were put between words, now lies inside one."""
    inside = []
    for mark in edges:
        index = span_at(words, mark.start)
        if index is not None and words[index].start + _EDGE < mark.start < words[index].end - _EDGE:
            inside.append(words[index])
    return changed_words_doubt(tier_name, inside, "a phrase edge now lies inside")


def changed_words_doubt(tier_name: str, words: Sequence[Segment], finding: str) -> tuple[str, ...]:
    """A doubt that says that the tier does not fit these words, if there are any. `finding` leads into their list."""
    if not words:
        return ()
    listing = ", ".join(f'"{word.label}" at {word.start:.2f} s' for word in words[:_LISTED])
    more = f" and {len(words) - _LISTED} more" if len(words) > _LISTED else ""
    return (
        f'The words have changed since tier "{tier_name}" was made: {finding} {listing}{more}. Correct the tier '
        "there, or analyse that part again.",
    )
