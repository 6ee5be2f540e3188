"""`train prominence`: adapting the shipped weights to the user's labels."""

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
from .model import BIAS, ProminenceModel, UnitCues, load_model
from .options import AccentLabelOptions

# How far a weight is expected to lie from the shipped recording. With few labels the model stays near that.
WEIGHT_SPREAD = 0.6


class AccentExample(NamedTuple):
    """One recording's cues, and whether the user marked each of its units as accented."""

    measured: UnitCues
    accented: BoolArray


def learn(
    observed: Sequence[ObservedAccents], folds: Sequence[int], method: str, options: AccentLabelOptions
) -> Trained:
    """Fit a model to all recordings, and cross-validate it. `folds` has each recording's fold."""
    scale = accent_scale(
        (mark.text for recording in observed for mark in recording.tier.labelled), options.accent_labels
    )
    examples, outside_units = [], 0
    for recording in observed:
        accented, outside = accented_units([unit.labelled for unit in recording.measured.units], recording.tier, scale)
        examples.append(AccentExample(recording.measured, accented))
        outside_units += outside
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
    if outside_units:
        trained.remarks.append(f"{outside_units} accent(s) lie outside the {unit_kinds}, and were left out.")
    _cross_validate(examples, folds, method, shipped, trained)
    return trained


def fit_prominence(examples: Sequence[AccentExample], prior: ProminenceModel) -> ProminenceModel:
    """Adapt the weights of `prior` to the examples. Those for a kind of unit with no examples stay as they are."""
    weights = dict(prior.weights)
    for unit_kind in {example.measured.unit_kind for example in examples}:
        of_kind = [example for example in examples if example.measured.unit_kind == unit_kind]
        cues = {name: np.concatenate([example.measured.cues[name] for example in of_kind]) for name in CUES}
        scores = np.column_stack([np.zeros(len(cues[CUES[0]])), prior.log_odds(cues, unit_kind)])
        accented = np.concatenate([example.accented for example in of_kind]).astype(int)
        changes = fit_logistic(np.column_stack(list(cues.values())), accented, scores, WEIGHT_SPREAD)
        # Each cue has a change for the class "unaccented" and one for "accented". Log odds need their difference.
        weights[unit_kind] = {
            name: round(weights[unit_kind].get(name, 0.0) + float(accented_change - unaccented_change), 4)
            for name, (unaccented_change, accented_change) in zip((*CUES, BIAS), changes, strict=True)
        }
    return ProminenceModel(weights)


def _cross_validate(
    examples: Sequence[AccentExample], folds: Sequence[int], method: str, shipped: ProminenceModel, trained: Trained
) -> None:
    """Add to `trained` the held-out figures of the adapted model, the shipped model and the baseline."""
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
    trained.figures = {name: accent_figures(accent_confusion(labels)) for name, labels in pairs.items()}
    trained.confusion = accent_confusion(pairs[method]) if pairs else None
