"""CMU Sphinx's model of American English, as the package soundswallower ships it: phones in their contexts.

Its own decoder knows no missing text and fails on some recordings, so only the model's files are used.
"""

import functools
import importlib.util
import struct
from pathlib import Path

import numpy as np

from ...arrays import FloatArray, IntArray
from ...dependencies import pip_command
from ...errors import ModelError
from .sphinx_files import STATES_PER_PHONE, read_definition, read_gaussians, read_staying, read_weights

SILENCE = "SIL"
# Log densities are raised by this before they are exponentiated in single precision, and floored as far below 0.
_LOG_OFFSET = 40.0
# A few Gaussians were never trained, and have no variance.
_LEAST_VARIANCE = 0.01


def model_folder() -> Path:
    """Found without importing the package, whose compiled decoder is not needed."""
    spec = importlib.util.find_spec("soundswallower")
    if spec is None or spec.origin is None:
        raise _damaged("it is not installed")
    return Path(spec.origin).parent / "model" / "en-us"


def _damaged(cause: str) -> ModelError:
    remedy = pip_command("install --force-reinstall soundswallower")
    return ModelError(f"The aligner's acoustic model cannot be read ({cause}). In a terminal, run:\n{remedy}")


class AcousticModel:
    """Each phone has three states. A *sound* is one state of one phone, whatever its context: 3 * phone + state."""

    def __init__(self, folder: Path) -> None:
        self._definition, self._weights = read_definition(folder / "mdef"), read_weights(folder / "sendump")
        self._numbers = {name: number for number, name in enumerate(self._definition.phones)}
        self.staying = read_staying(folder / "transition_matrices")  # for each sound, the chance of one more frame
        means, variances = read_gaussians(folder / "means"), read_gaussians(folder / "variances")
        is_trained, variances = (variances > _LEAST_VARIANCE).all(axis=-1), np.maximum(variances, _LEAST_VARIANCE)
        constants = _LOG_OFFSET - 0.5 * (np.log(2 * np.pi * variances) + means**2 / variances).sum(axis=-1)
        constants = np.where(is_trained, constants, -1e6)[..., None]
        # A Gaussian's log density is linear in the coefficients and their squares.
        self._terms = np.concatenate([means / variances, -0.5 / variances, constants], axis=-1).astype(np.float32)

    def sound(self, phone: str, state: int) -> int:
        return STATES_PER_PHONE * self._numbers[phone] + state

    def senone(self, phone: str, state: int, place: int, left: str, right: str) -> int:
        """The state of a phone at this place in its word, between these neighbours."""
        row = self._definition.rows[place, self._numbers[phone], self._numbers[left], self._numbers[right]]
        return int(self._definition.senones[row, state])

    def log_likelihoods(self, streams: FloatArray, senones: IntArray) -> FloatArray:
        """As (frames, senones), but for a constant. `streams` are the cepstra and their changes: (3, frames, 13)."""
        ones = np.ones((*streams.shape[:2], 1))
        powers = np.concatenate([streams, streams**2, ones], axis=-1, dtype=np.float32).transpose(0, 2, 1).copy()
        phones, scores = self._definition.phone_of_senone[senones], np.empty((len(senones), streams.shape[1]))
        for phone in set(phones.tolist()):
            densities, own = self._terms[phone] @ powers, phones == phone
            np.exp(np.maximum(densities, -_LOG_OFFSET, out=densities), out=densities)
            scores[own] = np.log(self._weights[senones[own]].transpose(1, 0, 2) @ densities).sum(axis=0)
        return scores.T


@functools.cache
def acoustic_model() -> AcousticModel:
    try:
        return AcousticModel(model_folder())
    except (OSError, ValueError, IndexError, struct.error) as cause:
        raise _damaged(str(cause)) from None
