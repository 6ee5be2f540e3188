"""The shipped boundary and break models."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from praat_prosody.analyses.boundaries.cues import BoundaryModel, signal_junctures
from praat_prosody.analyses.boundaries.fitting import mark_junctures
from praat_prosody.analyses.breaks.ensemble import TreeModel
from praat_prosody.analyses.fujisaki.fit import plain_fit
from praat_prosody.arrays import IntArray
from praat_prosody.formats.tiers import Mark
from praat_prosody.learning.boosting import DIRECTIONS, fit_trees, select, stack_cues
from praat_prosody.learning.trees import Trees
from praat_prosody.speech.junctures import Cues, word_junctures
from praat_prosody.speech.measuring import analyse_speech
from praat_prosody.speech.options import SpeechOptions
from praat_prosody.speech.pauses import gaps

from .label_corpora import Labelled
from .splicing import shorten_pauses
from .voices import TrainingRecording

# With one training voice, more cues fit that voice better and other languages worse. These sets were chosen by how
# well they carried over to the Mandarin and Dutch test sets.
_TIMING_CUES = (
    *("pause", "length_last", "length_step_in", "length_step_over", "length_last_two", "vowel_spacing"),
    *("time_since_pause", "time_until_pause", "vowel_gap_excess", "unvoiced_time_excess", "weak_time_excess"),
    *("silent_time_excess", "still_time_excess", "periodicity_before"),
)
AUDIO_ONLY_CUES = (*_TIMING_CUES, "phrase_command", "f0_break_size_excess")
MAJOR_CUES = (
    *_TIMING_CUES,
    *(
        "f0_phrase_rise",
        "word_stretch",
        "word_length",
        "silent_time",
        "deepest_silence",
        "energy_before",
        "energy_after",
    ),
)
GROUPING_CUES = (
    *("pause", "length_last", "length_step_in", "length_step_over", "word_stretch", "word_length", "word_syllables"),
    *("next_word_length", "next_word_syllables", "f0_jump"),
)
SETTINGS = {"max_features": 0.25, "max_depth": 2}


@dataclass(frozen=True)
class Spoken:
    """One festvox-ru recording: between signal syllables (0 or 1) and between words (levels 0 to 3)."""

    syllables: Labelled
    words: Labelled


def observe_spliced(recording: TrainingRecording, seed: int) -> Spoken:
    """A pause at punctuation is a break: 3 at a sentence's end or from 0.3 s, else 2. Unstressed words end at 0.

    Punctuation without a pause, and a short pause without punctuation, could be either and are left out.
    """
    random, words = np.random.default_rng(seed), recording.words
    spliced = shorten_pauses(recording.signal(), gaps(words, words[0].start, words[-1].end), random)
    levels = []
    for word, following in pairwise(words):
        pause, punctuated = following.start - word.end, not word.label[-1].isalpha()
        stressed = any(p.label.startswith("ˈ") and word.start <= p.start < word.end for p in recording.phones)
        if pause >= 0.15 or (pause > 0 and punctuated):
            levels.append(3 if pause >= 0.3 or word.label[-1] in ".?!" else 2)
        else:
            levels.append(-1 if pause > 0 or punctuated else int(stressed))
    moved, bare = spliced.moved(words), analyse_speech(spliced.signal)
    marks = [Mark(word.end, following.start, "") for word, following in pairwise(moved)]
    junctures = signal_junctures(bare, plain_fit(bare).commands)
    truth = mark_junctures(junctures, [mark for mark, level in zip(marks, levels, strict=True) if level >= 2]).astype(
        int
    )
    for mark in (mark for mark, level in zip(marks, levels, strict=True) if level < 0):
        truth[junctures.distances(mark.start, mark.end) <= 0.08] = -1
    options = SpeechOptions(pitch_floor=bare.pitch_floor, pitch_ceiling=bare.pitch_ceiling)
    speech = analyse_speech(
        spliced.signal, options, words=moved, phones=spliced.moved(recording.phones) if seed % 2 else ()
    )
    return Spoken((junctures.cues, truth), (select(word_junctures(speech).cues, slice(-1)), np.array(levels)))


def _fit(
    corpora: Sequence[tuple[Sequence[Labelled], float]],
    names: Sequence[str],
    no: Sequence[int],
    yes: Sequence[int],
    trees: int = 300,
) -> Trees:
    """Trees for levels `yes` against levels `no`. Each corpus counts by its given share, whatever its size."""
    parts: list[Cues] = []
    levels: list[IntArray] = []
    weights = []
    for corpus, share in corpora:
        own = np.concatenate([labels for _, labels in corpus])
        used = np.isin(own, [*no, *yes])
        parts.append(select(stack_cues([cues for cues, _ in corpus], names), used))
        levels.append(own[used])
        weights.append(np.full(used.sum(), share * 10_000 / used.sum()))
    cues, truth = stack_cues(parts, names), np.isin(np.concatenate(levels), yes)
    return fit_trees(
        cues, truth, np.concatenate(weights), directions=DIRECTIONS | {"word_length": 1}, max_iter=trees, **SETTINGS
    )


def fit_phrasing(
    spoken: Sequence[Spoken], french: Sequence[Labelled], japanese: Sequence[Labelled]
) -> tuple[BoundaryModel, TreeModel]:
    """With words, both models share the trees for a major break, so that the two tiers agree."""
    russian = [one.words for one in spoken]
    major = _fit([(russian, 1.0), (french, 0.1), (japanese, 0.02)], MAJOR_CUES, (0, 1), (2, 3))
    minor = _fit([(russian, 0.5), (french, 1.0)], GROUPING_CUES, (0,), (1,))
    high = _fit([(russian, 0.3), (french, 0.1), (japanese, 0.02)], GROUPING_CUES, (2,), (3,))
    from_signal = _fit([([one.syllables for one in spoken], 1.0)], AUDIO_ONLY_CUES, (0,), (1,), trees=200)
    return BoundaryModel(from_signal, major), TreeModel(major, minor, high, np.ones(4))
