"""`train boundaries`: the labelled boundaries, the model, and its baselines."""

from collections.abc import Sequence

import numpy as np

from ...boundaries.cues import BoundaryModel, pick_boundaries
from ...errors import TierError
from ...evaluation.measures import Confusion, Detections
from ...evaluation.tasks import (
    boundary_detections,
    major_breaks,
    scale_of,
    with_pauses,
)
from ...formats.tiers import Mark
from ..boundaries import BoundaryExample, fit_boundaries, mark_junctures
from ..examples import Observed
from ..options import TrainOptions
from .lesson import BASELINE_PAUSE, Lesson, held_out


def learn_boundaries(observed: Sequence[Observed], folds: Sequence[int], method: str, options: TrainOptions) -> Lesson:
    scale, examples, own_folds = scale_of([one.tier for one in observed], options.scale), [], []
    for one, fold in zip(observed, folds, strict=True):
        if one.syllables is not None:
            marks = with_pauses(major_breaks(one.tier, scale), one.words.resumes.tolist() if one.words else [])
            examples.append(BoundaryExample(one.syllables, one.words, tuple(marks)))
            own_folds.append(fold)
    count = sum(len(example.boundaries) for example in examples)
    if count == 0:
        raise TierError(f'Tier "{observed[0].tier.name}" marks no inner boundaries. Check --tier and --scale.')
    lesson = Lesson(fit_boundaries(examples).to_json(), {"boundary": count})
    lesson.remarks.append(
        f"Boundaries are the breaks of level 2 and 3 on the scale {scale.describe()}."
        if scale
        else "Boundaries are the tier's points, or the ends of its labelled intervals but the last."
    )
    totals: dict[str, Detections] = {}
    pairs: list[tuple[object, object]] = []
    for i, model in held_out(examples, own_folds, fit_boundaries):
        example = examples[i]
        guesses = _boundary_guesses(example, model)
        for name, marks in guesses.items():
            totals[name] = totals.get(name, Detections()) + boundary_detections(example.boundaries, marks, 0.2)
        truth, found = (
            mark_junctures(example.syllables, marks) for marks in (example.boundaries, guesses["cues, audio only"])
        )
        pairs += zip(*(np.where(side, "boundary", "none").tolist() for side in (truth, found)), strict=True)
    lesson.figures = {name: detections.figures() for name, detections in totals.items()}
    lesson.confusion = Confusion.of(pairs) if pairs else None
    return lesson


def _boundary_guesses(example: BoundaryExample, model: BoundaryModel) -> dict[str, list[Mark]]:
    syllables, words = example.syllables, example.words
    found = {"cues, audio only": pick_boundaries(syllables, model.syllables.probability(syllables.cues), 0.5)}
    if words and model.words:
        found["cues, with words"] = pick_boundaries(words, model.words.probability(words.cues)[:-1], 0.5)
    found["commonest class"] = []
    found["pause only"] = pick_boundaries(syllables, 1.0 * (syllables.cues["pause"] >= BASELINE_PAUSE), 0.5)
    return {name: [Mark(b.time, b.time, "") for b in boundaries] for name, boundaries in found.items()}
