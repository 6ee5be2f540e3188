"""CHAT, the format of CHILDES and TalkBank: utterances with their participants, time bullets and dependent tiers.

The library PyLangAcq is not used: it has one time for each utterance, and its words are not tied to what was written.
"""

import math
import re
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from ..errors import FormatError
from .text import read_text
from .tiers import Grid, Mark, Tier
from .transcripts.cues import TimedText

# A bullet has a start and an end in milliseconds. Older ones name the sound first, and editors may show them as dots.
_BULLET = re.compile(r"[\x15•·](?:%\w{3}:\"[^\"]{0,200}\"_)?(\d{1,10})_(\d{1,10})-?[\x15•·]")
_LINE = re.compile(r"([*%@])([^:\n]{1,60})(?::\s*(.*))?", re.DOTALL)


class Utterance(NamedTuple):
    """A main line, with a cue for each of its bullets, and the text of its dependent tiers by their names."""

    cues: list[TimedText]
    dependent: dict[str, str]


class Chat(NamedTuple):
    """A CHAT file's utterances, and the code of its first language, if it names one."""

    utterances: list[Utterance]
    language: str

    @property
    def cues(self) -> list[TimedText]:
        """All that is said, in the order of the file. Each speaker is the participant's code."""
        return [cue for utterance in self.utterances for cue in utterance.cues]

    def grid(self) -> Grid | None:
        """The tiers "CHI - utterances" and, for a dependent tier, "mor@CHI". None unless all that is said has times."""
        if not self.cues or any(math.isinf(cue.end) and re.search(r"[^\W\d]", _main_text(cue)) for cue in self.cues):
            return None
        marks: dict[str, list[Mark]] = {}
        for utterance in self.utterances:
            for name, mark in _marks(utterance):
                marks.setdefault(name, []).append(mark)
        end = max((mark.end for of_tier in marks.values() for mark in of_tier), default=0.0)
        tiers = (Tier(name, True, _without_overlaps(marks[name]), is_untimed="@" in name) for name in marks)
        return Grid(0.0, end, tuple(tier.fitted(0.0, end) for tier in tiers)) if end else None


def read_chat(path: Path, encoding: str | None = None) -> Chat:
    """Read a CHAT file. The codes inside its utterances stay as they are."""
    utterances: list[Utterance] = []
    language = ""
    for number, line in _lines(read_text(path, encoding)):
        match = _LINE.fullmatch(line)
        if match is None or (match[1] != "@" and match[3] is None) or (match[1] == "%" and not utterances):
            raise FormatError(
                f'{path}, line {number}, reads "{line[:40]}". In CHAT a line begins with @, *CODE: or %name:, or '
                "goes on after a tab. Correct it, or give the file the ending .txt."
            )
        sign, name, text = match[1], match[2].strip(), " ".join((match[3] or "").split())
        if sign == "*":
            utterances.append(Utterance(list(_cues(text, name, f"{path}, line {number}")), {}))
        elif sign == "%":
            utterances[-1].dependent[name] = _BULLET.sub("", text).strip()
        elif name == "Languages":
            language = re.split(r"[\s,]", text)[0]
    if not utterances:
        raise FormatError(f"{path} has no utterances. Each begins with a star and its speaker's code, as in *CHI:")
    return Chat(utterances, language)


def _lines(text: str) -> Iterator[tuple[int, str]]:
    """Each line with its number, joined with the indented lines that continue it."""
    number = 1
    for line in re.split(r"\n(?![ \t])", text):
        if line.strip():
            yield number, line.strip()
        number += line.count("\n") + 1


def _cues(text: str, speaker: str, place: str) -> Iterator[TimedText]:
    """A main line, cut after each bullet. `place` is for messages."""
    *parts, rest = _BULLET.split(text)
    for said, start, end in zip(parts[::3], parts[1::3], parts[2::3], strict=True):
        if int(end) < int(start):
            raise FormatError(
                f"{place} has a bullet that ends before it starts ({start}_{end}). Link it again in CLAN."
            )
        times = (int(start) / 1000, int(end) / 1000) if int(end) > int(start) else ()
        yield TimedText(said.strip(), *times)._replace(speaker=speaker)
    if rest.strip():
        yield TimedText(rest.strip(), speaker=speaker)


def _main_text(cue: TimedText) -> str:
    """Without the codes in square brackets and the events, which an utterance may have in place of words."""
    return re.sub(r"\[[^][]*\]|&=\S+", "", cue.text)


def _marks(utterance: Utterance) -> Iterator[tuple[str, Mark]]:
    """The utterance's intervals, each with the name of its tier."""
    timed = [cue for cue in utterance.cues if math.isfinite(cue.end)]
    for cue in timed:
        yield f"{cue.speaker} - utterances", Mark(cue.start, cue.end, cue.text)
    for name, text in utterance.dependent.items() if timed else ():
        yield f"{name}@{timed[0].speaker}", Mark(timed[0].start, max(cue.end for cue in timed), text)


def _without_overlaps(marks: Sequence[Mark]) -> tuple[Mark, ...]:
    """CHAT lets one speaker's bullets overlap. An utterance that lies wholly in the one before it joins that."""
    kept: list[Mark] = []
    for mark in sorted(marks, key=lambda mark: mark.start):
        if kept and mark.end <= kept[-1].end:
            kept[-1] = kept[-1]._replace(text=f"{kept[-1].text} {mark.text}")
        else:
            kept.append(mark)
    return tuple(kept)
