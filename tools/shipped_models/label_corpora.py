"""Break labels without audio: Rhapsodie (French) and the JSUT labels (Japanese), read from their archives."""

import itertools
import re
import tarfile
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from praat_prosody.arrays import IntArray
from praat_prosody.errors import ProsodyError
from praat_prosody.formats.tiers import Segment
from praat_prosody.learning.boosting import select
from praat_prosody.speech.junctures import Cues, SyllableTrack, last_syllables, rhythm_cues, word_cues

Labelled = tuple[Cues, IntArray]
_ENDS = ("Last", "L", "Unique", "U")


def _texts(archive: Path, suffix: str) -> Iterator[str]:
    try:
        with tarfile.open(archive) as tar:
            texts = {m.name: file.read() for m in tar if m.name.endswith(suffix) and (file := tar.extractfile(m))}
    except (OSError, tarfile.TarError) as cause:
        raise ProsodyError(f"{archive} cannot be read ({cause}). Give a tar archive of {suffix} files.") from None
    return (texts[name].decode() for name in sorted(texts))


def _labelled(words: list[Segment], levels: list[int], syllables: list[tuple[float, float, float, float]]) -> Labelled:
    """The cues at every word end but the last."""
    track = SyllableTrack(*np.array(sorted(syllables)).T)
    ends = np.array([word.end for word in words])
    last = last_syllables(track, ends)
    cues = rhythm_cues(track, last, np.array([*(word.start for word in words[1:]), ends[-1]]) - ends)
    cues |= word_cues(track, words, last) | {"heard_pause_time": cues["pause"]}
    return select(cues, slice(-1)), np.array(levels[:-1])


def rhapsodie(archive: Path) -> Iterator[Labelled]:
    """One item per speaker's turn.

    3 is the end of a period; 2 that of a package which also ends a syntactic unit or has a pause after it; 1 that of
    any other rhythmic group.
    """
    for text in _texts(archive, ".conllu"):
        turns: list[tuple[str, list[dict[str, str]], dict[str, dict[str, str]]]] = []
        for line in text.splitlines():
            if line.startswith("# speaker =") and (not turns or turns[-1][0] != line):
                turns.append((line, [], {}))
            cells = line.split("\t")
            if turns and len(cells) == 10 and cells[3] != "PUNCT":
                fields = dict(pair.split("=", 1) for pair in cells[9].split("|") if "=" in pair)
                if not (fields.get("AlignBegin", "").isdigit() and fields.get("AlignEnd", "").isdigit()):
                    continue
                if "." in cells[0]:
                    turns[-1][2][fields["AlignBegin"]] = fields
                elif "Period" in fields:
                    turns[-1][1].append(fields)
        for _, tokens, syllables in turns:
            words = [Segment(int(token["AlignBegin"]) / 1000, int(token["AlignEnd"]) / 1000) for token in tokens]
            pauses = np.array([b.start - a.end for a, b in itertools.pairwise(words)] + [0.0])
            if len(words) >= 8 and len(syllables) >= 0.8 * len(words) and pauses.min() > -0.01:
                levels = [_rhapsodie_level(token, pause) for token, pause in zip(tokens, pauses, strict=True)]
                yield _labelled(words, levels, [_rhapsodie_syllable(fields) for fields in syllables.values()])


def _rhapsodie_level(token: dict[str, str], pause: float) -> int:
    if token["Period"] in _ENDS:
        return 3
    if token.get("Package") in _ENDS and (
        pause > 0.01 or any(token.get(unit) in _ENDS for unit in ("IU", "Prenucleus"))
    ):
        return 2
    return int(token.get("Group") in _ENDS)


def _rhapsodie_syllable(fields: dict[str, str]) -> tuple[float, float, float, float]:
    hertz, decibels = (
        float(fields[key]) if re.fullmatch(r"[1-9][0-9.]*", fields.get(key, "")) else np.nan
        for key in ("MeanF0", "MaxAmplitude")
    )
    return int(fields["AlignBegin"]) / 1000, int(fields["AlignEnd"]) / 1000, 12 * np.log2(hertz), decibels


def jsut(archive: Path) -> Iterator[Labelled]:
    """One item per sentence. The labels have accent phrases but no words, so there is no level 0.

    An accent phrase ends at level 1, at 2 with a pause, and at 3 with a pause of 0.3 s or more.
    """
    for text in _texts(archive, ".lab"):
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
            yield _labelled(words, [1 + (pause > 0.01) + (pause >= 0.3) for pause in pauses] + [3], syllables)
