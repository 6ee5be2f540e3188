"""Training the phone network with PyTorch. The package runs it with NumPy alone."""

from collections.abc import Sequence

import numpy as np
import torch
from torch import nn
from torch.nn import functional

from praat_prosody.prepare.alignment.acoustics.features import NARROW_BANDS, WIDE_BANDS
from praat_prosody.prepare.alignment.acoustics.frame_scores import LAYER_REACHES, PhoneNetwork
from praat_prosody.prepare.alignment.acoustics.sphinx import acoustic_model

from .examples import Example

WIDTH, CLIPS_PER_STEP = 160, 8
PEAK_RATE, WEIGHT_DECAY, SHARE_WEIGHT = 2e-3, 0.1, 2.0


def fit_network(examples: Sequence[Example], epochs: int, start: PhoneNetwork | None = None) -> PhoneNetwork:
    """From random weights, or on from those of `start`."""
    torch.manual_seed(0)
    random, sound_count = np.random.default_rng(0), len(acoustic_model().staying)
    sizes = [(2 * WIDE_BANDS, WIDTH), *[(3 * WIDTH, WIDTH)] * len(LAYER_REACHES), (WIDTH, sound_count + NARROW_BANDS)]
    layers, steps = nn.ModuleList(nn.Linear(*size) for size in sizes), len(examples) // CLIPS_PER_STEP
    for layer, matrix in zip(layers, start.layers if start else (), strict=False):
        layer.load_state_dict({"weight": torch.tensor(matrix[:-1].T), "bias": torch.tensor(matrix[-1])})
    rate = PEAK_RATE / 2 if start else PEAK_RATE
    optimiser = torch.optim.AdamW(layers.parameters(), rate, weight_decay=WEIGHT_DECAY, fused=True)
    schedule = torch.optim.lr_scheduler.OneCycleLR(optimiser, rate, epochs * steps, pct_start=0.05)
    for epoch in range(epochs):
        total = 0.0
        for chosen in random.permutation(len(examples))[: steps * CLIPS_PER_STEP].reshape(steps, -1):
            features, sounds, shares = (np.stack(own) for own in zip(*(examples[i] for i in chosen), strict=True))
            with torch.autocast("cpu", torch.bfloat16):
                raw = _outputs(layers, torch.from_numpy(_masked(features, random)).bfloat16())
            of_sounds, of_shares = raw.float().split([sound_count, NARROW_BANDS], dim=2)
            loss = functional.cross_entropy(of_sounds.flatten(0, 1), torch.from_numpy(sounds).long().flatten())
            share_loss = functional.binary_cross_entropy_with_logits(of_shares, torch.from_numpy(shares).float())
            optimiser.zero_grad()
            (loss + SHARE_WEIGHT * share_loss).backward()
            nn.utils.clip_grad_norm_(layers.parameters(), 1.0)
            optimiser.step()
            schedule.step()
            total += loss.item()
        print(f"Epoch {epoch + 1} of {epochs}: cross-entropy {total / steps:.3f}", flush=True)
    counts = np.bincount(np.concatenate([own.sounds for own in examples]), minlength=sound_count) + 100
    matrices = (np.vstack([layer.weight.detach().numpy().T, layer.bias.detach().numpy()]) for layer in layers)
    return PhoneNetwork(tuple(matrices), np.log(counts / counts.sum()))


def _outputs(layers: Sequence[nn.Linear], features: torch.Tensor) -> torch.Tensor:
    """The same arithmetic as `PhoneNetwork.outputs`."""
    first, *middle, last = layers
    hidden, count = first(features), features.shape[1]
    for reach, layer in zip(LAYER_REACHES, middle, strict=True):
        padded = functional.pad(hidden.relu(), (0, 0, reach, reach))
        hidden = hidden + layer(torch.cat([padded[:, at : at + count] for at in (0, reach, 2 * reach)], dim=2))
    return last(hidden.relu())


def _masked(features: np.ndarray, random: np.random.Generator) -> np.ndarray:
    """With a few neighbouring bands blanked in each clip, so that the few voices are not learned by heart."""
    for clip in features:
        low = int(random.integers(WIDE_BANDS))
        bands = np.arange(low, min(low + int(random.integers(7)), WIDE_BANDS))
        clip[:, bands] = clip[:, bands + WIDE_BANDS] = 0
    return features
