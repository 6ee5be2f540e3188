"""`train breaks`: learning the break indices from labelled tiers."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from sklearn.cluster import KMeans
from sklearn.discriminant_analysis import LinearDiscriminantAnalysis

from ...annotations.break_labels import BreakScale
from ...arrays import BoolArray, FloatArray, IntArray
from ...errors import TierError
from ...formats.tiers import Tier
from ...learning.fitting import fit_trees, select_cues, stack_cues
from ...learning.measures import Confusion
from ...learning.training import BASELINE_PAUSE, LabelOptions, Trained, splits
from ...speech.junctures import WORD_CUES, Junctures
from ..whisper_cues import WHISPER_CUES
from .evaluation import break_figures
from .examples import ObservedBreaks
from .kang_lda import CODEBOOK_SIZE, LEVELS, Discriminant, KangModel, TriTones, duration_features, lda_features
from .trees import LEXICAL_CUES, Lexicon, TreeModel, lexical_cues, word_key

# The paper's best weight, kept when the corpus is too small to choose one.
PUBLISHED_WEIGHT = 0.48
# Rare levels are favoured by their count to this power: 0 is best for accuracy, 1 for mean recall.
EMPHASIS = 0.3
_INNER_FOLDS = 4
# The score of a level that has no example.
_ABSENT = -1e3
# A break label this close to a word's end, or in the pause after it, belongs to that word.
BREAK_LABEL_REACH = 0.06


@dataclass(frozen=True)
class BreakExample:
    """One recording's cues, tones and true levels. A level is -1 at a word with no usable label, and at the last."""

    junctures: Junctures
    tones: FloatArray
    levels: IntArray


def learn(observed: Sequence[ObservedBreaks], folds: Sequence[int], method: str, options: LabelOptions) -> Trained:
    """Train on all recordings, and cross-validate against the baselines. `folds` has each recording's fold."""
    labels = [mark.text for one in observed for mark in one.tier.labelled]
    scale = BreakScale.of(labels, options.scale)
    examples = [
        BreakExample(one.junctures, one.tones, _word_levels(one.junctures, one.tier, scale)) for one in observed
    ]
    levels = np.concatenate([example.levels for example in examples])
    if len(set(levels[levels >= 0].tolist())) < 2:
        raise TierError(
            f'Tier "{observed[0].tier.name}" has fewer than two break levels at word ends on the scale '
            f"{scale.describe()}. Check --tier and --scale."
        )
    model = _fit_breaks(examples, method)
    model = replace(model, whisper_model=observed[0].whisper_model) if isinstance(model, TreeModel) else model
    trained = Trained(model.to_json(), {str(k): int(np.sum(levels == k)) for k in range(4)})
    trained.remarks.append(f"Labels were read on the scale {scale.describe()}.")
    trained.remarks += scale.label_warnings(labels)
    if unknown := Counter(label for label in labels if scale.level(label) is None):
        trained.remarks.append(
            "Passed over: " + ", ".join(f'"{label}" ({n})' for label, n in unknown.most_common(10)) + "."
        )
    if unlabelled := int(np.sum(levels < 0)) - len(examples):
        trained.remarks.append(
            f"{unlabelled} words have no label within {BREAK_LABEL_REACH} s of their end, and were left out."
        )
    labelled = [i for i, example in enumerate(examples) if (example.levels >= 0).any()]
    _cross_validate([examples[i] for i in labelled], [folds[i] for i in labelled], method, trained)
    return trained


def _word_levels(junctures: Junctures, tier: Tier, scale: BreakScale) -> IntArray:
    """The level at each word's end; -1 where there is no known label, and at the last word."""
    levels, nearest = np.full(len(junctures.times), -1), np.full(len(junctures.times), np.inf)
    for mark in tier.labelled:
        away = junctures.distances(mark.end, mark.end)
        i, level = int(np.argmin(away)), scale.level(mark.text)
        if level is not None and away[i] <= min(BREAK_LABEL_REACH, nearest[i]):
            levels[i], nearest[i] = level, away[i]
    levels[-1] = -1
    return levels


def _fit_breaks(examples: Sequence[BreakExample], method: str) -> KangModel | TreeModel:
    """The model of this training method."""
    if method in KangModel.METHODS:
        return fit_kang(examples, method)
    return fit_tree_model(examples, lexical=method != "trees")


def fit_discriminant(features: FloatArray, levels: IntArray) -> Discriminant:
    """scikit-learn's LDA as linear scores for all four levels; a level with no example is never chosen."""
    weights, offsets = np.zeros((LEVELS, features.shape[1])), np.full(LEVELS, _ABSENT)
    present = np.unique(levels)
    if len(present) == 1 or len(levels) <= len(present):
        offsets[present] = 0.0
        return Discriminant(weights, offsets)
    lda = LinearDiscriminantAnalysis().fit(features, levels)
    # With two classes, scikit-learn keeps only the second one's score, relative to the first.
    offsets[present] = 0.0
    scored = present[-len(lda.coef_) :]
    weights[scored], offsets[scored] = lda.coef_, lda.intercept_
    return Discriminant(weights, offsets)


def _fit_tri_tones(tones: FloatArray, levels: IntArray) -> TriTones:
    """Kang et al., section 4.2: a codebook of tones by k-means, and the counts of the levels for each tri-tone."""
    vectors = tones.reshape(-1, tones.shape[-1])
    codebook = KMeans(min(CODEBOOK_SIZE, len(np.unique(vectors, axis=0))), n_init=3, random_state=0).fit(vectors)
    counts = np.zeros((CODEBOOK_SIZE,) * 3 + (LEVELS,))
    model = TriTones(np.resize(codebook.cluster_centers_, (CODEBOOK_SIZE, tones.shape[-1])), counts)
    np.add.at(counts, (*model.encode(tones).T, levels), 1)
    return model


def fit_kang(examples: Sequence[BreakExample], method: str = "kang") -> KangModel:
    """Kang et al.'s model for one of `KangModel.METHODS`, from the words that have a level."""
    levels = np.concatenate([example.levels for example in examples])
    known = levels >= 0
    features = np.vstack([duration_features(example.junctures) for example in examples])[known]
    tones = np.concatenate([example.tones for example in examples])[known]
    levels = levels[known]
    if method != "kang":
        return KangModel(fit_discriminant(lda_features(features, tones, method), levels))
    return KangModel(
        fit_discriminant(features, levels), _fit_tri_tones(tones, levels), _best_weight(features, tones, levels)
    )


def _best_weight(features: FloatArray, tones: FloatArray, levels: IntArray) -> float:
    """Section 5's sweep of the weight, on held-out parts of the training data."""
    if len(levels) < 100:
        return PUBLISHED_WEIGHT
    weights = np.linspace(0, 1, 51)
    folds = np.arange(len(levels)) * _INNER_FOLDS // len(levels)
    correct = np.zeros(len(weights))
    for fold in range(_INNER_FOLDS):
        training, held_out = folds != fold, folds == fold
        by_duration = fit_discriminant(features[training], levels[training]).probabilities(features[held_out])
        by_tone = _fit_tri_tones(tones[training], levels[training]).probabilities(tones[held_out])
        correct += [np.sum(np.argmax(w * by_duration + (1 - w) * by_tone, axis=1) == levels[held_out]) for w in weights]
    return float(weights[np.argmax(correct)])


def _count_words(examples: Sequence[BreakExample]) -> Lexicon:
    """How often each word stood before and after a break. `lexical_cues` describes the entries."""
    lexicon: dict[str, IntArray] = defaultdict(lambda: np.zeros(6, int))
    lexicon[""] = np.zeros(6, int)
    for example in examples:
        words = [word_key(word) for word in example.junctures.words]
        for word, following, level in zip(words, words[1:], example.levels.tolist(), strict=False):
            if level >= 0:
                tally = (1, level >= 1, level >= 2)
                lexicon[word][:3] += tally
                lexicon[following][3:] += tally
                lexicon[""] += tally + tally  # the tuple twice: for after and for before
    return {word: counts.tolist() for word, counts in sorted(lexicon.items())}


def fit_tree_model(examples: Sequence[BreakExample], *, lexical: bool) -> TreeModel:
    """The trees for the three questions. If `lexical`, they also get each word's rate of breaks in training."""
    parts = [example.junctures.cues for example in examples]
    if lexical:
        # A word's rates must come from other recordings, or the trees would learn to read the answer from them.
        for fold in range(min(10, len(examples))):
            others = _count_words([example for i, example in enumerate(examples) if i % 10 != fold])
            for i in range(fold, len(examples), 10):
                parts[i] = parts[i] | lexical_cues(examples[i].junctures.words, others)
    cues = stack_cues(parts, (*WORD_CUES, *(name for name in (*LEXICAL_CUES, *WHISPER_CUES) if name in parts[0])))
    levels = np.concatenate([example.levels for example in examples])
    known, low, high = levels >= 0, (levels >= 0) & (levels < 2), levels >= 2
    settings: dict[str, Any] = {"max_features": 0.3, "max_iter": 300, "learning_rate": 0.04}
    model = TreeModel(
        fit_trees(select_cues(cues, known), high[known], **settings),
        fit_trees(select_cues(cues, low), levels[low] == 1, directions={}, max_depth=4, **settings),
        fit_trees(select_cues(cues, high), levels[high] == 3, **settings),
        emphasis=np.maximum(np.bincount(levels[known], minlength=LEVELS), 1) ** -EMPHASIS,
    )
    return replace(model, lexicon=_count_words(examples)) if lexical else model


def _cross_validate(examples: Sequence[BreakExample], folds: Sequence[int], method: str, trained: Trained) -> None:
    """Put the figures of the model and the baselines on held-out recordings into `trained`."""
    # For the model and each baseline, the (true, predicted) level at every labelled word.
    pairs: dict[str, list[tuple[int, int]]] = defaultdict(list)
    for training, held_out in splits(examples, folds):
        model = _fit_breaks(training, method)
        level_by_pause, commonest = _baselines(training)
        for example in held_out:
            predictions = {
                method: model.levels(model.probabilities(example.junctures, example.tones)),
                "commonest class": np.full(len(example.levels), commonest),
                "pause only": level_by_pause[_has_pause(example).astype(int)],
            }
            known = example.levels >= 0
            for name, levels in predictions.items():
                pairs[name] += zip(example.levels[known].tolist(), levels[known].tolist(), strict=True)
    trained.figures = {name: break_figures(Confusion.of(levels)) for name, levels in pairs.items()}
    trained.confusion = Confusion.of(pairs[method]) if pairs else None


def _has_pause(example: BreakExample) -> BoolArray:
    return example.junctures.cues["pause"] >= BASELINE_PAUSE


def _baselines(examples: Sequence[BreakExample]) -> tuple[IntArray, int]:
    """The commonest level without and with a pause, and the commonest of all."""
    levels = np.concatenate([example.levels for example in examples])
    paused = np.concatenate([_has_pause(example) for example in examples])
    counts = np.array([np.bincount(levels[(levels >= 0) & (paused == side)], minlength=4) for side in (False, True)])
    return np.argmax(counts, axis=1), int(np.argmax(counts.sum(axis=0)))
