"""Partial analysis-by-synthesis against inserted boundaries: Sakurai & Hirose, section 4."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ...speech.units import Speech
from ..fujisaki.derivative import estimate_commands
from ..fujisaki.model import CommandSet, PhraseCommand
from ..fujisaki.options import FujisakiOptions
from ..fujisaki.refine import refine
from ..fujisaki.target import Target
from .boundary import Boundary
from .lowpass import RESPIRATORY_PAUSE

NEIGHBOURHOOD = 1.0
TRIAL_COMMAND_LEAD = 0.08
# A further command can only lower the error, so it must lower it by this share and have this magnitude.
LEAST_GAIN = 0.05
LEAST_MAGNITUDE = 0.1


def confirmed_boundaries(speech: Speech, boundaries: Sequence[Boundary]) -> list[Boundary]:
    """Sakurai & Hirose, section 4: those of `boundaries` that earn a phrase command, unchanged.

    The `NEIGHBOURHOOD` seconds on either side must be fitted clearly better, in ln Hz, with a command than without.
    """
    whole = Target.of(speech, FujisakiOptions())
    whole = replace(whole, options=FujisakiOptions(alpha=3.0, beta=20.0, base_frequency=whole.expected_base))
    breaths = {pause.start for pause in speech.pauses if pause.duration > RESPIRATORY_PAUSE}
    return [b for b in boundaries if b.time in breaths or _earns_a_command(whole, b.time)]


def _earns_a_command(whole: Target, time: float) -> bool:
    target = whole.between(time - NEIGHBOURHOOD, time + NEIGHBOURHOOD)
    if np.count_nonzero(target.times > time) < 5 or target.times[0] > time:
        return False
    # One command before the neighbourhood stands for all earlier phrases.
    without = replace(estimate_commands(target), phrases=(PhraseCommand(float(target.times[0]) - 0.3, 0.3),))
    with_command = refine(
        replace(without, phrases=(*without.phrases, PhraseCommand(time - TRIAL_COMMAND_LEAD, 0.3))), target
    )
    gain = 1 - _error(with_command, target) / max(_error(refine(without, target), target), 1e-12)
    return gain >= LEAST_GAIN and with_command.phrases[-1].magnitude >= LEAST_MAGNITUDE


def _error(commands: CommandSet, target: Target) -> float:
    return float(np.average((commands.log_f0(target.times) - target.log_f0) ** 2, weights=target.weights))
