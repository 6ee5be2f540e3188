"""Training the phone network with PyTorch. The package runs it with NumPy alone."""

from collections.abc import Iterator, Sequence

import numpy as np
import torch
from torch import nn
from torch.nn import functional

from praat_prosody.arrays import FloatArray
from praat_prosody.prepare.alignment.acoustics.features import NARROW_BANDS, WIDE_BANDS
from praat_prosody.prepare.alignment.acoustics.frame_scores import LAYER_REACHES, PhoneNetwork
from praat_prosody.prepare.alignment.acoustics.sphinx import acoustic_model

from ..shipped_models.temporal_training import Batch, Network, fit_network
from .examples import Example

WIDTH, CLIPS_PER_STEP = 160, 8
PEAK_RATE, WARM_UP_SHARE, WEIGHT_DECAY = 2e-3, 0.05, 0.1
# The weight of the loss on the voice's share of each band, against 1 for that on the sounds.
SHARE_WEIGHT = 2.0


class _LinearNetwork(Network):
    """A `Network` whose inner layers are linear ones over three frames side by side.

    It computes the same function as convolutions do, but the random first weights fall into other places and the
    rounding differs. So it would not train to the same model.
    """

    def inner_layer(self, width: int, reach: int) -> nn.Module:
        return nn.Linear(3 * width, width)

    def forward(self, features: torch.Tensor) -> torch.Tensor:
        hidden, frames = self.first(features), features.shape[1]
        for reach, layer in zip(self.reaches, self.middle, strict=True):
            padded = functional.pad(hidden.relu(), (0, 0, reach, reach))
            hidden = hidden + layer(torch.cat([padded[:, at : at + frames] for at in (0, reach, 2 * reach)], dim=2))
        return self.last(hidden.relu())

    def load(self, matrices: Sequence[FloatArray]) -> None:
        """Take the weights of an exported network."""
        for layer, matrix in zip((self.first, *self.middle, self.last), matrices, strict=True):
            layer.load_state_dict({"weight": torch.tensor(matrix[:-1].T), "bias": torch.tensor(matrix[-1])})


def fit_phone_network(examples: Sequence[Example], epochs: int, start: PhoneNetwork | None = None) -> PhoneNetwork:
    """Train from random weights; or on from those of `start`, at half the learning rate."""
    sound_count = len(acoustic_model().staying)
    network = _LinearNetwork(2 * WIDE_BANDS, WIDTH, sound_count + NARROW_BANDS, LAYER_REACHES)
    if start:
        network.load(start.layers)
    steps_per_epoch = len(examples) // CLIPS_PER_STEP

    def epoch_report(step: int, losses: dict[str, float]) -> str:
        return f"Epoch {step // steps_per_epoch} of {epochs}: cross-entropy {losses['sounds']:.3f}"

    trained = fit_network(
        network,
        _batches(examples, epochs, steps_per_epoch),
        epochs * steps_per_epoch,
        _losses,
        peak_rate=PEAK_RATE / 2 if start else PEAK_RATE,
        warm_up_share=WARM_UP_SHARE,
        weight_decay=WEIGHT_DECAY,
        report_count=epochs,
        report=epoch_report,
    )
    counts = np.bincount(np.concatenate([example.sounds for example in examples]), minlength=sound_count) + 100
    return PhoneNetwork(trained.layers, np.log(counts / counts.sum()))


def _batches(examples: Sequence[Example], epochs: int, steps_per_epoch: int) -> Iterator[Batch]:
    """The examples in a new order for each epoch. Those that do not fill a batch are left out of that epoch."""
    random = np.random.default_rng(0)
    for _ in range(epochs):
        order = random.permutation(len(examples))[: steps_per_epoch * CLIPS_PER_STEP]
        for indices in order.reshape(steps_per_epoch, -1):
            chosen = [examples[index] for index in indices]
            features, sounds, shares = map(np.stack, zip(*chosen, strict=True))
            yield {"features": _masked(features, random), "sounds": sounds, "shares": shares}


def _masked(features: np.ndarray, random: np.random.Generator) -> np.ndarray:
    """With a few neighbouring bands blanked in each clip, so that the few voices are not learned by heart."""
    for clip in features:
        low = int(random.integers(WIDE_BANDS))
        bands = np.arange(low, min(low + int(random.integers(7)), WIDE_BANDS))
        clip[:, bands] = clip[:, bands + WIDE_BANDS] = 0
    return features


def _losses(raw: torch.Tensor, batch: dict[str, torch.Tensor]) -> dict[str, torch.Tensor]:
    of_sounds, of_shares = raw.split([raw.shape[2] - NARROW_BANDS, NARROW_BANDS], dim=2)
    return {
        "sounds": functional.cross_entropy(of_sounds.flatten(0, 1), batch["sounds"].long().flatten()),
        "shares": SHARE_WEIGHT * functional.binary_cross_entropy_with_logits(of_shares, batch["shares"]),
    }
