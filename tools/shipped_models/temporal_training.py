"""The training loop of all shipped networks. PyTorch trains them, and the package runs them with NumPy alone."""

import timeit
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any

import numpy as np
import torch
from torch import nn
from torch.nn import functional

from praat_prosody.arrays import FloatArray
from praat_prosody.speech.temporal_network import TemporalNetwork

# A batch has "features" as (clips, frames, columns), and whatever its losses need.
Batch = dict[str, np.ndarray]
# From the network's outputs and the rest of a batch to the named terms of the loss, which are summed.
Losses = Callable[[torch.Tensor, dict[str, torch.Tensor]], dict[str, torch.Tensor]]


class Network(nn.Module):
    """A `TemporalNetwork` that can be trained. Its first weights are random, and the same in every run."""

    def __init__(self, features: int, width: int, outputs: int, reaches: Sequence[int]) -> None:
        super().__init__()
        torch.manual_seed(0)
        self.reaches = tuple(reaches)
        self.first = nn.Linear(features, width)
        self.middle = nn.ModuleList(self.inner_layer(width, reach) for reach in reaches)
        self.last = nn.Linear(width, outputs)

    def inner_layer(self, width: int, reach: int) -> nn.Module:
        """A layer that sees each frame, and those `reach` frames before and after it."""
        return nn.Conv1d(width, width, 3, padding=reach, dilation=reach)

    def forward(self, features: torch.Tensor) -> torch.Tensor:
        """From (clips, frames, features) to (clips, frames, outputs), as `TemporalNetwork.outputs` computes it."""
        # As images of one row, the frames can keep their channels last in memory, which saves a third of the time.
        hidden = self.first(features).transpose(1, 2).unsqueeze(2)
        for layer, reach in zip(self.middle, self.reaches, strict=True):
            kernel = layer.weight.unsqueeze(2)
            hidden = hidden + functional.conv2d(hidden.relu(), kernel, layer.bias, 1, (0, reach), (1, reach))
        return self.last(hidden.relu().squeeze(2).transpose(1, 2))

    def exported(self) -> TemporalNetwork:
        """The weights as the package stores them: a matrix for each layer, whose last row is the bias."""

        def matrix(layer: Any) -> FloatArray:
            weights = layer.weight.detach().numpy()
            return np.vstack([weights.T.reshape(-1, len(weights)), layer.bias.detach().numpy()])

        return TemporalNetwork(tuple(map(matrix, (self.first, *self.middle, self.last))), self.reaches)


def _step_report(step: int, losses: dict[str, float]) -> str:
    return f"Step {step}: " + ", ".join(f"{name} {loss:.4f}" for name, loss in losses.items())


def _is_bfloat16_quicker() -> bool:
    """PyTorch also offers bfloat16 on processors that only imitate it, at a third of the speed. So it is timed."""

    def seconds(dtype: torch.dtype) -> float:
        matrix = torch.ones(256, 256, dtype=dtype)
        return min(timeit.repeat(lambda: matrix @ matrix, number=5, repeat=5))

    return seconds(torch.bfloat16) < seconds(torch.float32)


def fit_network(
    network: Network,
    batches: Iterable[Batch],
    steps: int,
    losses_of: Losses,
    *,
    peak_rate: float = 3e-3,
    warm_up_share: float = 0.08,
    weight_decay: float = 0.05,
    report_count: int = 10,
    report: Callable[[int, dict[str, float]], str] = _step_report,
) -> TemporalNetwork:
    """Train `network` by AdamW, one step for each of the `batches`, of which there are `steps`.

    The learning rate rises to `peak_rate` over the first `warm_up_share` of the steps, and then falls. The forward
    pass is in half precision if this processor is quicker so.
    `report_count` times, a line is printed that `report` makes of the step and the mean losses since the last line.
    """
    optimiser = torch.optim.AdamW(network.parameters(), peak_rate, weight_decay=weight_decay, fused=True)
    schedule = torch.optim.lr_scheduler.OneCycleLR(optimiser, peak_rate, steps, pct_start=warm_up_share)
    recent = defaultdict(list)
    in_bfloat16 = _is_bfloat16_quicker()
    for step, arrays in enumerate(batches, 1):
        batch = {name: torch.from_numpy(values) for name, values in arrays.items()}
        with torch.autocast("cpu", torch.bfloat16, enabled=in_bfloat16):
            raw = network(batch.pop("features").float())
        losses = losses_of(raw.float(), {name: values.float() for name, values in batch.items()})
        optimiser.zero_grad()
        torch.stack(list(losses.values())).sum().backward()
        nn.utils.clip_grad_norm_(network.parameters(), 1.0)
        optimiser.step()
        schedule.step()
        for name, loss in losses.items():
            recent[name].append(loss.item())
        if step % max(steps // report_count, 1) == 0:
            print(report(step, {name: float(np.mean(values)) for name, values in recent.items()}), flush=True)
            recent.clear()
    return network.exported()


def random_clips(features: np.ndarray, truth: np.ndarray, steps: int, clips: int, frames: int) -> Iterator[Batch]:
    """`steps` batches, each of `clips` clips of `frames` frames, cut at random from recordings laid end to end."""
    random = np.random.default_rng(0)
    for _ in range(steps):
        rows = random.integers(len(features) - frames, size=(clips, 1)) + np.arange(frames)
        yield {"features": features[rows], "truth": truth[rows]}


def loss_of_odds(raw: torch.Tensor, batch: dict[str, torch.Tensor]) -> dict[str, torch.Tensor]:
    """Binary cross-entropy, for outputs that are log odds and a "truth" from 0 to 1."""
    return {"odds": functional.binary_cross_entropy_with_logits(raw, batch["truth"])}


def loss_of_classes(raw: torch.Tensor, batch: dict[str, torch.Tensor]) -> dict[str, torch.Tensor]:
    """Cross-entropy, for one output per class and a "truth" that is each frame's class."""
    return {"classes": functional.cross_entropy(raw.flatten(0, 1), batch["truth"].long().flatten())}
