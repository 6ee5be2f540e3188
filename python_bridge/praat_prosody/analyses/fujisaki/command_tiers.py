"""Fujisaki commands as TextGrid tiers, and back again after the user has edited them."""

import re
from dataclasses import dataclass

from ...arrays import Seconds
from ...errors import TierError
from ...formats.tiers import Grid, Mark, Tier
from ..fujisaki.model import ALPHA, BETA, AccentCommand, CommandSet, PhraseCommand

PHRASE_TIER, ACCENT_TIER = "fujisaki-phrase", "fujisaki-accent"
_VALUE = re.compile(r"\b(Ap|Aa|T0|T1|T2)\s*=\s*([-+]?(?:[0-9]+[.,]?[0-9]*|[.,][0-9]+))", re.IGNORECASE)


@dataclass(frozen=True)
class CommandTiers:
    phrase: Tier
    accent: Tier


def command_tiers(commands: CommandSet, start: Seconds, end: Seconds) -> CommandTiers:
    """A command time outside the sound sits at its edge, and the label gives the true time."""

    def outside(name: str, time: Seconds) -> str:
        return "" if start - 0.005 <= time <= end + 0.005 else f" {name}={time:.2f}"

    points = [(p.onset, f"Ap={p.magnitude:.2f}{outside('T0', p.onset)}") for p in commands.phrases]
    intervals = [
        (a.onset, a.offset, f"Aa={a.amplitude:.2f}{outside('T1', a.onset)}{outside('T2', a.offset)}")
        for a in commands.accents
    ]
    return CommandTiers(Tier.of_points(PHRASE_TIER, points), Tier.of_intervals(ACCENT_TIER, intervals))


def latest_command_tiers(grid: Grid) -> CommandTiers | None:
    phrase, accent = grid.latest(PHRASE_TIER, is_interval=False), grid.latest(ACCENT_TIER, is_interval=True)
    return CommandTiers(phrase, accent) if phrase and accent else None


def commands_of(tiers: CommandTiers, name: str, *, default_size: float | None = None) -> CommandSet:
    """The commands in edited tiers, with Fb 1 and the usual alpha and beta, since tiers do not hold those.

    A point with no label has the size `default_size`, if one is given.
    """
    phrases, accents = [], []
    for mark in tiers.phrase.marks:
        for part in mark.text.split(";"):
            values = _values(Mark(mark.start, mark.end, part), tiers.phrase, "ap", name, default_size)
            onset = values.get("t0", mark.start) if mark.start <= tiers.phrase.start else mark.start
            phrases.append(PhraseCommand(onset, values["ap"], ALPHA))
    for mark in tiers.accent.labelled:
        values = _values(mark, tiers.accent, "aa", name, None)
        onset = values.get("t1", mark.start) if mark.start <= tiers.accent.start else mark.start
        offset = values.get("t2", mark.end) if mark.end >= tiers.accent.end else mark.end
        accents.append(AccentCommand(min(onset, mark.start), max(offset, mark.end), values["aa"], BETA))
    return CommandSet(1.0, tuple(sorted(phrases, key=lambda phrase: phrase.onset)), tuple(accents))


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
