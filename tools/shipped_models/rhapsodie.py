"""Rhapsodie's French prosodic units and hesitations, as a label at each word's end; and its prominent words."""

import itertools
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from praat_prosody.analyses.wording import Wording, WordingOptions
from praat_prosody.arrays import BoolArray, IntArray, Seconds
from praat_prosody.formats.tiers import Segment
from praat_prosody.speech.junctures import LONG_PAUSE, Cues, SyllableTrack

from .label_corpora import labelled_cues, texts_in

_ENDS = ("Last", "L", "Unique", "U")
Fields = dict[str, str]


class Turn(NamedTuple):
    """A speaker's turn, with a value at the end of each word but the last. The words have their punctuation."""

    speaker: str
    words: tuple[str, ...]
    cues: Cues
    levels: IntArray
    hesitates: BoolArray

    def wording(self, **options: Any) -> Wording:
        """What the words' forms say about breaks, under these `WordingOptions`."""
        return Wording.of(self.words, self.cues, WordingOptions(**options))


class ProminentWords(NamedTuple):
    """A turn's words, whether each is prominent, and the measures of its syllables."""

    words: list[Segment]
    is_prominent: list[bool]
    track: SyllableTrack


@dataclass
class _Lines:
    """The fields of one turn's lines in a .conllu file. The syllables are by their start in milliseconds."""

    speaker: str
    tokens: list[Fields] = field(default_factory=list)
    syllables: dict[str, Fields] = field(default_factory=dict)


def rhapsodie(archive: Path) -> Iterator[Turn]:
    """The turns in a tar archive of Rhapsodie's .conllu files, with their break levels and hesitations."""
    for speaker, tokens, syllables in _usable_parts(archive):
        words = list(map(_word, tokens))
        pauses = [b.start - a.end for a, b in itertools.pairwise(words)] + [0.0]
        levels, hesitates = zip(*map(_label, tokens, [*tokens[1:], tokens[-1]], pauses), strict=True)
        cues, inner = labelled_cues(words, list(levels), [_syllable(syllable) for syllable in syllables])
        yield Turn(speaker, tuple(word.label for word in words[:-1]), cues, inner, np.array(hesitates[:-1]))


def prominent_words(archive: Path) -> Iterator[ProminentWords]:
    """The same turns with their prominent words: those whose first or last syllable the corpus calls strong."""
    for _, tokens, syllables in _usable_parts(archive):
        is_prominent = ["Strong" in (token.get("ProminenceInitial"), token.get("ProminenceFinal")) for token in tokens]
        track = SyllableTrack(*np.array(sorted(map(_syllable, syllables))).T)
        yield ProminentWords(list(map(_word, tokens)), is_prominent, track)


def _usable_parts(archive: Path) -> Iterator[tuple[str, list[Fields], list[Fields]]]:
    """The speaker, words and syllables of each stretch of 8 words or more whose syllables are mostly labelled."""
    for text in texts_in(archive, ".conllu"):
        for speaker, tokens, syllables in (part for turn in _turns(text) for part in _between_overlaps(turn)):
            if len(tokens) >= 8 and len(syllables) >= 0.8 * len(tokens):
                yield speaker, tokens, syllables


def _word(token: Fields) -> Segment:
    return Segment(int(token["AlignBegin"]) / 1000, int(token["AlignEnd"]) / 1000, token["form"])


def _turns(text: str) -> list[_Lines]:
    turns: list[_Lines] = []
    for line in text.splitlines():
        if line.startswith("# speaker_id =") and (not turns or turns[-1].speaker != line.split()[-1]):
            turns.append(_Lines(line.split()[-1]))
        cells = line.split("\t")
        if not turns or len(cells) != 10:
            continue
        turn, fields = turns[-1], dict(pair.split("=", 1) for pair in cells[9].split("|") if "=" in pair)
        if cells[3] == "PUNCT":
            if turn.tokens and cells[1] != "#":
                turn.tokens[-1]["form"] += cells[1]
        elif fields.get("AlignBegin", "").isdigit() and fields.get("AlignEnd", "").isdigit():
            if "." in cells[0]:
                turn.syllables[fields["AlignBegin"]] = fields
            elif "Period" in fields:
                turn.tokens.append(fields | {"form": cells[1]})
    return turns


def _between_overlaps(turn: _Lines) -> Iterator[tuple[str, list[Fields], list[Fields]]]:
    """The speaker, words and syllables of each part of a turn. It is cut where two people speak at once."""
    tokens = turn.tokens
    cuts = [i for i in range(1, len(tokens)) if int(tokens[i]["AlignBegin"]) < int(tokens[i - 1]["AlignEnd"]) - 10]
    for first, stop in itertools.pairwise([0, *cuts, len(tokens)] if tokens else []):
        start, end = int(tokens[first]["AlignBegin"]), int(tokens[stop - 1]["AlignEnd"])
        yield (
            turn.speaker,
            tokens[first:stop],
            [syllable for at, syllable in turn.syllables.items() if start <= int(at) < end],
        )


def _label(token: Fields, following: Fields, pause: Seconds) -> tuple[int, bool]:
    """The break level, and whether the speaker hesitates. A hesitation is never a major break.

    3 is the end of a period. 2 is that of a package which also ends a syntactic unit, or which is prominent and comes
    before a pause or a filler. 1 is that of any other rhythmic group.

    A hesitation is a word that the corpus marks as one, or that is broken off, unless it ends an utterance; or a
    pause after a word that is neither prominent nor the end of a syntactic unit.
    """
    ends_unit = any(token.get(unit) in _ENDS for unit in ("IU", "Prenucleus"))
    is_prominent = token.get("ProminenceFinal") == "Strong"
    is_marked = token.get("Hesitation") == "Yes" or "~" in token["form"]
    is_complete = token.get("IU") in _ENDS and not _is_filler(token) and "~" not in token["form"]
    if (is_marked and not is_complete) or (pause >= LONG_PAUSE and not (is_prominent or ends_unit)):
        return 1, True
    if token["Period"] in _ENDS:
        return 3, False
    if token.get("Package") in _ENDS and (ends_unit or (is_prominent and (pause > 0.01 or _is_filler(following)))):
        return 2, False
    return int(token.get("Group") in _ENDS), False


def _is_filler(token: Fields) -> bool:
    return token["form"].startswith("euh")


def _syllable(fields: Fields) -> tuple[float, float, float, float]:
    """The start and end in seconds, the F0 in semitones and the level in dB; NaN where a measure is missing."""
    hertz, decibels = (
        float(fields[key]) if re.fullmatch(r"[1-9][0-9.]*", fields.get(key, "")) else np.nan
        for key in ("MeanF0", "MaxAmplitude")
    )
    return int(fields["AlignBegin"]) / 1000, int(fields["AlignEnd"]) / 1000, 12 * np.log2(hertz), decibels
