"""For each task: from observed recordings to a model, with its cross-validated figures and baselines."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any, TypeVar

import numpy as np

from ..arrays import IntArray
from ..boundaries.cues import BoundaryModel, pick_boundaries
from ..errors import TierError
from ..evaluation.measures import Confusion, Detections, Figures
from ..evaluation.tasks import (
    boundary_detections,
    break_figures,
    compare_movements,
    major_breaks,
    scale_of,
    with_pauses,
)
from ..formats.break_labels import BreakScale
from ..formats.tiers import Mark, Tier
from ..speech.junctures import Junctures
from .boundaries import BoundaryExample, fit_boundaries, mark_junctures
from .breaks import BreakExample, fit_breaks
from .examples import Observed
from .ipo import IpoExample, fit_recogniser
from .options import TrainOptions

FEW_EXAMPLES = 20
# A break label this close to a word's end, or in the pause after it, belongs to that word.
LABEL_REACH = 0.06
BASELINE_PAUSE = 0.05
Example = TypeVar("Example")
Model = TypeVar("Model")


@dataclass
class Lesson:
    """`figures` has a row for the model and one per baseline."""

    model: dict[str, Any]
    counts: dict[str, int]
    remarks: list[str] = field(default_factory=list)
    figures: dict[str, Figures] = field(default_factory=dict)
    confusion: Confusion | None = None

    @property
    def warnings(self) -> list[str]:
        return [
            f'Warning: only {count} example(s) of "{label}", too few to learn or to test it reliably. '
            f"Label at least {FEW_EXAMPLES}."
            for label, count in self.counts.items()
            if count < FEW_EXAMPLES
        ]


def held_out(
    examples: Sequence[Example], folds: Sequence[int], fit: Callable[[list[Example]], Model]
) -> Iterator[tuple[int, Model]]:
    """Each example's index with a model that has seen nothing of its fold."""
    for fold in sorted(set(folds)) if len(set(folds)) > 1 else ():
        model = fit([example for example, own in zip(examples, folds, strict=True) if own != fold])
        yield from ((i, model) for i, own in enumerate(folds) if own == fold)


def word_levels(junctures: Junctures, tier: Tier, scale: BreakScale) -> IntArray:
    """The level at each word's end; -1 where there is no known label, and at the last word."""
    levels, nearest = np.full(len(junctures.times), -1), np.full(len(junctures.times), np.inf)
    for mark in tier.labelled:
        away = np.maximum(junctures.times - mark.end, mark.end - junctures.resumes)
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


def learn_ipo(observed: Sequence[Observed], folds: Sequence[int], method: str, options: TrainOptions) -> Lesson:
    # Gaps are learned too, as the empty label, so that a tier which labels only its movements comes back alike.
    marks = [[mark._replace(text=mark.text.strip()) for mark in one.tier.marks] for one in observed]
    examples = [IpoExample.of(one.frames, own) for one, own in zip(observed, marks, strict=True) if one.frames]
    counts = Counter(label for example in examples for _, _, label in example.segments)
    if not 2 <= len(counts) <= 100:
        raise TierError(
            f'Tier "{observed[0].tier.name}" has {len(counts)} different labels; 2 to 100 are needed. Check --tier.'
        )

    def fit(seen: Sequence[IpoExample]) -> Any:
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


LESSONS = {"breaks": learn_breaks, "boundaries": learn_boundaries, "ipo": learn_ipo}
