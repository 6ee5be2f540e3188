"""Mixdorff's .PAC files. Their times count from the start of the sound."""

import math
from pathlib import Path

from ...arrays import Seconds
from ...errors import FormatError
from ...formats.audio.signal import FRAME_STEP
from ...formats.text import read_text
from .model import AccentCommand, CommandSet, PhraseCommand

_HEADER_LINES = 20
# The header lines that are read, counted from 1.
_PHRASE_COUNT_LINE, _ACCENT_COUNT_LINE, _BASE_LINE = 8, 9, 10


def pac_text(commands: CommandSet, name: str, start: Seconds, end: Seconds) -> str:
    """The content of a .PAC file, for the sound `name` that runs from `start` to `end`."""
    frames = max(round((end - start) / FRAME_STEP), 1)
    header = [
        " ".join(name.split()),
        *[""] * 5,
        str(frames),
        str(len(commands.phrases)),
        str(len(commands.accents)),
        f"{commands.base_frequency:.6f}",
        f"{FRAME_STEP}",
        "0.0",
        "0",
        *[""] * 7,
    ]
    rows = [(p.onset - start, (frames - 1) * FRAME_STEP, p.magnitude, p.alpha) for p in commands.phrases]
    rows += [(a.onset - start, a.offset - start, a.amplitude, a.beta) for a in commands.accents]
    command_lines = [" ".join(f"{value:7.4f}" for value in row) for row in rows]
    return "".join(line + "\n" for line in [*header, *command_lines])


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

    (phrase_count,) = numbers(_PHRASE_COUNT_LINE, 1, "the number of phrase commands")
    (accent_count,) = numbers(_ACCENT_COUNT_LINE, 1, "the number of accents")
    (base,) = numbers(_BASE_LINE, 1, "Fb in Hz")
    for number, valid in (
        (_PHRASE_COUNT_LINE, phrase_count >= 0 and phrase_count % 1 == 0),
        (_ACCENT_COUNT_LINE, accent_count >= 0 and accent_count % 1 == 0),
        (_BASE_LINE, base > 0),
    ):
        if not valid:
            raise refuse(number, "a positive number")

    # After the header comes a line for each phrase command, and then one for each accent command.
    first_accent = _HEADER_LINES + 1 + int(phrase_count)
    stop = _HEADER_LINES + 1 + int(phrase_count + accent_count)
    phrases, accents = [], []
    for number in range(_HEADER_LINES + 1, stop):
        wanted = "T0, Tend, Ap and alpha" if number < first_accent else "T1, a later T2, Aa and beta"
        onset, offset, size, rate = numbers(number, 4, wanted)
        if not 0 < rate < 1000 or abs(size) > 10 or (number >= first_accent and offset < onset):
            raise refuse(number, wanted)
        if number < first_accent:
            phrases.append(PhraseCommand(onset + start, size, rate))
        else:
            accents.append(AccentCommand(onset + start, offset + start, size, rate))
    if len(lines) >= stop:
        raise refuse(stop, f"ended, since it announces {phrase_count + accent_count:g} commands")
    phrases.sort(key=lambda phrase: phrase.onset)
    accents.sort(key=lambda accent: accent.onset)
    return CommandSet(base, tuple(phrases), tuple(accents))
