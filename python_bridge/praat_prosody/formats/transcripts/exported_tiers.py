"""Which tiers of a table that ELAN or Praat exported are not speech, but its translation, glosses or notes."""

import math
import re
from collections import defaultdict
from collections.abc import Sequence

from ...arrays import Seconds

# Tiers with such names hold sentences too, but not those that were said.
ABOUT_THE_SPEECH = re.compile(
    r"(?<![a-z])(notes?|comments?|remarks?|events?|noises?|topics?|gls|gloss\w*|translat\w*|ft[a-z]?|english|ipa|"
    r"phonetic|kommentar\w*|übersetzung|traduc\w*|vertaling|opmerking\w*)(?![a-z])"
)
_TRANSCRIPTION = re.compile(r"(?<![a-z])(?:tx|text|trs|utt|transcri|transkri|orth)")
# Two speakers may share a few intervals by chance, but not this many and all that one of them has.
_LEAST_SHARED = 3


def tiers_about_speech(tiers: Sequence[str], times: Sequence[tuple[Seconds, Seconds]]) -> list[str]:
    """The tiers to leave out, given each row's tier and times. Their names tell, or that their times are another's."""
    spans: dict[str, list[tuple[Seconds, Seconds]]] = defaultdict(list)
    for tier, span in zip(tiers, times, strict=True):
        spans[tier].append(span)
    spoken: set[str] = set()
    owners: dict[tuple[Seconds, Seconds], str] = {}
    for tier in sorted(spans, key=_rank):
        parents = [owners.get(span) for span in spans[tier]]
        participant = tier.partition("@")[2]
        is_same_speaker = bool(participant) and (parents[0] or "").endswith(f"@{participant}")
        is_named = ABOUT_THE_SPEECH.search(tier.partition("@")[0].lower()) is not None
        is_dependent = None not in parents and (is_named or is_same_speaker or len(parents) >= _LEAST_SHARED)
        # "English teacher" may be a speaker.
        if not (is_dependent or (is_named and " " not in tier)):
            spoken.add(tier)
            owners |= {span: tier for span in spans[tier] if math.isfinite(span[1] - span[0])}
    return [tier for tier in spans if tier not in spoken] if spoken else []


def _rank(tier: str) -> tuple[bool, bool]:
    """Tiers that are named as a transcription come first, and those named as something else last."""
    name = tier.lower()
    return bool(ABOUT_THE_SPEECH.search(name)), not _TRANSCRIPTION.search(name)
