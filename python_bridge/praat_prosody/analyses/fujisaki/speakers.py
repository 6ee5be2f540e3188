"""One Fb for all recordings of a speaker, as Mixdorff & Fujisaki hold it."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from ...errors import OptionError
from ...speech.recording import Recording
from ...speech.units import SEMITONES_PER_LOG
from ..contract import Outcome, SpeakerPooling
from .options import FujisakiOptions

# In semitones. A woman's Fb lies about ten above a man's.
WIDEST_SPREAD = 7.0


def _check(options: FujisakiOptions, is_run: bool) -> None:
    if options.base_frequency or not is_run:
        raise OptionError("--base-per-speaker needs the Fujisaki analysis, and no --base-frequency. Change one.")


def own_base(recording: Recording, outcome: Outcome) -> tuple[float, float] | None:
    """The recording's own Fb in Hz, and its weight: the amount of voice that it rests on."""
    return (outcome.found.base_frequency, float(recording.selected.weights.sum())) if outcome.found else None


def pooled_base(bases: Sequence[Sequence[float]]) -> dict[str, Any]:
    """The lower quartile of the recordings' own fits.

    Commands can only add to Fb, so too high a value would spoil the low utterances, while too low a one only makes
    the phrase commands larger.
    """
    hertz, weights = np.array(sorted(map(tuple, bases))).T
    return {"base_frequency": round(float(hertz[np.searchsorted(np.cumsum(weights), weights.sum() / 4)]), 1)}


def too_unlike(bases: Sequence[Sequence[float]]) -> str:
    low, high = np.percentile([hertz for hertz, _ in bases], [5, 95], method="nearest")
    if np.log(high / low) * SEMITONES_PER_LOG < WIDEST_SPREAD:
        return ""
    return (
        f"One Fb serves recordings whose own run from {low:.0f} to {high:.0f} Hz. They seem to be of different "
        "speakers, so the amplitudes cannot be trusted. Tell the speakers apart with --speaker-from."
    )


BASE_PER_SPEAKER = SpeakerPooling("base_per_speaker", ("base_frequency",), _check, own_base, pooled_base, too_unlike)
