"""Fujisaki commands as objects that scripts build, read, change and render."""

import math
import os
from collections.abc import Iterable, Sequence
from dataclasses import replace
from numbers import Real
from pathlib import Path
from typing import Any, TypeVar

import numpy as np
import parselmouth
from numpy.typing import ArrayLike

from ...arrays import FloatArray
from ...errors import OptionError, OutputError
from ...formats.atomic import write_atomically
from ...formats.audio.signal import FRAME_STEP
from ...formats.pitch import Contour
from ...speech.units import TIE
from .model import ALPHA, BETA, AccentCommand, CommandSet, PhraseCommand
from .options import PAC_SUFFIX
from .pac import pac_text, read_pac

_CEILINGS = ("each", "difference")
_LARGEST_AMPLITUDE = 10.0
# With no end time given, a contour is rendered for this long after the last command.
_TAIL = 1.0
Command = TypeVar("Command", PhraseCommand, AccentCommand)


class Commands:
    """A Fujisaki model: Fb in Hz, with phrase and accent commands. Times are seconds, and amplitudes ln Hz.

    A phrase command is a `PhraseCommand` or (onset, magnitude), and an accent command an `AccentCommand` or (onset,
    offset, amplitude). `alpha` and `beta`, in 1/s, are set for all commands if given. `accent_ceiling` is "each" for
    equation 3 of Hirose et al., or "difference" for Mixdorff's tools.

    The object never changes: the `with_...` methods give a new one. Commands are kept in order of time.

    >>> commands = Commands(90, phrases=[(0.0, 0.5)], accents=[(0.4, 0.7, 0.3)])
    >>> commands.with_accent(0, amplitude=0.6).f0([0.0, 0.65]).round().tolist()
    [90.0, 234.0]
    """

    def __init__(
        self,
        base_frequency: float,
        phrases: Iterable[PhraseCommand | Sequence[float]] = (),
        accents: Iterable[AccentCommand | Sequence[float]] = (),
        *,
        alpha: float | None = None,
        beta: float | None = None,
        accent_ceiling: str = "each",
    ) -> None:
        if not _is_number(base_frequency) or base_frequency <= 0:
            raise OptionError(f"base_frequency cannot be {base_frequency!r}. Give Fb in Hz.")
        if accent_ceiling not in _CEILINGS:
            raise OptionError(f'accent_ceiling cannot be "{accent_ceiling}". Give one of {", ".join(_CEILINGS)}.')
        self._model = CommandSet(
            float(base_frequency),
            _in_order(_phrase(phrase, alpha) for phrase in phrases),
            _in_order(_accent(accent, beta) for accent in accents),
            clip_difference=accent_ceiling == "difference",
        )

    @classmethod
    def read(cls, path: str | os.PathLike[str], *, start_time: float = 0.0, accent_ceiling: str = "each") -> "Commands":
        """The commands of a .PAC file. Its times count from the start of its sound, which lies at `start_time`."""
        model = read_pac(Path(path).expanduser(), start_time)
        return cls(model.base_frequency, model.phrases, model.accents, accent_ceiling=accent_ceiling)

    def save(self, path: str | os.PathLike[str], *, start_time: float = 0.0, end_time: float | None = None) -> None:
        """Write a .PAC file, for a sound that runs from `start_time` to `end_time`."""
        path = Path(path).expanduser()
        if path.suffix.upper() != PAC_SUFFIX:
            raise OutputError(
                f"{path} was not written. Commands are saved as a .PAC file, so give a name that ends so."
            )
        write_atomically(path, pac_text(self._model, path.stem, start_time, self._end(start_time, end_time)))

    @property
    def base_frequency(self) -> float:
        """Fb in Hz."""
        return self._model.base_frequency

    @property
    def phrases(self) -> tuple[PhraseCommand, ...]:
        """The phrase commands, in order of time."""
        return self._model.phrases

    @property
    def accents(self) -> tuple[AccentCommand, ...]:
        """The accent commands, in order of time."""
        return self._model.accents

    @property
    def alpha(self) -> float:
        """That of the first phrase command, in 1/s. A fit gives all commands the same."""
        return self._model.alpha

    @property
    def beta(self) -> float:
        """That of the first accent command, in 1/s."""
        return self._model.beta

    @property
    def accent_ceiling(self) -> str:
        """Whether the ceiling applies to "each" step response, or to their "difference"."""
        return _CEILINGS[self._model.clip_difference]

    def with_changes(
        self,
        *,
        base_frequency: float | None = None,
        phrases: Iterable[PhraseCommand | Sequence[float]] | None = None,
        accents: Iterable[AccentCommand | Sequence[float]] | None = None,
        alpha: float | None = None,
        beta: float | None = None,
    ) -> "Commands":
        """A copy with other constants, or with commands added or left out.

        A command that is given as plain numbers takes this model's alpha or beta.
        """
        return Commands(
            self.base_frequency if base_frequency is None else base_frequency,
            self.phrases if phrases is None else [_phrase(phrase, None, self.alpha) for phrase in phrases],
            self.accents if accents is None else [_accent(accent, None, self.beta) for accent in accents],
            alpha=alpha,
            beta=beta,
            accent_ceiling=self.accent_ceiling,
        )

    def with_phrase(self, index: int, *, onset: float | None = None, magnitude: float | None = None) -> "Commands":
        """A copy with one phrase command changed. The first has index 0."""
        return self.with_changes(phrases=_one_changed(self.phrases, index, "phrase", onset=onset, magnitude=magnitude))

    def with_accent(
        self, index: int, *, onset: float | None = None, offset: float | None = None, amplitude: float | None = None
    ) -> "Commands":
        """A copy with one accent command changed. The first has index 0."""
        accents = _one_changed(self.accents, index, "accent", onset=onset, offset=offset, amplitude=amplitude)
        return self.with_changes(accents=accents)

    def f0(self, times: ArrayLike) -> FloatArray:
        """The model's F0 in Hz at these times, in an array of their shape."""
        given = np.asarray(times, float)
        ascending, places = np.unique(given, return_inverse=True)
        return np.exp(self._model.log_f0(ascending))[places].reshape(given.shape)

    def pitch_tier(self, start_time: float = 0.0, end_time: float | None = None) -> parselmouth.Data:
        """The model's F0 as a PitchTier with a point every 10 ms; by default until 1 s after the last command."""
        end = self._end(start_time, end_time)
        times = start_time + FRAME_STEP * np.arange(int((end - start_time) / FRAME_STEP + TIE) + 1)
        return Contour(times, self.f0(times)).pitch_tier("fujisaki", start_time, end)

    def _end(self, start_time: float, end_time: float | None) -> float:
        if end_time is None:
            return _TAIL + max([start_time, *(p.onset for p in self.phrases), *(a.offset for a in self.accents)])
        if end_time <= start_time:
            raise OptionError(f"start_time ({start_time:g}) must be less than end_time ({end_time:g}).")
        return end_time

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Commands) and self._model == other._model

    def __hash__(self) -> int:
        return hash(self._model)

    def __repr__(self) -> str:
        commands = f"{list(self.phrases)}, {list(self.accents)}"
        return f"Commands({self.base_frequency!r}, {commands}, accent_ceiling={self.accent_ceiling!r})"


def editable(model: CommandSet) -> Commands:
    """The public `Commands` for a fitted model."""
    return Commands(model.base_frequency, model.phrases, model.accents, accent_ceiling=_CEILINGS[model.clip_difference])


def _phrase(given: Any, alpha: float | None, usual_alpha: float = ALPHA) -> PhraseCommand:
    """A checked command from the user's command or numbers. `alpha` overrules; plain numbers get `usual_alpha`."""
    if isinstance(given, PhraseCommand):
        values = (given.onset, given.magnitude, given.alpha)
    else:
        values = _with_rate(given, usual_alpha)
    if len(values) == 3:
        onset, magnitude, given_alpha = values
        rate = given_alpha if alpha is None else alpha
        if _are_valid([onset], magnitude, rate):
            return PhraseCommand(float(onset), float(magnitude), float(rate))
    raise OptionError(
        f"{given!r} is no phrase command. Give (onset, magnitude), with a magnitude of at most "
        f"{_LARGEST_AMPLITUDE:g} and an alpha above 0."
    )


def _accent(given: Any, beta: float | None, usual_beta: float = BETA) -> AccentCommand:
    """A checked command from the user's command or numbers. `beta` overrules; plain numbers get `usual_beta`."""
    if isinstance(given, AccentCommand):
        values = (given.onset, given.offset, given.amplitude, given.beta)
    else:
        values = _with_rate(given, usual_beta)
    if len(values) == 4:
        onset, offset, amplitude, given_beta = values
        rate = given_beta if beta is None else beta
        if _are_valid([onset, offset], amplitude, rate) and onset <= offset:
            return AccentCommand(float(onset), float(offset), float(amplitude), float(rate))
    raise OptionError(
        f"{given!r} is no accent command. Give (onset, a later offset, amplitude), with an amplitude of at most "
        f"{_LARGEST_AMPLITUDE:g} and a beta above 0."
    )


def _with_rate(numbers: Any, rate: float) -> tuple[Any, ...]:
    """The numbers followed by `rate` (alpha or beta); empty if they are no sequence."""
    return (*numbers, rate) if isinstance(numbers, Iterable) else ()


def _are_valid(times: Sequence[Any], size: Any, rate: Any) -> bool:
    return all(map(_is_number, (*times, size, rate))) and abs(size) <= _LARGEST_AMPLITUDE and rate > 0


def _is_number(value: Any) -> bool:
    return isinstance(value, Real) and math.isfinite(value)


def _in_order(commands: Iterable[Command]) -> tuple[Command, ...]:
    return tuple(sorted(commands, key=lambda command: command.onset))


def _one_changed(commands: Sequence[Command], index: int, kind: str, **changes: Any) -> list[Command]:
    """The commands, of which that at `index` has the `changes` that are not None."""
    if not -len(commands) <= index < len(commands):
        raise OptionError(f"There is no {kind} command {index}. There are {len(commands)}, counted from 0.")
    changed = list(commands)
    changed[index] = replace(changed[index], **{name: value for name, value in changes.items() if value is not None})
    return changed
