"""`train breaks`: the labels at word ends, the model, and its baselines."""

from collections import Counter, defaultdict
from collections.abc import Sequence

import numpy as np

from ...arrays import BoolArray, IntArray
from ...errors import TierError
from ...formats.break_labels import BreakScale
from ...formats.tiers import Tier
from ...learning.folds import splits
from ...learning.measures import Confusion
from ...learning.options import LabelOptions
from ...learning.trained import BASELINE_PAUSE, Trained
from ...speech.junctures import Junctures
from .evaluation import break_figures
from .examples import ObservedBreaks
from .fitting import BreakExample, fit_breaks

# A break label this close to a word's end, or in the pause after it, belongs to that word.
BREAK_LABEL_REACH = 0.06


def word_levels(junctures: Junctures, tier: Tier, scale: BreakScale) -> IntArray:
    """The level at each word's end; -1 where there is no known label, and at the last word."""
    levels, nearest = np.full(len(junctures.times), -1), np.full(len(junctures.times), np.inf)
    for mark in tier.labelled:
        away = junctures.distances(mark.end, mark.end)
        i, level = int(np.argmin(away)), scale.level(mark.text)
        if level is not None and away[i] <= min(BREAK_LABEL_REACH, nearest[i]):
            levels[i], nearest[i] = level, away[i]
    levels[-1] = -1
    return levels


def learn(observed: Sequence[ObservedBreaks], folds: Sequence[int], method: str, options: LabelOptions) -> Trained:
    labels = [mark.text for one in observed for mark in one.tier.labelled]
    scale = BreakScale.of(labels, options.scale)
    examples = [BreakExample(one.junctures, one.tones, word_levels(one.junctures, one.tier, scale)) for one in observed]
    levels = np.concatenate([example.levels for example in examples])
    if len(set(levels[levels >= 0].tolist())) < 2:
        raise TierError(
            f'Tier "{observed[0].tier.name}" has fewer than two break levels at word ends on the scale '
            f"{scale.describe()}. Check --tier and --scale."
        )
    trained = Trained(fit_breaks(examples, method).to_json(), {str(k): int(np.sum(levels == k)) for k in range(4)})
    trained.remarks.append(f"Labels were read on the scale {scale.describe()}.")
    trained.remarks += scale.misgivings(labels)
    if unknown := Counter(label for label in labels if scale.level(label) is None):
        trained.remarks.append(
            "Passed over: " + ", ".join(f'"{label}" ({n})' for label, n in unknown.most_common(10)) + "."
        )
    if unlabelled := int(np.sum(levels < 0)) - len(examples):
        trained.remarks.append(
            f"{unlabelled} words have no label within {BREAK_LABEL_REACH} s of their end, and were left out."
        )
    labelled = [i for i, example in enumerate(examples) if (example.levels >= 0).any()]
    _cross_validate([examples[i] for i in labelled], [folds[i] for i in labelled], method, trained)
    return trained


def _cross_validate(examples: Sequence[BreakExample], folds: Sequence[int], method: str, trained: Trained) -> None:
    # For the model and each baseline, the (true, guessed) level at every labelled word.
    pairs: dict[str, list[tuple[int, int]]] = defaultdict(list)
    for seen, held_out in splits(examples, folds):
        model = fit_breaks(seen, method)
        level_by_pause, commonest = _baselines(seen)
        for example in held_out:
            guesses = {
                method: model.levels(model.probabilities(example.junctures, example.tones)),
                "commonest class": np.full(len(example.levels), commonest),
                "pause only": level_by_pause[_has_pause(example).astype(int)],
            }
            known = example.levels >= 0
            for name, levels in guesses.items():
                pairs[name] += zip(example.levels[known].tolist(), levels[known].tolist(), strict=True)
    trained.figures = {name: break_figures(Confusion.of(levels)) for name, levels in pairs.items()}
    trained.confusion = Confusion.of(pairs[method]) if pairs else None


def _has_pause(example: BreakExample) -> BoolArray:
    return example.junctures.cues["pause"] >= BASELINE_PAUSE


def _baselines(examples: Sequence[BreakExample]) -> tuple[IntArray, int]:
    """The commonest level without and with a pause, and the commonest of all."""
    levels = np.concatenate([example.levels for example in examples])
    paused = np.concatenate([_has_pause(example) for example in examples])
    counts = np.array([np.bincount(levels[(levels >= 0) & (paused == side)], minlength=4) for side in (False, True)])
    return np.argmax(counts, axis=1), int(np.argmax(counts.sum(axis=0)))
