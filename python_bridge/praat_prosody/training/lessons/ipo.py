"""`train ipo`: the labelled movements, the model, and its word accuracy."""

from collections import Counter
from collections.abc import Sequence

from ...errors import TierError
from ...evaluation.tasks import (
    compare_movements,
)
from ...formats.tiers import Mark
from ...ipo.recogniser import Recogniser
from ..examples import Observed
from ..ipo import IpoExample, fit_recogniser
from ..options import TrainOptions
from .lesson import Lesson, held_out


def learn_ipo(observed: Sequence[Observed], folds: Sequence[int], method: str, options: TrainOptions) -> Lesson:
    # Gaps are learned too, as the empty label, so that a tier which labels only its movements comes back alike.
    marks = [[mark._replace(text=mark.text.strip()) for mark in one.tier.marks] for one in observed]
    examples = [IpoExample.of(one.frames, own) for one, own in zip(observed, marks, strict=True) if one.frames]
    counts = Counter(label for example in examples for _, _, label in example.segments)
    if not 2 <= len(counts) <= 100:
        raise TierError(
            f'Tier "{observed[0].tier.name}" has {len(counts)} different labels; 2 to 100 are needed. Check --tier.'
        )

    def fit(seen: Sequence[IpoExample]) -> Recogniser:
        return fit_recogniser(seen, method, degree=options.degree)

    lesson, pairs = Lesson(fit(examples).to_json(), {label: n for label, n in sorted(counts.items()) if label}), []
    for i, model in held_out(examples, folds, fit):
        frames = examples[i].frames
        found = model.decode(model.classifier.posteriors(frames.features), float(frames.times[0]))
        pairs.append((observed[i].tier.labelled, [Mark(m.start, m.end, m.label) for m in found if m.label]))
    if pairs:
        agreement = compare_movements(pairs)
        lesson.figures, lesson.confusion = {method: agreement.figures}, agreement.confusion
    return lesson
