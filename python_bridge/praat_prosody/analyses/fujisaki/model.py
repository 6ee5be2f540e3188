"""The F0 contour generation process model: equations 1 to 3 of Hirose et al., after Fujisaki & Hirose (1984)."""

from dataclasses import dataclass, field

import numpy as np

from ...arrays import FloatArray, Seconds

# The usual constants: the natural angular frequencies of the two mechanisms in 1/s, and the accent response's ceiling.
ALPHA = 3.0
BETA = 20.0
GAMMA = 0.9
# After this many time constants a response has died away to the last digit that matters.
_TIME_CONSTANTS = 25


def phrase_response(t: FloatArray, *, alpha: float = ALPHA) -> FloatArray:
    """Equation 1: the phrase control mechanism's response to a unit impulse at t = 0. It peaks at 1/`alpha`."""
    t = np.maximum(t, 0.0)
    return alpha**2 * t * np.exp(-alpha * t)


def accent_response(t: FloatArray, *, beta: float = BETA, gamma: float = GAMMA) -> FloatArray:
    """Equation 2: the accent control mechanism's response to a unit step at t = 0, with the ceiling `gamma`."""
    t = np.maximum(t, 0.0)
    return np.minimum(1 - (1 + beta * t) * np.exp(-beta * t), gamma)


@dataclass(frozen=True)
class SeedLabel:
    """The tone or accent phrase label that predicted ("seeded") a command, with that label's time."""

    label: str
    time: Seconds


@dataclass(frozen=True)
class PhraseCommand:
    """An impulse at `onset` (T0, in seconds) with `magnitude` Ap. `alpha` is in 1/s."""

    onset: Seconds
    magnitude: float
    alpha: float = ALPHA
    seed: SeedLabel | None = field(default=None, repr=False)


@dataclass(frozen=True)
class AccentCommand:
    """A step from `onset` to `offset` (T1 and T2, in seconds) with `amplitude` Aa. `beta` is in 1/s."""

    onset: Seconds
    offset: Seconds
    amplitude: float
    beta: float = BETA
    seed: SeedLabel | None = field(default=None, repr=False)


Command = PhraseCommand | AccentCommand


@dataclass(frozen=True)
class CommandSet:
    """A whole model, with commands in order of time.

    With `clip_difference` the ceiling applies to the difference of the two step responses, as in Mixdorff's tools.
    """

    base_frequency: float  # Fb in Hz
    phrases: tuple[PhraseCommand, ...] = ()
    accents: tuple[AccentCommand, ...] = ()
    clip_difference: bool = False

    @property
    def alpha(self) -> float:
        """That of the first phrase command, in 1/s; the usual one if there is none."""
        return self.phrases[0].alpha if self.phrases else ALPHA

    @property
    def beta(self) -> float:
        """That of the first accent command, in 1/s; the usual one if there is none."""
        return self.accents[0].beta if self.accents else BETA

    def phrase_component(self, times: FloatArray) -> FloatArray:
        """The phrase term of equation 3, in ln Hz, at ascending `times`."""
        total = np.zeros(len(times))
        for command in self.phrases:
            span = slice(*np.searchsorted(times, [command.onset, command.onset + _TIME_CONSTANTS / command.alpha]))
            total[span] += command.magnitude * phrase_response(times[span] - command.onset, alpha=command.alpha)
        return total

    def accent_component(self, times: FloatArray) -> FloatArray:
        """The accent term of equation 3, in ln Hz, at ascending `times`."""
        total = np.zeros(len(times))
        gamma = 1.0 if self.clip_difference else GAMMA
        for command in self.accents:
            span = slice(*np.searchsorted(times, [command.onset, command.offset + _TIME_CONSTANTS / command.beta]))
            up = accent_response(times[span] - command.onset, beta=command.beta, gamma=gamma)
            down = accent_response(times[span] - command.offset, beta=command.beta, gamma=gamma)
            total[span] += command.amplitude * np.minimum(up - down, GAMMA)
        return total

    def log_f0(self, times: FloatArray) -> FloatArray:
        """Equation 3: ln F0 at ascending `times`."""
        return np.log(self.base_frequency) + self.phrase_component(times) + self.accent_component(times)
