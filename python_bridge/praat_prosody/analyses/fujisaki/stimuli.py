"""A continuum of stimuli: the recording with the model's contour, in which one command changes in steps."""

import io
import itertools
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from numbers import Real
from pathlib import Path
from typing import Any

import numpy as np
import parselmouth
import soundfile

from ...arrays import BoolArray, FloatArray
from ...errors import OptionError, OutputError
from ...formats.atomic import write_atomically
from ...formats.pitch import Contour
from ...formats.tables import Cell, Table
from ...speech.loading import original_sound
from ...speech.psola import with_contour
from ...speech.recording import Recording
from ..contract import Outcome
from .editable import Commands, editable
from .options import StimulusOptions
from .tables import STIMULI

VARIABLES = {"accent": ("amplitude", "shift", "onset", "offset"), "phrase": ("amplitude", "shift", "onset")}
MOST_STIMULI = 500
# Praat's overlap-add takes a longer period for no voice.
LOWEST_HZ, HIGHEST_HZ = 51.0, 1000.0
# A stimulus whose measured F0 is further than this from the contour that was asked for is named in a notice.
LARGEST_ERROR_ST = 1.0
# A command's peak is sought until this long after its end, and that of a phrase command this long after its onset.
_ACCENT_TAIL, _PHRASE_TAIL = 0.1, 1.0


@dataclass(frozen=True, eq=False, repr=False)
class Continuum:
    """`sounds` go with the rows of `table`. `name` starts the names of their files."""

    name: str
    sounds: list[parselmouth.Sound]
    table: Table
    notices: list[str]

    def save(self, folder: Path, *, overwrite: bool) -> Path:
        """Write 24-bit WAV files and their table, and give the table's path. Either all may be written, or none is."""
        paths = [folder / str(record["file"]) for record in self.table.records()]
        table = folder / f"{self.name}.csv"
        if not overwrite and (taken := next((path for path in (table, *paths) if path.exists()), None)):
            raise OutputError(f"{taken} exists, so nothing was written. Choose another folder, or give --overwrite.")
        for path, sound in zip(paths, self.sounds, strict=True):
            content = io.BytesIO()
            soundfile.write(content, sound.values[0], round(sound.sampling_frequency), "PCM_24", format="WAV")
            write_atomically(path, content.getvalue())
        write_atomically(table, self.table.csv())
        return table


def make_continuum(
    recording: Recording, commands: Commands, kind: str, index: int, values: Mapping[str, Iterable[float]]
) -> Continuum:
    """Resynthesise the recording once for each step of a change to one command.

    `kind` is "accent" or "phrase", and the first command has the `index` 0. `values` are those of one or more
    `VARIABLES`, as amplitudes or seconds; several are crossed.
    """
    steps = _steps(kind, values)
    speech = recording.selected
    original = original_sound(recording)
    changes = [_changed(commands, kind, index, step) for step in steps]
    stem = re.sub(r"[^\w.-]+", "_", Path(recording.name).name)
    name = f"{stem}-{kind}{index + 1}-{'-'.join(values)}"
    digits = max(len(str(len(steps))), 2)
    sounds, rows = [], []
    for number, (model, settings) in enumerate(changes, 1):
        contour = Contour(speech.times, model.f0(speech.times))
        _check_range(contour.hertz[speech.voiced], number)
        sounds.append(with_contour(original, contour, speech.pitch_floor, speech.pitch_ceiling))
        end = settings["offset"] + _ACCENT_TAIL if kind == "accent" else settings["onset"] + _PHRASE_TAIL
        measured = _measured(sounds[-1], contour, speech.weights > 0.5, settings["onset"], end)
        file = f"{name}-{number:0{digits}}.wav"
        rows.append([file, number, f"{kind} {index + 1}", *map(settings.get, VARIABLES["accent"]), *measured])
    table = Table(STIMULI.names, rows)
    return Continuum(name, sounds, table, [*_prevent_clipping(sounds), *_doubts(table)])


def save_stimuli(recording: Recording, outcome: Outcome, options: StimulusOptions) -> tuple[Table, list[str]]:
    """Make and write a continuum for the menu command, which counts commands from 1 and takes equal steps.

    Returns its table, and the lines to show to the user.
    """
    if options.folder is None:
        raise OptionError("Choose a folder for the stimuli.")
    commands = editable(outcome.found)
    index = checked_index(commands, options.command, options.number, 1, name=recording.name)
    values = {options.vary: np.linspace(options.first, options.last, options.steps).round(9)}
    continuum = make_continuum(recording, commands, options.command, index, values)
    path = continuum.save(options.folder, overwrite=options.overwrite)
    return continuum.table, [f"Wrote {len(continuum.sounds)} stimuli and their table, {path}.", *continuum.notices]


def checked_index(commands: Commands, kind: str, number: Any, first: int, *, name: str = "") -> int:
    """The index of a command whose `number` counts from `first`. `name` is that of the recording, for the error."""
    onsets = [a.onset for a in commands.accents] if kind == "accent" else [p.onset for p in commands.phrases]
    if isinstance(number, int | np.integer) and first <= number < len(onsets) + first:
        return int(number) - first
    where = f' in "{name}"' if name else ""
    if not onsets:
        raise OptionError(
            f"There is no {kind} command{where} to vary. "
            f'Add one to the tier "fujisaki-{kind}", or choose another kind of command or time range.'
        )
    listing = ", ".join(f"{n} at {onset:.2f} s" for n, onset in enumerate(onsets[:30], first))
    raise OptionError(f"There is no {kind} command {number!r}{where}. Choose one of these: {listing}.")


def _steps(kind: str, values: Mapping[str, Iterable[float]]) -> list[dict[str, float]]:
    """Every combination of the values, once they are checked."""
    known = VARIABLES[kind]
    if not values or set(values) - set(known):
        raise OptionError(f"Say what to vary. For the {kind} command, give values for one of {', '.join(known)}.")
    lists = {name: list(numbers) if isinstance(numbers, Iterable) else [numbers] for name, numbers in values.items()}
    for name, numbers in lists.items():
        if not numbers or not all(isinstance(value, Real) and np.isfinite(float(value)) for value in numbers):
            raise OptionError(f"The values of {name} cannot be {values[name]!r}. Give a list of numbers.")
    if (count := np.prod([len(numbers) for numbers in lists.values()])) > MOST_STIMULI:
        raise OptionError(f"That would be {count} stimuli. Ask for at most {MOST_STIMULI} at a time.")
    return [dict(zip(lists, map(float, step), strict=True)) for step in itertools.product(*lists.values())]


def _changed(commands: Commands, kind: str, index: int, step: dict[str, float]) -> tuple[Commands, dict[str, float]]:
    """The model of one step, and all values of its command. A shift is added to the onset and the offset."""
    shift = step.get("shift", 0.0)
    if kind == "phrase":
        phrase = commands.phrases[index]
        onset, amplitude = step.get("onset", phrase.onset) + shift, step.get("amplitude", phrase.magnitude)
        model = commands.with_phrase(index, onset=onset, magnitude=amplitude)
        return model, {"amplitude": amplitude, "shift": shift, "onset": onset}
    accent = commands.accents[index]
    onset, offset = step.get("onset", accent.onset) + shift, step.get("offset", accent.offset) + shift
    if offset <= onset:
        raise OptionError(
            f"The accent command would run from {onset:.3f} to {offset:.3f} s. Keep its onset before its offset."
        )
    settings = {"amplitude": step.get("amplitude", accent.amplitude), "onset": onset, "offset": offset}
    return commands.with_accent(index, **settings), settings | {"shift": shift}


def _check_range(hertz: FloatArray, step: int) -> None:
    if hertz.min() < LOWEST_HZ or hertz.max() > HIGHEST_HZ:
        raise OptionError(
            f"In step {step}, F0 would run from {hertz.min():.0f} to {hertz.max():.0f} Hz, but overlap-add works from "
            f"{LOWEST_HZ:.0f} to {HIGHEST_HZ:.0f} Hz. Choose less extreme values; an amplitude of 0.7 is an octave."
        )


def _measured(sound: parselmouth.Sound, asked: Contour, has_voice: BoolArray, start: float, end: float) -> list[Cell]:
    """The time and F0 of the command's voiced peak, F0 there as Praat's tracker finds it, and the error around it."""
    near = has_voice & (asked.times >= start) & (asked.times <= end)
    if not near.any():
        return [None] * 4
    floor, ceiling = 0.7 * asked.hertz[has_voice].min(), 1.4 * asked.hertz[has_voice].max()
    pitch = sound.to_pitch(0.005, max(floor, 3.1 / sound.duration), ceiling)
    times, hertz = asked.times[near], asked.hertz[near]
    found = np.array([pitch.get_value_at_time(time) for time in times])
    peak = int(np.argmax(hertz))
    errors = 12 * np.log2(found / hertz)[np.isfinite(found)]
    measured_peak = float(found[peak]) if np.isfinite(found[peak]) else None
    error = float(np.sqrt(np.mean(errors**2))) if len(errors) else None
    return [float(times[peak]), float(hertz[peak]), measured_peak, error]


def _prevent_clipping(sounds: list[parselmouth.Sound]) -> list[str]:
    """Scale the sounds in place if one would clip, and give a notice of it.

    All get the same gain, so that loudness does not come to differ between steps.
    """
    peak = max(float(np.abs(sound.values).max()) for sound in sounds) / 0.99
    if peak > 1:
        for sound in sounds:
            sound.values /= peak
        return [f"All stimuli were made {20 * np.log10(peak):.1f} dB softer, so that none is clipped."]
    return []


def _doubts(table: Table) -> list[str]:
    """Notices about the steps whose command lies in no voiced speech, or whose F0 came out wrong."""
    errors: dict[str, Any] = {str(row["step"]): row["error_st"] for row in table.records()}
    doubts = []
    if silent := [step for step, error in errors.items() if error is None]:
        doubts.append(f"In step {', '.join(silent)} the command falls where there is no voice, so it may not be heard.")
    if poor := [step for step, error in errors.items() if error and error > LARGEST_ERROR_ST]:
        doubts.append(
            f"In step {', '.join(poor)} the measured F0 is over {LARGEST_ERROR_ST:g} semitone from what was asked for. "
            "Listen to it; creak or a wrong pitch range can cause this."
        )
    return doubts
