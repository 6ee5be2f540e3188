"""The cues to prominence, one value per word or syllable, and the lists of function words that some of them use.

Each cue is scaled to vary by about 1. Stored models name their cues, so a cue keeps its name and meaning; a better one
gets a new name.
"""

import functools
from collections import defaultdict
from collections.abc import Sequence
from itertools import pairwise
from pathlib import Path

import numpy as np

from ...annotations.word_forms import FILLER, disfluencies, plain_form
from ...arrays import FloatArray
from ...formats.tables import read_rows
from ...formats.tiers import Segment
from ...speech.junctures import Cues, SyllableTrack, local_quantile, syllable_track
from ...speech.units import Speech
from .accent_network import AccentScores
from .units import Unit

# The classes of words. The first two are function words, which are seldom accented.
WEAK, LIGHT, CONTENT = "weak", "light", "content"
STANDING_OUT_CUES = (
    *("length", "syllable_length", "f0_over_neighbours", "f0_step_up", "f0_step_down"),
    *("energy_over_neighbours", "energy", CONTENT, LIGHT, WEAK, FILLER, "length_of_unlisted"),
)
CONTOUR_CUES = ("heard_word", "heard_vowel", "f0_excursion", "high_band", "before_pause", "after_pause")
CUES = (*STANDING_OUT_CUES, *CONTOUR_CUES)

SHIPPED_FUNCTION_WORDS = Path(__file__).parent / "data" / "function-words.tsv"
# A tier is in a language if this share of its words are that language's function words.
LEAST_SHARE = 0.2
# The class, `WEAK` or `LIGHT`, of each function word by its plain form.
WordList = dict[str, str]


def prominence_cues(speech: Speech, scores: AccentScores, units: Sequence[Unit], classes: Sequence[str]) -> Cues:
    """All `CUES` by name, each with a value per unit. There must be at least one unit and one syllable."""
    spans = [unit.spoken for unit in units]
    unit_frames = [speech.frames(span.start, span.end) for span in spans]
    gaps = np.array([later.start - span.end for span, later in pairwise(spans)])
    # Each unit's highest level in the band from 2300 to 5000 Hz. An unvoiced frame counts as -60 dB.
    high_band_levels = speech.bands[:, 2] * speech.voiced - 60 * ~speech.voiced
    high_band = np.array([high_band_levels[frames].max() for frames in unit_frames])
    word_odds = np.array([scores.word_odds(frames) if speech.words else 0.0 for frames in unit_frames])
    vowel_odds = np.array([scores.vowel_odds(frames).max() for frames in unit_frames])
    return standing_out_cues(syllable_track(speech), spans, classes) | {
        "heard_word": word_odds.clip(-9, 9) / 3,
        "heard_vowel": vowel_odds.clip(-9, 9) / 3,
        "f0_excursion": np.arcsinh([np.ptp(speech.semitones[frames]) for frames in unit_frames]) - 1.5,
        "high_band": (high_band - local_quantile(high_band)).clip(-20, 20) / 8,
        "before_pause": np.append(gaps > 0.1, 1.0),
        "after_pause": np.append(1.0, gaps > 0.1),
    }


def standing_out_cues(track: SyllableTrack, spans: Sequence[Segment], classes: Sequence[str]) -> Cues:
    """The `STANDING_OUT_CUES` of each span: its length, its word class, and how far its syllables stand out.

    A span gets the highest value among its syllables. Labels without audio can supply these cues too.
    """
    length = np.log(np.maximum(track.end - track.start, 0.01))
    f0, energy = _without_gaps(track.semitones), _without_gaps(track.decibels)
    of_syllables = {
        "syllable_length": _over_neighbours(length).clip(-1, 1) / 0.4,
        "f0_over_neighbours": np.arcsinh(_over_neighbours(f0)),
        "f0_step_up": np.arcsinh(np.diff(f0, prepend=f0[0])),
        "f0_step_down": np.arcsinh(-np.diff(f0, append=f0[-1])),
        "energy_over_neighbours": _over_neighbours(energy).clip(-10, 10) / 4,
        "energy": (energy - local_quantile(energy)).clip(-12, 8) / 4,
    }
    starts, ends = np.array([(span.start, span.end) for span in spans]).T
    middles = (track.start + track.end) / 2
    # Each span has the syllables first:stop, those whose middles lie in it, and at least one.
    first = np.minimum(np.searchsorted(middles, starts), len(middles) - 1)
    stop = np.maximum(np.searchsorted(middles, ends), first + 1)
    cues = {
        name: np.array([values[a:b].max() for a, b in zip(first, stop, strict=True)])
        for name, values in of_syllables.items()
    }
    cues["length"] = (np.log(np.maximum(ends - starts, 0.02)) - local_quantile(length)[first]).clip(-1.5, 1.5) / 0.7
    cues |= {
        kind: np.array([word_class == kind for word_class in classes], float) for kind in (CONTENT, LIGHT, WEAK, FILLER)
    }
    # Where function words cannot be looked up, a word's length is the best sign of its class.
    is_unlisted = np.array([not word_class for word_class in classes])
    return cues | {"length_of_unlisted": cues["length"] * is_unlisted}


def _without_gaps(values: FloatArray) -> FloatArray:
    """The values with each NaN interpolated from its neighbours; zeros if none is known."""
    known = np.flatnonzero(np.isfinite(values))
    return np.interp(np.arange(len(values)), known, values[known]) if len(known) else np.zeros(len(values))


def _over_neighbours(values: FloatArray) -> FloatArray:
    """Each value less the mean of the two before and the two after it."""
    padded = np.pad(values, 2, mode="reflect" if len(values) > 2 else "edge")
    return values - (padded[:-4] + padded[1:-3] + padded[3:-1] + padded[4:]) / 4


def word_classes(words: Sequence[str], user_list: WordList | None = None) -> list[str]:
    """Each word's class: `WEAK`, `LIGHT`, `CONTENT` or `FILLER`.

    Without `user_list`, the shipped list that has most of the words is used. If even that does not seem to be their
    language's, every class is an empty string.
    """
    forms = [plain_form(word) for word in words]
    known = user_list or max(_shipped_lists(), key=lambda listed: sum(form in listed for form in forms))
    listed = [form for form in forms if form in known]
    # A few words that languages share say nothing, so a long tier must have several different ones.
    is_its_language = len(listed) >= LEAST_SHARE * len(forms) and len(set(listed)) >= min(1 + len(forms) // 10, 10)
    if not (user_list or is_its_language):
        return [""] * len(words)
    kinds = disfluencies(words)
    return [FILLER if kind == FILLER else known.get(form, CONTENT) for form, kind in zip(forms, kinds, strict=True)]


def read_word_list(path: Path, encoding: str | None = None) -> WordList:
    """Read a user's table of function words, which has the columns `class` and `words`."""
    rows = read_rows(path, ("class", "words"), encoding)
    return {plain_form(word): row.choice("class", (WEAK, LIGHT)) for row in rows for word in row["words"].split()}


@functools.cache
def _shipped_lists() -> list[WordList]:
    lists: dict[str, WordList] = defaultdict(dict)
    for row in read_rows(SHIPPED_FUNCTION_WORDS, ("language", "class", "words")):
        lists[row["language"]] |= dict.fromkeys(map(plain_form, row["words"].split()), row["class"])
    return list(lists.values())
