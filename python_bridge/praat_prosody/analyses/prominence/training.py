"""`train prominence`: the shipped weights, moved as far as the user's labels bear out."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ...annotations.accents import ACCENTED_FROM, accent_scale, accented_units
from ...arrays import BoolArray
from ...errors import TierError
from ...learning.logistic import fit_logistic
from ...learning.training import Trained, splits
from .cues import CUES
from .evaluation import accent_confusion, accent_figures, are_long
from .examples import ObservedAccents
from .model import BIAS, Measured, ProminenceModel, load_model
from .options import AccentLabelOptions

# How far a weight is expected to lie from the shipped one. With few labels the model stays near that.
WEIGHT_SPREAD = 0.6


class AccentExample(NamedTuple):
    measured: Measured
    accented: BoolArray


def fit_prominence(examples: Sequence[AccentExample], prior: ProminenceModel) -> ProminenceModel:
    """The weights for a kind of unit that has no examples stay as they are."""
    weights = dict(prior.weights)
    for unit_kind in {example.measured.unit_kind for example in examples}:
        own = [example for example in examples if example.measured.unit_kind == unit_kind]
        cues = {name: np.concatenate([example.measured.cues[name] for example in own]) for name in CUES}
        scores = np.column_stack([np.zeros(len(cues[CUES[0]])), prior.log_odds(cues, unit_kind)])
        accented = np.concatenate([example.accented for example in own]).astype(int)
        changes = fit_logistic(np.column_stack(list(cues.values())), accented, scores, WEIGHT_SPREAD)
        weights[unit_kind] = {
            name: round(weights[unit_kind].get(name, 0.0) + float(towards - away), 4)
            for name, (away, towards) in zip((*CUES, BIAS), changes, strict=True)
        }
    return ProminenceModel(weights)


def learn(
    observed: Sequence[ObservedAccents], folds: Sequence[int], method: str, options: AccentLabelOptions
) -> Trained:
    scale = accent_scale((mark.text for one in observed for mark in one.tier.labelled), options.accent_labels)
    examples, strays = [], 0
    for one in observed:
        accented, outside = accented_units([unit.labelled for unit in one.measured.units], one.tier, scale)
        examples.append(AccentExample(one.measured, accented))
        strays += outside
    counts = Counter(np.concatenate([example.accented for example in examples]).tolist())
    if len(counts) < 2:
        raise TierError(
            f'Tier "{observed[0].tier.name}" marks {"all" if counts[True] else "no"} words as accented, if accents are '
            f"{scale.description}. Check --tier, or list the labels of accents with --accent-labels."
        )
    shipped = load_model()
    trained = Trained(
        fit_prominence(examples, shipped).to_json(), {"accented": counts[True], "unaccented": counts[False]}
    )
    unit_kinds = " and ".join(sorted({example.measured.unit_kind for example in examples}))
    trained.remarks.append(f"The model learned from {unit_kinds}. Accents were {scale.description}.")
    if strays:
        trained.remarks.append(f"{strays} accent(s) lie outside the {unit_kinds}, and were left out.")
    _cross_validate(examples, folds, method, shipped, trained)
    return trained


def _cross_validate(
    examples: Sequence[AccentExample], folds: Sequence[int], method: str, shipped: ProminenceModel, trained: Trained
) -> None:
    pairs: dict[str, list[tuple[bool, bool]]] = defaultdict(list)
    for seen, held_out in splits(examples, folds):
        models = {method: fit_prominence(seen, shipped), "shipped model": shipped}
        for measured, accented in held_out:
            guesses = {
                name: model.probabilities(measured.cues, measured.unit_kind) >= ACCENTED_FROM
                for name, model in models.items()
            }
            guesses["long words"] = are_long([unit.labelled for unit in measured.units])
            for name, guessed in guesses.items():
                pairs[name] += zip(accented.tolist(), guessed.tolist(), strict=True)
    trained.figures = {name: accent_figures(accent_confusion(own)) for name, own in pairs.items()}
    trained.confusion = accent_confusion(pairs[method]) if pairs else None
