"""`train tones`: which label the user gives to each kind of accent and edge."""

from collections import Counter, defaultdict
from collections.abc import Sequence

import numpy as np

from ...errors import TierError
from ...learning.logistic import fit_logistic
from ...learning.measures import Confusion, Figures
from ...learning.training import LabelOptions, Trained, splits
from .evaluation import agreeing_share
from .events import ACCENT, KINDS, MAJOR, MINOR, ToneEvent
from .examples import ObservedTones
from .labelling import Classifier, ToneModel, choose, tone_cues

# How large a weight is expected to be.
WEIGHT_SPREAD = 0.4
Example = tuple[ToneEvent, str]


def learn(observed: Sequence[ObservedTones], folds: Sequence[int], method: str, options: LabelOptions) -> Trained:
    """Fit a model to all recordings, and cross-validate it. `folds` has each recording's fold."""
    examples = [example for recording in observed for example in recording.examples]
    if not any(event.kind == ACCENT for event, _ in examples):
        raise TierError(
            f'Tier "{observed[0].tier.name}" has no pitch accent, such as H* or L*H, inside a word or syllable. '
            "Check --tier."
        )
    counts = Counter(label for _, label in examples if label)
    trained = Trained(fit_tones(examples).to_json(), dict(counts.most_common()))
    trained.remarks.append("The model chooses the labels. To teach which words get an accent, use train prominence.")
    if not any(event.kind in (MINOR, MAJOR) for event, _ in examples):
        trained.remarks.append("There were no edge tones to learn from, so the model will write none.")
    if passed_over := Counter(label for recording in observed for label in recording.passed_over):
        listing = ", ".join(f'"{label}" ({count})' for label, count in passed_over.most_common(10))
        trained.remarks.append(
            f"These labels were left out. Each is no tone, outside the words, or a second accent in a word: {listing}."
        )
    _cross_validate([recording.examples for recording in observed], folds, method, trained)
    return trained


def fit_tones(examples: Sequence[Example]) -> ToneModel:
    """Fit a logistic classifier for each kind of event that has examples."""
    classifiers = {}
    for kind in KINDS:
        of_kind = [(event, label) for event, label in examples if event.kind == kind]
        if of_kind:
            labels = tuple(sorted({label for _, label in of_kind}))
            cues = np.array([tone_cues(event) for event, _ in of_kind])
            classes = np.array([labels.index(label) for _, label in of_kind])
            weights = fit_logistic(cues, classes, np.zeros((len(of_kind), len(labels))), WEIGHT_SPREAD)
            classifiers[kind] = Classifier(labels, weights)
    return ToneModel(classifiers)


def _cross_validate(recordings: Sequence[list[Example]], folds: Sequence[int], method: str, trained: Trained) -> None:
    """Add to `trained` the held-out figures of the model, and of always guessing the commonest label."""
    # For the model and the baseline, and for accents and edges, the (true, guessed) label of every tone.
    pairs: dict[tuple[str, bool], list[tuple[str, str]]] = defaultdict(list)
    for seen, held_out in splits(recordings, folds):
        examples = [example for recording in seen for example in recording]
        model = fit_tones(examples)
        counts = {kind: Counter(label for event, label in examples if event.kind == kind) for kind in KINDS}
        for event, label in (example for recording in held_out for example in recording):
            if event.kind in (ACCENT, MINOR, MAJOR):
                commonest = max(counts[event.kind], key=counts[event.kind].__getitem__, default="")
                best = choose(event, model.label_probabilities(event), least_confidence=0.0).best
                pairs[method, event.kind == ACCENT].append((label, best))
                pairs["commonest class", event.kind == ACCENT].append((label, commonest))
    if pairs:
        trained.figures = {
            name: _figures(pairs[name, True], pairs[name, False]) for name in (method, "commonest class")
        }
        trained.confusion = Confusion.of([*pairs[method, True], *pairs[method, False]])


def _figures(accents: Sequence[tuple[str, str]], edges: Sequence[tuple[str, str]]) -> Figures:
    return {
        "type_accuracy": agreeing_share(accents, downstep=False),
        "with_downstep": agreeing_share(accents),
        "accents": len(accents),
        "edge_accuracy": agreeing_share(edges),
        "edges": len(edges),
    }
