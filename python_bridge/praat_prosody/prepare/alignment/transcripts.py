"""Finding what was said in a recording: in the options, in its TextGrid, or in a file beside it."""

import re
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Literal

from ...errors import FormatError, OptionError, TierError
from ...formats.cues import TRANSCRIPT_SUFFIXES, Cue
from ...formats.labels import is_pause
from ...formats.source import Source
from ...formats.speakers import speakers_of
from ...formats.subtitles import are_subtitles, read_subtitles
from ...formats.text import WESTERN, decode, read_bytes
from ...formats.tier_finder import WORDS, Annotation, speaker_in
from ...formats.tiers import Tier
from ...formats.whisper import is_whispers, read_whisper
from ..align_options import AlignOptions
from .utterance_tiers import check_turns, chosen_tiers, named_tiers, tiers_of_sentences

_SPEAKER_LABEL = re.compile(r"(?m)^[ \t>*-]*([^\W\d][\w.]{0,20}(?: [\w.]{1,12})?)[:：](?=\s|[^\x00-\u2fff])")
_TIMED_LINE = re.compile(r"(?m)^\s*([0-9]+(?:\.[0-9]*)?)\s+([0-9]+(?:\.[0-9]*)?)\s+(\S.*)$")
_TIME_STAMP = re.compile(r"(?m)^\s*\d{1,2}:\d\d:\d\d(?:[.,]\d+)?(?=\s|$)|#\d\d:\d\d:\d\d-\d#")


@dataclass(frozen=True)
class Transcript:
    """The cues of each speaker; those of a speaker with no name are under "". `origin` is for messages.

    Words lie inside `exact` times, and near `rough` ones. `tiers` are those that it was read from.
    """

    origin: str
    speakers: Mapping[str, Sequence[Cue]]
    timing: Literal["none", "exact", "rough"]
    has_word_times: bool = False
    tiers: tuple[Tier, ...] = ()
    language: str = ""
    notices: tuple[str, ...] = ()


def find_transcript(source: Source, annotation: Annotation, options: AlignOptions) -> Transcript | None:
    """The one that the options name, or else the first that there is. A notice names the others."""
    if options.text is not None:
        return _plain(options.text, "the given text")
    if options.transcript is not None:
        path = source.file_from(options.transcript, TRANSCRIPT_SUFFIXES, "--transcript", options.speaker)
        if transcript := _read(path, options.encoding, is_chosen=True):
            return transcript
    if options.transcript_tier not in (None, "none"):
        return _of_tiers(chosen_tiers(annotation, options.transcript_tier), options)
    if (options.refine_words or options.keep_word_times) and (tiers := word_tiers(annotation, options)):
        return _of_tiers(tiers, options, are_words=True)
    transcript = next(_at_hand(source, annotation, options), None)
    if transcript is None:
        tiers = word_tiers(annotation, options)
        return _of_tiers(tiers, options, are_words=True) if tiers else None
    if transcript.tiers:
        check_turns(dict(zip(transcript.speakers, transcript.tiers, strict=True)), annotation)
    others = [path.suffix for path in _beside(source) if path.name != transcript.origin and path.suffix != ".lab"]
    notice = f"The {' and '.join(others)} beside the sound was not used. To use it, name it with --transcript."
    return replace(transcript, notices=(*transcript.notices, *[notice] * bool(others)))


def word_tiers(annotation: Annotation, options: AlignOptions) -> dict[str, Tier]:
    """The word tier, or that of each speaker."""
    if options.words_tier is None and options.speaker is None:
        tiers = {name: own for name, own in speakers_of(annotation.grid).items() if speaker_in(own.name, WORDS)}
        if len(tiers := {name: own for name, own in tiers.items() if not name.isdecimal()}) > 1:
            return tiers
    tier = annotation.find(WORDS, options.words_tier)
    speaker = speaker_in(tier.name, WORDS) if tier else ""
    return {speaker * (not speaker.isdecimal()): tier} if tier else {}


def _at_hand(source: Source, annotation: Annotation, options: AlignOptions) -> Iterator[Transcript]:
    uses_tiers, paths = options.transcript_tier != "none", _beside(source)
    if options.refine_words or options.keep_word_times:
        paths.sort(key=lambda path: path.suffix.lower() != ".json")
    elif uses_tiers and (tiers := named_tiers(annotation.grid)):
        yield _of_tiers(tiers, options)
    yield from filter(None, (_read(path, options.encoding) for path in paths))
    if uses_tiers and (tiers := named_tiers(annotation.grid) or tiers_of_sentences(annotation.grid)):
        yield _of_tiers(tiers, options)


def _beside(source: Source) -> list[Path]:
    return [path for suffix in TRANSCRIPT_SUFFIXES if (path := source.beside(suffix)) and path.is_file()]


def _of_tiers(tiers: Mapping[str, Tier], options: AlignOptions, *, are_words: bool = False) -> Transcript:
    speakers = {
        name: [Cue(mark.text, mark.start, mark.end) for mark in tier.labelled if not is_pause(mark.text)]
        for name, tier in tiers.items()
    }
    origin = " and ".join(f'tier "{tier.name}"' for tier in tiers.values())
    timing: Literal["exact", "rough"] = "rough" if are_words or options.refine_words else "exact"
    return Transcript(origin, speakers, timing, are_words or options.keep_word_times, tuple(tiers.values()))


def _read(path: Path, encoding: str | None, *, is_chosen: bool = False) -> Transcript | None:
    """None for a file that merely lies beside the sound and is something else, such as a .lab file of phones."""
    data, suffix = read_bytes(path), path.suffix.lower()
    if data.startswith((b"PK\x03\x04", b"{\\rtf", b"%PDF", b"\xd0\xcf\x11\xe0")):
        raise FormatError(f"{path} is a word processor's or a PDF document. Save it as plain text, in UTF-8.")
    if suffix == ".textgrid":
        raise OptionError(
            f"--transcript {path} is a TextGrid. Give it with --textgrid, and its tier with --transcript-tier."
        )
    text, is_guessed = decode(data, str(path), encoding)
    if suffix == ".json":
        if not (is_chosen or is_whispers(text)):
            return None
        cues, has_words, language = read_whisper(text, str(path))
        transcript = replace(_of_cues(cues, path.name), has_word_times=has_words, language=language)
    elif suffix in (".srt", ".vtt") or are_subtitles(text):
        transcript = _of_cues(read_subtitles(text, str(path)), path.name)
    elif len(rows := _TIMED_LINE.findall(text)) > len(text.strip().split("\n")) * 0.9 and _are_times(rows):
        if not is_chosen and suffix == ".lab" and all(len(said.split()) == 1 for _, _, said in rows):
            return None
        unit = 1e7 if float(rows[-1][1]) > 1e5 else 1.0  # HTK counts in 100 ns
        cues = [Cue(said, float(a) / unit, float(b) / unit) for a, b, said in rows if not is_pause(said)]
        transcript = _of_cues(cues, path.name)
    else:
        transcript = _plain(text, path.name)
    notice = f"{path.name} is not Unicode and was read as {WESTERN}. If letters look wrong, use --encoding."
    return replace(transcript, notices=(*transcript.notices, *[notice] * is_guessed))


def _are_times(rows: Sequence[tuple[str, str, str]]) -> bool:
    """Whether lines that begin with two numbers are labels with a start and an end, as HTK's and Audacity's are."""
    return (len(rows) > 1 or "." in rows[0][1]) and all(float(start) <= float(end) for start, end, _ in rows)


def _plain(text: str, origin: str) -> Transcript:
    (cue,), notices = _without_speaker_labels([Cue(_TIME_STAMP.sub("", "\n".join(text.splitlines())))])
    return Transcript(origin, {"": [cue]}, "none", notices=notices)


def _of_cues(cues: Sequence[Cue], origin: str) -> Transcript:
    """A cue that names no speaker is the last one's. A single speaker needs no name."""
    cues, notices = _without_speaker_labels(cues)
    speakers: dict[str, list[Cue]] = {}
    speaker = next((cue.speaker for cue in cues if cue.speaker), "")
    for cue in cues:
        speakers.setdefault(speaker := cue.speaker or speaker, []).append(cue)
    return Transcript(origin, speakers if len(speakers) > 1 else {"": cues}, "rough", notices=notices)


def _without_speaker_labels(cues: Sequence[Cue]) -> tuple[Sequence[Cue], tuple[str, ...]]:
    """Without "Anna:" at the start of lines, if several lines start in that way and a name recurs or all lines do."""
    labels = Counter(label for cue in cues for label in _SPEAKER_LABEL.findall(cue.text))
    lines = sum(bool(line.strip()) for cue in cues for line in cue.text.split("\n"))
    names = [
        name
        for name, count in labels.items()
        if name[0] == name[0].upper() and (count > 1 or labels.total() == lines > 1)
    ]
    if not names:
        return cues, ()
    stripped = [
        cue._replace(text=_SPEAKER_LABEL.sub(lambda match: "" if match[1] in names else match[0], cue.text))
        for cue in cues
    ]
    listing = ", ".join(f'"{name}:"' for name in names[:5])
    notice = f"{listing} was taken for a speaker's name. To get tiers for each speaker, give each a tier of utterances."
    return stripped, (notice,)


def no_transcript(source: Source, annotation: Annotation, name: str) -> TierError:
    tiers = f" (tiers: {annotation.grid.listing()})" if annotation.grid.tiers else ""
    file = f"Put what is said into {name}.txt beside the sound, or give" if source.path and not source.name else "Give"
    return TierError(
        f'There is no transcript of "{name}"{tiers}. {file} the text itself (--text), a file (--transcript) or a '
        "tier of utterances (--transcript-tier)."
    )
