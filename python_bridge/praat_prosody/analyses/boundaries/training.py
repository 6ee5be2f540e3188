"""`train boundaries`: the labelled boundaries, the model, and its baselines."""

from collections import defaultdict
from collections.abc import Sequence

from ...errors import TierError
from ...formats.break_labels import BreakScale
from ...formats.tiers import Mark
from ...learning.folds import splits
from ...learning.measures import Confusion, Detections
from ...learning.options import LabelOptions
from ...learning.trained import BASELINE_PAUSE, Trained
from .analysis import TOLERANCE
from .cues import BoundaryModel, pick_boundaries
from .evaluation import boundary_detections, major_breaks, scale_of, with_pauses
from .examples import ObservedBoundaries
from .fitting import BoundaryExample, fit_boundaries, mark_junctures

_WITH_WORDS = "cues, with words"


def learn(observed: Sequence[ObservedBoundaries], folds: Sequence[int], method: str, options: LabelOptions) -> Trained:
    scale, examples, own_folds = scale_of([one.tier for one in observed], options.scale), [], []
    references = []
    for one, fold in zip(observed, folds, strict=True):
        if one.syllables is not None:
            marks = with_pauses(major_breaks(one.tier, scale), one.words.resumes.tolist() if one.words else [])
            examples.append(BoundaryExample(one.syllables, one.words, tuple(marks)))
            own_folds.append(fold)
            references.append(one)
    count = sum(len(example.boundaries) for example in examples)
    if count == 0:
        raise TierError(f'Tier "{observed[0].tier.name}" marks no inner boundaries. Check --tier and --scale.')
    trained = Trained(fit_boundaries(examples).to_json(), {"boundary": count})
    trained.remarks.append(
        f"Boundaries are the breaks of level 2 and 3 on the scale {scale.describe()}."
        if scale
        else "Boundaries are the tier's points, or the ends of its labelled intervals but the last."
    )
    trained.remarks += scale.misgivings(mark.text for one in observed for mark in one.tier.labelled) if scale else []
    _cross_validate(list(zip(examples, references, strict=True)), own_folds, scale, trained)
    return trained


def _cross_validate(
    examples: Sequence[tuple[BoundaryExample, ObservedBoundaries]],
    folds: Sequence[int],
    scale: BreakScale | None,
    trained: Trained,
) -> None:
    """Each guess is measured as `evaluate` would measure it in a tier."""
    totals: dict[str, Detections] = defaultdict(Detections)
    labels: list[tuple[str, str]] = []
    for seen, held_out in splits(examples, folds):
        model = fit_boundaries([example for example, _ in seen])
        for example, observed in held_out:
            guesses, reference = _guesses(example, model), major_breaks(observed.tier, scale)
            for name, marks in guesses.items():
                written_at = observed.written_at if name == _WITH_WORDS else {}
                times = [written_at.get(mark.start, mark.start) for mark in marks]
                totals[name] += boundary_detections(reference, times, observed.labelled_words, TOLERANCE)
            truth = _juncture_labels(example, example.boundaries)
            labels += zip(truth, _juncture_labels(example, guesses["cues, audio only"]), strict=True)
    trained.figures = {name: detections.figures() for name, detections in totals.items()}
    trained.confusion = Confusion.of(labels) if labels else None


def _juncture_labels(example: BoundaryExample, boundaries: Sequence[Mark]) -> list[str]:
    return ["boundary" if marked else "none" for marked in mark_junctures(example.syllables, boundaries)]


def _guesses(example: BoundaryExample, model: BoundaryModel) -> dict[str, list[Mark]]:
    """The boundaries of the model and of each baseline."""
    syllables, words = example.syllables, example.words
    found = {"cues, audio only": model.between_syllables(syllables)}
    if words and model.words:
        found[_WITH_WORDS] = model.between_words(words)
    found["commonest class"] = []
    found["pause only"] = pick_boundaries(syllables, 1.0 * (syllables.cues["pause"] >= BASELINE_PAUSE), 0.5)
    return {name: [Mark(b.time, b.time, "") for b in boundaries] for name, boundaries in found.items()}
