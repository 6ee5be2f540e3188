"""One recording of a batch: deciding whether it is done, analysing it, and writing its files safely."""

import json
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ..errors import OutputError
from ..formats.atomic import write_atomically
from ..formats.corpus import RECORDS_FOLDER, REPORT_FOLDER
from ..formats.pitch import PITCH_SUFFIXES, f0_ascii_text
from ..formats.textgrid import textgrid_bytes
from ..options import Options
from ..pipeline import Analysis, run_analyses
from ..version import VERSION
from .corpus import Item
from .options import OutputOptions
from .records import Record, checksum

# Users correct these by hand.
_EDITABLE = (".textgrid", ".pac", ".pitchtier", ".f0_ascii")
_REPORT = "report:"


@dataclass(frozen=True)
class Job:
    """Outputs are known by keys: a suffix such as ".PAC", or "report:" and a suffix for the report's files."""

    item: Item
    options: Options
    output: OutputOptions
    folder: Path
    model_checksums: dict[str, str]

    @property
    def record_path(self) -> Path:
        return self.folder / RECORDS_FOLDER / f"{self.item.name}.json"

    def path_of(self, key: str) -> Path:
        if key.startswith(_REPORT):
            return self.folder / REPORT_FOLDER / "files" / (self.item.name + key.removeprefix(_REPORT))
        if not self.output.in_place:
            return self.folder / (self.item.name + key)
        textgrid, sound = self.item.source.textgrid, self.item.source.sound
        return (
            textgrid
            if textgrid and key == ".TextGrid"
            else (textgrid or sound).with_name(Path(self.item.name).name + key)
        )

    def input_paths(self) -> dict[str, Path]:
        source, options = self.item.source, self.options
        paths = {"sound": source.sound, "textgrid": source.textgrid}
        paths["pitch"] = options.pitch and source.file_from(options.pitch, PITCH_SUFFIXES, "--pitch")
        paths["pac"] = options.pac and source.file_from(options.pac, (".PAC",), "--pac")
        if options.japanese:
            paths |= {suffix[1:]: source.beside(suffix) for suffix in (".txt", ".lab")}
        return {role: path for role, path in paths.items() if path}

    def input_checksums(self) -> dict[str, str]:
        return {role: checksum(path) for role, path in self.input_paths().items()}

    def settings(self) -> str:
        """A checksum of all that decides the results, but for the input files. Files count by content, not by name."""
        options = {name: value for name, value in vars(self.options).items() if not isinstance(value, Path)}
        exports = [getattr(self.output, name) for name in ("pitch_tiers", "f0_ascii", "plot", "plot_format", "report")]
        return checksum(json.dumps([VERSION, options, exports, self.model_checksums, self.item.speaker]).encode())


def run_job(job: Job) -> dict[str, Any]:
    """The recording's summary; its "status" is "analysed" or "up to date"."""
    old = Record.load(job.record_path)
    if job.output.resume and old.settings == job.settings() and _is_current(job, old):
        return old.summary | {"status": "up to date"}
    analysis = run_analyses(job.item.source, job.options)
    files, inputs = _render(analysis, job), job.input_checksums()
    present = {key: checksum(job.path_of(key)) for key in {*files, *old.outputs}}
    outputs = {key: checksum(content) for key, content in files.items()}
    for key in files:
        _check_replaceable(job, key, present[key], (outputs[key], old.outputs.get(key), old.earlier.get(key)))
    recording = analysis.recording
    summary = {"speaker": job.item.speaker, "methods": analysis.methods, "tiers_used": recording.annotation.used}
    summary |= {"measures": analysis.measures, "notices": analysis.notices, "doubts": list(analysis.doubts)}
    summary |= {"files": {key: job.path_of(key).name for key in files}, "input_checksums": inputs}
    tables = {name: [table.columns, table.rows] for name, table in analysis.tables.items()}
    # Files of an earlier run that this one does not make again stay ours, but a stale fit must not pass for this one.
    stale = {key: value for key, value in old.outputs.items() if key not in files and present[key] == value}
    if ".PAC" in stale and "fujisaki" in analysis.outcomes and job.path_of(".PAC") not in job.input_paths().values():
        job.path_of(".PAC").unlink()
    earlier = {key: value for key, value in old.earlier.items() if key not in files} | stale
    Record(job.settings(), inputs, outputs, earlier | {k: present[k] for k in files}, summary, tables).save(
        job.record_path
    )
    # The TextGrid comes last, so a run cut short never changes an input without finishing.
    for key in sorted(files, key=".TextGrid".__eq__):
        write_atomically(job.path_of(key), files[key])
    Record(job.settings(), inputs, outputs, earlier, summary, tables).save(job.record_path)
    return summary | {"status": "analysed"}


def _is_current(job: Job, record: Record) -> bool:
    """A result that the user has corrected since still counts as done."""
    inputs = job.input_checksums()
    if job.output.in_place:
        inputs = {role: value for role, value in inputs.items() if role != "textgrid"}
        inputs |= {role: value for role, value in record.inputs.items() if role == "textgrid"}
    if record.inputs != inputs:
        return False
    for key, written in record.outputs.items():
        present = checksum(job.path_of(key))
        if present != written and present in ("", record.earlier.get(key)):
            return False
    return True


def _check_replaceable(job: Job, key: str, present: str, ours: tuple[str | None, ...]) -> None:
    path = job.path_of(key)
    if not path.exists():
        return
    if any(path.samefile(source) for source in job.input_paths().values()):
        if not job.output.in_place:
            raise OutputError(
                f"{path} is an input, and would be replaced. Choose another -o folder, or add --in-place."
            )
    elif key.lower().endswith(_EDITABLE) and present not in ours and not job.output.overwrite:
        raise OutputError(
            f"{path} exists and was edited or made elsewhere, so it was left alone. "
            "Choose another -o folder, or add --overwrite."
        )


def _render(analysis: Analysis, job: Job) -> dict[str, bytes]:
    recording, output = analysis.recording, job.output
    sound, texts = recording.sound, {}
    if pac := analysis.pac():
        texts[".PAC"] = pac
    if output.f0_ascii:
        texts[".f0_ascii"] = f0_ascii_text(recording.speech, sound.start, sound.end)
    for name in analysis.contour_names if output.pitch_tiers else ():
        texts[f".{name}.PitchTier"] = analysis.contour(name).pitch_tier_text(sound.start, sound.end)
    files = {key: text.encode(errors="replace") for key, text in texts.items()}
    files[".TextGrid"] = textgrid_bytes(analysis.grid, job.path_of(".TextGrid"))
    if output.plot:
        from ..review.figure import figure_bytes

        files[f".{output.plot_format}"] = figure_bytes(analysis, output.plot_format)
    if output.report:
        from ..review.media import report_files

        files |= {_REPORT + suffix: content for suffix, content in report_files(analysis).items()}
    return files


def fitted_base(job: Job) -> tuple[float, float] | None:
    """The recording's own Fb in Hz, and its weight: the seconds of voice that it rests on."""
    analysis = run_analyses(job.item.source, job.options)
    commands = analysis.outcomes["fujisaki"].commands
    return (commands.base_frequency, float(analysis.recording.speech.weights.sum())) if commands else None
