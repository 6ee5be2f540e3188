"""Estimating what all recordings of a speaker share, for --base-per-speaker and --per-speaker.

The first pools Fb alone, as Mixdorff & Fujisaki hold it. The second also pools alpha, beta, the usual sizes of the
commands, and how far phrase commands lead the speech after a pause. These values are called the speaker's traits.
"""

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

# One speaker's recordings have their low F0 within these semitones of the lower quartile of all, even in lively speech.
# A woman's lies about ten above a man's.
SPEAKER_LOW_SEMITONES = (-5.0, 7.0)
# If this share of the recordings lie outside that, they seem to be of several speakers.
MIXED_SHARE = 1 / 3
# Commands can only add to Fb, so too high a value would spoil the low utterances, while too low a one only makes the
# phrase commands larger. So this quantile of the recordings' Fb is taken.
BASE_QUANTILE = 0.25
# A usual size or lead that rests on fewer commands than this is not learned.
FEWEST_COMMANDS = 5
# The options that are learned besides Fb.
TRAITS = ("alpha", "beta", "usual_ap", "usual_aa", "phrase_lead")
# One recording's value of each trait, with its weight: the number of commands or frames that it rests on.
Traits = Mapping[str, Sequence[float]]


def traits_of(commands: CommandSet, speech: Speech) -> Traits:
    """One recording's (value, weight) for each trait. "low" and "lowest" are its low and its minimum F0 in Hz."""
    t0, ap = np.reshape([(phrase.onset, phrase.magnitude) for phrase in commands.phrases], (-1, 2)).T
    aa = np.abs([accent.amplitude for accent in commands.accents])
    resumptions = np.array([*(pause.end for pause in speech.pauses if pause.end < speech.end), np.inf])
    phrase_leads = resumptions[np.searchsorted(resumptions, t0 - 0.1)] - t0

    frame_weight = float(speech.weights.sum())

    def median_and_count(values: FloatArray) -> tuple[float, float]:
        return float(np.median(values)) if len(values) else 0.0, len(values)

    return {
        "base_frequency": (commands.base_frequency, frame_weight),
        "low": (float(np.exp(lowest_log_f0(speech, LOW_SHARE))), frame_weight),
        "lowest": (float(np.exp(lowest_log_f0(speech, 0.0))), frame_weight),
        "alpha": (commands.alpha, len(t0)),
        "beta": (commands.beta, len(aa)),
        "usual_ap": median_and_count(ap),
        "usual_aa": median_and_count(aa),
        "phrase_lead": median_and_count(phrase_leads[phrase_leads < 0.6]),
    }


def pooled_base(recordings: Sequence[Traits], options: FujisakiOptions) -> dict[str, Any]:
    """The option `base_frequency` for all of a speaker's recordings."""
    if options.base_from == "minimum":
        return {"base_frequency": _quantile_of("lowest", recordings, 0.0)}
    return {"base_frequency": _quantile_of("base_frequency", recordings, BASE_QUANTILE)}


def pooled_traits(recordings: Sequence[Traits], options: FujisakiOptions) -> dict[str, Any]:
    """The options for all of a speaker's recordings: Fb, and each other trait's weighted mean.

    Those that `options` fix are left out.
    """
    pooled = pooled_base(recordings, options)
    if options.base_from == "fit":
        # The median Fb, as long as the low utterances still lie above it.
        base = min(_quantile_of("base_frequency", recordings, 0.5), _quantile_of("low", recordings, 0.1))
        pooled["base_frequency"] = base
    for name in TRAITS:
        values, weights = np.array([traits[name] for traits in recordings]).T
        limits = fields_of(FujisakiOptions)[name].between
        assert limits is not None
        if name in ("alpha", "beta") or weights.sum() >= FEWEST_COMMANDS:
            pooled[name] = round(float(np.clip(np.average(values, weights=weights + 1e-9), *limits)), 2)
    return {name: value for name, value in pooled.items() if getattr(options, name) is None}


def _quantile_of(trait: str, recordings: Sequence[Traits], share: float) -> float:
    """The weighted quantile of a trait in Hz over the recordings, to 0.1 Hz."""
    hertz, weights = np.array(sorted(tuple(traits[trait]) for traits in recordings)).T
    return round(float(hertz[np.searchsorted(np.cumsum(weights), share * weights.sum())]), 1)


def speaker_doubt(recordings: Sequence[Traits], traits: Traits) -> str:
    """A doubt if the recording `traits` cannot share an Fb with the speaker's `recordings`; else empty.

    It goes by their low F0, since a short recording's own Fb is too uncertain to tell.
    """
    lows = np.array([one["low"][0] for one in (traits, *recordings)])
    usual = _quantile_of("low", recordings, BASE_QUANTILE)
    distances = np.log(lows / usual) * SEMITONES_PER_LOG
    is_apart = (distances < SPEAKER_LOW_SEMITONES[0]) | (distances > SPEAKER_LOW_SEMITONES[1])
    if is_apart[1:].mean() >= MIXED_SHARE:
        return (
            f"One Fb serves recordings whose low F0 runs from {lows.min():.0f} to {lows.max():.0f} Hz. They seem to be "
            "of different speakers, so the amplitudes cannot be trusted. Tell the speakers apart with --speaker-from."
        )
    if is_apart[0]:
        return (
            f"The low F0 of this recording is {lows[0]:.0f} Hz, but it shares an Fb with recordings that have about "
            f"{usual:.0f} Hz, so its amplitudes cannot be trusted. Check its F0, and that it is the same speaker's."
        )
    return ""


def _measured_traits(recording: Recording, outcome: Outcome) -> Traits | None:
    return traits_of(outcome.found, recording.selected) if outcome.found else None


def _check_base(options: FujisakiOptions, is_run: bool) -> None:
    if options.base_frequency or not is_run:
        raise OptionError("--base-per-speaker needs the Fujisaki analysis, and no --base-frequency. Change one.")


def _check_traits(options: FujisakiOptions, is_run: bool) -> None:
    if not is_run:
        raise OptionError('--per-speaker needs the Fujisaki analysis. Add "fujisaki" to --only, or leave the flag out.')


BASE_PER_SPEAKER = SpeakerPooling(
    "base_per_speaker", ("base_frequency",), _measured_traits, _check_base, pooled_base, speaker_doubt
)
PER_SPEAKER = SpeakerPooling(
    "per_speaker", ("base_frequency", *TRAITS), _measured_traits, _check_traits, pooled_traits, speaker_doubt
)
