"""All that Praat needs to go through a results folder by itself: the order of the trials, and the files of each."""

import contextlib
import glob
import json
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

import parselmouth
import soundfile
from parselmouth.praat import call

from ..corrections.doubts import rank_of
from ..corrections.recorded_grid import RecordedGrid
from ..errors import ProsodyError
from ..formats.atomic import write_atomically
from ..formats.corpus import RECORDS_FOLDER
from ..formats.pitch import CORRECTED_PITCH_SUFFIX
from ..formats.reviews import UNCHECKED, Reviews
from ..formats.tables import Cell, Table
from ..formats.text import read_text
from ..formats.tiers import Grid
from ..pipeline.measuring import load_recording, one_thread
from ..pipeline.voices import choose_voices
from ..speech.candidates import editable_pitch
from ..speech.loading import open_sound, place_sound, read_labelling
from .job import Job
from .records import TEXTGRID_KEY, Record, checksum, record_path
from .rereading import job_of, reading_options
from .sections import run_summary
from .workers import Failure, run_each

# Praat writes the name of the open trial here, to go on from.
PLACE_FILE = Path(RECORDS_FOLDER, "review-place.txt")
_PRAAT_READS = (".wav", ".flac", ".aiff", ".aif", ".aifc", ".nist", ".au")
# A sound of more seconds than this is opened as a LongSound.
_LONG = 120.0
# A doubt about the whole recording counts as much as this many very doubtful labels.
_RECORDING_DOUBT = 5.0


class ReviewedTrial(NamedTuple):
    """One recording, as the review opens it. `pitches` has for each voice our F0, and where a mended one is saved."""

    name: str
    sound: Path
    start: float  # of the sound, on the TextGrid's time axis
    is_long: bool
    textgrid: Path
    pitches: list[tuple[Path, Path]]
    doubt: str  # the first about the whole recording
    doubtfulness: float


class ReviewPlan(NamedTuple):
    """A row for each trial in turn, the row to begin at, counted from 1, and the recordings that cannot be opened."""

    table: Table
    first: int
    problems: list[str]


def plan_review(folder: Path, names: Sequence[str], *, is_by_doubt: bool, jobs: int | None = None) -> ReviewPlan:
    """Prepare these recordings of a results folder. In the order of doubt, those that were reviewed come first."""
    prepared = dict(run_each(_prepared, [(folder, name) for name in names], jobs=jobs))
    results, reviews = [prepared[index] for index in range(len(names))], Reviews(folder)
    trials = [trial for trial in results if not isinstance(trial, Failure)]
    problems = [f"{name}: {one.message}" for name, one in zip(names, results, strict=True) if isinstance(one, Failure)]
    if is_by_doubt:
        trials.sort(key=lambda trial: (reviews[trial.name].state == UNCHECKED, -trial.doubtfulness))
    place = read_text(folder / PLACE_FILE).strip() if (folder / PLACE_FILE).is_file() else ""
    at_place = (row for row, trial in enumerate(trials, 1) if trial.name == place)
    unchecked = (row for row, trial in enumerate(trials, 1) if reviews[trial.name].state == UNCHECKED)
    return ReviewPlan(_table(trials, reviews), next(at_place, 0) or next(unchecked, 1), problems)


def _table(trials: Sequence[ReviewedTrial], reviews: Reviews) -> Table:
    """The plan as plugin_prosody/procedures/review.praat reads it."""
    most = max((len(trial.pitches) for trial in trials), default=0)
    columns = ["name", "review", "sound", "start", "long", "textgrid", "doubt", "voices"]
    columns += [f"{kind}{number}" for number in range(1, most + 1) for kind in ("pitch", "mended")]
    rows = []
    for trial in trials:
        row: list[Cell] = [trial.name, reviews[trial.name].state, str(trial.sound), trial.start, int(trial.is_long)]
        row += [str(trial.textgrid), trial.doubt, len(trial.pitches), *(str(p) for pair in trial.pitches for p in pair)]
        rows.append(row + [None] * (len(columns) - len(row)))
    return Table(tuple(columns), rows)


def _prepared(task: tuple[Path, str]) -> ReviewedTrial:
    """Write the files that Praat will open for a recording, unless an earlier review has."""
    folder, name = task
    record = Record.load(record_path(folder, name))
    if "sound" not in record.paths:
        raise ProsodyError(
            "Its results are of an early release, which did not note where the sound is. Analyse the folder again, "
            "with Skip finished recordings or --resume --tables: your corrections stay."
        )
    job, voices = job_of(folder, name, record), {section.infix: section for section in record.sections}
    source, options = job.item.source, reading_options(record.sections[-1])
    labelling = read_labelling(source, options)
    recorded_grid = RecordedGrid.of(labelling.grid or Grid(0.0, 0.0), labelling.name)
    pitches = []
    for infix, section in voices.items():
        state = checksum(json.dumps([section.settings, section.inputs, section.options]).encode())[:12]
        ours = job.record_path.with_suffix(f"{infix}.{state}.f0")
        if not (ours.exists() or infix in job.corrected_pitch):
            choices = choose_voices(source, reading_options(section), recorded_grid, labelling.name)
            with one_thread():
                choice = next((choice for choice in choices if choice.name == section.whose.name), choices[0])
                recording = load_recording(source, choice, labelling)
            for earlier in ours.parent.glob(glob.escape(job.record_path.stem + infix) + f".{'[0-9a-f]' * 12}.f0"):
                earlier.unlink()
            write_atomically(ours, editable_pitch(recording.speech, recording.sound))
        pitches.append((ours, folder / (name + infix + CORRECTED_PITCH_SUFFIX)))
    sound, _, _ = place_sound(source, options, labelling, [])
    doubts = run_summary(record, None)["doubts"]
    ranks = [rank_of(mark) for mark in (*recorded_grid.remarks, *(m for t in recorded_grid.tiers for m in t.doubts))]
    doubtfulness = _RECORDING_DOUBT * len(doubts) + sum(1 - rank / 10 for rank in ranks if rank)
    is_long = sound.duration > _LONG and sound.start == 0
    for_praat = _sound_for_praat(job, is_long)
    return ReviewedTrial(
        name, for_praat, sound.start, is_long, job.path_of(TEXTGRID_KEY), pitches, "".join(doubts[:1]), doubtfulness
    )


def _sound_for_praat(job: Job, is_long: bool) -> Path:
    """The recording itself if Praat reads it as we do, and else a copy as WAV."""
    path: Path = job.item.source.sound
    if path.suffix.lower() in _PRAAT_READS:
        with contextlib.suppress(parselmouth.PraatError):
            call("Open long sound file", str(path)) if is_long else parselmouth.Sound(str(path))
            return path
    copy = job.record_path.with_suffix(".wav")
    with (
        open_sound(job.item.source) as audio,
        soundfile.SoundFile(copy, "w", round(audio.rate), audio.channels) as file,
    ):
        for block in audio.blocks(0, audio.length):
            file.write(block.clip(-1, 1))
    return copy
