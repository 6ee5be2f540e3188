"""From a tune's cues to the probability of each label. Clusters and trained categories have the same form."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from ...arrays import FloatArray, checked, softmax
from .cues import TUNE_CUES

CLUSTERS, TRAINED = "clusters", "logistic"


@dataclass(frozen=True, eq=False, repr=False)
class TuneModel:
    """Each of the `labels` is scored by a weighted sum of the `TUNE_CUES`."""

    method: str
    labels: tuple[str, ...]
    weights: FloatArray  # (cues + 1, labels), the bias last

    def probabilities(self, cues: FloatArray) -> FloatArray:
        """Those of the labels, for one tune's cues or for a row of cues per tune."""
        return softmax(cues @ self.weights[:-1] + self.weights[-1])

    def to_json(self) -> dict[str, Any]:
        """The content of a model file."""
        return {"method": self.method, "labels": self.labels, "weights": np.round(self.weights, 5).tolist()}

    @classmethod
    def from_json(cls, data: dict[str, Any]) -> "TuneModel":
        """The model in a file's content. Raises ValueError for an unknown method."""
        if data["method"] not in (CLUSTERS, TRAINED):
            raise ValueError("it has another method")
        labels = tuple(map(str, data["labels"]))
        return cls(data["method"], labels, checked(data["weights"], len(TUNE_CUES) + 1, len(labels)))
