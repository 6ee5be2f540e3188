"""Finding the tiers that hold what was said, utterance by utterance, and whose they are."""

import re
from itertools import combinations

from ...errors import TierError
from ...formats.aligned_tiers import aligned_names
from ...formats.labels import is_pause, looks_like_word
from ...formats.result_tiers.ledger import Ledger
from ...formats.speakers import Turns, are_apart
from ...formats.tier_content import holds_clauses
from ...formats.tier_finder import PHONES, SYLLABLES, WORDS, Annotation, TierKind, folded, speaker_in
from ...formats.tiers import Grid, Tier

UTTERANCES = TierKind(
    "utterance",
    "--transcript-tier",
    (
        ("utterances", "utterance", "utt", "transcript", "transcription", "sentences", "sentence", "satz", "trn", "tx"),
        ("phrases", "phrase", "turns", "turn", "ipus", "ipu", "orthography", "orthographic", "ortho", "ort", "text"),
    ),
    holds_clauses,
    needs_intervals=True,
)
# These hold sentences too, but not those that were said.
_ABOUT_THE_SPEECH = re.compile(
    r"(?<![a-z])(notes?|comments?|remarks?|events?|noises?|topics?|gls|gloss\w*|translat\w*|ft[a-z]?|english|ipa|"
    r"phonetic|kommentar\w*|übersetzung|traduc\w*|vertaling|opmerking\w*)(?![a-z])"
)


def named_tiers(grid: Grid) -> dict[str, Tier]:
    """The tiers whose names say that they hold utterances, by speaker. A tier that names no speaker is under ""."""
    found: dict[str, Tier] = {}
    for group in UTTERANCES.names:
        kind = TierKind("", "", (group,), holds_clauses)
        for tier in _candidates(grid):
            if Annotation(grid, "").could_use(kind, tier):
                found.setdefault(speaker_in(tier.name, kind), tier)
    # A tier named "text" or "ortho" with a word in each interval is a word tier.
    if not any(holds_clauses(tier) or not Annotation(grid, "").could_use(WORDS, tier) for tier in found.values()):
        return {}
    speakers = {name: tier for name, tier in found.items() if name}
    return speakers if len(speakers) > 1 or "" not in found else {"": found[""]}


def tiers_of_sentences(grid: Grid) -> dict[str, Tier]:
    """The tiers of any name that hold sentences. Where they take turns, each is named after its speaker."""
    annotation, candidates = Annotation(grid, ""), _candidates(grid)
    found = list(filter(holds_clauses, candidates))
    # A listener's tier may hold little but "yes".
    others = [
        tier
        for tier in candidates
        if found
        and tier not in found
        and not any(annotation.could_use(kind, tier) for kind in (WORDS, SYLLABLES, PHONES))
        and all(are_apart(tier, own) and not _lies_within(tier, own) for own in found)
    ]
    tiers = [tier for tier in candidates if tier in found or tier in others]
    return {"": tiers[0]} if len(tiers) == 1 else {tier.name.strip(): tier for tier in tiers}


def check_turns(tiers: dict[str, Tier], annotation: Annotation) -> None:
    """Tiers that label the same speech are a text and its translation, say, rather than two speakers'."""
    for first, second in combinations(tiers.values(), 2):
        if not are_apart(first, second):
            raise TierError(
                f'{annotation.name}: both "{first.name}" and "{second.name}" could be the transcript of the same '
                f"speech (tiers: {annotation.grid.listing()}). Choose with --transcript-tier."
            )


def chosen_tiers(annotation: Annotation, choice: str) -> dict[str, Tier]:
    """Those that --transcript-tier names. One that is a speaker's among others keeps that speaker's name."""
    grid = annotation.grid
    is_one = any(folded(tier.name) == folded(choice) for tier in grid.tiers)
    tiers = [annotation.require(UTTERANCES, own.strip()) for own in ([choice] if is_one else choice.split(","))]
    found = named_tiers(grid) or tiers_of_sentences(grid)
    take_turns = all(are_apart(*pair) for pair in combinations(found.values(), 2))
    known = {id(tier): name for name, tier in found.items() if take_turns}
    speakers = (speaker_in(tier.name, UTTERANCES) or speaker_in(tier.name, WORDS) for tier in tiers)
    return {
        speaker or known.get(id(tier)) or (tier.name if len(tiers) > 1 else ""): tier
        for speaker, tier in zip(speakers, tiers, strict=True)
    }


def _candidates(grid: Grid) -> list[Tier]:
    ours = aligned_names(grid)
    return [
        own.tier
        for own in Ledger.of(grid, "The TextGrid").tiers
        if own.tier.is_interval
        and not (own.origins or own.name in ours or _ABOUT_THE_SPEECH.search(folded(own.name)))
        and any(_is_speech(mark.text) for mark in own.tier.labelled)
    ]


def _is_speech(label: str) -> bool:
    return looks_like_word(label) and not is_pause(label) and any(letter.isalpha() for letter in label)


def _lies_within(tier: Tier, other: Tier) -> bool:
    """Whether most of its labels are about the other tier's utterances, as a tier of accents or of focus is."""
    turns = Turns(other)
    return sum(turns.holds((mark.start + mark.end) / 2) for mark in tier.labelled) > 0.7 * len(tier.labelled)
