"""`train ipo`: the labelled movements, the model, and its word accuracy."""

from collections import Counter
from collections.abc import Sequence

from ...errors import TierError
from ...formats.tiers import Mark
from ...learning.folds import splits
from ...learning.trained import Trained
from .evaluation import compare_movements
from .examples import Frames, ObservedMovements
from .fitting import IpoExample, fit_recogniser
from .options import IpoTrainingOptions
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
    model = fit_recogniser(examples, method, degree=options.degree)
    trained = Trained(model.to_json(), {label: n for label, n in sorted(counts.items()) if label})
    pairs = []
    for seen, held_out in splits(range(len(examples)), folds):
        model = fit_recogniser([examples[i] for i in seen], method, degree=options.degree)
        pairs += [(observed[i].tier.labelled, _recognised(model, observed[i].frames)) for i in held_out]
    if pairs:
        agreement = compare_movements(pairs)
        trained.figures, trained.confusion = {method: agreement.figures}, agreement.confusion
    return trained


def _recognised(model: Recogniser, frames: Frames) -> list[Mark]:
    found = model.decode(model.classifier.posteriors(frames.features), float(frames.times[0]))
    return [Mark(movement.start, movement.end, movement.label) for movement in found if movement.label]
