"""whisper.cpp's CSV and what it prints. In both, a word has a space before it, and the rest of a word has none."""

import re

from .cues import CLOCK, TimedText, clock_seconds, with_whole_words

_HEADINGS = ("start,end,text", "start,end,speaker,text")
# The groups of both are the start, the end, the speaker's number and the text. A row counts in milliseconds.
_ROW = re.compile(r'(\d{1,10}),(\d{1,10}),(?:(?:(\d)|\?)?,)?"(.*)"')
_PRINTED_LINE = re.compile(rf"\[({CLOCK}) --> ({CLOCK})\](?:  | ?$)(?:\(speaker (?:(\d)|\?)\))?(.*)")


def read_whisper_cpp(text: str) -> list[TimedText] | None:
    """The cues, with the pieces of each word joined; None if the text is in neither form."""
    lines = [line for line in text.split("\n") if line.strip()]
    is_table = bool(lines) and lines[0] in _HEADINGS
    pieces = []
    for line in lines[1:] if is_table else lines:
        if not (match := (_ROW if is_table else _PRINTED_LINE).fullmatch(line)):
            return None
        start, end = (int(time) / 1000 if is_table else clock_seconds(time) for time in match.group(1, 2))
        said = re.sub(r'["\\]"', '"', match[4]) if is_table else match[4]
        pieces.append(TimedText(said, start, max(start, end), match[3] or ""))
    # Other programs write such lines too, but without those spaces.
    if 3 * sum(piece.text.startswith(" ") for piece in pieces) <= len(pieces):
        return None
    return [cue._replace(text=cue.text.strip()) for cue in with_whole_words(pieces)]
