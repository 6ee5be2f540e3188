"""Partial analysis-by-synthesis: whether F0 calls for a phrase command at a time. Sakurai & Hirose, section 4."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ....arrays import Seconds
from ....speech.units import Speech
from ..model import CommandSet, PhraseCommand
from ..options import FujisakiOptions
from ..refine import refine
from ..target import Target
from .derivative import estimate_commands

# In seconds: how much is fitted on either side of a time, and how far before it the command is tried.
NEIGHBOURHOOD = 1.0
TRIAL_COMMAND_LEAD = 0.08
# A further command can only lower the error, so it must lower it by this share and have this magnitude.
LEAST_GAIN = 0.05
LEAST_MAGNITUDE = 0.1


def times_with_phrase_command(speech: Speech, times: Sequence[Seconds]) -> list[Seconds]:
    """Those of `times` at which F0 calls for a phrase command.

    The `NEIGHBOURHOOD` seconds on either side must be fitted clearly better, in ln Hz, with a command than without.
    """
    whole = Target.of(speech, FujisakiOptions())
    whole = replace(whole, options=FujisakiOptions(alpha=3.0, beta=20.0, base_frequency=whole.expected_base))
    return [time for time in times if _needs_command(whole, time)]


def _needs_command(whole: Target, time: float) -> bool:
    target = whole.between(time - NEIGHBOURHOOD, time + NEIGHBOURHOOD)
    if np.count_nonzero(target.times > time) < 5 or target.times[0] > time:
        return False
    # One command before the neighbourhood stands for all earlier phrases.
    without = replace(estimate_commands(target), phrases=(PhraseCommand(float(target.times[0]) - 0.3, 0.3),))
    trial = PhraseCommand(time - TRIAL_COMMAND_LEAD, 0.3)
    with_command = refine(replace(without, phrases=(*without.phrases, trial)), target)
    without = refine(without, target)
    gain = 1 - _mean_squared_error(with_command, target) / max(_mean_squared_error(without, target), 1e-12)
    return gain >= LEAST_GAIN and with_command.phrases[-1].magnitude >= LEAST_MAGNITUDE


def _mean_squared_error(commands: CommandSet, target: Target) -> float:
    return float(np.average((commands.log_f0(target.times) - target.log_f0) ** 2, weights=target.weights))
