"""Finding what was said in a recording: in the options, in its TextGrid, or in a file beside it."""

import re
from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import combinations
from pathlib import Path
from typing import Literal

from ....annotations.aligned_tiers import aligned_names
from ....annotations.labels import is_pause, looks_like_word
from ....annotations.speakers import Turns, are_apart, speakers_of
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
from ....errors import FormatError, OptionError, TierError
from ....formats.source import Source
from ....formats.text import WESTERN, decode, read_bytes
from ....formats.tiers import Grid, Tier
from ....formats.transcripts import (
    TRANSCRIPT_SUFFIXES,
    TimedText,
    are_subtitles,
    is_whisper_json,
    read_subtitles,
    read_whisper,
)
from ...options import AlignOptions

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
# These hold sentences too, but not those that were said.
_ABOUT_THE_SPEECH = re.compile(
    r"(?<![a-z])(notes?|comments?|remarks?|events?|noises?|topics?|gls|gloss\w*|translat\w*|ft[a-z]?|english|ipa|"
    r"phonetic|kommentar\w*|übersetzung|traduc\w*|vertaling|opmerking\w*)(?![a-z])"
)


# In text files: "Anna:" at the start of a line, a line with a start and an end before its text, and a time stamp.
_SPEAKER_LABEL = re.compile(r"(?m)^[ \t>*-]*([^\W\d][\w.]{0,20}(?: [\w.]{1,12})?)[:：](?=\s|[^\x00-\u2fff])")
# White space within a line. `\s` would search a run of blank lines to its end from each of them.
_SPACE = r"[^\S\n]"
_TIMED_LINE = re.compile(rf"(?m)^{_SPACE}*([0-9]+(?:\.[0-9]*)?){_SPACE}+([0-9]+(?:\.[0-9]*)?){_SPACE}+(\S.*)$")
_TIME_STAMP = re.compile(rf"(?m)(?:\A\s*|^{_SPACE}*)\d\d?:\d\d:\d\d(?:[.,]\d+)?(?=\s|$)|#\d\d:\d\d:\d\d-\d#")


@dataclass(frozen=True)
class Transcript:
    """What was said: the cues of each speaker, with "" for a speaker with no name. `origin` is for messages.

    Words lie inside `exact` times, and near `rough` ones. `tiers` are those that it was read from, and `language` is
    the one that a Whisper file states.
    """

    origin: str
    speakers: Mapping[str, Sequence[TimedText]]
    timing: Literal["none", "exact", "rough"]
    has_word_times: bool = False
    tiers: tuple[Tier, ...] = ()
    language: str = ""
    notices: tuple[str, ...] = ()


def find_transcript(
    source: Source, annotation: Annotation, options: AlignOptions, input_tiers: InputTiers
) -> Transcript | None:
    """The transcript that the options name, or else the first that there is; None if there is none.

    A tier named as utterances comes first, then a file beside the sound, any tier of sentences, and the word tier.
    With --refine-words or --keep-word-times the word tier comes first. A notice names the files that were not used.
    """
    if options.text is not None:
        return _from_plain_text(options.text, "the given text")
    if options.transcript is not None:
        path = source.file_from(options.transcript, TRANSCRIPT_SUFFIXES, "--transcript", options.speaker)
        if transcript := _from_file(path, options.encoding, is_chosen=True):
            return transcript
    if options.transcript_tier not in (None, "none"):
        return _from_tiers(chosen_tiers(annotation, options.transcript_tier, input_tiers), options)
    if (options.refine_words or options.keep_word_times) and (tiers := _word_tiers(annotation, options)):
        return _from_tiers(tiers, options, are_words=True)
    transcript = next(_available_transcripts(source, annotation, options, input_tiers), None)
    if transcript is None:
        tiers = _word_tiers(annotation, options)
        return _from_tiers(tiers, options, are_words=True) if tiers else None
    if transcript.tiers:
        _check_turns(dict(zip(transcript.speakers, transcript.tiers, strict=True)), annotation)
    others = [path.suffix for path in _files_beside(source) if path.name != transcript.origin and path.suffix != ".lab"]
    if not others:
        return transcript
    notice = f"The {' and '.join(others)} beside the sound was not used. To use it, name it with --transcript."
    return replace(transcript, notices=(*transcript.notices, notice))


def no_transcript(source: Source, annotation: Annotation, name: str) -> TierError:
    """The error for a recording with no transcript, which says how to give one."""
    tiers = f" (tiers: {annotation.grid.listing()})" if annotation.grid.tiers else ""
    file = f"Put what is said into {name}.txt beside the sound, or give" if source.path and not source.name else "Give"
    return TierError(
        f'There is no transcript of "{name}"{tiers}. {file} the text itself (--text), a file (--transcript) or a '
        "tier of utterances (--transcript-tier)."
    )


def _available_transcripts(
    source: Source, annotation: Annotation, options: AlignOptions, input_tiers: InputTiers
) -> Iterator[Transcript]:
    """The transcripts in the TextGrid and beside the sound, best first. Each is read only when it is asked for."""
    grid = annotation.grid
    uses_tiers = options.transcript_tier != "none"
    paths = _files_beside(source)
    if options.refine_words or options.keep_word_times:
        paths.sort(key=lambda path: path.suffix.lower() != ".json")  # Whisper's file may have word times
    elif uses_tiers and (tiers := named_tiers(grid, input_tiers)):
        yield _from_tiers(tiers, options)
    yield from filter(None, (_from_file(path, options.encoding) for path in paths))
    if uses_tiers and (tiers := named_tiers(grid, input_tiers) or _tiers_of_sentences(grid, input_tiers)):
        yield _from_tiers(tiers, options)


def _files_beside(source: Source) -> list[Path]:
    return [path for suffix in TRANSCRIPT_SUFFIXES if (path := source.beside(suffix)) and path.is_file()]


def named_tiers(grid: Grid, input_tiers: InputTiers) -> dict[str, Tier]:
    """The tiers whose names say that they hold utterances, by speaker. A tier that names no speaker is under ""."""
    found: dict[str, Tier] = {}
    for group in UTTERANCES.names:
        kind = TierKind("", "", (group,), holds_clauses)
        for tier in _candidates(grid, input_tiers):
            if Annotation(grid, "").could_use(kind, tier):
                found.setdefault(speaker_in(tier.name, kind), tier)
    # A tier named "text" or "ortho" with a word in each interval is a word tier.
    if not any(holds_clauses(tier) or not Annotation(grid, "").could_use(WORDS, tier) for tier in found.values()):
        return {}
    speakers = {name: tier for name, tier in found.items() if name}
    return speakers if len(speakers) > 1 or "" not in found else {"": found[""]}


def _tiers_of_sentences(grid: Grid, input_tiers: InputTiers) -> dict[str, Tier]:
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
    return {"": tiers[0]} if len(tiers) == 1 else {tier.name.strip(): tier for tier in tiers}


def _check_turns(tiers: dict[str, Tier], annotation: Annotation) -> None:
    """Raise a TierError if two tiers label the same speech, as a text and its translation do, and not two voices."""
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
    names = [choice] if is_one else choice.split(",")
    tiers = [annotation.require(UTTERANCES, name.strip()) for name in names]
    found = named_tiers(grid, input_tiers) or _tiers_of_sentences(grid, input_tiers)
    take_turns = all(are_apart(*pair) for pair in combinations(found.values(), 2))
    known = {id(tier): name for name, tier in found.items() if take_turns}
    speakers = (speaker_in(tier.name, UTTERANCES) or speaker_in(tier.name, WORDS) for tier in tiers)
    return {
        speaker or known.get(id(tier)) or (tier.name if len(tiers) > 1 else ""): tier
        for speaker, tier in zip(speakers, tiers, strict=True)
    }


def _word_tiers(annotation: Annotation, options: AlignOptions) -> dict[str, Tier]:
    """The word tier, or that of each speaker, by speaker. A mere number, as in "words-2", is no speaker's name."""
    if options.words_tier is None and options.speaker is None:
        tiers = {
            name: tier
            for name, tier in speakers_of(annotation.grid).items()
            if speaker_in(tier.name, WORDS) and not name.isdecimal()
        }
        if len(tiers) > 1:
            return tiers
    tier = annotation.find(WORDS, options.words_tier)
    if tier is None:
        return {}
    speaker = speaker_in(tier.name, WORDS)
    return {"" if speaker.isdecimal() else speaker: tier}


def _candidates(grid: Grid, input_tiers: InputTiers) -> list[Tier]:
    """The interval tiers that could hold a transcript: they have words, and are neither ours nor notes."""
    aligned = aligned_names(grid)
    return [
        tier
        for tier in input_tiers(grid)
        if tier.is_interval
        and not (tier.name in aligned or _ABOUT_THE_SPEECH.search(folded(tier.name)))
        and any(_is_speech(mark.text) for mark in tier.labelled)
    ]


def _is_speech(label: str) -> bool:
    return looks_like_word(label) and not is_pause(label) and any(letter.isalpha() for letter in label)


def _lies_within(tier: Tier, other: Tier) -> bool:
    """Whether most of its labels are about the other tier's utterances, as a tier of accents or of focus is."""
    turns = Turns(other)
    return sum(turns.holds((mark.start + mark.end) / 2) for mark in tier.labelled) > 0.7 * len(tier.labelled)


def _from_tiers(tiers: Mapping[str, Tier], options: AlignOptions, *, are_words: bool = False) -> Transcript:
    """The transcript in each speaker's tier. The times of utterances are exact, and those of words rough."""
    speakers = {
        name: [TimedText(mark.text, mark.start, mark.end) for mark in tier.labelled if not is_pause(mark.text)]
        for name, tier in tiers.items()
    }
    origin = " and ".join(f'tier "{tier.name}"' for tier in tiers.values())
    timing: Literal["exact", "rough"] = "rough" if are_words or options.refine_words else "exact"
    return Transcript(origin, speakers, timing, are_words or options.keep_word_times, tuple(tiers.values()))


def _from_file(path: Path, encoding: str | None, *, is_chosen: bool = False) -> Transcript | None:
    """Read a Whisper file, subtitles, timed lines or plain text.

    None for a file that merely lies beside the sound and is something else, such as a .lab file of phones.
    """
    data, suffix = read_bytes(path), path.suffix.lower()
    if data.startswith((b"PK\x03\x04", b"{\\rtf", b"%PDF", b"\xd0\xcf\x11\xe0")):
        raise FormatError(f"{path} is a word processor's or a PDF document. Save it as plain text, in UTF-8.")
    if suffix == ".textgrid":
        raise OptionError(
            f"--transcript {path} is a TextGrid. Give it with --textgrid, and its tier with --transcript-tier."
        )
    text, is_guessed = decode(data, str(path), encoding)
    if suffix == ".json":
        if not (is_chosen or is_whisper_json(text)):
            return None
        cues, has_words, language = read_whisper(text, str(path))
        transcript = replace(_from_cues(cues, path.name), has_word_times=has_words, language=language)
    elif suffix in (".srt", ".vtt") or are_subtitles(text):
        transcript = _from_cues(read_subtitles(text, str(path)), path.name)
    elif len(rows := _TIMED_LINE.findall(text)) > len(text.strip().split("\n")) * 0.9 and _are_times(rows):
        if not is_chosen and suffix == ".lab" and all(len(said.split()) == 1 for _, _, said in rows):
            return None
        unit = 1e7 if float(rows[-1][1]) > 1e5 else 1.0  # HTK counts in 100 ns
        cues = [TimedText(said, float(a) / unit, float(b) / unit) for a, b, said in rows if not is_pause(said)]
        transcript = _from_cues(cues, path.name)
    else:
        transcript = _from_plain_text(text, path.name)
    if not is_guessed:
        return transcript
    notice = f"{path.name} is not Unicode and was read as {WESTERN}. If letters look wrong, use --encoding."
    return replace(transcript, notices=(*transcript.notices, notice))


def _are_times(rows: Sequence[tuple[str, str, str]]) -> bool:
    """Whether lines that begin with two numbers are labels with a start and an end, as HTK's and Audacity's are."""
    return (len(rows) > 1 or "." in rows[0][1]) and all(float(start) <= float(end) for start, end, _ in rows)


def _from_plain_text(text: str, origin: str) -> Transcript:
    """A transcript of one cue without times. Time stamps and speakers' labels are removed."""
    (cue,), notices = _without_speaker_labels([TimedText(_TIME_STAMP.sub("", "\n".join(text.splitlines())))])
    return Transcript(origin, {"": [cue]}, "none", notices=notices)


def _from_cues(cues: Sequence[TimedText], origin: str) -> Transcript:
    """Group cues by speaker. A cue that names none has the last one's, and a single speaker needs no name."""
    cues, notices = _without_speaker_labels(cues)
    speakers: dict[str, list[TimedText]] = {}
    speaker = next((cue.speaker for cue in cues if cue.speaker), "")
    for cue in cues:
        speaker = cue.speaker or speaker
        speakers.setdefault(speaker, []).append(cue)
    return Transcript(origin, speakers if len(speakers) > 1 else {"": cues}, "rough", notices=notices)


def _without_speaker_labels(cues: Sequence[TimedText]) -> tuple[Sequence[TimedText], tuple[str, ...]]:
    """The cues without "Anna:" at the start of lines, and a notice if any such label was removed.

    A label counts as a name if it is capitalised, and it recurs or each of several lines has a label.
    """
    labels = Counter(label for cue in cues for label in _SPEAKER_LABEL.findall(cue.text))
    lines = sum(bool(line.strip()) for cue in cues for line in cue.text.split("\n"))
    is_on_every_line = labels.total() == lines > 1
    names = dict.fromkeys(
        name for name, count in labels.items() if name[0] == name[0].upper() and (count > 1 or is_on_every_line)
    )
    if not names:
        return cues, ()

    def unless_a_name(match: re.Match[str]) -> str:
        return "" if match[1] in names else match[0]

    stripped = [cue._replace(text=_SPEAKER_LABEL.sub(unless_a_name, cue.text)) for cue in cues]
    listing = ", ".join(f'"{name}:"' for name in list(names)[:5])
    notice = f"{listing} was taken for a speaker's name. To get tiers for each speaker, give each a tier of utterances."
    return stripped, (notice,)
