"""Timed pieces of a transcript, and what several formats need: times, words for sounds, and words in pieces."""

import math
import re
import statistics
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from ...arrays import Seconds


class TimedText(NamedTuple):
    """What was said in a stretch of time, as subtitles, recognisers and tiers of utterances give it.

    Text without times has infinite ones.
    """

    text: str
    start: Seconds = -math.inf
    end: Seconds = math.inf
    speaker: str = ""


# Hours, minutes and seconds, or only the last two. The fraction may follow a colon, or a hyphen as in f4's stamps.
CLOCK = r"\d{1,3}:(?:\d\d?:\d\d?(?:[.,:-]\d{1,6}(?![\d:]))?|\d{1,5}[.,]\d{1,6}(?![\d:])|\d\d)"
# Kana and Chinese characters, which are written without spaces between words.
UNSPACED = re.compile("[\u3040-\u30ff\u3400-\u9fff]")
# Files count in seconds, milliseconds, samples at 16 kHz (TIMIT), or 100 ns (HTK).
_UNITS_PER_SECOND = (1, 1000, 16_000, 10_000_000)
_USUAL_WORD: Seconds = 0.35
# What brackets hold if they are about a sound. The stems are of English and of some other languages.
_SOUND_WORD = re.compile(
    r"(?:laugh|chuckl|giggl|cough|sigh|sniff|sneez|breath|inhal|exhal|nois|music|applau|inaudib|unintellig|unclear"
    r"|incomprehens|crosstalk|overlap|static|throat|slam|click|smack|vocali|background|foreign|lach|hust|räusper|seufz"
    r"|unverständ|geräusch|rire|toux|bruit|soupir|risa|ruido|hoest|onverstaan|смех|кашел|нрзб|笑)\w*"
    r"|paus[ae]|silence|sil|sp|unk|spn|beep|[a-z]_aside|x+",
    re.IGNORECASE,
)


def is_about_sound(word: str) -> bool:
    """Whether transcribers use this word for a sound that has no words, as they do "laughs"."""
    return _SOUND_WORD.fullmatch(word) is not None


def clock_seconds(text: str) -> Seconds:
    """The seconds of a match for `CLOCK`."""
    whole, *fraction = re.split("[.,-]", text)
    parts = whole.split(":")
    parts, fraction = parts[:3], fraction or parts[3:]
    return sum(int(part) * 60**power for power, part in enumerate(parts[::-1])) + float("0." + "".join(fraction))


def in_seconds(cues: Sequence[TimedText]) -> list[TimedText]:
    """Cues whose file does not name its unit of time, in the unit that gives their words a likely length."""
    lengths = [(cue.end - cue.start) / len(cue.text.split()) for cue in cues if cue.text.split()]
    usable = [length for length in lengths if 0 < length < math.inf]
    if not usable:
        return list(cues)
    unit = min(_UNITS_PER_SECOND, key=lambda unit: abs(math.log(statistics.median(usable) / unit / _USUAL_WORD)))
    return [cue._replace(start=cue.start / unit, end=cue.end / unit) for cue in cues]


def with_whole_words(cues: Sequence[TimedText]) -> list[TimedText]:
    """Join the pieces into which recognisers cut words: " dis", "posed".

    Where words begin with a space, a cue that does not goes on with the word before it. Chinese and Japanese pieces
    are joined as far as the next punctuation or pause, so that their words can be found.
    """
    cues = [cue for cue in cues if cue.text]
    spaced = [cue.text.startswith(" ") for cue in cues]
    is_spaced = 3 * sum(spaced) >= len(spaced) or (spaced[0] and not any(" " in cue.text[1:] for cue in cues))

    def goes_on(before: TimedText, cue: TimedText) -> bool:
        if cue.text[0].isspace() or before.text[-1].isspace() or cue.speaker != before.speaker:
            return False
        if _is_broken_letter(before.text[-1]) or _is_broken_letter(cue.text[0]):
            return True
        if UNSPACED.match(cue.text):
            return len(cue.text) < 5 and before.text[-1].isalpha() and cue.start - before.end < 0.2
        return is_spaced and not (cue.text[0].isupper() and before.text[-1] in ".?!")

    firsts = [place for place, cue in enumerate(cues) if place == 0 or not goes_on(cues[place - 1], cue)]
    return [
        cues[first]._replace(text=_mended("".join(cue.text for cue in cues[first:stop])), end=cues[stop - 1].end)
        for first, stop in pairwise([*firsts, len(cues)])
    ]


def _is_broken_letter(character: str) -> bool:
    """Whether it stands for a byte that is only a part of a letter, as Python's "surrogateescape" writes those."""
    return "\udc80" <= character <= "\udcff"


def _mended(text: str) -> str:
    """The text with the bytes of each broken letter put together again."""
    escaped = re.sub("[\ud800-\udc7f\udd00-\udfff]", "\ufffd", text)
    return escaped.encode(errors="surrogateescape").decode(errors="replace")
