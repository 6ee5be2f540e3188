"""One Fb for all recordings of a speaker, as Mixdorff & Fujisaki hold it."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from ...errors import OptionError
from ...speech.recording import Recording
from ..contract import Outcome, SpeakerPooling
from .options import FujisakiOptions


def _check(options: FujisakiOptions, is_run: bool) -> None:
    if options.base_frequency or not is_run:
        raise OptionError("--base-per-speaker needs the Fujisaki analysis, and no --base-frequency. Change one.")


def own_base(recording: Recording, outcome: Outcome) -> tuple[float, float] | None:
    """The recording's own Fb in Hz, and its weight: the amount of voice that it rests on."""
    return (outcome.found.base_frequency, float(recording.speech.weights.sum())) if outcome.found else None


def pooled_base(bases: Sequence[Sequence[float]]) -> dict[str, Any]:
    """The lower quartile of the recordings' own fits.

    Commands can only add to Fb, so too high a value would spoil the low utterances, while too low a one only makes
    the phrase commands larger.
    """
    hertz, weights = np.array(sorted(map(tuple, bases))).T
    return {"base_frequency": round(float(hertz[np.searchsorted(np.cumsum(weights), weights.sum() / 4)]), 1)}


BASE_PER_SPEAKER = SpeakerPooling("base_per_speaker", _check, own_base, pooled_base)
