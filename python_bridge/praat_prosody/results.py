"""What the functions of the Python API give back."""

import os
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
import parselmouth

from .analyses.fujisaki.editable import Commands, editable
from .analyses.fujisaki.model import CommandSet
from .analyses.registry import ANALYSES
from .arrays import FloatArray
from .batch.run import Batch
from .batch.summary import corpus_tables
from .errors import OptionError, OutputError
from .formats.atomic import write_atomically
from .formats.pitch import Contour, pitch_of
from .formats.tables import shown_tables
from .formats.textgrid.files import to_parselmouth, write_textgrid
from .formats.tiers import Segment
from .option_fields import changed_options
from .pipeline import AnalysedRecording, AnalysedSpeakers
from .review.methods_text import methods_of, voice_summaries
from .speech.loading import original_sound
from .speech.psola import with_contour

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from .analyses.fujisaki.stimuli import Continuum
    from .pipeline.alignment import AlignedRecording

Rows = list[dict[str, Any]]


class F0(NamedTuple):
    """Measured F0, every 10 ms: `times` in seconds, and `hertz`, which is NaN where there is no voice."""

    times: FloatArray
    hertz: FloatArray


class Result:
    """What `analyse` found. Its attributes are:

    - `textgrid`: a `parselmouth.TextGrid` with your tiers unchanged, then the new ones.
    - `tables`: each table of the analyses by its name, as a list of dicts, one per row.
    - `measures`: the recording's row of recordings.csv, such as the pitch range and the Fujisaki fit's RMSE.
    - `methods`, `tiers_used`: the method of each analysis, and the name of the tier of each kind.
    - `methods_paragraph`: the same in words for a paper, with its references.
    - `notices`: what was left out or assumed, and reasons for doubt.
    - `speakers`: for a dialogue, a `Result` for each speaker by name. All that is one speaker's is only there.
    """

    def __init__(self, analysed: AnalysedSpeakers, textgrid: parselmouth.TextGrid | None = None) -> None:
        self._analysed = analysed
        self.textgrid: parselmouth.TextGrid = to_parselmouth(analysed.grid) if textgrid is None else textgrid
        self.tables: dict[str, Rows] = {name: table.records() for name, table in analysed.tables.items()}
        self.methods = {name: how for voice in analysed.voices for name, how in voice.methods.items()}
        self.notices = analysed.notices

    @cached_property
    def speakers(self) -> "dict[str, Result]":
        voices = self._analysed.voices if self._analysed.is_dialogue else ()
        return {voice.name: Result(replace(self._analysed, voices=(voice,)), self.textgrid) for voice in voices}

    @cached_property
    def measures(self) -> dict[str, Any]:
        return self._analysis.measures

    @cached_property
    def tiers_used(self) -> dict[str, str]:
        return dict(self._analysis.recording.annotation.used)

    @cached_property
    def methods_paragraph(self) -> str:
        return methods_of(voice_summaries(self._analysed), changed_options(self._analysed.options)).text()

    @property
    def _analysis(self) -> AnalysedRecording:
        """The analysis of the only speaker. In a dialogue, the error says how to ask for one."""
        first, *others = self._analysed.voices
        if others:
            raise OptionError(
                f"This result has the speakers {', '.join(self.speakers)}, and each has their own. Ask "
                f'one of them, as in result.speakers["{first.name}"].'
            )
        return first

    @property
    def f0(self) -> F0:
        """The F0 that the analyses used, as two arrays: `times, hertz = result.f0`."""
        speech = self._analysis.recording.selected
        return F0(speech.times.copy(), np.where(speech.voiced, speech.f0, np.nan))

    @property
    def voicing(self) -> list[str]:
        """For each frame of `f0`: "voiced", "unvoiced", "creak", or "disputed" where the trackers disagree."""
        speech = self._analysis.recording.selected
        kinds = np.select([speech.creak, speech.disputed, speech.voiced], ["creak", "disputed", "voiced"], "unvoiced")
        return kinds.tolist()

    @property
    def commands(self) -> Commands | None:
        """The Fujisaki model, or None if none was fitted."""
        found = (outcome.found for outcome in self._analysis.outcomes.values())
        return next((editable(model) for model in found if isinstance(model, CommandSet)), None)

    def to_tgt(self) -> Any:
        """The TextGrid as a `tgt.TextGrid`. tgt strips the labels' white space and leaves out empty intervals."""
        return self.textgrid.to_tgt()

    def pitch_tier(self, name: str) -> parselmouth.Data:
        """A contour: fujisaki, phrase-component, accent-component, filtered, close-copy or standardised."""
        sound = self._analysis.recording.sound
        return self._contour(name).pitch_tier(name, sound.start, sound.end)

    def plot(
        self,
        views: str | Sequence[str] | None = None,
        *,
        start_time: float | None = None,
        end_time: float | None = None,
    ) -> "Figure":
        """A Matplotlib figure of the contours and tiers; by default of every view, and of at most a minute.

        The views are "fujisaki", "phrasing", "ipo", "prominence", "tones" and "measures". Save the figure with its
        `savefig`.
        """
        from .review.figure import LONGEST_PICTURE, draw, figure_style
        from .review.panels import VIEWS, views_of

        known, span = views_of(self._analysis), self._analysis.recording.span
        if isinstance(views, str):
            views = [views]
        chosen = VIEWS if views is None else list(views)
        if views is not None and (unknown := [view for view in chosen if view not in known]):
            raise OptionError(f'This result has no view "{unknown[0]}". Its views are: {", ".join(known) or "none"}.')
        start = span.start if start_time is None else max(start_time, span.start)
        end = min(span.end, start + LONGEST_PICTURE if end_time is None else end_time)
        if end <= start:
            raise OptionError(f"This result runs from {span.start:g} to {span.end:g} s. Choose a time range inside it.")
        with figure_style():
            return draw(self._analysis, Segment(start, end), chosen)

    def resynthesise(self, contour: "str | Commands | parselmouth.Data" = "fujisaki") -> parselmouth.Sound:
        """The analysed channel and time range with another F0, by overlap-add, at the sound's own rate and level.

        `contour` is a name as for `pitch_tier`, or `Commands`, or a PitchTier or Pitch. A sound file is read again.
        """
        recording, speech = self._analysis.recording, self._analysis.recording.selected
        if isinstance(contour, str):
            melody = self._contour(contour)
        elif isinstance(contour, Commands):
            melody = Contour(speech.times, contour.f0(speech.times))
        elif isinstance(contour, parselmouth.Data):
            pitch = pitch_of(contour)
            melody = Contour(pitch.times[pitch.f0 > 0], pitch.f0[pitch.f0 > 0])
        else:
            raise OptionError(f"The contour is a {type(contour).__name__}. Give a name, Commands or a PitchTier.")
        if len(melody.times) == 0:
            raise OptionError("The contour has no points. Give one that has.")
        return with_contour(original_sound(recording), melody, speech.pitch_floor, speech.pitch_ceiling)

    def stimuli(
        self,
        *,
        accent: int | None = None,
        phrase: int | None = None,
        amplitude: Iterable[float] | None = None,
        shift: Iterable[float] | None = None,
        onset: Iterable[float] | None = None,
        offset: Iterable[float] | None = None,
        commands: Commands | None = None,
    ) -> "Stimuli":
        """A continuum: the sound with the Fujisaki model's contour, in which one command takes each of the values.

        Name the `accent` or `phrase` command by its index, from 0. `shift` moves the whole command by so many seconds.
        Several lists of values are crossed. `commands` stand in for this result's own.

        >>> result.stimuli(accent=1, amplitude=[0.0, 0.2, 0.4]).save("stimuli")
        """
        from .analyses.fujisaki.stimuli import checked_index, make_continuum

        if (commands := commands or self.commands) is None:
            raise OptionError('This result has no Fujisaki commands to vary. Include "fujisaki" in only.')
        if (accent is None) == (phrase is None):
            raise OptionError("Name one command to vary: give either accent or phrase its index, counted from 0.")
        kind = "phrase" if accent is None else "accent"
        index = checked_index(commands, kind, phrase if accent is None else accent, 0)
        given = {"amplitude": amplitude, "shift": shift, "onset": onset, "offset": offset}
        values = {name: steps for name, steps in given.items() if steps is not None}
        return Stimuli(make_continuum(self._analysis.recording, commands, kind, index, values))

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the TextGrid; or the Fujisaki commands, if `path` ends in .PAC."""
        path = Path(path).expanduser()
        makers = {
            suffix.lower(): (suffix, name)
            for name, analysis in ANALYSES.items()
            for suffix in analysis.corpus.file_suffixes
        }
        if path.suffix.lower() not in makers:
            write_textgrid(self._analysed.grid, path)
            return
        suffix, name = makers[path.suffix.lower()]
        if suffix not in self._analysis.files:
            raise OutputError(
                f'{path} was not written, because there is no {name.title()} fit. Include "{name}" in only.'
            )
        write_atomically(path, self._analysis.files[suffix])

    def _contour(self, name: str) -> Contour:
        if name not in self._analysis.contour_names:
            known = ", ".join(self._analysis.contour_names) or "none"
            raise OptionError(f'This result has no contour "{name}". Its contours are: {known}.')
        return self._analysis.contour(name)


class Stimuli:
    """What `Result.stimuli` made. Its attributes are:

    - `sounds`: a `parselmouth.Sound` for each step.
    - `table`: a dict for each step, with its file's name, the command's values, and the F0 that was measured in it.
    - `notices`: steps that deserve a listen, and any change of level.
    """

    def __init__(self, continuum: "Continuum") -> None:
        self._continuum = continuum
        self.sounds: list[parselmouth.Sound] = continuum.sounds
        self.table: Rows = continuum.table.records()
        self.notices: list[str] = continuum.notices

    def save(self, folder: str | os.PathLike[str], *, overwrite: bool = False) -> Path:
        """Write the sounds as WAV files and the table as CSV, and give the table's path."""
        return self._continuum.save(Path(folder).expanduser(), overwrite=overwrite)


class Alignment:
    """What `align` found. Its attributes are:

    - `textgrid`: a `parselmouth.TextGrid` with your tiers unchanged, then the new ones. `analyse` takes it.
    - `words`: a dict for each word, with its speaker, word, start, end, confidence, phones and written form.
    - `problems`: a dict for each place where text and speech disagree, with its speaker, problem, start, end and text.
    - `language`: the name of the language that the text was read in.
    - `notices`: where the text came from, what was assumed, and the problems in words.
    """

    def __init__(self, aligned: "AlignedRecording") -> None:
        self._grid = aligned.grid
        self.textgrid: parselmouth.TextGrid = to_parselmouth(aligned.grid)
        words, problems = (table.records() for table in aligned.tables.values())
        self.words: Rows = words
        self.problems: Rows = problems
        self.language: str = aligned.language.name
        self.notices: list[str] = [aligned.description, *aligned.notices]

    def to_tgt(self) -> Any:
        """The TextGrid as a `tgt.TextGrid`. tgt strips the labels' white space and leaves out empty intervals."""
        return self.textgrid.to_tgt()

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the TextGrid."""
        write_textgrid(self._grid, Path(path).expanduser())


class CorpusResult:
    """What `analyse_corpus` did. A recording's name is its path below the input folder, with no suffix.

    - `folder`: where the results are.
    - `recordings`: the names of those that have results.
    - `failures`: the cause for each of the others.
    - `passed_over`: the reason for each file that was not analysed, such as x.mp4 beside x.wav.
    - `notices`: for each recording, what was left out or assumed, and reasons for doubt.
    - `methods_paragraph`: what was used, in words for a paper, as in praat-prosody-methods.txt.
    - `tables`: this run's rows of the corpus tables, by the names of their CSV files, whether or not those were
      written. The files also hold what earlier runs put into the folder.
    """

    def __init__(self, folder: Path, batch: Batch) -> None:
        self.folder = folder
        self.recordings: list[str] = list(batch.summaries)
        self.failures: dict[str, str] = batch.failures
        self.passed_over: dict[str, str] = batch.passed_over
        self.notices: dict[str, list[str]] = {
            name: [*summary["notices"], *batch.notices] for name, summary in batch.summaries.items()
        }
        self.methods_paragraph: str = batch.methods_paragraph
        self._tables = shown_tables(corpus_tables(folder, batch.settings))

    @cached_property
    def tables(self) -> dict[str, Rows]:
        return {name: table.records() for name, table in self._tables.items()}


@dataclass(frozen=True)
class TrainingResult:
    """What `train` learned. The object stands for its model file: `analyse(..., breaks_model=trained)`.

    - `path`, `method`: the model file, and its method.
    - `examples`: how many there were of each label.
    - `figures`: the cross-validated figures of the model and of each baseline, by name; empty without folds.
    - `confusion`: the model's confusion matrix, a dict per reference label.
    - `notices`: how the labels were read, and warnings.
    """

    path: Path
    method: str
    examples: dict[str, int]
    figures: dict[str, dict[str, float | None]]
    confusion: Rows
    notices: list[str]

    def __fspath__(self) -> str:
        return os.fspath(self.path)


@dataclass(frozen=True)
class EvaluationResult:
    """What `evaluate` measured.

    - `task`, `files`: what was compared, and in how many files.
    - `figures`: each measure by name; None where there was nothing to measure.
    - `confusion`: the confusion matrix, a dict per reference label; empty if the task has no labels.
    - `notices`: how the labels were read.
    """

    task: str
    files: int
    figures: dict[str, float | None]
    confusion: Rows
    notices: list[str]
