"""Transcripts as people type them: with line numbers, time stamps, and speakers' names before or above their turns."""

import math
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import groupby, pairwise
from typing import NamedTuple

from ..text import with_plain_spaces
from .cues import CLOCK, TimedText, clock_seconds
from .inline_turns import with_turn_per_line
from .speaker_names import Line, is_heading, with_speakers

_LINE_NUMBER = re.compile(r"[ \t]{0,9}(\d{1,5})[.):]?(?:[ \t]+|$)")
# A time, or two with a dash or an arrow between them.
_TIMES = rf"({CLOCK})(?: ?(?:--?>|[-–—,→]|to) ?({CLOCK}))?"
_STAMP = re.compile(rf"[\[({{<#] ?{_TIMES} ?[\])}}>#]")
# As faster-whisper prints it: "[1.50s -> 2.00s]".
_IN_SECONDS = re.compile(r"^\[ ?(\d{1,5}\.\d{1,3}) ?s? ?(?:--?>|[-–→]) ?(\d{1,5}\.\d{1,3}) ?s? ?\]")
_BARE_STAMP = re.compile(rf"{_TIMES}(?:[ \t]+[-–|](?=\s)|:(?=\s)|(?=\s|$))")
_LAST_STAMP = re.compile(rf"(?<!\S){_TIMES}:?$")
# A time without brackets that nobody would say.
_SURE_STAMP = re.compile(r"^\s{0,9}(?:\d\d?:\d\d:\d\d|0?0:\d\d)|  0?0:\d\d(?::\d\d)?$")


class Layout(NamedTuple):
    """A transcript's cues, and in words what was found in it besides the text, such as "line numbers"."""

    cues: list[TimedText]
    parts: tuple[str, ...]


def read_layout(text: str) -> Layout:
    """The turns of a typed transcript. A cue has the speaker and the times that its first line gives, if any."""
    texts = [line.rstrip() for line in with_plain_spaces(text).splitlines() if line.strip()]
    texts, has_numbers = _without_line_numbers(texts)
    # "10:30" at the start of one line may be spoken.
    has_bare_stamps = sum(map(_has_bare_stamp, texts)) > 1 or any(map(_SURE_STAMP.search, texts))
    lines = [line for text in texts for line in _with_times(text, has_bare_stamps)]
    has_stamps = any(line.begins_cue or math.isfinite(line.end) for line in lines)
    cues = _cues(with_speakers(with_turn_per_line(lines)))
    found = {"line numbers": has_numbers, "time stamps": has_stamps, "names": any(cue.speaker for cue in cues)}
    return Layout(cues, tuple(part for part, is_there in found.items() if is_there))


def with_named_speakers(cues: Sequence[TimedText]) -> list[TimedText]:
    """Subtitles or rows, with the names that begin their lines taken out of the text and made their speakers."""
    if any(cue.speaker for cue in cues):
        return list(cues)
    lines = [
        Line(text, cue.start, cue.end, begins_cue=place == 0)
        for cue in cues
        for place, text in enumerate(with_plain_spaces(cue.text).split("\n"))
    ]
    return _cues(with_speakers(with_turn_per_line(lines)))


def with_all_times(cues: Sequence[TimedText]) -> list[TimedText]:
    """A cue without a start begins at the last time before it, and one without an end lasts until the next time."""
    filled, last, following = list(cues), -math.inf, math.inf
    for place, cue in enumerate(cues):
        filled[place] = cue if math.isfinite(cue.start) else cue._replace(start=min(last, cue.end))
        last = cue.end if math.isfinite(cue.end) else filled[place].start
    for place, cue in reversed(list(enumerate(cues))):
        if not math.isfinite(cue.end):
            filled[place] = filled[place]._replace(end=max(following, filled[place].start))
        following = cue.start if math.isfinite(cue.start) else min(cue.end, following)
    return filled


def _without_line_numbers(lines: list[str]) -> tuple[list[str], bool]:
    """The lines without their numbers, and whether they had any. Such numbers rise evenly."""
    matches = [_LINE_NUMBER.match(line, _number_place(line)) for line in lines]
    numbers = [match[1] for match in matches if match]
    steps = Counter(int(b) - int(a) for a, b in pairwise(numbers))
    rises_evenly = len(numbers) > 1 and max(steps[1], steps[5], steps[10]) >= 0.8 * (len(numbers) - 1)
    is_padded = len(numbers) == len(lines) == 1 and re.match(r"\s*0+1(\t|  )", lines[0])
    if not (is_padded or (rises_evenly and len(numbers) >= len(lines) / 12)):
        return lines, False
    unnumbered = [line[: m.start()] + line[m.end() :] if m else line for line, m in zip(lines, matches, strict=True)]
    return [line for line in unnumbered if line.strip()], True


def _number_place(line: str) -> int:
    """Where a line's number would be: at its start, or after a time stamp or an arrow there."""
    before = _STAMP.match(line) or re.match("-{0,2}>|→", line)
    return before.end() if before else 0


def _has_bare_stamp(text: str) -> bool:
    """Whether a time without brackets begins the line, or ends a heading such as "Anna Berg  0:04"."""
    last = _LAST_STAMP.search(text[-40:])
    return bool(_BARE_STAMP.match(text.lstrip()) or (last and is_heading(text[: -len(last[0])])))


def _with_times(text: str, has_bare_stamps: bool) -> Iterator[Line]:
    """A line without its time stamps, cut at those inside it. One at its very end tells when the line ends."""
    text = text.lstrip()
    if has_bare_stamps and (first := _BARE_STAMP.match(text)):
        text = f"[{'-'.join(filter(None, first.groups()))}]{text[first.end() :]}"
    elif has_bare_stamps and (last := _LAST_STAMP.search(text[-40:])) and is_heading(text[: -len(last[0])]):
        text = f"{text[: -len(last[0])]}[{'-'.join(filter(None, last.groups()))}]"
    before, *parts = _STAMP.split(_IN_SECONDS.sub(r"[0:\1-0:\2]", text, count=1))
    lines = [Line(before)]
    for start, end, after in zip(parts[::3], parts[1::3], parts[2::3], strict=True):
        times = clock_seconds(start), max(clock_seconds(end), clock_seconds(start)) if end else math.inf
        previous = lines[-1].text.strip()
        if len(lines) == 1 and (not previous or is_heading(previous)):
            # The stamp is that of the whole line, whether it stands before the name or after it.
            is_name = previous and (previous.endswith(":") or not after.strip() or after.startswith(":"))
            opening = previous.strip(" \t*_:-–|") + ": " if is_name else f"{previous} "
            lines[0] = Line(opening + after.removeprefix(":").lstrip(), *times, begins_cue=True)
            lines[0].before_stamp = "" if is_name else previous
        elif after.strip():
            lines.append(Line(after, *times, begins_cue=True))
        elif end:
            lines[-1] = replace(lines[-1], start=times[0], end=times[1], begins_cue=True)
        else:
            lines[-1].end = times[0]
    yield from lines


def _cues(lines: Sequence[Line]) -> list[TimedText]:
    """Join the lines of each turn. A cue begins at a name or a time stamp, and after a stamp that ends a line."""
    numbered, number, speaker = [], 0, ""
    for before, line in pairwise([Line(""), *lines]):
        follows_end = math.isfinite(before.end) and not math.isfinite(before.start)
        # A stamp or a name on a line of its own belongs to what follows it.
        waits = not before.text.strip() and not (
            (before.speaker and line.speaker) or (before.begins_cue and line.begins_cue)
        )
        number += (line.begins_cue or bool(line.speaker) or follows_end) and not waits
        speaker = line.speaker or speaker
        numbered.append((number, replace(line, speaker=speaker)))
    cues = []
    for _, group in groupby(numbered, key=lambda pair: pair[0]):
        turn = [line for _, line in group]
        if text := "\n".join(line.text.strip() for line in turn).strip():
            start, end = max(line.start for line in turn), min(line.end for line in turn)
            cues.append(TimedText(text, start, max(start, end), turn[-1].speaker))
    return cues
