"""Mixdorff's .PAC files. Their times count from the start of the sound."""

import math
from pathlib import Path

from ...arrays import Seconds
from ...errors import FormatError
from ...formats.audio.signal import FRAME_STEP
from ...formats.text import read_text
from .model import AccentCommand, CommandSet, PhraseCommand

_HEADER_LINES = 20


def pac_text(commands: CommandSet, name: str, start: Seconds, end: Seconds) -> str:
    frames = max(round((end - start) / FRAME_STEP), 1)
    head = [" ".join(name.split()), *[""] * 5, str(frames), str(len(commands.phrases)), str(len(commands.accents))]
    head += [f"{commands.base_frequency:.6f}", f"{FRAME_STEP}", "0.0", "0", *[""] * 7]
    rows = [(p.onset - start, (frames - 1) * FRAME_STEP, p.magnitude, p.alpha) for p in commands.phrases]
    rows += [(a.onset - start, a.offset - start, a.amplitude, a.beta) for a in commands.accents]
    return "".join(line + "\n" for line in [*head, *(" ".join(f"{value:7.4f}" for value in row) for row in rows)])


def read_pac(path: Path, start: Seconds = 0.0) -> CommandSet:
    """The commands of a .PAC file whose sound begins at `start`."""
    # Only the name on line 1 can hold letters, so any code page will do.
    lines = read_text(path, "latin-1").rstrip().split("\n")

    def refuse(number: int, wanted: str) -> FormatError:
        found = f'reads "{lines[number - 1].strip()[:40]}"' if number <= len(lines) else "is missing"
        return FormatError(f"{path}: line {number} {found}, where a .PAC file has {wanted}. Repair or restore it.")

    def numbers(number: int, count: int, wanted: str) -> list[float]:
        try:
            values = [float(cell.replace(",", ".")) for cell in lines[number - 1].split()]
        except (ValueError, IndexError):
            raise refuse(number, wanted) from None
        if len(values) != count or not all(math.isfinite(value) and abs(value) < 1e6 for value in values):
            raise refuse(number, wanted)
        return values

    (phrases,), (accents,) = numbers(8, 1, "the number of phrase commands"), numbers(9, 1, "the number of accents")
    (base,) = numbers(10, 1, "Fb in Hz")
    for number, valid in (
        (8, phrases >= 0 and phrases % 1 == 0),
        (9, accents >= 0 and accents % 1 == 0),
        (10, base > 0),
    ):
        if not valid:
            raise refuse(number, "a positive number")
    first_accent, stop = _HEADER_LINES + 1 + int(phrases), _HEADER_LINES + 1 + int(phrases + accents)
    impulses, steps = [], []
    for number in range(_HEADER_LINES + 1, stop):
        wanted = "T0, Tend, Ap and alpha" if number < first_accent else "T1, a later T2, Aa and beta"
        onset, offset, size, rate = numbers(number, 4, wanted)
        if not 0 < rate < 1000 or abs(size) > 10 or (number >= first_accent and offset < onset):
            raise refuse(number, wanted)
        if number < first_accent:
            impulses.append(PhraseCommand(onset + start, size, rate))
        else:
            steps.append(AccentCommand(onset + start, offset + start, size, rate))
    if len(lines) >= stop:
        raise refuse(stop, f"ended, since it announces {phrases + accents:g} commands")
    return CommandSet(base, tuple(sorted(impulses, key=lambda p: p.onset)), tuple(sorted(steps, key=lambda a: a.onset)))
