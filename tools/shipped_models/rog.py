"""ROG's Slovenian prosodic units and disfluencies, as a label at each word's end."""

import csv
import re
from collections import defaultdict
from collections.abc import Iterator
from itertools import pairwise
from pathlib import Path

import numpy as np

from praat_prosody.formats.tiers import Segment

from .label_corpora import labelled_cues, texts_in
from .rhapsodie import Turn

_NUCLEUS = re.compile("[aeiouəáéíóú]+|(?<![aeiouə])r(?![aeiouə])")
_LEAST_WORDS = 8


def rog(archive: Path) -> Iterator[Turn]:
    """All that each speaker says in each recording, from a tar archive of tables with a row for each word.

    The end of a unit has level 2, and any other word 0. The corpus has no F0, and no times within a word.
    """
    for text in texts_in(archive, ".tsv"):
        by_speaker = defaultdict(list)
        for row in csv.DictReader(text.splitlines(), delimiter="\t", quoting=csv.QUOTE_NONE):
            if float(row["end"]) > float(row["start"]):
                by_speaker[row["speaker"]].append(row)
        for speaker, rows in by_speaker.items():
            if len(rows) >= _LEAST_WORDS:
                words = [Segment(float(r["start"]), float(r["end"]), r["word"] + r["punctuation"]) for r in rows]
                syllables = [syllable for word in words for syllable in _even_syllables(word)]
                cues, levels = labelled_cues(words, [2 * int(row["ends_unit"]) for row in rows], syllables)
                hesitates = np.array([bool(row["nonverbal_disfluency"]) for row in rows[:-1]])
                yield Turn(speaker, tuple(word.label for word in words[:-1]), cues, levels, hesitates)


def _even_syllables(word: Segment) -> list[tuple[float, float, float, float]]:
    """A syllable for each vowel, all of one length, with no F0 and no level."""
    edges = np.linspace(word.start, word.end, max(len(_NUCLEUS.findall(word.label.lower())), 1) + 1).tolist()
    return [(start, end, np.nan, np.nan) for start, end in pairwise(edges)]
