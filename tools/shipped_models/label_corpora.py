"""Break labels without audio, read from their archives: what such corpora share, and the Japanese JSUT labels."""

import itertools
import re
import tarfile
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from praat_prosody.arrays import IntArray
from praat_prosody.errors import ProsodyError
from praat_prosody.formats.tiers import Segment
from praat_prosody.learning.fitting import select_cues
from praat_prosody.speech.junctures import Cues, SyllableTrack, last_syllables, rhythm_cues, word_cues

# The cues at some junctures, and the label of each.
Labelled = tuple[Cues, IntArray]


def texts_in(archive: Path, suffix: str) -> Iterator[str]:
    """The text of each file in a tar archive whose name ends in `suffix`, in the order of the names."""
    try:
        with tarfile.open(archive) as tar:
            texts = {m.name: file.read() for m in tar if m.name.endswith(suffix) and (file := tar.extractfile(m))}
    except (OSError, tarfile.TarError) as cause:
        raise ProsodyError(f"{archive} cannot be read ({cause}). Give a tar archive of {suffix} files.") from None
    return (texts[name].decode() for name in sorted(texts))


def labelled_cues(
    words: list[Segment], levels: list[int], syllables: list[tuple[float, float, float, float]]
) -> Labelled:
    """The cues and the break level at every word end but the last.

    Each syllable is its start and end in seconds, its F0 in semitones and its level in dB; the last two may be NaN.
    """
    track = SyllableTrack(*np.array(sorted(syllables)).T)
    ends = np.array([word.end for word in words])
    last = last_syllables(track, ends)
    cues = rhythm_cues(track, last, np.array([*(word.start for word in words[1:]), ends[-1]]) - ends)
    cues |= word_cues(track, words, last) | {"heard_pause_time": cues["pause"]}
    return select_cues(cues, slice(-1)), np.array(levels[:-1])


def jsut(archive: Path) -> Iterator[Labelled]:
    """One item per sentence. The labels have accent phrases but no words, so there is no level 0.

    An accent phrase ends at level 1, at 2 with a pause, and at 3 with a pause of 0.3 s or more.
    """
    for text in texts_in(archive, ".lab"):
        phrases: dict[str, list[tuple[float, float, str]]] = {}
        for start, end, phone, place, group in re.findall(
            r"(\d+) (\d+) \S*?-(\w+)\+.*/F:.*?@(\d+)_.*/I:.*?@(\d+)\+", text
        ):
            phrases.setdefault(f"{group}.{place}", []).append((int(start) / 1e7, int(end) / 1e7, phone))
        words, syllables = [Segment(phones[0][0], phones[-1][1]) for phones in phrases.values()], []
        for phones in phrases.values():
            ends = [phones[0][0], *(end for _, end, phone in phones if phone in ("a", "i", "u", "e", "o", "N", "cl"))]
            syllables += [(a, b, np.nan, np.nan) for a, b in itertools.pairwise(ends)]
        if len(words) > 2:
            pauses = [b.start - a.end for a, b in itertools.pairwise(words)]
            levels = [1 + (pause > 0.01) + (pause >= 0.3) for pause in pauses]
            yield labelled_cues(words, [*levels, 3], syllables)
