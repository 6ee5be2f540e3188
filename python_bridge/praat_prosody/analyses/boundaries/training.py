"""`train boundaries`: learning the phrase boundaries from labelled tiers."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ...annotations.break_labels import BreakScale
from ...arrays import BoolArray
from ...errors import TierError
from ...formats.tiers import Mark
from ...learning.fitting import fit_trees, select_cues, stack_cues
from ...learning.measures import Confusion, Detections
from ...learning.training import BASELINE_PAUSE, LabelOptions, Trained, splits
from ...learning.trees import Trees
from ...speech.junctures import SYLLABLE_CUES, WORD_CUES, Junctures
from ..whisper_cues import WHISPER_CUES, WITH_SOUND
from .analysis import TOLERANCE
from .cues import BoundaryModel, pick_boundaries
from .evaluation import boundary_detections, major_breaks, scale_of, with_pauses
from .examples import ObservedBoundaries

# A boundary further than this from every juncture cannot be learned from.
REACH = 0.2
# Boundaries are rare, so F1 is best when they count this much more than other junctures.
BOUNDARY_WEIGHT = 2.0
_WITH_WORDS = "cues, with words"


@dataclass(frozen=True)
class BoundaryExample:
    """One recording's junctures, as the signal alone shows them and between its words, and its true boundaries."""

    syllables: Junctures
    words: Junctures | None
    boundaries: tuple[Mark, ...]


def learn(observed: Sequence[ObservedBoundaries], folds: Sequence[int], method: str, options: LabelOptions) -> Trained:
    """Train on all recordings, and cross-validate against the baselines. `folds` has each recording's fold."""
    scale = scale_of([one.tier for one in observed], options.scale)
    examples, example_folds, references = [], [], []
    for one, fold in zip(observed, folds, strict=True):
        if one.syllables is not None:
            marks = with_pauses(major_breaks(one.tier, scale), one.words.resumes.tolist() if one.words else [])
            examples.append(BoundaryExample(one.syllables, one.words, tuple(marks)))
            example_folds.append(fold)
            references.append(one)
    count = sum(len(example.boundaries) for example in examples)
    if count == 0:
        raise TierError(f'Tier "{observed[0].tier.name}" marks no inner boundaries. Check --tier and --scale.')
    model = replace(_fit_boundaries(examples), whisper_model=observed[0].whisper_model)
    trained = Trained(model.to_json(), {"boundary": count})
    trained.remarks.append(
        f"Boundaries are the breaks of level 2 and 3 on the scale {scale.describe()}."
        if scale
        else "Boundaries are the tier's points, or the ends of its labelled intervals but the last."
    )
    if scale:
        trained.remarks += scale.label_warnings(mark.text for one in observed for mark in one.tier.labelled)
    _cross_validate(list(zip(examples, references, strict=True)), example_folds, scale, trained)
    return trained


def _fit_boundaries(examples: Sequence[BoundaryExample]) -> BoundaryModel:
    """Trees for the junctures between syllables; and for those between words, if most recordings have words."""
    by_signal = [(e.syllables.cues, mark_junctures(e.syllables, e.boundaries)) for e in examples]
    by_words = [
        (select_cues(e.words.cues, slice(-1)), mark_junctures(e.words, e.boundaries)[:-1]) for e in examples if e.words
    ]

    def fit(parts: list, names: Sequence[str]) -> Trees:
        truth = np.concatenate([marks for _, marks in parts])
        cues = stack_cues([cues for cues, _ in parts], names)
        return fit_trees(cues, truth, np.where(truth, BOUNDARY_WEIGHT, 1.0), max_features=0.3)

    of_words = (*WORD_CUES, *(WHISPER_CUES if by_words and WITH_SOUND in by_words[0][0] else ()))
    return BoundaryModel(
        fit(by_signal, SYLLABLE_CUES), fit(by_words, of_words) if len(by_words) > len(examples) / 2 else None
    )


def mark_junctures(junctures: Junctures, boundaries: Sequence[Mark]) -> BoolArray:
    """One value per juncture: true at the nearest to each boundary, if that is within `REACH`."""
    truth = np.zeros(len(junctures.times), bool)
    for boundary in boundaries:
        away = junctures.distances(boundary.start, boundary.end)
        truth[np.argmin(away)] |= away.min() <= REACH
    return truth


def _cross_validate(
    examples: Sequence[tuple[BoundaryExample, ObservedBoundaries]],
    folds: Sequence[int],
    scale: BreakScale | None,
    trained: Trained,
) -> None:
    """Put the figures on held-out recordings into `trained`, measured as `evaluate` would measure them in a tier."""
    totals: dict[str, Detections] = defaultdict(Detections)
    labels: list[tuple[str, str]] = []
    for training, held_out in splits(examples, folds):
        model = _fit_boundaries([example for example, _ in training])
        for example, observed in held_out:
            predictions, reference = _predictions(example, model), major_breaks(observed.tier, scale)
            for name, marks in predictions.items():
                written_at = observed.written_at if name == _WITH_WORDS else {}
                times = [written_at.get(mark.start, mark.start) for mark in marks]
                totals[name] += boundary_detections(reference, times, observed.labelled_words, TOLERANCE)
            truth = _juncture_labels(example, example.boundaries)
            labels += zip(truth, _juncture_labels(example, predictions["cues, audio only"]), strict=True)
    trained.figures = {name: detections.figures() for name, detections in totals.items()}
    trained.confusion = Confusion.of(labels) if labels else None


def _juncture_labels(example: BoundaryExample, boundaries: Sequence[Mark]) -> list[str]:
    return ["boundary" if marked else "none" for marked in mark_junctures(example.syllables, boundaries)]


def _predictions(example: BoundaryExample, model: BoundaryModel) -> dict[str, list[Mark]]:
    """The boundaries of the model and of each baseline."""
    syllables, words = example.syllables, example.words
    found = {"cues, audio only": model.between_syllables(syllables)}
    if words and model.words:
        found[_WITH_WORDS] = model.between_words(words)
    found["commonest class"] = []
    found["pause only"] = pick_boundaries(syllables, 1.0 * (syllables.cues["pause"] >= BASELINE_PAUSE), 0.5)
    return {name: [Mark(b.time, b.time, "") for b in boundaries] for name, boundaries in found.items()}
