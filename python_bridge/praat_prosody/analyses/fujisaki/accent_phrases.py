"""The accent phrase tier: intervals labelled like "type=2 depth=3 morae=5"."""

import re
from bisect import bisect_left
from collections.abc import Sequence

from ...errors import TierError
from ...formats.labels import find_vowels, is_pause
from ...formats.tier_finder import ACCENT_PHRASE_TIER, TierKind
from ...formats.tiers import Segment, Tier
from ..fujisaki.linguistic import AccentPhrase, split_morae

SHORTEST_PHRASE_PAUSE = 0.03
SENTENCE_PAUSE = 0.7
_FIELD = re.compile(r"\b(type|depth|morae)\s*=\s*([0-9]{1,2}|F)\b")

ACCENT_PHRASES = TierKind(
    "accent phrase",
    "--accent-phrases-tier",
    ((ACCENT_PHRASE_TIER, "accent-phrase", "accent phrases", "accent_phrases", "accent_phrase", "ap"),),
    lambda tier: any("type" in dict(_FIELD.findall(mark.text)) for mark in tier.labelled),
    needs_intervals=True,
)


def read_accent_phrases(tier: Tier, phones: Sequence[Segment], name: str) -> list[AccentPhrase]:
    """Depth is 1 unless given, and F at the start of a sentence. A type equal to the mora count means unaccented."""
    nuclei, middles = find_vowels([phone.label for phone in phones]), [(p.start + p.end) / 2 for p in phones]
    phrases: list[AccentPhrase] = []
    for mark in tier.labelled:
        if is_pause(mark.text):
            continue
        fields = dict(_FIELD.findall(mark.text))
        if not (fields.get("type", "").isdigit() and fields.get("morae", "1").isdigit()):
            raise TierError(
                f'{name}, tier "{tier.name}": the label "{mark.text[:40]}" at {mark.start:.3f} s has no accent type. '
                'Write it like "type=2 depth=1".'
            )
        inside = slice(bisect_left(middles, mark.start), bisect_left(middles, mark.end))
        count = int(fields["morae"]) if "morae" in fields else None
        morae = split_morae(Segment(mark.start, mark.end), phones[inside], nuclei[inside], count)
        accent_type, depth = int(fields["type"]), fields.get("depth", "1")
        gap = mark.start - phrases[-1].end if phrases else SENTENCE_PAUSE
        phrases.append(
            AccentPhrase(
                morae=tuple(morae),
                accent_type=0 if accent_type >= (count or len(morae)) > 1 else accent_type,
                depth=1 if depth == "F" else int(depth),
                after_pause=gap >= SHORTEST_PHRASE_PAUSE,
                starts_sentence=depth == "F" or gap >= SENTENCE_PAUSE,
                label=f"type={accent_type}",
            )
        )
    return phrases
