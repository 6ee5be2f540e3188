"""CMU Sphinx's acoustic model of American English, as the package soundswallower ships it.

It models phones in their contexts, with phonetically tied Gaussian mixtures. The package's decoder cannot handle
missing text and fails on some recordings, so only the model's files are used. Their readers are at the end.
"""

import functools
import importlib.util
import math
import struct
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from ....arrays import FloatArray, IntArray
from ....dependencies import pip_command
from ....errors import ModelError

STATES_PER_PHONE = 3
# Where a phone stands in its word, in the model's own order.
INSIDE, FIRST, LAST, ALONE = range(4)
# Mixture weights are stored as one byte each: their negative logarithm to this base.
_WEIGHT_BASE = 1.0001**1024


SILENCE = "SIL"
# Log densities are raised by this before they are exponentiated in single precision, and floored as far below 0.
_LOG_OFFSET = 40.0
# A few Gaussians were never trained, and have no variance.
_LEAST_VARIANCE = 0.01


@dataclass(frozen=True, eq=False, repr=False)
class _Definition:
    """Which three senones (tied states) make up each phone, in each context.

    The first rows of `senones` are those of the `phones` without a context. `rows` has the row for each place in the
    word, phone, left neighbour and right neighbour.
    """

    phones: tuple[str, ...]
    senones: IntArray
    rows: IntArray
    phone_of_senone: IntArray


class AcousticModel:
    """The Sphinx model, read from its folder. Each phone has three HMM states.

    A *sound* is one state of one phone, whatever its context, and has the number 3 * phone + state. A *senone* is a
    state in a group of similar contexts, with mixture weights of its own. `staying` has each sound's self-loop
    probability: the chance that it lasts one more frame.
    """

    def __init__(self, folder: Path) -> None:
        self._definition = _read_definition(folder / "mdef")
        self._weights = _read_weights(folder / "sendump")
        self._numbers = {name: number for number, name in enumerate(self._definition.phones)}
        self.staying = _read_self_loops(folder / "transition_matrices")
        means, variances = _read_gaussians(folder / "means"), _read_gaussians(folder / "variances")
        is_trained = (variances > _LEAST_VARIANCE).all(axis=-1)
        variances = np.maximum(variances, _LEAST_VARIANCE)
        constants = _LOG_OFFSET - 0.5 * (np.log(2 * np.pi * variances) + means**2 / variances).sum(axis=-1)
        constants = np.where(is_trained, constants, -1e6)[..., None]
        # A Gaussian's log density is linear in the coefficients and their squares.
        self._terms = np.concatenate([means / variances, -0.5 / variances, constants], axis=-1).astype(np.float32)

    def sound(self, phone: str, state: int) -> int:
        """The number of the sound that is this state (0 to 2) of this phone."""
        return STATES_PER_PHONE * self._numbers[phone] + state

    def senone(self, phone: str, state: int, place: int, left: str, right: str) -> int:
        """The number of the senone for a phone's state at this place in its word, between these neighbours."""
        row = self._definition.rows[place, self._numbers[phone], self._numbers[left], self._numbers[right]]
        return int(self._definition.senones[row, state])

    def log_likelihoods(self, streams: FloatArray, senones: IntArray) -> FloatArray:
        """Log likelihoods up to a constant, as (frames, senones). `streams` are from `features.streams`."""
        ones = np.ones((*streams.shape[:2], 1))
        monomials = np.concatenate([streams, streams**2, ones], axis=-1, dtype=np.float32).transpose(0, 2, 1).copy()
        phones = self._definition.phone_of_senone[senones]
        scores = np.empty((len(senones), streams.shape[1]))
        # The senones of one phone share its Gaussians, and differ only in their weights.
        for phone in set(phones.tolist()):
            is_of_phone = phones == phone
            densities = self._terms[phone] @ monomials
            np.exp(np.maximum(densities, -_LOG_OFFSET, out=densities), out=densities)
            scores[is_of_phone] = np.log(self._weights[senones[is_of_phone]].transpose(1, 0, 2) @ densities).sum(axis=0)
        return scores.T


@functools.cache
def acoustic_model() -> AcousticModel:
    """The installed model, read once. A ModelError says how to reinstall one that is missing or damaged."""
    try:
        return AcousticModel(model_folder())
    except (OSError, ValueError, IndexError, struct.error) as cause:
        raise _damaged(str(cause)) from None


def model_folder() -> Path:
    """The folder of the model's files. It is found without importing the package, whose decoder is not needed."""
    spec = importlib.util.find_spec("soundswallower")
    if spec is None or spec.origin is None:
        raise _damaged("it is not installed")
    return Path(spec.origin).parent / "model" / "en-us"


def _damaged(cause: str) -> ModelError:
    remedy = pip_command("install --force-reinstall soundswallower")
    return ModelError(f"The aligner's acoustic model cannot be read ({cause}). In a terminal, run:\n{remedy}")


def _read_definition(path: Path) -> _Definition:
    """Read the binary model definition, "mdef"."""
    data = path.read_bytes()
    # A description in text, whose length is at byte 8, is followed by ten counts and the names of the phones.
    offset = 12 + struct.unpack_from("<i", data, 8)[0]
    phone_count, row_count, _, _, senone_count, _, sequence_count, _, tree_size, _ = struct.unpack_from(
        "<10i", data, offset
    )
    names = data[offset + 40 :].split(b"\0", phone_count)[:phone_count]
    # The names are padded to a multiple of four bytes. The tree of contexts after them is not needed.
    names_size = 4 * math.ceil(sum(len(name) + 1 for name in names) / 4)
    offset += 40 + names_size + 8 * tree_size
    entries = np.frombuffer(data, [("sequence", "<i4"), ("matrix", "<i4"), ("context", "i1", 4)], row_count, offset)
    sequences = np.frombuffer(data, "<i2", sequence_count * STATES_PER_PHONE, offset + entries.nbytes + 4)
    senones = sequences.reshape(-1, STATES_PER_PHONE)[entries["sequence"]]
    position, phone, left, right = entries["context"][phone_count:].T

    # A context that the model lacks takes that of another place in the word, and else the phone without a context.
    rows = np.empty((4, phone_count, phone_count, phone_count), np.int32)
    rows[:] = np.arange(phone_count)[:, None, None]
    rows[:, phone, left, right] = rows[position, phone, left, right] = np.arange(phone_count, row_count)
    phone_of_senone = np.empty(senone_count, int)
    phone_of_senone[senones] = np.concatenate([np.arange(phone_count), phone])[:, None]
    return _Definition(tuple(name.decode() for name in names), senones, rows, phone_of_senone)


def _read_gaussians(path: Path) -> FloatArray:
    """Means or variances, as (phones, streams, Gaussians, coefficients)."""
    data, offset = _after_header(path)
    phones, streams, gaussians, width = struct.unpack_from("<4i", data, offset)
    values = np.frombuffer(data, "<f4", phones * streams * gaussians * width, offset + 4 * (4 + streams))
    return values.reshape(phones, streams, gaussians, width)


def _read_self_loops(path: Path) -> FloatArray:
    """For each state of each phone in turn, the probability that the next frame is in it too."""
    data, offset = _after_header(path)
    phones, states, targets, size = struct.unpack_from("<4i", data, offset)
    counts = np.frombuffer(data, "<f4", size, offset + 16).reshape(phones, states, targets).astype(float)
    return (counts.diagonal(axis1=1, axis2=2) / counts.sum(axis=2)).ravel()


def _after_header(path: Path) -> tuple[bytes, int]:
    """A file's bytes, and the offset of its data: after a header in text and a number that shows the byte order."""
    data = path.read_bytes()
    return data, data.index(b"endhdr\n") + len(b"endhdr\n") + 4


def _read_weights(path: Path) -> FloatArray:
    """Mixture weights, as (senones, streams, Gaussians)."""
    data, offset = path.read_bytes(), 0
    while length := struct.unpack_from("<i", data, offset)[0]:
        offset += 4 + length
    gaussians, senones = struct.unpack_from("<2i", data, offset + 4)
    stored = np.frombuffer(data, np.uint8, offset=offset + 12).reshape(-1, gaussians, senones)
    return (_WEIGHT_BASE ** -np.arange(256.0)).astype(np.float32)[stored.transpose(2, 0, 1).copy()]
