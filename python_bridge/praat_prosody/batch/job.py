"""One recording of a batch: what it reads, and where its results go."""

import json
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from ..analyses.registry import ANALYSES, analysis_of
from ..annotations.tier_finder import Annotation
from ..corrections.recorded_grid import RecordedGrid
from ..corrections.results_folder import tier_checksum
from ..formats.corpus import REPORT_FOLDER
from ..formats.pitch import CORRECTED_PITCH_SUFFIX, PITCH_SUFFIXES
from ..formats.tiers import Grid
from ..option_fields import fields_of
from ..options import Options
from ..prepare.options import AlignmentOptions
from ..prepare.steps import STEPS
from ..speech.loading import UNIT_KINDS
from ..version import VERSION
from .corpus import Item
from .elan_copy import ELAN_ROLE, elan_file_of
from .options import CorpusOptions, OutputOptions
from .records import TEXTGRID_KEY, checksum, record_path

REPORT_KEY = "report:"
PITCH = "pitch"  # the option, and the role of its file among the inputs
INPUT_TIERS = "input tiers"
EXPORTS = ("pitch_tiers", "f0_ascii", "plot", "plot_format", "report", "eaf")


@dataclass(frozen=True, eq=False, repr=False)
class Job:
    """One recording with its options and the results folder.

    Its outputs are known by keys: a suffix such as ".PAC", or "report:" and a suffix for the report's files. Where a
    recording has several speakers, a speaker's infix stands before the suffix: ".Anna.PAC".
    """

    item: Item
    options: Options
    output: OutputOptions
    folder: Path
    model_checksums: dict[str, str]
    # From a first pass over the corpus, for each voice of a dialogue by its name, or for the only one under "".
    changes: dict[str, dict[str, Any]] = field(default_factory=dict)
    doubts: dict[str, str] = field(default_factory=dict)
    # If `options` have the speaker's pitch floor and ceiling: those two options as the user gave them.
    given_range: dict[str, float | None] = field(default_factory=dict)
    is_rejected: bool = False  # so it does not count for its speaker or for the corpus
    # The folder's Pitch files of this recording and the names of its voices, both by infix.
    corrected_pitch: dict[str, Path] = field(default_factory=dict)
    voice_names: dict[str, str] = field(default_factory=dict)
    # By role, the checksums of the models that a first pass made from the corpus. They change with every trial.
    corpus_models: dict[str, str] = field(default_factory=dict)

    @property
    def voice_changes(self) -> dict[str, dict[str, Any]]:
        """The `changes`, and in a dialogue each voice's corrected F0."""
        changes = dict(self.changes)
        for infix, path in self.corrected_pitch.items() if self.options.all_speakers else ():
            name = self.voice_names.get(infix, "")
            changes[name] = changes.get(name, {}) | {PITCH: path}
        return changes

    @property
    def learned_options(self) -> set[str]:
        """The options that a first pass sets from all recordings of the speaker."""
        poolings = [pooling for analysis in ANALYSES.values() for pooling in analysis.corpus.poolings]
        pooled = (name for pooling in poolings if getattr(self.output, pooling.switch) for name in pooling.sets)
        return {*pooled, *self.given_range}

    @property
    def exports(self) -> dict[str, Any]:
        """The options that ask for further files of each recording."""
        return {name: getattr(self.output, name) for name in EXPORTS}

    @property
    def record_path(self) -> Path:
        """The file of this recording's `Record`."""
        return record_path(self.folder, self.item.name)

    @property
    def keeps_corrections(self) -> bool:
        """Whether a corrected tier in the results folder stays if its analysis gives the same result again."""
        return self.output.resume and not self.output.overwrite

    def path_of(self, key: str) -> Path:
        """Where the output with this key goes."""
        if key.startswith(REPORT_KEY):
            return self.folder / REPORT_FOLDER / "files" / (self.item.name + key.removeprefix(REPORT_KEY))
        if not self.output.in_place:
            return self.folder / (self.item.name + key)
        textgrid, sound = self.item.source.textgrid, self.item.source.sound
        if textgrid and key == TEXTGRID_KEY:
            return self.item.textgrid_in_place
        return (textgrid or sound).with_name(Path(self.item.name).name + key)

    def input_paths(self) -> dict[str, Path]:
        """The files that are read for this recording alone, by role: "sound", "textgrid", "pitch" and so on."""
        source = self.item.source
        paths = {"sound": source.sound, "textgrid": source.textgrid, **self.pitch_paths()}
        if self.output.eaf:
            paths[ELAN_ROLE] = elan_file_of(source, self.options)
        for name, declared in fields_of(Options).items():
            if declared.suffixes and name != PITCH and (given := getattr(self.options, name)):
                paths[name] = source.file_from(given, declared.suffixes, declared.flag, self.options.speaker)
        for step in STEPS:
            if step.is_wanted(self.options) or (step.options is AlignmentOptions and self.options.punctuation):
                paths = {suffix[1:]: source.beside(suffix) for suffix in step.suffixes} | paths
        return {role: path for role, path in paths.items() if path}

    def pitch_paths(self) -> dict[str, Path]:
        """The user's pitch tracks of this recording, by role. Those in the results folder go before --pitch."""
        corrected = {pitch_role(infix): path for infix, path in self.corrected_pitch.items()}
        return corrected if self.options.pitch in corrected.values() else self._given_pitch_paths() | corrected

    def _given_pitch_paths(self) -> dict[str, Path]:
        """Those of --pitch. A folder may have none, or one for each speaker."""
        source, given = self.item.source, self.options.pitch
        if given is None or not given.is_dir():
            return {PITCH: given} if given else {}
        path = source.file_in(given, PITCH_SUFFIXES, self.options.speaker)
        of_speakers = source.speaker_files_in(given, PITCH_SUFFIXES) if self.options.all_speakers else []
        return ({PITCH: path} if path else {}) | {
            PITCH + file.name.removeprefix(Path(file.stem).stem): file for file in of_speakers
        }

    def input_checksums(self) -> dict[str, str]:
        """The checksum of each of the `input_paths`."""
        return {role: checksum(path) for role, path in self.input_paths().items()}

    @property
    def options_but_pitch(self) -> Options:
        """A pitch track of the user's is an input file of one recording, and no setting of the run."""
        return self.options.with_changes(pitch=None) if self.options.pitch else self.options

    def settings(self) -> str:
        """A checksum of all that decides the results, but for the input files. Files count by content, not by name."""
        options = {name: value for name, value in vars(self.options_but_pitch).items() if not isinstance(value, Path)}
        models = self.model_checksums | self.corpus_models
        deciding = [VERSION, options, list(self.exports.values()), models, self.item.speaker]
        return checksum(json.dumps([*deciding, self.changes] if self.changes else deciding).encode())


def tells_speakers(corpus: CorpusOptions, jobs: Sequence[Job]) -> bool:
    """Whether the user has said whose each recording is, by a rule or by a column of the conditions."""
    return bool(corpus.speaker_from) or any(job.item.conditions and job.item.conditions.speaker for job in jobs)


def pitch_role(infix: str) -> str:
    """The role among a run's inputs of the corrected F0 of the voice with this infix."""
    return PITCH + (infix and infix + CORRECTED_PITCH_SUFFIX)


def input_tiers_checksum(grid: Grid | None, options: Options, used: Collection[str] = ()) -> str:
    """A checksum of the tiers that a run has `used` or could use. Results, and the user's other tiers, do not count.

    With --in-place, runs and corrections change the input file, so only this tells whether the input has changed.
    """
    if grid is None:
        return checksum(b"")
    annotation = Annotation(grid, "", options.speaker)
    kinds = [*UNIT_KINDS.values(), *(kind for name in options.analyses for kind in ANALYSES[name].inputs.further_tiers)]
    chosen = {*used, *(value for name, value in vars(options).items() if name.endswith("_tier"))}
    # A result tier that the user has renamed may serve as input, as corrected automatic tones do under "tones".
    recorded = RecordedGrid.of(grid, "The TextGrid").tiers
    tiers = [tier.tier for tier in recorded if tier.is_renamed or not analysis_of(tier)]
    read = [tier for tier in tiers if tier.name in chosen or any(annotation.could_use(kind, tier) for kind in kinds)]
    return checksum("".join(map(tier_checksum, read)).encode())
