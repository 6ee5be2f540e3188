"""`train breaks`: the labels at word ends, the model, and its baselines."""

from collections import Counter
from collections.abc import Sequence

import numpy as np

from ...arrays import IntArray
from ...errors import TierError
from ...evaluation.measures import Confusion
from ...evaluation.tasks import (
    break_figures,
)
from ...formats.break_labels import BreakScale
from ...formats.tiers import Tier
from ...speech.junctures import Junctures
from ..boundaries import distances
from ..breaks import BreakExample, fit_breaks
from ..examples import Observed
from ..options import TrainOptions
from .lesson import BASELINE_PAUSE, Lesson, held_out

# A break label this close to a word's end, or in the pause after it, belongs to that word.
LABEL_REACH = 0.06


def word_levels(junctures: Junctures, tier: Tier, scale: BreakScale) -> IntArray:
    """The level at each word's end; -1 where there is no known label, and at the last word."""
    levels, nearest = np.full(len(junctures.times), -1), np.full(len(junctures.times), np.inf)
    for mark in tier.labelled:
        away = distances(junctures, mark._replace(start=mark.end))
        i, level = int(np.argmin(away)), scale.level(mark.text)
        if level is not None and away[i] <= min(LABEL_REACH, nearest[i]):
            levels[i], nearest[i] = level, away[i]
    levels[-1] = -1
    return levels


def learn_breaks(observed: Sequence[Observed], folds: Sequence[int], method: str, options: TrainOptions) -> Lesson:
    labels = [mark.text for one in observed for mark in one.tier.labelled]
    scale = BreakScale.of(labels, options.scale)
    examples = [
        BreakExample(o.words, o.tones, word_levels(o.words, o.tier, scale))
        for o in observed
        if o.words and o.tones is not None
    ]
    levels = np.concatenate([example.levels for example in examples])
    if len(set(levels[levels >= 0].tolist())) < 2:
        raise TierError(
            f'Tier "{observed[0].tier.name}" has fewer than two break levels at word ends on the scale '
            f"{scale.describe()}. Check --tier and --scale."
        )
    lesson = Lesson(fit_breaks(examples, method).to_json(), {str(k): int(np.sum(levels == k)) for k in range(4)})
    lesson.remarks.append(f"Labels were read on the scale {scale.describe()}.")
    if unknown := Counter(label for label in labels if scale.level(label) is None):
        lesson.remarks.append(
            "Passed over: " + ", ".join(f'"{label}" ({n})' for label, n in unknown.most_common(10)) + "."
        )
    if unlabelled := int(np.sum(levels < 0)) - len(examples):
        lesson.remarks.append(
            f"{unlabelled} words have no label within {LABEL_REACH} s of their end, and were left out."
        )
    rows = []
    usable = [(e, fold) for e, fold in zip(examples, folds, strict=True) if (e.levels >= 0).any()]
    for i, (model, by_pause, commonest) in held_out(
        [e for e, _ in usable],
        [fold for _, fold in usable],
        lambda seen: (fit_breaks(seen, method), *_break_baselines(seen)),
    ):
        example = usable[i][0]
        guesses = model.levels(model.probabilities(example.junctures, example.tones))
        paused = (example.junctures.cues["pause"] >= BASELINE_PAUSE).astype(int)
        rows.append(
            np.column_stack([example.levels, guesses, np.full(len(paused), commonest), by_pause[paused]])[
                example.levels >= 0
            ]
        )
    if rows:
        table = np.vstack(rows)
        confusions = [Confusion.of(table[:, [0, column]].tolist()) for column in (1, 2, 3)]
        lesson.figures = dict(
            zip((method, "commonest class", "pause only"), map(break_figures, confusions), strict=True)
        )
        lesson.confusion = confusions[0]
    return lesson


def _break_baselines(examples: Sequence[BreakExample]) -> tuple[IntArray, int]:
    """The commonest level without and with a pause, and the commonest of all."""
    levels = np.concatenate([example.levels for example in examples])
    paused = np.concatenate([example.junctures.cues["pause"] >= BASELINE_PAUSE for example in examples])
    counts = np.array([np.bincount(levels[(levels >= 0) & (paused == side)], minlength=4) for side in (False, True)])
    return np.argmax(counts, axis=1), int(np.argmax(counts.sum(axis=0)))
