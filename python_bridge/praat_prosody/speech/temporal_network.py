"""Residual networks over time: trained by PyTorch in `tools`, and run here by NumPy alone."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import numpy as np

from ..arrays import BoolArray, FloatArray, checked_indices, runs
from ..formats.models import packed, unpacked
from .units import widened

_BLOCK = 3000  # frames
# Frames are skipped in groups of this many. Matrix products round a row by its place among a few, which then stays.
_GROUP = 48


@dataclass(frozen=True, eq=False, repr=False)
class TemporalNetwork:
    """A residual network of dilated convolutions over frames.

    Each of `layers` is a matrix whose last row is the bias. Each inner layer takes in the current frame and the two
    that lie its number of `reaches` back and ahead.
    """

    layers: tuple[FloatArray, ...]
    reaches: tuple[int, ...]

    @property
    def width_out(self) -> int:
        """The number of outputs per frame."""
        return self.layers[-1].shape[1]

    def outputs(self, features: FloatArray) -> FloatArray:
        """Run the network: from (frames, features) to (frames, outputs), with no activation on the outputs."""
        return self._last_layer(self._hidden(features))

    def _hidden(self, features: FloatArray) -> FloatArray:
        """What the last layer is given, as (frames, units)."""
        first, *middle, _ = self.layers
        hidden = features @ first[:-1] + first[-1]
        for reach, layer in zip(self.reaches, middle, strict=True):
            active = np.maximum(hidden, 0)
            before, now, after = layer[:-1].reshape(3, -1, layer.shape[1])
            hidden[reach:] += active[:-reach] @ before
            hidden += active @ now
            hidden[:-reach] += active[reach:] @ after
            hidden += layer[-1]
        return np.maximum(hidden, 0)

    def _last_layer(self, hidden: FloatArray) -> FloatArray:
        return hidden @ self.layers[-1][:-1] + self.layers[-1][-1]

    def in_blocks(
        self, features_of: Callable[[slice], FloatArray], count: int, wanted: BoolArray | None = None
    ) -> Iterator[FloatArray]:
        """The outputs of `count` frames, block by block, so that an hour's features need not be held at once.

        If only some frames are `wanted`, the others cost little time, and their outputs are 0.
        """
        margin = sum(self.reaches)
        blocks = -(-count // _BLOCK)  # rounded up
        for first, stop in pairwise(np.linspace(0, count, blocks + 1).astype(int).tolist()):
            low, high = max(first - margin, 0), min(stop + margin, count)
            if wanted is None or wanted[first:stop].all():
                yield self.outputs(features_of(slice(low, high)))[first - low : stop - low]
            else:
                in_block = np.pad(wanted[first:stop], (first - low, high - stop))
                yield self._outputs_at(features_of, low, in_block)[first - low : stop - low]

    def _outputs_at(self, features_of: Callable[[slice], FloatArray], low: int, wanted: BoolArray) -> FloatArray:
        """The outputs of the frames from `low` on, one for each of `wanted`; 0 at those that are not wanted."""
        needed = np.logical_or.reduceat(widened(wanted, sum(self.reaches)), np.arange(0, len(wanted), _GROUP))
        hidden = np.zeros((len(wanted), self.layers[0].shape[1]), np.result_type(np.float32, *self.layers))
        for first_group, stop_group in runs(needed):
            first, stop = first_group * _GROUP, min(stop_group * _GROUP, len(wanted))
            hidden[first:stop] = self._hidden(features_of(slice(low + first, low + stop)))
        return self._last_layer(hidden) * wanted[:, None]

    def to_json(self) -> dict[str, Any]:
        """The network as it is stored in a model file."""
        return {"layers": [packed(layer) for layer in self.layers], "reaches": self.reaches}

    @classmethod
    def from_json(cls, data: dict[str, Any], features: int) -> "TemporalNetwork":
        """The network that `to_json` stored. Raises ValueError unless its layers fit this number of `features`."""
        layers, reaches = tuple(map(unpacked, data["layers"])), tuple(checked_indices(data["reaches"]).tolist())
        width = layers[0].shape[1]
        rows = [features + 1, *[3 * width + 1] * len(reaches), width + 1]
        if [len(layer) for layer in layers] != rows or min(reaches) < 1:
            raise ValueError("the layers of the network do not fit together")
        return cls(layers, reaches)
