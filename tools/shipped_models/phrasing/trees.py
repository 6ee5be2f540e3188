"""The boosted trees of the shipped boundary and break models."""

from collections.abc import Sequence

import numpy as np

from praat_prosody.analyses.boundaries.cues import BoundaryModel
from praat_prosody.analyses.breaks.trees import TreeModel
from praat_prosody.arrays import IntArray
from praat_prosody.learning.fitting import DIRECTIONS, fit_trees, select_cues, stack_cues
from praat_prosody.learning.trees import Trees
from praat_prosody.speech.junctures import Cues

from ..label_corpora import Labelled
from ..rhapsodie import Turn

# With few kinds of speech to learn from, more cues fit those better and other languages worse. These sets were chosen
# by how well they carried over to the Mandarin and Dutch test sets. Those that find breaks lack the cue "pause": it
# comes from the gaps in a word tier, which aligners make in many ways.
_TIMING_CUES = (
    *("heard_pause_time", "time_since_pause", "time_until_pause", "vowel_spacing", "periodicity_before"),
    *("length_last", "length_last_two", "length_step_over", "creak_before"),
    *("vowel_gap_excess", "unvoiced_time_excess", "weak_time_excess"),
)
AUDIO_ONLY_CUES = (*_TIMING_CUES, "f0_break_size_excess", "f0_final_over_low")
MAJOR_CUES = (*_TIMING_CUES, "length_step_in", "silent_time_excess", "word_stretch", "word_length", "f0_jump")
GROUPING_CUES = (
    *("length_last", "length_step_in", "length_step_over", "word_stretch", "word_length", "word_syllables"),
    *("next_word_length", "next_word_syllables", "f0_jump"),
)
# Once a break is known to be major, the exact length of a gap in the tier helps to tell 2 from 3.
HEIGHT_CUES = ("heard_pause_time", *GROUPING_CUES, "pause", "vowel_gap_excess", "vowel_spacing")
# Speech with no transcript has boundaries that count as none, since only its pauses are known. This makes up for them.
AUDIO_ONLY_BOUNDARY_WEIGHT = 2.6
Corpus = Sequence[Labelled]
SpokenCorpus = Sequence[tuple[Labelled, Labelled]]  # between syllables, and between words


def fit_major(russian: SpokenCorpus, prompts: SpokenCorpus, learners: SpokenCorpus, turns: Sequence[Turn]) -> Trees:
    """The trees that tell a major break (2 or 3) at a word's end from a lesser one, from these corpora."""
    corpora = [
        (_at_words(russian), 1.0),
        (_at_words(prompts), 0.05),
        (_at_words(learners), 0.05),
        (_fluent(turns), 0.5),
    ]
    return _fit(corpora, MAJOR_CUES, (0, 1), (2, 3), depth=1)


def fit_phrasing(
    russian: SpokenCorpus, prompts: SpokenCorpus, learners: SpokenCorpus, turns: Sequence[Turn], japanese: Corpus
) -> tuple[BoundaryModel, TreeModel]:
    """The boundary model and the break model.

    With words, both share the trees for a major break, so that the two tiers agree.
    """
    by_syllables = [(_at_syllables(russian), 1), (_at_syllables(prompts), 0.6), (_at_syllables(learners), 0.1)]
    from_signal = _fit(by_syllables, AUDIO_ONLY_CUES, (0,), (1,), depth=2, yes_weight=AUDIO_ONLY_BOUNDARY_WEIGHT)
    words, french = _at_words(russian), _fluent(turns)
    major = fit_major(russian, prompts, learners, turns)
    minor = _fit([(words, 0.5), (french, 1.0)], GROUPING_CUES, (0,), (1,), depth=2)
    high = _fit([(words, 0.3), (french, 0.1), (japanese, 0.02)], HEIGHT_CUES, (2,), (3,), depth=2)
    return (
        BoundaryModel(from_signal, major, discounts_closures=True, weighs_wording=True),
        TreeModel(major, minor, high, np.ones(4), discounts_closures=True, weighs_wording=True),
    )


def _fit(
    corpora: Sequence[tuple[Corpus, float]],
    names: Sequence[str],
    no: Sequence[int],
    yes: Sequence[int],
    *,
    depth: int,
    yes_weight: float = 1.0,
) -> Trees:
    """Trees for levels `yes` against levels `no`. Each corpus counts by its given share, whatever its size."""
    parts: list[Cues] = []
    levels: list[IntArray] = []
    shares = []
    for corpus, share in corpora:
        if corpus:
            corpus_levels = np.concatenate([labels for _, labels in corpus])
            used = np.isin(corpus_levels, [*no, *yes])
            parts.append(select_cues(stack_cues([cues for cues, _ in corpus], names), used))
            levels.append(corpus_levels[used])
            shares.append(np.full(used.sum(), share * 10_000 / used.sum()))
    cues, truth = stack_cues(parts, names), np.isin(np.concatenate(levels), yes)
    weights = np.concatenate(shares) * np.where(truth, yes_weight, 1.0)
    directions = DIRECTIONS | {"word_length": 1}
    return fit_trees(cues, truth, weights, directions=directions, max_iter=300, max_depth=depth, max_features=0.25)


def _at_syllables(corpus: SpokenCorpus) -> Corpus:
    return [between_syllables for between_syllables, _ in corpus]


def _at_words(corpus: SpokenCorpus) -> Corpus:
    return [between_words for _, between_words in corpus]


def _fluent(turns: Sequence[Turn]) -> Corpus:
    """Without the fillers and broken words, which their spelling gives away."""
    kept = [~turn.wording().is_disfluent for turn in turns]
    return [(select_cues(turn.cues, rows), turn.levels[rows]) for turn, rows in zip(turns, kept, strict=True)]
