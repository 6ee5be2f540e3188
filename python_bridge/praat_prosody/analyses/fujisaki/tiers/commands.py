"""Fujisaki commands as the labels of two tiers, and back again after the user has edited them.

The labels do not show Fb, alpha and beta, which give the commands their meaning. Those are a tier's `Constants`.
"""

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
from ..model import ALPHA, BETA, AccentCommand, Command, CommandSet, PhraseCommand
from ..options import FujisakiOptions

PHRASE_TIER, ACCENT_TIER = "fujisaki-phrase", "fujisaki-accent"
_VALUE = re.compile(r"\b(Ap|Aa|T0|T1|T2)\s*=\s*([-+]?(?:[0-9]+[.,]?[0-9]*|[.,][0-9]+))", re.IGNORECASE)
# The key in the record for the standard error of Fb, in Hz.
BASE_ERROR = "base_frequency_se"
_FITTED = ("base_frequency", "alpha", "beta")


def mark_of(command: Command, start: Seconds, end: Seconds) -> Mark:
    """A command as a point "Ap=0.35" or an interval "Aa=0.35", for a tier from `start` to `end`.

    If a command time lies outside the tier, the label gives the true time, as in "Ap=0.35 T0=-0.12".
    """

    def outside(name: str, time: Seconds) -> str:
        return "" if start - 0.005 <= time <= end + 0.005 else f" {name}={time:.2f}"

    if isinstance(command, PhraseCommand):
        return Mark(command.onset, command.onset, f"Ap={command.magnitude:.2f}{outside('T0', command.onset)}")
    label = f"Aa={command.amplitude:.2f}{outside('T1', command.onset)}{outside('T2', command.offset)}"
    return Mark(command.onset, command.offset, label)


def commands_in(mark: Mark, tier: Tier, name: str, default_size: float | None = None) -> list[Command]:
    """The commands that a label stands for, with the usual alpha or beta. A point may hold several, with ";" between.

    A point with no label has `default_size`, if one is given. `name` is the file's, for the error about a bad label.
    """
    if tier.is_interval:
        values = _parse_values(mark, tier, "aa", name, None)
        onset = values.get("t1", mark.start) if mark.start <= tier.start else mark.start
        offset = values.get("t2", mark.end) if mark.end >= tier.end else mark.end
        return [AccentCommand(min(onset, mark.start), max(offset, mark.end), values["aa"], BETA)]
    parts = [_parse_values(mark._replace(text=part), tier, "ap", name, default_size) for part in mark.text.split(";")]
    is_at_start = mark.start <= tier.start
    phrases: list[Command] = []
    for values in parts:
        onset = values.get("t0", mark.start) if is_at_start else mark.start
        phrases.append(PhraseCommand(onset, values["ap"], ALPHA))
    return phrases


def command_set(base_frequency: float, commands: Iterable[Command], *, clip_difference: bool = False) -> CommandSet:
    """A model from phrase and accent commands that are given together, in any order."""
    in_order = sorted(commands, key=lambda command: command.onset)
    phrases = tuple(command for command in in_order if isinstance(command, PhraseCommand))
    accents = tuple(command for command in in_order if isinstance(command, AccentCommand))
    return CommandSet(base_frequency, phrases, accents, clip_difference)


def _parse_values(mark: Mark, tier: Tier, size: str, name: str, default: float | None) -> dict[str, float]:
    """The numbers of a label by lower-case key, such as "ap" and "t0". A bare number is that of the key `size`."""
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


class Constants(NamedTuple):
    """Fb in Hz, alpha and beta in 1/s, and the ceiling's form. The fields are named as the options and record keys."""

    base_frequency: float
    alpha: float
    beta: float
    accent_ceiling: str

    @classmethod
    def of(cls, commands: CommandSet, options: FujisakiOptions) -> "Constants":
        """Those of a model. If it has no commands of a kind, their alpha or beta is the option's or the usual one."""
        alpha = commands.alpha if commands.phrases else options.alpha or commands.alpha
        beta = commands.beta if commands.accents else options.beta or commands.beta
        return cls(commands.base_frequency, alpha, beta, "difference" if commands.clip_difference else "each")

    @classmethod
    def from_record(cls, recorded: Mapping[str, Any]) -> "Constants | None":
        """Those that a run stored in the TextGrid's record; None for a run that found no voice."""
        return cls(*(recorded[name] for name in cls._fields)) if recorded else None

    def for_record(
        self, recording: Recording, options: FujisakiOptions, *, is_seeded: bool, base_error: float | None = None
    ) -> dict[str, Any]:
        """What a run stores in the TextGrid's record: these constants, and up to three more keys.

        "tones" names the tier and dialect in which to find the label of a command that the user adds. "sound_offset" is
        the time from the TextGrid's start to that from which a .PAC file counts. A fitted Fb has a `BASE_ERROR`.
        """
        start = recording.whole.start if recording.source.is_excerpt else recording.sound.start
        tones = [recording.annotation.used.get(TONES.noun), options.tones_dialect] if is_seeded else None
        recorded = self._asdict() | {"tones": tones, "sound_offset": start - recording.whole.start}
        return recorded if base_error is None else recorded | {BASE_ERROR: round(base_error, 2)}

    @property
    def clip_difference(self) -> bool:
        """Whether the ceiling applies to the difference of the step responses, as in `CommandSet`."""
        return self.accent_ceiling == "difference"

    def model_of(self, commands: Iterable[Command]) -> CommandSet:
        """These commands as a model with this Fb and ceiling. Each keeps its alpha or beta."""
        return command_set(self.base_frequency, commands, clip_difference=self.clip_difference)

    def fixed_in(self, options: FujisakiOptions) -> FujisakiOptions:
        """The options with all of these constants fixed."""
        return replace(options, **self._asdict())

    def overruled_by(self, options: FujisakiOptions) -> "Constants":
        """These constants, except where the options set one to something else."""
        changes: dict[str, Any] = {}
        for name in _FITTED:
            given = getattr(options, name)
            if given and not math.isclose(given, getattr(self, name), rel_tol=1e-4):
                changes[name] = given
        if options.accent_ceiling != FujisakiOptions.accent_ceiling:
            changes["accent_ceiling"] = options.accent_ceiling
        return self._replace(**changes)

    def __str__(self) -> str:
        ceiling = ", the ceiling on the difference" if self.clip_difference else ""
        return f"Fb {self.base_frequency:.1f} Hz, alpha {self.alpha:.2f}, beta {self.beta:.1f}{ceiling}"
