"""Fujisaki commands as the labels of two tiers, with the constants (Fb, alpha, beta) that give them their meaning."""

import math
import re
from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any, NamedTuple

from ....annotations.tones import TONES
from ....arrays import Seconds
from ....errors import TierError
from ....formats.tiers import Mark, Tier
from ....speech.recording import Recording
from ..model import ALPHA, BETA, AccentCommand, CommandSet, PhraseCommand
from ..options import FujisakiOptions

# § Fujisaki commands as TextGrid tiers, and back again after the user has edited them.


PHRASE_TIER, ACCENT_TIER = "fujisaki-phrase", "fujisaki-accent"
_VALUE = re.compile(r"\b(Ap|Aa|T0|T1|T2)\s*=\s*([-+]?(?:[0-9]+[.,]?[0-9]*|[.,][0-9]+))", re.IGNORECASE)
Command = PhraseCommand | AccentCommand


def mark_of(command: Command, start: Seconds, end: Seconds) -> Mark:
    """For a tier from `start` to `end`. If a command time lies outside it, the label gives the true time."""

    def outside(name: str, time: Seconds) -> str:
        return "" if start - 0.005 <= time <= end + 0.005 else f" {name}={time:.2f}"

    if isinstance(command, PhraseCommand):
        return Mark(command.onset, command.onset, f"Ap={command.magnitude:.2f}{outside('T0', command.onset)}")
    label = f"Aa={command.amplitude:.2f}{outside('T1', command.onset)}{outside('T2', command.offset)}"
    return Mark(command.onset, command.offset, label)


def commands_in(mark: Mark, tier: Tier, name: str, default_size: float | None = None) -> list[Command]:
    """What a label says, with the usual alpha or beta. A point with no label has `default_size`, if one is given."""
    if tier.is_interval:
        values = _values(mark, tier, "aa", name, None)
        onset = values.get("t1", mark.start) if mark.start <= tier.start else mark.start
        offset = values.get("t2", mark.end) if mark.end >= tier.end else mark.end
        return [AccentCommand(min(onset, mark.start), max(offset, mark.end), values["aa"], BETA)]
    parts = [_values(mark._replace(text=part), tier, "ap", name, default_size) for part in mark.text.split(";")]
    is_at_start = mark.start <= tier.start
    return [PhraseCommand(own.get("t0", mark.start) if is_at_start else mark.start, own["ap"], ALPHA) for own in parts]


def command_set(base_frequency: float, commands: Iterable[Command], *, clip_difference: bool = False) -> CommandSet:
    in_order = sorted(commands, key=lambda command: command.onset)
    phrases = tuple(command for command in in_order if isinstance(command, PhraseCommand))
    accents = tuple(command for command in in_order if isinstance(command, AccentCommand))
    return CommandSet(base_frequency, phrases, accents, clip_difference)


def _values(mark: Mark, tier: Tier, size: str, name: str, default: float | None) -> dict[str, float]:
    text = mark.text.strip().replace("−", "-")
    if not text and default is not None:
        return {size: default}
    text = text if "=" in text else f"{size}={text}"
    values = {key.lower(): float(value.replace(",", ".")) for key, value in _VALUE.findall(text)}
    if abs(values.get(size, 99)) > 10 or _VALUE.sub("", text).strip(" ,\n\t"):
        raise TierError(
            f'{name}, tier "{tier.name}": the label "{mark.text[:40]}" at {mark.start:.3f} s is no command. '
            f'Write it like "{size.capitalize()}=0.35".'
        )
    return values


# § Fb, alpha and beta: what gives the commands of a tier their meaning, and what its labels do not show.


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
