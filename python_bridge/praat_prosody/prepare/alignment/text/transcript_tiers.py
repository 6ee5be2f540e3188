"""A transcript from the tiers of a TextGrid or an ELAN file: which of them hold what was said, and whose each is."""

import re
from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from itertools import combinations
from typing import Literal

from ....annotations.aligned_tiers import aligned_names
from ....annotations.labels import is_pause, looks_like_word
from ....annotations.speakers import Turns, are_apart, diarised_tiers, speakers_of
from ....annotations.tier_finder import (
    PHONES,
    SYLLABLES,
    WORDS,
    Annotation,
    TierKind,
    folded,
    holds_clauses,
    speaker_in,
)
from ....errors import TierError
from ....formats.tiers import Grid, Tier
from ....formats.transcripts.cues import TimedText
from ....formats.transcripts.exported_tiers import ABOUT_THE_SPEECH
from ...options import AlignOptions
from .transcript_files import Transcript

# Gives a TextGrid's tiers without our recorded results and bookkeeping tiers, which cannot be the transcript. It is
# called only when tiers are searched, so a damaged record is no error here if the text comes from elsewhere.
InputTiers = Callable[[Grid], Sequence[Tier]]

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
# A label that numbers an utterance, such as "story1_0042".
_IDENTIFIER = re.compile(r"\S*\d\S{0,3}")


def named_tiers(grid: Grid, input_tiers: InputTiers) -> dict[str, Tier]:
    """The tiers whose names say that they hold utterances, by speaker. A tier that names no speaker is under ""."""
    found: dict[str, Tier] = {}
    for group in UTTERANCES.names:
        kind = TierKind("", "", (group,), holds_clauses)
        for tier in _candidates(grid, input_tiers):
            if Annotation(grid, "").could_use(kind, tier):
                found.setdefault(_participant(tier) or speaker_in(tier.name, kind), tier)
    # A tier named "text" or "ortho" with a word in each interval is a word tier.
    if not any(holds_clauses(tier) or not Annotation(grid, "").could_use(WORDS, tier) for tier in found.values()):
        return {}
    speakers = {name: tier for name, tier in found.items() if name}
    return speakers if len(speakers) > 1 or "" not in found else {"": found[""]}


def _participant(tier: Tier) -> str:
    """The speaker in a name as ELAN's users write it: "tx@Anna"."""
    return tier.name.partition("@")[2].strip()


def tiers_of_sentences(grid: Grid, input_tiers: InputTiers) -> dict[str, Tier]:
    """The tiers of any name that hold sentences. Where they take turns, each is named after its speaker."""
    annotation = Annotation(grid, "")
    candidates = _candidates(grid, input_tiers)
    found = list(filter(holds_clauses, candidates))
    # The tier of someone who mostly listens may hold little but "yes".
    others = [
        tier
        for tier in candidates
        if found
        and tier not in found
        and not any(annotation.could_use(kind, tier) for kind in (WORDS, SYLLABLES, PHONES))
        and all(are_apart(tier, sentences) and not _lies_within(tier, sentences) for sentences in found)
    ]
    tiers = [tier for tier in candidates if tier in found or tier in others]
    return {"": tiers[0]} if len(tiers) == 1 else _by_speaker(tiers, [_participant(tier) for tier in tiers])


def _by_speaker(tiers: Sequence[Tier], speakers: Sequence[str]) -> dict[str, Tier]:
    """The tiers under their speakers' names. One whose speaker is unknown or not its own gets its name, or a number."""
    names = [speaker if speakers.count(speaker) == 1 else "" for speaker in speakers]
    names = [name or tier.name.strip() for name, tier in zip(names, tiers, strict=True)]
    counts = Counter(names)
    return {
        name if counts[name] == 1 else f"speaker {number}": tier
        for number, (name, tier) in enumerate(zip(names, tiers, strict=True), 1)
    }


def check_unambiguous(tiers: Mapping[str, Tier], annotation: Annotation) -> None:
    """Raise a TierError if tiers that were found by themselves may be the wrong ones.

    That is so if another has the same name, or if two label the same speech, as a text and its translation do.
    """
    for tier in tiers.values():
        namesakes = {other.marks for other in annotation.grid.tiers if other.name == tier.name and other.labelled}
        if len(namesakes) > 1:
            raise TierError(
                f'{annotation.name} has {len(namesakes)} tiers named "{tier.name}" '
                f"(tiers: {annotation.grid.listing()}). Rename one, or give --transcript-tier their numbers."
            )
    for first, second in combinations(tiers.values(), 2):
        if not are_apart(first, second):
            raise TierError(
                f'{annotation.name}: both "{first.name}" and "{second.name}" could be the transcript of the same '
                f"speech (tiers: {annotation.grid.listing()}). Choose with --transcript-tier."
            )


def chosen_tiers(annotation: Annotation, choice: str, input_tiers: InputTiers) -> dict[str, Tier]:
    """The tiers that --transcript-tier names, by speaker. One speaker's among others keeps that speaker's name."""
    grid = annotation.grid
    is_one = any(folded(tier.name) == folded(choice) for tier in grid.tiers)
    found = named_tiers(grid, input_tiers) or tiers_of_sentences(grid, input_tiers)
    names = [choice] if is_one else [name.strip() for name in choice.split(",")]
    tiers = [tier for name in names for tier in _tiers_meant_by(name, annotation, found)]
    take_turns = all(are_apart(*pair) for pair in combinations(found.values(), 2))
    known = {id(tier): name for name, tier in found.items() if take_turns}
    speakers = [
        _participant(tier)
        or speaker_in(tier.name, UTTERANCES)
        or speaker_in(tier.name, WORDS)
        or known.get(id(tier), "")
        for tier in tiers
    ]
    return {speakers[0]: tiers[0]} if len(tiers) == 1 else _by_speaker(tiers, speakers)


def _tiers_meant_by(name: str, annotation: Annotation, found: Mapping[str, Tier]) -> list[Tier]:
    """The tier of this name or number. Or else each speaker's, for the "tx" of "tx@Anna"; or this speaker's own."""
    tiers, wanted = annotation.grid.tiers, folded(name)
    meant = [tier for tier in tiers if tier.is_interval and folded(tier.name.partition("@")[0]) == wanted]
    meant = meant or [tier for speaker, tier in found.items() if folded(speaker) == wanted.removeprefix("*")]
    is_a_tiers_name = any(folded(tier.name) == wanted for tier in tiers)
    return meant if meant and not is_a_tiers_name else [annotation.require(UTTERANCES, name)]


def word_tiers(annotation: Annotation, options: AlignOptions) -> dict[str, Tier]:
    """The word tier, or that of each speaker, by speaker. A mere number, as in "words-2", is no speaker's name."""
    if options.words_tier is None and options.speaker is None:
        tiers = {
            name: tier
            for name, tier in speakers_of(annotation.grid).items()
            if speaker_in(tier.name, WORDS) and not name.isdecimal()
        }
        if len(tiers) > 1:
            for speaker in tiers:  # raises an error if two tiers have one name
                Annotation(annotation.grid, annotation.name, speaker).find(WORDS)
            return tiers
    tier = annotation.find(WORDS, options.words_tier)
    if tier is None:
        return {}
    speaker = speaker_in(tier.name, WORDS)
    return {"" if speaker.isdecimal() else speaker: tier}


def _candidates(grid: Grid, input_tiers: InputTiers) -> list[Tier]:
    """The interval tiers that could hold a transcript: they have words, and are neither ours, notes nor numbers.

    Those of an ELAN file that cut another tier's text into words, or gloss those, count only if there are no others.
    """
    aligned = {*aligned_names(grid), *diarised_tiers(grid)}
    tiers = [
        tier
        for tier in input_tiers(grid)
        if tier.is_interval
        and not (tier.name in aligned or ABOUT_THE_SPEECH.search(folded(tier.name)))
        and any(_is_speech(mark.text) and not _IDENTIFIER.fullmatch(mark.text[-99:]) for mark in tier.labelled)
    ]
    return [tier for tier in tiers if not tier.is_untimed] or tiers


def _is_speech(label: str) -> bool:
    return looks_like_word(label) and not is_pause(label) and any(letter.isalpha() for letter in label)


def _lies_within(tier: Tier, other: Tier) -> bool:
    """Whether most of its labels are about the other tier's utterances, as a tier of accents or of focus is."""
    turns = Turns(other)
    return sum(turns.holds((mark.start + mark.end) / 2) for mark in tier.labelled) > 0.7 * len(tier.labelled)


def from_tiers(tiers: Mapping[str, Tier], options: AlignOptions, *, are_words: bool = False) -> Transcript:
    """The transcript in each speaker's tier. The times of utterances are exact, and those of words rough."""
    cues = [
        TimedText(mark.text, mark.start, mark.end, speaker)
        for speaker, tier in tiers.items()
        for mark in tier.labelled
        if not is_pause(mark.text)
    ]
    origin = " and ".join(f'tier "{tier.name}"' for tier in tiers.values())
    timing: Literal["exact", "rough"] = "rough" if are_words or options.refine_words else "exact"
    return Transcript(origin, cues, timing, are_words or options.keep_word_times, tuple(tiers.values()))
