"""SRT and WebVTT subtitles."""

import html
import re
from collections.abc import Sequence
from itertools import pairwise

from ...arrays import Seconds
from ...errors import FormatError
from ..text import with_plain_spaces
from .cues import UNSPACED, TimedText, with_whole_words

# The groups of a time are its hours, minutes, seconds and fraction.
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
    screens = [
        _cue_lines(lines[number + 1 : following], is_last=following == len(lines))
        for number, following in pairwise([*timings, len(lines)])
    ]
    spans, screens = _without_redrawing(list(timings.values()), screens)
    cues = []
    for times, shown in zip(spans, _without_rolling(screens, "<c>" in text), strict=True):
        # This gives the text before any voice tag, and then each voice's name and text in turn.
        first, *voiced = _VOICE.split("\n".join(shown))
        for speaker, said in zip(["", *voiced[::2]], [first, *voiced[1::2]], strict=True):
            if plain := _without_markup(said):
                # whisper.cpp puts a space before a word, and none before the rest of one.
                space = " " * (said.startswith(" ") and not voiced)
                cues.append(TimedText(space + plain, *times, html.unescape(speaker).strip()))
    cues.sort(key=lambda cue: cue.start)
    return [cue._replace(text=cue.text.strip()) for cue in with_whole_words(cues)]


def _without_redrawing(
    spans: Sequence[tuple[Seconds, Seconds]], screens: Sequence[list[str]]
) -> tuple[list[tuple[Seconds, Seconds]], list[list[str]]]:
    """The times and lines of each subtitle, where a file draws it again for each word that it adds or highlights."""
    words = [_words(screen) for screen in screens]
    pairs = zip(_grows(screens, words), _moves_highlight(screens, words), strict=True)
    firsts = [0, *(place for place, pair in enumerate(pairs, 1) if not any(pair))]
    runs = list(pairwise([*firsts, len(screens)]))
    whole_spans = [(spans[first][0], max(end for _, end in spans[first:stop])) for first, stop in runs]
    return whole_spans, [screens[stop - 1] for _, stop in runs]


def _words(screen: Sequence[str]) -> list[str]:
    """The voices and words of a cue, for comparing it with the next. Each Chinese or Japanese character counts."""
    text = _without_markup(_VOICE.sub(r"\1 ", "\n".join(screen)))
    return re.findall(r"\w+", UNSPACED.sub(r" \g<0> ", text.lower()))


def _grows(screens: Sequence[list[str]], words: Sequence[list[str]]) -> list[bool]:
    """For each cue but the first, whether it is the one before with more words.

    People start again too, so that counts only if half of the cues do it. Whole new lines are left to rolling.
    """
    grows = [
        0 < len(before) < len(now) and now[: len(before)] == before and _words(screen[: len(above)]) != before
        for (before, now), (above, screen) in zip(pairwise(words), pairwise(screens), strict=True)
    ]
    if sum(grows) < max(2, len(grows) / 2):
        return [False] * len(grows)
    return [is_longer or before == now for is_longer, (before, now) in zip(grows, pairwise(words), strict=True)]


def _moves_highlight(screens: Sequence[list[str]], words: Sequence[list[str]]) -> list[bool]:
    """For each cue but the first, whether it is the one before with another word highlighted, or with none.

    If a highlight comes a second time, the words were said again.
    """
    texts = ["\n".join(screen) for screen in screens]
    is_marked = [_MARKUP.search(_VOICE.sub("", text).replace("</v>", "")) is not None for text in texts]
    moves, has_moved = [], False
    highlights = {texts[0]} if is_marked[0] else set()
    for place in range(1, len(texts)):
        moves.append(words[place] == words[place - 1] and texts[place] not in highlights)
        if not moves[-1]:
            highlights = set()
        if is_marked[place]:
            highlights.add(texts[place])
        has_moved = has_moved or len(highlights) > 1
    return moves if has_moved else [False] * len(moves)


def _without_rolling(screens: Sequence[list[str]], has_word_tags: bool) -> list[list[str]]:
    """Each cue's new lines. Rolling captions show the last lines again above them.

    People repeat themselves too, so captions count as rolling only if most of those with several lines do that, or if
    they have the tags that YouTube gives to rolling words.
    """
    plain = [[_without_markup(line) for line in screen] for screen in screens]
    repeated = [0] + [
        max(count for count in range(min(len(before), len(now), 4) + 1) if before[len(before) - count :] == now[:count])
        for before, now in pairwise(plain)
    ]
    of_several = [count > 0 for count, screen in zip(repeated[1:], screens[1:], strict=True) if len(screen) > 1]
    is_rolling = has_word_tags or 2 * sum(of_several) > len(of_several)
    return [screen[count if is_rolling else 0 :] for screen, count in zip(screens, repeated, strict=True)]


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
