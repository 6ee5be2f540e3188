"""Grouping a corpus's contours into kinds by k-means, and how well each number of kinds suits it.

The idea is that of contour clustering. Beside the contour, its ending counts, since listeners go by that.
"""

import contextlib
from collections.abc import Sequence
from pathlib import Path

import numpy as np
from scipy.optimize import linear_sum_assignment
from sklearn.cluster import KMeans
from sklearn.metrics import adjusted_rand_score, silhouette_score
from threadpoolctl import threadpool_limits

from ...arrays import FloatArray, IntArray
from ...errors import ModelError, OptionError
from ...formats.models import read_model
from ...formats.tables import Cell, Table
from ..contract import Learned
from .cues import CONTOUR_CUES, ENDING_CUES, TUNE_CUES
from .model import CLUSTERS, TuneModel
from .options import TuneOptions
from .tables import CHOICES

# How much each cue counts in the distance between two tunes.
ENDING_WEIGHT = 1.5
_SCALES = np.array([1.0 if cue in CONTOUR_CUES else ENDING_WEIGHT * (cue in ENDING_CUES) for cue in TUNE_CUES])
# Neighbouring points move together, so a contour scatters in about this many independent ways.
_DIMENSIONS = 4
# The numbers of kinds up to this are compared, on at most this many tunes, and each on this many pairs of halves.
_MOST_COMPARED, _MOST_TUNES, _HALVINGS = 8, 2000, 10


def group_tunes(examples: Sequence[Sequence[float]], options: TuneOptions, earlier: Path | None = None) -> Learned:
    """The model that gives each tune its nearest kind.

    The kinds are numbered from the largest, or else as in the `earlier` model. The user's corrections name those.
    """
    count = options.tunes or 0
    points = np.reshape(examples, (-1, len(TUNE_CUES))) * _SCALES
    distinct = len(np.unique(points, axis=0))
    if distinct <= count:
        raise OptionError(
            f"--tunes {count} needs more than {count} different contours, but there are {distinct}. Analyse a whole "
            "folder, or name a tier of utterances with --tunes-tier."
        )
    with threadpool_limits(1):
        fitted = KMeans(count, n_init=30, random_state=0).fit(points)
        choices = _choices(points, range(2, min(max(count, _MOST_COMPARED), distinct // 2 - 1) + 1))
    centres = fitted.cluster_centers_[_order(fitted.labels_, count, np.array(examples), earlier)]
    # The nearest centre has the highest score, and the scores are the log likelihoods of round clusters.
    variance = max(fitted.inertia_ / len(points) / _DIMENSIONS, 1e-3)
    weights = np.vstack([(centres * _SCALES).T, -0.5 * (centres**2).sum(axis=1)]) / variance
    model = TuneModel(CLUSTERS, tuple(str(number) for number in range(1, count + 1)), weights)
    return Learned(model.to_json(), {"tune-choices": choices}, _advice(choices))


def _order(kinds: IntArray, count: int, cues: FloatArray, earlier: Path | None) -> IntArray:
    """The kinds in the order of their numbers. As many tunes as possible keep the number that they had `earlier`."""
    with contextlib.suppress(ModelError):
        model = read_model(earlier, "tunes", TuneModel.from_json) if earlier else None
        if model and model.method == CLUSTERS and len(model.labels) == count:
            shared = np.zeros((count, count))
            np.add.at(shared, (model.probabilities(cues).argmax(axis=1), kinds), 1)
            return linear_sum_assignment(shared, maximize=True)[1]
    return np.argsort(-np.bincount(kinds, minlength=count), kind="stable")


def _choices(points: FloatArray, counts: Sequence[int]) -> Table:
    """The table `CHOICES`."""
    random = np.random.default_rng(0)
    points = random.permutation(points)[:_MOST_TUNES]
    rows: list[list[Cell]] = []
    for count in counts:
        fitted = KMeans(count, n_init=10, random_state=0).fit(points)
        agreements = []
        for _ in range(_HALVINGS):
            halves = np.array_split(random.permutation(points), 2)
            agreements.append(
                adjusted_rand_score(
                    *(KMeans(count, n_init=3, random_state=0).fit(half).predict(points) for half in halves)
                )
            )
        explained = 1 - fitted.inertia_ / (len(points) * points.var(axis=0).sum())
        silhouette, smallest = silhouette_score(points, fitted.labels_), np.bincount(fitted.labels_).min()
        rows.append([count, float(explained), float(silhouette), float(np.mean(agreements)), int(smallest)])
    return Table(CHOICES.names, rows)


def _advice(choices: Table) -> str:
    if not choices.rows:
        return "There are too few tunes to compare different numbers of kinds."
    listing = ", ".join(f"{row['kinds']}: {row['repeatability']:.2f}" for row in choices.records())
    return (
        f"For each number of kinds, two halves of the corpus agree this well: {listing}. Choose a number that has "
        "about 0.7 or more. See tune-choices.csv, and each kind in tunes.pdf."
    )
