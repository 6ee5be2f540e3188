"""SRT and WebVTT subtitles."""

import html
import re
from itertools import pairwise

from ..errors import FormatError
from .cues import Cue
from .text import with_plain_spaces

_TIME = r"(?:(\d+):)?(\d{1,2}):(\d{1,2})(?:[.,:](\d{1,3}))?"
_TIMING = re.compile(rf"\s*{_TIME}\s*(?:--?>|[–—]>|→)\s*{_TIME}(?:\s.*)?")
_DAMAGED_TIMING = re.compile(r".*-->.*|\s*\d+:\d+:\d+[.,]\d+.*")
_VOICE = re.compile(r"<v(?:\.[^\s>]*)?\s+([^>]+)>")
# Tags of style and time. Others, such as <laughs>, are remarks and stay.
_MARKUP = re.compile(
    r"</?(?:[biuscv]|font|lang|ruby)(?:[.\s][^>]*)?>|<rt>.*?</rt>|<[\d:.]+>|\{\\[^}]*\}", re.IGNORECASE
)
_OTHER_BLOCKS = re.compile(r"\n\s*\n(?:NOTE|STYLE|REGION)\b.*?(?=\n\s*\n|\Z)", re.DOTALL)


def are_subtitles(text: str) -> bool:
    return any(_TIMING.fullmatch(line) for line in with_plain_spaces(text).split("\n")[:30])


def read_subtitles(text: str, name: str) -> list[Cue]:
    """In order of time. A WebVTT voice is the cue's speaker."""
    text = _OTHER_BLOCKS.sub(lambda block: "\n" * block[0].count("\n"), with_plain_spaces(text))
    lines, timings = text.split("\n"), {}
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
    cues: list[Cue] = []
    shown: list[str] = []
    for number, following in pairwise([*timings, len(lines)]):
        before, shown = shown, _own_lines(lines[number + 1 : following], is_last=following == len(lines))
        # Rolling captions, as YouTube makes them, show the last line again above the new one.
        is_rolling = "<c>" in text and shown[:1] and _plain(shown[0]) in map(_plain, before[-1:])
        first, *voiced = _VOICE.split("\n".join(shown[1:] if is_rolling else shown))
        for speaker, said in zip(["", *voiced[::2]], [first, *voiced[1::2]], strict=True):
            cues += [Cue(_plain(said), *timings[number], html.unescape(speaker).strip())] if _plain(said) else []
    return sorted(cues, key=lambda cue: cue.start)


def _seconds(hours: str | None, minutes: str, seconds: str, fraction: str | None) -> float:
    return 3600 * int(hours or 0) + 60 * int(minutes) + float(f"{seconds}.{fraction or 0}")


def _own_lines(lines: list[str], *, is_last: bool) -> list[str]:
    """Without the next cue's number or name, which stands right above its times."""
    has_name = len(lines) > 1 and not lines[-2].strip()
    is_labelled = not is_last and bool(lines) and (has_name or lines[-1].strip().isdecimal())
    return [line for line in (lines[:-1] if is_labelled else lines) if line.strip()]


def _plain(text: str) -> str:
    return html.unescape(_MARKUP.sub("", text)).replace("\\N", "\n").strip()
