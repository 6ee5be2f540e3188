"""Fb, alpha and beta: what gives the commands of a tier their meaning, and what its labels do not show."""

import math
from collections.abc import Mapping
from dataclasses import replace
from typing import Any, NamedTuple

from ...speech.recording import Recording
from .model import CommandSet
from .options import FujisakiOptions
from .tones import TONES

_FITTED = ("base_frequency", "alpha", "beta")


class Constants(NamedTuple):
    base_frequency: float
    alpha: float
    beta: float
    accent_ceiling: str

    @classmethod
    def of(cls, commands: CommandSet, options: FujisakiOptions) -> "Constants":
        alpha = commands.alpha if commands.phrases else options.alpha or commands.alpha
        beta = commands.beta if commands.accents else options.beta or commands.beta
        return cls(commands.base_frequency, alpha, beta, "difference" if commands.clip_difference else "each")

    @classmethod
    def from_record(cls, recorded: Mapping[str, Any]) -> "Constants | None":
        """None for a run that found no voice."""
        return cls(*(recorded[name] for name in cls._fields)) if recorded else None

    def for_record(self, recording: Recording, options: FujisakiOptions, *, is_seeded: bool) -> dict[str, Any]:
        """With what it takes to find the label of a command that the user adds, and the time at which a .PAC starts."""
        start = recording.whole.start if recording.source.is_excerpt else recording.sound.start
        tones = [recording.annotation.used.get(TONES.noun), options.tones_dialect] if is_seeded else None
        return self._asdict() | {"tones": tones, "sound_offset": start - recording.whole.start}

    @property
    def clip_difference(self) -> bool:
        return self.accent_ceiling == "difference"

    def fixed_in(self, options: FujisakiOptions) -> FujisakiOptions:
        return replace(options, **self._asdict())

    def overruled_by(self, options: FujisakiOptions) -> "Constants":
        """With those that the options set to something else."""
        changes: dict[str, Any] = {name: getattr(options, name) for name in _FITTED}
        changes = {k: v for k, v in changes.items() if v and not math.isclose(v, getattr(self, k), rel_tol=1e-4)}
        if options.accent_ceiling != FujisakiOptions.accent_ceiling:
            changes["accent_ceiling"] = options.accent_ceiling
        return self._replace(**changes)

    def __str__(self) -> str:
        ceiling = ", the ceiling on the difference" * self.clip_difference
        return f"Fb {self.base_frequency:.1f} Hz, alpha {self.alpha:.2f}, beta {self.beta:.1f}{ceiling}"
