"""Timed transcripts: SRT and WebVTT subtitles, the JSON of speech recognisers, and .lab files of phones."""

import html
import json
import math
import re
from collections.abc import Iterator
from itertools import pairwise
from pathlib import Path
from typing import Any, NamedTuple

from ..arrays import Seconds
from ..errors import FormatError
from .text import read_text, with_plain_spaces
from .tiers import Mark, Tier

# The files that may hold a recording's transcript, in the order in which they are looked for. What users correct by
# hand comes before what programs write.
TRANSCRIPT_SUFFIXES = (".txt", ".lab", ".srt", ".vtt", ".json")


class TimedText(NamedTuple):
    """What was said in a stretch of time, as subtitles, recognisers and tiers of utterances give it.

    Text without times has infinite ones.
    """

    text: str
    start: Seconds = -math.inf
    end: Seconds = math.inf
    speaker: str = ""


# SRT and WebVTT subtitles. The groups of a time are its hours, minutes, seconds and fraction.
_TIME = r"(?:(\d{1,9}):)?(\d{1,2}):(\d{1,2})(?:[.,:](\d{1,3}))?"
_TIMING = re.compile(rf"\s*{_TIME}\s*(?:--?>|[–—]>|→)\s*{_TIME}(?:\s.*)?")
_DAMAGED_TIMING = re.compile(r".*-->.*|\s*\d+:\d+:\d+[.,]\d+.*")
# No tag reaches past the start of another, so that one that is never closed costs no search to the end of the text.
_VOICE = re.compile(r"<v(?:\.[^\s<>]*)?\s([^<>]+)>")
# Tags of style and time. Others, such as <laughs>, are remarks and stay.
_MARKUP = re.compile(
    r"</?(?:[biuscv]|font|lang|ruby)(?:[.\s][^<>]*)?>|<rt>(?:(?!<rt>).)*?</rt>|<[\d:.]+>|\{\\[^{}]*\}", re.IGNORECASE
)
_OTHER_BLOCKS = re.compile(r"\n[^\S\n]*\n(?:NOTE|STYLE|REGION)\b.*?(?=\n[^\S\n]*\n|\Z)", re.DOTALL)


def are_subtitles(text: str) -> bool:
    """Whether one of the first 30 lines is a subtitle's line of times."""
    return any(_TIMING.fullmatch(line) for line in with_plain_spaces(text).split("\n")[:30])


def read_subtitles(text: str, name: str) -> list[TimedText]:
    """The cues of SRT or WebVTT text, in order of time. A WebVTT voice is the cue's speaker. `name` is for messages."""
    # Blocks that are no cues become empty lines, so that messages have the right line numbers.
    text = _OTHER_BLOCKS.sub(lambda block: "\n" * block[0].count("\n"), with_plain_spaces(text))
    lines = text.split("\n")
    timings = _timings(lines, name)
    cues: list[TimedText] = []
    shown: list[str] = []
    may_roll = "<c>" in text
    for number, following in pairwise([*timings, len(lines)]):
        before = shown
        shown = _cue_lines(lines[number + 1 : following], is_last=following == len(lines))
        # Rolling captions, as YouTube makes them, show the last line again above the new one.
        is_rolling = may_roll and shown and before and _without_markup(shown[0]) == _without_markup(before[-1])
        # This gives the text before any voice tag, and then each voice's name and text in turn.
        first, *voiced = _VOICE.split("\n".join(shown[1:] if is_rolling else shown))
        for speaker, said in zip(["", *voiced[::2]], [first, *voiced[1::2]], strict=True):
            if plain := _without_markup(said):
                cues.append(TimedText(plain, *timings[number], html.unescape(speaker).strip()))
    return sorted(cues, key=lambda cue: cue.start)


def _timings(lines: list[str], name: str) -> dict[int, tuple[Seconds, Seconds]]:
    """The start and end of each cue, by the index of the line that gives them."""
    timings = {}
    for number, line in enumerate(lines):
        if timing := _TIMING.fullmatch(line):
            timings[number] = _seconds(*timing.groups()[:4]), _seconds(*timing.groups()[4:])
        if _DAMAGED_TIMING.fullmatch(line) and not (timing and timings[number][0] <= timings[number][1]):
            raise FormatError(
                f'{name}, line {number + 1}, reads "{line.strip()[:60]}". '
                "Give a start and a later end, as in 00:01:02,500 --> 00:01:04,000"
            )
    if not timings:
        raise FormatError(f"{name} holds no subtitles. If it is a plain transcript, give its name the ending .txt.")
    return timings


def _seconds(hours: str | None, minutes: str, seconds: str, fraction: str | None) -> float:
    return 3600 * int(hours or 0) + 60 * int(minutes) + float(f"{seconds}.{fraction or 0}")


def _cue_lines(lines: list[str], *, is_last: bool) -> list[str]:
    """A cue's lines of text, without the next cue's number or name, which stands right above its times."""
    has_name = len(lines) > 1 and not lines[-2].strip()
    is_labelled = not is_last and bool(lines) and (has_name or lines[-1].strip().isdecimal())
    return [line for line in (lines[:-1] if is_labelled else lines) if line.strip()]


def _without_markup(text: str) -> str:
    return html.unescape(_MARKUP.sub("", text)).replace("\\N", "\n").strip()


# Kana and Chinese characters, which are written without spaces between words.
_UNSPACED = re.compile("[\u3040-\u30ff\u3400-\u9fff]")


class Recognised(NamedTuple):
    """A speech recogniser's output: a cue per word if it `has_words`, and else per segment.

    `language` is empty if the file does not say.
    """

    cues: list[TimedText]
    has_words: bool
    language: str


def is_whisper_json(text: str) -> bool:
    """Whether JSON text looks like Whisper's output. Other programs leave JSON files beside recordings too."""
    return re.search(r'"(segments|words|chunks|transcription)"\s*:\s*\[', text) is not None


def read_whisper(text: str, name: str) -> Recognised:
    """Read the JSON of Whisper and its kin: OpenAI's program and service, WhisperX, whisper.cpp and Transformers.

    `name` stands for the file in messages.
    """
    remedy = "Give the file that Whisper writes with --output_format json --word_timestamps True."
    try:
        document = json.loads(text)
    except (ValueError, RecursionError) as cause:
        raise FormatError(f"{name} is not valid JSON ({cause}). {remedy}") from None
    try:
        document = {"segments": document} if isinstance(document, list) else document
        segments: list[Any] = next(
            (document[key] for key in ("segments", "transcription", "chunks") if document.get(key)), []
        )
        if not is_whisper_json(text) and not segments:
            raise KeyError("segments")
        spoken = [_cue_of_entry(segment, TimedText("")) for segment in segments]
        has_words = any(segment.get("words") for segment in segments)
        words: list[TimedText] = []
        if has_words:
            for segment, whole in zip(segments, spoken, strict=True):
                words += _word_cues(segment, whole)
        if document.get("words"):
            words = list(_word_cues(document, TimedText("")))
        language = document.get("language") or (document.get("result") or {}).get("language") or ""
    except (KeyError, TypeError, ValueError, AttributeError) as cause:
        raise FormatError(f"{name} does not hold Whisper's segments or words ({cause!r}). {remedy}") from None
    # In Chinese and Japanese, Whisper's words are mere pieces of words.
    if spoken and (not words or any(_UNSPACED.search(cue.text) for cue in words)):
        are_words = not any(len(cue.text.split()) > 1 or _UNSPACED.search(cue.text) for cue in spoken)
        return Recognised(spoken, are_words, str(language))
    return Recognised(words, True, str(language))


def _word_cues(segment: dict[str, Any], whole: TimedText) -> Iterator[TimedText]:
    """A cue for each of a segment's words, or the `whole` segment if it lists none.

    Where words begin with a space, one that does not is the rest of the word before it, as in "well", "-known".
    """
    cues = [_cue_of_entry(word, whole) for word in segment.get("words") or ()] or [whole]
    is_spaced = any(cue.text.startswith(" ") for cue in cues)
    firsts = [place for place, cue in enumerate(cues) if place == 0 or not is_spaced or cue.text.startswith(" ")]
    for first, stop in pairwise([*firsts, len(cues)]):
        yield cues[first]._replace(text="".join(cue.text for cue in cues[first:stop]), end=cues[stop - 1].end)


def _cue_of_entry(entry: dict[str, Any], around: TimedText) -> TimedText:
    """The cue of a word or segment in the JSON.

    What the entry lacks is taken from the segment `around` it: WhisperX gives numbers no times.
    """
    times = entry.get("timestamp") or [entry.get("start"), entry.get("end")]
    if "offsets" in entry:
        times = [entry["offsets"][edge] / 1000 for edge in ("from", "to")]
    start, end = (
        outer if time is None or not math.isfinite(float(time)) else float(time)
        for time, outer in zip(times, (around.start, around.end), strict=True)
    )
    text = entry["word"] if "word" in entry else entry["text"]
    if not isinstance(text, str):
        raise TypeError("a text is not a string")
    return TimedText(text, start, max(start, end), str(around.speaker or entry.get("speaker") or ""))


_LAB_LINE = re.compile(r"([0-9]+(?:\.[0-9]*)?)\s+([0-9]+(?:\.[0-9]*)?)\s+(\S+).*")


def read_lab(path: Path, start: float = 0.0, encoding: str | None = None) -> Tier:
    """The phone tier in an HTS or Julius .lab file, with `start` added to its times.

    Lines have a start, an end and a phone: in seconds (Julius), or in units of 100 ns with full-context labels (HTS).
    """
    rows: list[tuple[float, float, str]] = []
    for number, line in enumerate(read_text(path, encoding).split("\n"), 1):
        match = _LAB_LINE.fullmatch(line.strip())
        if line.strip() and (
            match is None or float(match[2]) < float(match[1]) or (rows and float(match[1]) < rows[-1][0])
        ):
            raise FormatError(
                f'{path}, line {number}, reads "{line[:40]}". Give a start, an end and a phone, in order.'
            )
        if match:
            context = re.search(r"-([^-+]+)\+", match[3])
            rows.append((float(match[1]), float(match[2]), context[1] if context else match[3]))
    unit = 1e7 if rows and rows[-1][1] > 1e5 else 1.0
    return Tier("phones", True, tuple(Mark(start + a / unit, start + b / unit, phone) for a, b, phone in rows if b > a))
