"""What all recordings of a speaker share: Fb alone, as Mixdorff & Fujisaki hold it, or all constants and habits."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from ...arrays import FloatArray
from ...errors import OptionError
from ...option_fields import fields_of
from ...speech.recording import Recording
from ...speech.units import SEMITONES_PER_LOG, Speech
from ..contract import Outcome, SpeakerPooling
from .model import CommandSet
from .options import FujisakiOptions
from .target import LOW_SHARE, lowest_log_f0

# In semitones. A woman's Fb lies about ten above a man's.
WIDEST_SPREAD = 7.0
# Commands can only add to Fb, so too high a value would spoil the low utterances, while too low a one only makes the
# phrase commands larger. So this quantile of the recordings' own is taken.
BASE_QUANTILE = 0.25
# A usual size or lead that rests on fewer commands than this is not learned.
FEWEST_COMMANDS = 5
# The options that are learned besides Fb.
TRAITS = ("alpha", "beta", "usual_ap", "usual_aa", "phrase_lead")
# One recording's value of each trait, with its weight: the number of commands or frames that it rests on.
Traits = Mapping[str, Sequence[float]]


def traits_of(commands: CommandSet, speech: Speech) -> Traits:
    t0, ap = np.reshape([(own.onset, own.magnitude) for own in commands.phrases], (-1, 2)).T
    aa = np.abs([own.amplitude for own in commands.accents])
    resumptions = np.array([*(pause.end for pause in speech.pauses if pause.end < speech.end), np.inf])
    phrase_leads = resumptions[np.searchsorted(resumptions, t0 - 0.1)] - t0

    voice = float(speech.weights.sum())

    def usual(values: FloatArray) -> tuple[float, float]:
        return float(np.median(values)) if len(values) else 0.0, len(values)

    return {
        "base_frequency": (commands.base_frequency, voice),
        "low": (float(np.exp(lowest_log_f0(speech, LOW_SHARE))), voice),
        "lowest": (float(np.exp(lowest_log_f0(speech, 0.0))), voice),
        "alpha": (commands.alpha, len(t0)),
        "beta": (commands.beta, len(aa)),
        "usual_ap": usual(ap),
        "usual_aa": usual(aa),
        "phrase_lead": usual(phrase_leads[phrase_leads < 0.6]),
    }


def pooled_base(recordings: Sequence[Traits], options: FujisakiOptions) -> dict[str, Any]:
    trait, share = ("lowest", 0.0) if options.base_from == "minimum" else ("base_frequency", BASE_QUANTILE)
    return {"base_frequency": _quantile_of(trait, recordings, share)}


def pooled_traits(recordings: Sequence[Traits], options: FujisakiOptions) -> dict[str, Any]:
    """Each trait's weighted mean. What the options fix stays."""
    pooled = pooled_base(recordings, options)
    if options.base_from == "fit":
        # The median Fb, as long as the low utterances still lie above it.
        base = min(_quantile_of("base_frequency", recordings, 0.5), _quantile_of("low", recordings, 0.1))
        pooled["base_frequency"] = base
    for name in TRAITS:
        values, weights = np.array([own[name] for own in recordings]).T
        limits = fields_of(FujisakiOptions)[name].between
        assert limits is not None
        if name in ("alpha", "beta") or weights.sum() >= FEWEST_COMMANDS:
            pooled[name] = round(float(np.clip(np.average(values, weights=weights + 1e-9), *limits)), 2)
    return {name: value for name, value in pooled.items() if getattr(options, name) is None}


def _quantile_of(trait: str, recordings: Sequence[Traits], share: float) -> float:
    hertz, weights = np.array(sorted(tuple(own[trait]) for own in recordings)).T
    return round(float(hertz[np.searchsorted(np.cumsum(weights), share * weights.sum())]), 1)


def too_unlike(recordings: Sequence[Traits]) -> str:
    low, high = np.percentile([own["base_frequency"][0] for own in recordings], [5, 95], method="nearest")
    if np.log(high / low) * SEMITONES_PER_LOG < WIDEST_SPREAD:
        return ""
    return (
        f"One Fb serves recordings whose own run from {low:.0f} to {high:.0f} Hz. They seem to be of different "
        "speakers, so the amplitudes cannot be trusted. Tell the speakers apart with --speaker-from."
    )


def measured_traits(recording: Recording, outcome: Outcome) -> Traits | None:
    return traits_of(outcome.found, recording.selected) if outcome.found else None


def _check_base(options: FujisakiOptions, is_run: bool) -> None:
    if options.base_frequency or not is_run:
        raise OptionError("--base-per-speaker needs the Fujisaki analysis, and no --base-frequency. Change one.")


def _check_traits(options: FujisakiOptions, is_run: bool) -> None:
    if not is_run:
        raise OptionError('--per-speaker needs the Fujisaki analysis. Add "fujisaki" to --only, or leave the flag out.')


BASE_PER_SPEAKER = SpeakerPooling(
    "base_per_speaker", ("base_frequency",), measured_traits, _check_base, pooled_base, too_unlike
)
PER_SPEAKER = SpeakerPooling(
    "per_speaker", ("base_frequency", *TRAITS), measured_traits, _check_traits, pooled_traits, too_unlike
)
