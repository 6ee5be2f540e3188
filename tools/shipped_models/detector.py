"""Training the speech detector with PyTorch. The package runs it with NumPy alone."""

from collections import defaultdict
from collections.abc import Sequence
from typing import Any

import numpy as np
import torch
from torch import nn
from torch.nn import functional

from praat_prosody.arrays import FloatArray
from praat_prosody.speech.detector import DETECTOR_OUTPUTS, LAYER_REACHES, Detector
from praat_prosody.speech.spectra import DETECTOR_FEATURES

from .clean_speech import UNSURE
from .detector_examples import QUIETEST_DB, Batch

WIDTH = 96
LEARNING_RATE = 3e-3
WEIGHT_DECAY = 0.05


class _Network(nn.Module):
    """The same arithmetic as `Detector.outputs`."""

    def __init__(self) -> None:
        super().__init__()
        self.first = nn.Linear(sum(DETECTOR_FEATURES.values()), WIDTH)
        self.middle = nn.ModuleList(
            nn.Conv1d(WIDTH, WIDTH, 3, padding=reach, dilation=reach) for reach in LAYER_REACHES
        )
        self.last = nn.Linear(WIDTH, sum(DETECTOR_OUTPUTS.values()))

    def forward(self, features: torch.Tensor) -> torch.Tensor:
        hidden = self.first(features).transpose(1, 2).contiguous()
        for layer in self.middle:
            hidden = hidden + layer(hidden.relu())
        return self.last(hidden.relu().transpose(1, 2))

    def exported(self) -> Detector:
        def matrix(layer: Any) -> FloatArray:
            weights = layer.weight.detach().numpy()
            return np.vstack([weights.T.reshape(-1, len(weights)), layer.bias.detach().numpy()])

        return Detector(tuple(map(matrix, (self.first, *self.middle, self.last))))


def fit_detector(batches: Sequence[Batch], epochs: int) -> Detector:
    torch.manual_seed(0)
    network, random = _Network(), np.random.default_rng(0)
    optimiser = torch.optim.AdamW(network.parameters(), LEARNING_RATE, weight_decay=WEIGHT_DECAY, fused=True)
    schedule = torch.optim.lr_scheduler.OneCycleLR(optimiser, LEARNING_RATE, epochs * len(batches), pct_start=0.08)
    for epoch in range(epochs):
        totals: dict[str, float] = defaultdict(float)
        for index in random.permutation(len(batches)):
            batch = {name: torch.from_numpy(values) for name, values in batches[index].items()}
            with torch.autocast("cpu", torch.bfloat16):
                raw = network(batch.pop("features").bfloat16())
            losses = _losses(raw.float(), {name: values.float() for name, values in batch.items()})
            optimiser.zero_grad()
            torch.stack(list(losses.values())).sum().backward()
            nn.utils.clip_grad_norm_(network.parameters(), 1.0)
            optimiser.step()
            schedule.step()
            for name, loss in losses.items():
                totals[name] += loss.item() / len(batches)
        print(f"Epoch {epoch + 1}:", ", ".join(f"{name} {total:.4f}" for name, total in totals.items()), flush=True)
    return network.exported()


def _losses(raw: torch.Tensor, truth: dict[str, torch.Tensor]) -> dict[str, torch.Tensor]:
    output = dict(zip(DETECTOR_OUTPUTS, raw.split(list(DETECTOR_OUTPUTS.values()), dim=2), strict=True))
    error = (
        torch.cat([output["level_excess"], output["cleaning_excess"]], dim=2) - (truth["heard"] - truth["voice"]) / 10
    )
    # It does no harm to go below the quietest level, nor below an excess of 0, which the detector cuts off.
    error = torch.where(truth["voice"] <= QUIETEST_DB, error.clamp(max=0), error)
    error = torch.where(truth["heard"] - truth["voice"] < 0.1, error.clamp(min=0), error)
    # Syllables are cut by dips of 2 dB, so loud frames must be the most exact.
    sized = functional.smooth_l1_loss(error, torch.zeros_like(error), reduction="none", beta=0.1)
    sized = sized * (1 + 2 * (truth["voice"] > -25))
    levels, cleaning = sized.split([DETECTOR_OUTPUTS["level_excess"], DETECTOR_OUTPUTS["cleaning_excess"]], dim=2)

    def of_odds(name: str) -> torch.Tensor:
        loss = functional.binary_cross_entropy_with_logits(output[name], truth[name].clamp(min=0), reduction="none")
        return (loss * (truth[name] != UNSURE)).mean()

    def of_decibels(name: str) -> torch.Tensor:
        loss = functional.smooth_l1_loss(output[name], truth[name].nan_to_num() / 10, reduction="none", beta=0.3)
        return (loss * truth[name].isfinite()).mean()

    return {
        "levels": levels.mean(),
        "cleaning": 0.6 * cleaning.mean(),
        "voiced": 2 * of_odds("voiced"),
        "pause": 2 * of_odds("pause"),
        "music": 0.7 * of_odds("music"),
        "noise": 0.2 * of_decibels("noise"),
        "clarity": 0.25 * of_decibels("clarity"),
    }
