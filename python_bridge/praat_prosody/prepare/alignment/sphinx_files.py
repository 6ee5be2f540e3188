"""Reading the files of a CMU Sphinx acoustic model with phonetically tied mixtures."""

import struct
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from ...arrays import FloatArray, IntArray

STATES_PER_PHONE = 3
# Where a phone stands in its word, in the model's own order.
INSIDE, FIRST, LAST, ALONE = range(4)
# Mixture weights are stored as one byte each: their negative logarithm to this base.
_WEIGHT_BASE = 1.0001**1024


@dataclass(frozen=True, eq=False, repr=False)
class Definition:
    """Which three senones (tied states) make up each phone, in each context.

    The first rows of `senones` are those of the `phones` without a context. `rows` has the row for each place in the
    word, phone, left neighbour and right neighbour.
    """

    phones: tuple[str, ...]
    senones: IntArray
    rows: IntArray
    phone_of_senone: IntArray


def read_definition(path: Path) -> Definition:
    data = path.read_bytes()
    place = 12 + struct.unpack_from("<i", data, 8)[0]
    phone_count, row_count, _, _, senone_count, _, sequence_count, _, tree_size, _ = struct.unpack_from(
        "<10i", data, place
    )
    names = data[place + 40 :].split(b"\0", phone_count)[:phone_count]
    place += 40 + -(-sum(len(name) + 1 for name in names) // 4) * 4 + 8 * tree_size
    entries = np.frombuffer(data, [("sequence", "<i4"), ("matrix", "<i4"), ("context", "i1", 4)], row_count, place)
    sequences = np.frombuffer(data, "<i2", sequence_count * STATES_PER_PHONE, place + entries.nbytes + 4)
    senones = sequences.reshape(-1, STATES_PER_PHONE)[entries["sequence"]]
    position, phone, left, right = entries["context"][phone_count:].T

    # A context that the model lacks takes that of another place in the word, and else the phone without a context.
    rows = np.empty((4, phone_count, phone_count, phone_count), np.int32)
    rows[:] = np.arange(phone_count)[:, None, None]
    rows[:, phone, left, right] = rows[position, phone, left, right] = np.arange(phone_count, row_count)
    phone_of_senone = np.empty(senone_count, int)
    phone_of_senone[senones] = np.concatenate([np.arange(phone_count), phone])[:, None]
    return Definition(tuple(name.decode() for name in names), senones, rows, phone_of_senone)


def read_gaussians(path: Path) -> FloatArray:
    """Means or variances, as (phones, streams, Gaussians, coefficients)."""
    data, place = _after_heading(path)
    phones, streams, gaussians, width = struct.unpack_from("<4i", data, place)
    values = np.frombuffer(data, "<f4", phones * streams * gaussians * width, place + 4 * (4 + streams))
    return values.reshape(phones, streams, gaussians, width)


def read_staying(path: Path) -> FloatArray:
    """For each state of each phone in turn, the probability that the next frame is in it too."""
    data, place = _after_heading(path)
    phones, states, targets, size = struct.unpack_from("<4i", data, place)
    counts = np.frombuffer(data, "<f4", size, place + 16).reshape(phones, states, targets).astype(float)
    return (counts.diagonal(axis1=1, axis2=2) / counts.sum(axis=2)).ravel()


def _after_heading(path: Path) -> tuple[bytes, int]:
    """A heading in text is followed by a number that shows the byte order."""
    data = path.read_bytes()
    return data, data.index(b"endhdr\n") + len(b"endhdr\n") + 4


def read_weights(path: Path) -> FloatArray:
    """Mixture weights, as (senones, streams, Gaussians)."""
    data, place = path.read_bytes(), 0
    while length := struct.unpack_from("<i", data, place)[0]:
        place += 4 + length
    gaussians, senones = struct.unpack_from("<2i", data, place + 4)
    stored = np.frombuffer(data, np.uint8, offset=place + 12).reshape(-1, gaussians, senones)
    return (_WEIGHT_BASE ** -np.arange(256.0)).astype(np.float32)[stored.transpose(2, 0, 1).copy()]
