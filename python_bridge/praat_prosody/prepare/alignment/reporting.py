"""What the aligner reports: notices, doubts for the TextGrid, and its two tables."""

from collections.abc import Iterator, Mapping, Sequence

from ...formats.tables import Table, TableGuide
from ...formats.tiers import Mark
from .confidence import (
    COMMENT,
    MISFIT,
    UNREADABLE,
    UNSPOKEN,
    UNSURE,
    UNTRANSCRIBED,
    WRONG_LANGUAGE,
    WRONG_TRANSCRIPT,
    Mismatch,
)
from .passages import AlignedSpeech
from .text.ipa import Pronunciation

# What the columns of the two tables mean.
WORDS = TableGuide(
    "From `align --tables`: a row for each word that was aligned.",
    {
        "word": "As you spelled it, without transcription marks",
        "start": "Its start",
        "end": "Its end",
        "confidence": "From 0 to 1: the estimated chance that it was said there, with its edges within 0.1 s",
        "phones": "Its pronunciation in IPA, with spaces between the phones",
        "written": "As it stands in the transcript, with its marks and punctuation",
    },
)
PROBLEMS = TableGuide(
    "From `align --tables`: a row for each place where the text and the speech disagree.",
    {
        "problem": "[Its kind](aligning.md#where-text-and-speech-disagree)",
        "start": "Its start",
        "end": "Its end",
        "text": "The words in question; for a wrong language, the one that fits better",
    },
)


# How each doubt about the alignment as a whole begins.
REMARK_PREFIX = "alignment: "
# A notice lists this many problems, and quotes this many words from either end of a long one.
_LISTED, _QUOTED_WORDS = 5, 4
_NOTICES = {
    WRONG_LANGUAGE: "The language seems to be wrong: {}. Do not use these tiers before you have checked that.",
    WRONG_TRANSCRIPT: "The transcript does not fit the speech {}. Check that the two belong together, that the "
    "language is right, and that the voice can be heard. Do not use these tiers as they are.",
    UNTRANSCRIBED: "There is speech that the transcript lacks {}. It has no words in the tiers.",
    UNSPOKEN: "These words seem not to have been spoken, and are left out of the tiers: {}.",
    COMMENT: "These words in brackets were taken for a comment, though there is speech in their place: {}. If they "
    "were said, take away their brackets.",
    MISFIT: "These words do not fit the sound, so their times may be wrong: {}. Check the text there.",
    UNSURE: "Whisper may have misheard these words: {}. Correct them in the tier of utterances, and align again.",
    UNREADABLE: "No pronunciation is known for {}. Spell it out, or give it with --pronunciations.",
}


def problem_notices(problems: Sequence[Mismatch]) -> Iterator[str]:
    """A notice for each kind of problem, which lists its longest instances.

    If the language or the whole transcript is wrong, nothing else is mentioned.
    """
    of_the_whole = [problem for problem in problems if problem.kind in (WRONG_LANGUAGE, WRONG_TRANSCRIPT)]
    for kind, notice in _NOTICES.items():
        found = [problem for problem in of_the_whole or problems if problem.kind == kind]
        if not found:
            continue
        longest_first = sorted(found, key=lambda problem: (-len(problem.text.split()), problem.start - problem.end))
        listed = sorted(longest_first[:_LISTED], key=lambda problem: problem.start)
        more = f", and in {len(found) - _LISTED} more places (see prosody-doubts)" if len(found) > _LISTED else ""
        yield notice.format(", ".join(map(_describe, listed)) + more)


def _describe(problem: Mismatch) -> str:
    """A problem's words and times, for a message."""
    start, end = f"{problem.start:.2f}", f"{problem.end:.2f}"
    times = f"at {start} s" if start == end else f"from {start} to {end} s"
    if problem.kind == WRONG_LANGUAGE:
        return f"{times} {problem.text}"
    words = problem.text.split()
    if len(words) > 2 * _QUOTED_WORDS:
        return f'"{" ".join([*words[:_QUOTED_WORDS], "...", *words[-_QUOTED_WORDS:]])}" ({len(words)} words) {times}'
    return f'"{problem.text}" {times}' if words else times


def doubts_of(speech: AlignedSpeech, speaker: str, tier_name: str) -> Iterator[Mark]:
    """A point on the doubts tier for each problem. `tier_name` is that of the speaker's word tier.

    A doubt about one word is in the form that the editor's "Next doubtful label" checks, which needs a tier name
    without spaces.
    """
    by_start = {word.placed.start: word for word in speech.words}
    for problem in speech.problems:
        word, time = by_start.get(problem.start), problem.start
        if problem.kind == MISFIT and word and word.text == problem.text and " " not in tier_name:
            time, text = (problem.start + problem.end) / 2, f"{tier_name} [{word.text}] {MISFIT}"
        else:
            text = f"{REMARK_PREFIX}{speaker + ': ' if speaker else ''}{problem.kind}, {_describe(problem)}"
        if text.startswith(REMARK_PREFIX):
            # On the doubts tier, "; " separates doubts and " [" begins a label.
            text = text.replace("; ", ", ").replace(" [", " (")
        yield Mark(time, time, text)


def word_table(speakers: Mapping[str, AlignedSpeech]) -> Table:
    """A row for each aligned word: its speaker, and the columns of `WORDS`."""
    rows = [
        (name or None, text, placed.start, placed.end, confidence, _transcription(placed.phones), written)
        for name, speech in speakers.items()
        for text, placed, confidence, written, _ in speech.words
    ]
    return Table(("speaker", *WORDS.names), rows)


def _transcription(phones: Pronunciation) -> str:
    return " ".join(phone.stress + phone.label for phone in phones)


def problem_table(speakers: Mapping[str, AlignedSpeech]) -> Table:
    """A row for each problem: its speaker, and the columns of `PROBLEMS`."""
    rows = [
        (name or None, kind, round(start, 2), round(end, 2), text or None)
        for name, speech in speakers.items()
        for kind, start, end, text, _ in speech.problems
    ]
    return Table(("speaker", *PROBLEMS.names), rows)
