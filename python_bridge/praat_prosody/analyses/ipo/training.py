"""`train ipo`: the labelled movements, the model, and its word accuracy."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

from ...errors import TierError
from ...formats.tiers import Mark
from ...learning.folds import splits
from ...learning.trained import Trained
from .evaluation import compare_movements
from .examples import ObservedMovements
from .fitting import IpoExample, fit_recogniser
from .options import IpoTrainingOptions
from .own_inventory import checked_in_place, measured_inventory
from .recogniser import Recogniser


def learn(
    observed: Sequence[ObservedMovements], folds: Sequence[int], method: str, options: IpoTrainingOptions
) -> Trained:
    # Gaps are learned too, as the empty label, so that a tier which labels only its movements comes back alike.
    marks = [[mark._replace(text=mark.text.strip()) for mark in one.tier.marks] for one in observed]
    examples = [IpoExample.of(one.frames, own) for one, own in zip(observed, marks, strict=True)]
    counts = Counter(label for example in examples for _, _, label in example.segments)
    if not 2 <= len(counts) <= 100:
        raise TierError(
            f'Tier "{observed[0].tier.name}" has {len(counts)} different labels; 2 to 100 are needed. Check --tier.'
        )

    def fit(chosen: Sequence[int]) -> Recogniser:
        model = fit_recogniser(
            [examples[i] for i in chosen],
            method,
            degree=options.degree,
            variants=options.duration_variants,
            plain=options.plain_polynomial,
        )
        labelled = [([mark for mark in marks[i] if mark.text in model.labels], observed[i].speech) for i in chosen]
        return replace(model, inventory=measured_inventory(labelled))

    trained = Trained(fit(range(len(examples))).to_json(), {label: n for label, n in sorted(counts.items()) if label})
    pairs = []
    for seen, held_out in splits(range(len(examples)), folds):
        model = fit(seen)
        pairs += [(observed[i].tier.labelled, _recognised(model, observed[i])) for i in held_out]
    if pairs:
        agreement = compare_movements(pairs)
        trained.figures, trained.confusion = {method: agreement.figures}, agreement.confusion
    return trained


def _recognised(model: Recogniser, observed: ObservedMovements) -> list[Mark]:
    assert model.inventory is not None
    found = model.decode(model.classifier.posteriors(observed.frames.features), observed.speech.start)
    found = checked_in_place(found, observed.speech, model.inventory)
    return [Mark(movement.start, movement.end, movement.label) for movement in found if movement.label]
