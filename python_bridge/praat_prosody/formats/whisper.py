"""The JSON of Whisper and its kin: OpenAI's program and service, WhisperX, whisper.cpp and Transformers."""

import json
import math
import re
from collections.abc import Iterator
from typing import Any, NamedTuple

from ..errors import FormatError
from .cues import Cue

_UNSPACED = re.compile("[\u3040-\u30ff\u3400-\u9fff]")


class Recognised(NamedTuple):
    """A cue per word if it `has_words`, and else per segment. `language` is empty if the file does not say."""

    cues: list[Cue]
    has_words: bool
    language: str


def is_whispers(text: str) -> bool:
    """Other programs leave JSON files beside recordings too."""
    return re.search(r'"(segments|words|chunks|transcription)"\s*:\s*\[', text) is not None


def read_whisper(text: str, name: str) -> Recognised:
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
        if not is_whispers(text) and not segments:
            raise KeyError("segments")
        spoken = [_cue(segment, Cue("")) for segment in segments]
        has_words = any(segment.get("words") for segment in segments)
        words = [cue for pair in zip(segments, spoken, strict=True) for cue in _words(*pair) if has_words]
        words = list(_words(document, Cue(""))) if document.get("words") else words
        language = document.get("language") or (document.get("result") or {}).get("language") or ""
    except (KeyError, TypeError, ValueError, AttributeError) as cause:
        raise FormatError(f"{name} does not hold Whisper's segments or words ({cause!r}). {remedy}") from None
    # In Chinese and Japanese, Whisper's words are mere pieces of words.
    if spoken and (not words or any(_UNSPACED.search(cue.text) for cue in words)):
        are_words = not any(len(cue.text.split()) > 1 or _UNSPACED.search(cue.text) for cue in spoken)
        return Recognised(spoken, are_words, str(language))
    return Recognised(words, True, str(language))


def _words(segment: dict[str, Any], whole: Cue) -> Iterator[Cue]:
    """Where words begin with a space, one that does not is the rest of the word before it, as in "well", "-known"."""
    cues = [_cue(word, whole) for word in segment.get("words") or ()] or [whole]
    is_spaced = any(cue.text.startswith(" ") for cue in cues)
    word = cues[0]
    for cue in cues[1:]:
        if is_spaced and not cue.text.startswith(" "):
            word = word._replace(text=word.text + cue.text, end=cue.end)
        else:
            yield word
            word = cue
    yield word


def _cue(entry: dict[str, Any], around: Cue) -> Cue:
    """What an entry lacks is taken from the segment `around` it. WhisperX gives numbers no times."""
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
    return Cue(text, start, max(start, end), str(around.speaker or entry.get("speaker") or ""))
