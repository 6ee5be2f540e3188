"""Transcripts as people type them: with line numbers, time stamps, and speakers' names before or above their turns."""

import math
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import groupby, pairwise
from typing import NamedTuple

from ...arrays import Seconds
from .cues import CLOCK, TimedText, clock_seconds

_LINE_NUMBER = re.compile(r"[ \t]{0,9}(\d{1,5})[.):]?(?:[ \t]+|$)")
# Arrows that point a reader to a line, and the dashes and angles with which subtitles show a new speaker.
_MARGIN = re.compile(r"[ \t]*(?:(?:-{0,2}>|=>|→|>>|[-–—*])[ \t]+|>(?=[A-Z]{2}))?")
_TIMES = rf"({CLOCK})(?: ?(?:--?>|[-–—,→]|to) ?({CLOCK}))?"
_STAMP = re.compile(rf"[\[({{<#] ?{_TIMES} ?[\])}}>#]")
_IN_SECONDS = re.compile(r"^\[ ?(\d{1,5}\.\d{1,3}) ?s? ?(?:--?>|[-–→]) ?(\d{1,5}\.\d{1,3}) ?s? ?\]")
_BARE_STAMP = re.compile(rf"{_TIMES}(?:[ \t]+[-–|](?=\s)|:(?=\s)|(?=\s|$))")
_LAST_STAMP = re.compile(rf"(?<!\S){_TIMES}:?$")
_SURE_STAMP = re.compile(r"^\s{0,9}(?:\d\d?:\d\d:\d\d|0?0:\d\d)|  0?0:\d\d(?::\d\d)?$")
_NAME = r"[^\W\d_][\w.'’-]{0,24}(?: [\w.'’-]{1,24}){0,2}"
# "Anna:", "*Anna*:", "[SPEAKER_00]:", "<Anna>", "Anna (00:04):" and "Anna (laughing):", or a name and a tab.
_LABEL = re.compile(
    rf"(?:[*_]{{0,2}}(?P<name>{_NAME})(?: ?(?P<remark>[(\[][^()\[\]]{{1,30}}[)\]]))?[*_]{{0,2}} ?"
    rf"[:：](?:[*_]{{1,2}})?(?=\s|$|[^\x00-\u2fff])"
    rf"|[\[(<](?P<bracketed>{_NAME})[\])>](?P<colon>:)?(?=\s|$)|(?P<column>{_NAME})(?:\t| {{2}}))"
)
_NUMBERED_SPEAKER = re.compile(
    r"(?i:speaker|spk|sprecher(?:in)?|spreker|locuteur|hablante|[sp])[ _-]?(?:\d+|(?<=[ _-])[A-Z])"
)
# With a colon for its length, any of these may begin a line of talk.
_PARTICLE = re.compile(r"(?i)[oaeu]h|um|er|[hm]m|so|no|yes|yeah|well|okay|and|but|now|ja|nee|nein|also|und|oui|non")
# What the head of a transcript tells about the recording.
_ABOUT = re.compile(
    r"(?i)(?:date|datum|title|titel|time|duration|dauer|length|location|place|ort|file|filename|recording|recorded"
    r"|participants|speakers|transcriber|transcribed|transcript|language|topic|project|keywords|summary|notes?)\b"
)


class Layout(NamedTuple):
    """A transcript's cues, and in words what was found in it besides the text, such as "line numbers"."""

    cues: list[TimedText]
    parts: tuple[str, ...]


@dataclass
class _Line:
    """A line of a transcript. It has a `start` or an `end` only if it has a time stamp."""

    text: str
    start: Seconds = -math.inf
    end: Seconds = math.inf
    speaker: str = ""
    begins_cue: bool = False


class _Label(NamedTuple):
    """What may be a speaker's name at the start of a line. It `is_plain` to see if no word is written so.

    It `is_doubtful` if it is in lower case, or if no space follows its colon.
    """

    name: str
    rest: str
    is_plain: bool
    has_colon: bool = True
    is_doubtful: bool = False


def read_layout(text: str) -> Layout:
    """The turns of a typed transcript. A cue has the speaker and the times that its first line gives, if any."""
    texts, has_numbers = _without_line_numbers([line.rstrip() for line in text.splitlines() if line.strip()])
    # "10:30" at the start of one line may be spoken.
    has_bare_stamps = sum(map(_has_bare_stamp, texts)) > 1 or any(map(_SURE_STAMP.search, texts))
    lines = [line for text in texts for line in _with_times(text, has_bare_stamps)]
    has_stamps = any(line.begins_cue or math.isfinite(line.end) for line in lines)
    cues = _cues(_with_speakers(lines))
    found = {"line numbers": has_numbers, "time stamps": has_stamps, "names": any(cue.speaker for cue in cues)}
    return Layout(cues, tuple(part for part, is_there in found.items() if is_there))


def with_named_speakers(cues: Sequence[TimedText]) -> list[TimedText]:
    """Subtitles or rows, with the names that begin their lines taken out of the text and made their speakers."""
    if any(cue.speaker for cue in cues):
        return list(cues)
    lines = [
        _Line(text, cue.start, cue.end, begins_cue=place == 0)
        for cue in cues
        for place, text in enumerate(cue.text.split("\n"))
    ]
    return _cues(_with_speakers(lines))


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
    return bool(_BARE_STAMP.match(text.lstrip()) or (last and _is_heading(text[: -len(last[0])])))


def _is_heading(text: str) -> bool:
    """Whether the text could be a name and nothing else."""
    name = text.strip(" \t[]()<>*_:-–|")
    words = name.split()
    return bool(re.fullmatch(_NAME, name)) and not (words[0][0].islower() or words[-1][0].islower())


def _with_times(text: str, has_bare_stamps: bool) -> Iterator[_Line]:
    """A line without its time stamps, cut at those inside it. One at its very end tells when the line ends."""
    text = text.lstrip()
    if has_bare_stamps and (first := _BARE_STAMP.match(text)):
        text = f"[{'-'.join(filter(None, first.groups()))}]{text[first.end() :]}"
    elif has_bare_stamps and (last := _LAST_STAMP.search(text[-40:])) and _is_heading(text[: -len(last[0])]):
        text = f"{text[: -len(last[0])]}[{'-'.join(filter(None, last.groups()))}]"
    before, *parts = _STAMP.split(_IN_SECONDS.sub(r"[0:\1-0:\2]", text, count=1))
    lines = [_Line(before)]
    for start, end, after in zip(parts[::3], parts[1::3], parts[2::3], strict=True):
        times = clock_seconds(start), max(clock_seconds(end), clock_seconds(start)) if end else math.inf
        previous = lines[-1].text.strip()
        if len(lines) == 1 and (not previous or _is_heading(previous)):
            # The stamp is that of the whole line, whether it stands before the name or after it.
            is_name = previous and (previous.endswith(":") or not after.strip() or after.startswith(":"))
            opening = previous.strip(" \t*_:-–|") + ": " if is_name else f"{previous} "
            lines[0] = _Line(opening + after.removeprefix(":").lstrip(), *times, begins_cue=True)
        elif after.strip():
            lines.append(_Line(after, *times, begins_cue=True))
        elif end:
            lines[-1] = replace(lines[-1], start=times[0], end=times[1], begins_cue=True)
        else:
            lines[-1].end = times[0]
    yield from lines


def _label_of(text: str, has_next_line: bool) -> _Label | None:
    """The line's label, if it has anything like one."""
    margin = _MARGIN.match(text)
    text = text[margin.end() if margin else 0 :]
    if match := _LABEL.match(text):
        name = match["name"] or match["bracketed"] or match["column"]
        rest, has_colon = text[match.end() :], bool(match["name"] or match["colon"])
        is_plain = _NUMBERED_SPEAKER.fullmatch(name) or match["colon"] or (has_colon and rest.startswith(("\t", "  ")))
        is_doubtful = name[0].islower() and not is_plain
        is_word = _PARTICLE.fullmatch(name) or (is_doubtful and (" " in name or not has_colon))
        return None if is_word else _Label(name, rest, bool(is_plain), has_colon, is_doubtful)
    if match := re.match(r"([A-Z][A-Z0-9]{0,7}):(?=[^\s:\d])", text):
        return _Label(match[1], text[match.end() :], is_plain=False, is_doubtful=True)
    if has_next_line and len(text) < 60 and _is_heading(text) and not _PARTICLE.fullmatch(text.strip(".")):
        return _Label(text.strip(" *_"), "", bool(_NUMBERED_SPEAKER.fullmatch(text)), has_colon=False)
    return None


def _with_speakers(lines: Sequence[_Line]) -> list[_Line]:
    """The lines, with each name taken out and made the line's speaker.

    What stands above the first turn, such as a title, is put into brackets: the sound tells whether it was said.
    """
    labels = [_label_of(line.text, place + 1 < len(lines)) for place, line in enumerate(lines)]
    names = _names(lines, labels)
    first = next((place for place, label in enumerate(labels) if label and label.name in names), 0)
    result = []
    for place, (line, label) in enumerate(zip(lines, labels, strict=True)):
        if label and label.name in names:
            line = replace(line, text=label.rest, speaker=label.name)
        elif place < first and not line.begins_cue:
            line = replace(line, text=_in_brackets(line.text))
        elif label and label.has_colon and not label.is_doubtful and (place == 0 or label.name.isupper()):
            line = replace(line, text=f"{_in_brackets(label.name)} {label.rest}")
        result.append(line)
    return result


def _in_brackets(text: str) -> str:
    """In curly brackets, which no convention uses for speech, and without any others."""
    words = " ".join(re.sub(r"[][(){}<>:]", " ", text).split())
    return f"{{{words}}}" if len(words) < 290 and re.search(r"[^\W\d]", words) else text


def _names(lines: Sequence[_Line], labels: Sequence[_Label | None]) -> set[str]:
    """The labels that are speakers' names. Those with a colon go first, and a transcript's turns are all alike."""
    pairs = [
        (line, label)
        for line, label in zip(lines, labels, strict=True)
        if line.text.strip() and not (label and _ABOUT.match(label.name))
    ]
    return _names_with_colons(pairs) or _names_without_colons(pairs)


def _names_with_colons(pairs: Sequence[tuple[_Line, _Label | None]]) -> set[str]:
    """All labels with a colon are names if one is plain or recurs, if most lines have one, or if they open the text.

    One that opens the text alone could be a spoken word, unless it has a time stamp or a line to itself. Doubtful ones
    count only if most lines have a label.
    """
    labels = [label for _, label in pairs if label and label.has_colon]
    is_usual = 2 * len(labels) > len(pairs) > 1
    labels = [label for label in labels if is_usual or not label.is_doubtful]
    names = {label.name for label in labels}
    line, first = pairs[0] if labels else (_Line(""), None)
    opens = first in labels[:1] and (len(names) > 1 or line.begins_cue or line.text.rstrip().endswith(":"))
    recurs = len(names) < len(labels)
    are_names = opens or recurs or any(label.is_plain for label in labels) or is_usual
    return names if are_names else set()


def _names_without_colons(pairs: Sequence[tuple[_Line, _Label | None]]) -> set[str]:
    """Names in a column, in brackets or on lines of their own.

    Short lines of talk look the same. So these must open the text, and recur or each have a time stamp; or else be as
    plain as "Speaker 1".
    """
    plain = {label.name for _, label in pairs if label and label.is_plain}
    if not pairs or (first := pairs[0][1]) is None:
        return plain
    are_headings = not first.rest.strip()
    alike = [
        (line, label.name)
        for line, label in pairs
        if label and not label.has_colon and are_headings == (not label.rest.strip())
    ]
    names = {name for _, name in alike}
    # A heading has talk below it, so at most every other line is one.
    if are_headings and 2 * len(alike) > len(pairs):
        return plain
    stamped = [line for line, _ in pairs if line.begins_cue]
    have_stamps = len(stamped) == len(alike) and all(line.begins_cue for line, _ in alike)
    recur = len(names) < len(alike) and len(names) <= max(2, len(alike) / 2)
    return names if recur or have_stamps else plain


def _cues(lines: Sequence[_Line]) -> list[TimedText]:
    """Join the lines of each turn. A cue begins at a name or a time stamp, and after a stamp that ends a line."""
    numbered, number, speaker = [], 0, ""
    for before, line in pairwise([_Line(""), *lines]):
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
