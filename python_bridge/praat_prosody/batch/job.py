"""One recording of a batch: what it reads, and where its results go."""

import json
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from ..formats.corpus import REPORT_FOLDER
from ..option_fields import fields_of
from ..options import Options
from ..prepare.steps import STEPS
from ..version import VERSION
from .corpus import Item
from .options import OutputOptions
from .records import TEXTGRID_KEY, checksum, record_path

REPORT_KEY = "report:"
EXPORTS = ("pitch_tiers", "f0_ascii", "plot", "plot_format", "report")


@dataclass(frozen=True, eq=False, repr=False)
class Job:
    """Outputs are known by keys: a suffix such as ".PAC", or "report:" and a suffix for the report's files.

    Where a recording has several speakers, a speaker's infix stands before the suffix: ".Anna.PAC".
    """

    item: Item
    options: Options
    output: OutputOptions
    folder: Path
    model_checksums: dict[str, str]
    # From a first pass over the corpus, for each voice of a dialogue by its name, or for the only one under "".
    changes: dict[str, dict[str, Any]] = field(default_factory=dict)
    doubts: dict[str, str] = field(default_factory=dict)

    @property
    def record_path(self) -> Path:
        return record_path(self.folder, self.item.name)

    def path_of(self, key: str) -> Path:
        if key.startswith(REPORT_KEY):
            return self.folder / REPORT_FOLDER / "files" / (self.item.name + key.removeprefix(REPORT_KEY))
        if not self.output.in_place:
            return self.folder / (self.item.name + key)
        textgrid, sound = self.item.source.textgrid, self.item.source.sound
        if textgrid and key == TEXTGRID_KEY:
            return textgrid
        return (textgrid or sound).with_name(Path(self.item.name).name + key)

    def input_paths(self) -> dict[str, Path]:
        source = self.item.source
        paths = {"sound": source.sound, "textgrid": source.textgrid}
        for name, declared in fields_of(Options).items():
            if declared.suffixes and (given := getattr(self.options, name)):
                paths[name] = source.file_from(given, declared.suffixes, declared.flag, self.options.speaker)
        for step in STEPS:
            if step.is_wanted(self.options):
                paths |= {suffix[1:]: source.beside(suffix) for suffix in step.suffixes}
        return {role: path for role, path in paths.items() if path}

    def input_checksums(self) -> dict[str, str]:
        return {role: checksum(path) for role, path in self.input_paths().items()}

    def settings(self) -> str:
        """A checksum of all that decides the results, but for the input files. Files count by content, not by name."""
        options = {name: value for name, value in vars(self.options).items() if not isinstance(value, Path)}
        exports = [getattr(self.output, name) for name in EXPORTS]
        deciding = [VERSION, options, exports, self.model_checksums, self.item.speaker]
        return checksum(json.dumps([*deciding, self.changes] if self.changes else deciding).encode())
