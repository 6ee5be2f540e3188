"""The JSON of speech recognisers: Whisper and its kin, and others that list words or segments with their times."""

import json
import math
import re
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from ...errors import FormatError
from .cues import UNSPACED, TimedText, in_seconds, with_whole_words

# The keys under which recognisers list their segments or words, and those of an entry's parts, the preferred first.
_SEGMENTS = ("segments", "transcription", "chunks")
_OTHER_LISTS = ("words", "items", "result", "results", "channels", "alternatives", "monologues", "elements")
_TEXT = ("punctuated_word", "word", "text", "value", "content")
_START, _END = ("start", "start_time", "startTime", "ts"), ("end", "end_time", "endTime", "end_ts")
_SPEAKER = ("speaker", "speaker_label", "speaker_id", "speakerTag")
# Whisper's own tokens, which whisper.cpp and Transformers may leave in the text.
_SPECIAL_TOKEN = re.compile(r"\[_[A-Z]{2,3}_\d*\]|<\|[^|<>]{1,30}\|>")


class Recognised(NamedTuple):
    """A speech recogniser's output: a cue per word if it `has_words`, and else per segment.

    `language` is empty if the file does not say.
    """

    cues: list[TimedText]
    has_words: bool
    language: str


def is_recognisers_json(text: str) -> bool:
    """Whether JSON text looks like a recogniser's output. Other programs leave JSON files beside recordings too."""
    has_timed_list = re.search(r'"(items|result|elements)"\s*:\s*\[', text) and re.search(
        r'"(start_time|word|ts)"', text
    )
    return bool(has_timed_list or re.search(r'"(segments|words|chunks|transcription)"\s*:\s*\[', text))


def read_recognised(text: str, name: str) -> Recognised:
    """Read a recogniser's JSON. `name` stands for the file in messages.

    whisper.cpp may cut a letter's bytes in two, so `text` may hold them as Python's "surrogateescape" does.
    """
    remedy = "Give the file that Whisper writes with --output_format json --word_timestamps True."
    try:
        document = json.loads(text, strict=False)
    except (ValueError, RecursionError) as cause:
        raise FormatError(f"{name} is not valid JSON ({cause}). {remedy}") from None
    try:
        document = {"segments": document} if isinstance(document, list) else document
        segments: list[Any] = next((document[key] for key in _SEGMENTS if document.get(key)), [])
        if not is_recognisers_json(text) and not segments:
            raise KeyError("segments")
        spoken = [_cue_of_entry(segment, TimedText("")) for segment in segments]
        words = with_whole_words(list(_listed_words(document, TimedText(""))))
        if not words and any(segment.get("words") for segment in segments):
            for segment, whole in zip(segments, spoken, strict=True):
                words += with_whole_words(list(_words_of_segment(segment, whole)) or [whole])
        result = document.get("result")
        language = document.get("language") or (result.get("language") if isinstance(result, dict) else "") or ""
        whole_text = document.get("text")
    except (KeyError, TypeError, ValueError, AttributeError, RecursionError) as cause:
        raise FormatError(f"{name} does not hold Whisper's segments or words ({cause!r}). {remedy}") from None
    # In Chinese and Japanese, Whisper's words are mere pieces of words.
    if spoken and (not words or any(UNSPACED.search(cue.text) for cue in words)):
        words = with_whole_words(spoken)
    if isinstance(whole_text, str):
        words = _with_lost_letters(words, whole_text)
    are_words = not any(len(c.text.split()) > 1 or UNSPACED.search(c.text) for c in words)
    has_listed_words = any(segment.get("words") for segment in segments) or not segments
    has_words = are_words or (has_listed_words and not any(UNSPACED.search(cue.text) for cue in words))
    return Recognised(in_seconds(words), has_words, str(language))


def _words_of_segment(segment: dict[str, Any], whole: TimedText) -> Iterator[TimedText]:
    """The speaker may change inside a segment. A word that names none has that of the word before it."""
    for word in segment.get("words") or ():
        cue = _cue_of_entry(word, whole)
        whole = whole._replace(speaker=cue.speaker)
        yield cue


def _listed_words(part: Any, around: TimedText) -> Iterator[TimedText]:
    """The words in a part of the JSON other than Whisper's segments, however deep they lie.

    Of a recogniser's alternatives only the first counts.
    """
    if isinstance(part, list):
        for entry in part:
            yield from _listed_words(entry, around)
    elif key := next((key for key in _OTHER_LISTS if part.get(key) and not _is_word(part)), None):
        inner = part[key][:1] if key == "alternatives" else part[key]
        if not isinstance(inner, str):
            yield from _listed_words(inner, around._replace(speaker=_speaker_of(part) or around.speaker))
    elif _is_word(part) or (any(key in part for key in _TEXT) and not any(key in part for key in _SEGMENTS)):
        yield _cue_of_entry(part, around)


def _is_word(entry: dict[str, Any]) -> bool:
    """Whether it is a word whose alternatives are spellings, as Amazon Transcribe has them."""
    return "content" in (entry.get("alternatives") or [{}])[0]


def _cue_of_entry(entry: dict[str, Any], around: TimedText) -> TimedText:
    """The cue of a word or segment in the JSON.

    What the entry lacks is taken from the segment `around` it: WhisperX gives numbers no times.
    """
    times = entry.get("timestamp") or [_first_value(entry, _START), _first_value(entry, _END)]
    if "offsets" in entry:
        times = [entry["offsets"][edge] / 1000 for edge in ("from", "to")]
    seconds = (math.nan if time is None else float(str(time).removesuffix("s")) for time in times)
    start, end = (
        time if math.isfinite(time) else outer for time, outer in zip(seconds, (around.start, around.end), strict=True)
    )
    text = _first_value(entry["alternatives"][0] if _is_word(entry) else entry, _TEXT)
    if not isinstance(text, str):
        raise TypeError("a text is not a string")
    text = _SPECIAL_TOKEN.sub("", text).replace("▁", " ")
    return TimedText(text, start, max(start, end), _speaker_of(entry) or around.speaker)


def _first_value(entry: dict[str, Any], keys: Sequence[str]) -> Any:
    return next((entry[key] for key in keys if key in entry), None)


def _speaker_of(entry: dict[str, Any]) -> str:
    speaker = _first_value(entry, _SPEAKER)
    return "" if speaker is None else str(speaker)


def _with_lost_letters(cues: Sequence[TimedText], whole_text: str) -> list[TimedText]:
    """Transformers writes U+FFFD for each part of a letter that it has cut in two. The whole text has that letter."""
    mended, reached = [], 0
    for cue in cues:
        parts = re.split("\ufffd+", cue.text.strip())
        pattern = r"[^\x00-\x7f]{1,3}".join(map(re.escape, parts))
        found = re.search(pattern, whole_text[reached : reached + len(cue.text) + 20]) if len(parts) < 9 else None
        reached += found.end() if found else len(cue.text)
        mended.append(cue._replace(text=found[0]) if found and len(parts) > 1 else cue)
    return mended
