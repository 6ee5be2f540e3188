"""The record kept of each recording's analysis: what went in, what came out, and the rows for the corpus tables."""

import hashlib
import json
from collections.abc import Iterator
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Any, TypeVar

from ..annotations.speakers import VoiceIdentity
from ..annotations.tier_finder import folded, speaker_in
from ..formats.atomic import write_atomically
from ..formats.corpus import RECORDS_FOLDER
from ..speech.loading import UNIT_KINDS

RECORD_VERSION = 2
# Tiers of the first release do not record the Fujisaki constants. By option, the measure that has each in its records.
VERSION_1_CONSTANTS = {"base_frequency": "base_frequency_hz", "alpha": "alpha", "beta": "beta"}
TEXTGRID_KEY = ".TextGrid"
Stored = TypeVar("Stored", "Section", "Record")


@dataclass(frozen=True)
class Section:
    """A part of a `Record`: what one run found for one voice, without analyses that were done again since."""

    voice: list[Any] = field(default_factory=list)  # the fields of a `VoiceIdentity`
    is_of_dialogue: bool = False
    group: str = ""  # the speaker by --speaker-from
    infix: str = ""  # in the names of its files
    settings: str = ""  # its run's `Job.settings` checksum; empty once one of that run's analyses was done again
    common_settings: str = ""  # the same without what differs between the recordings of one run
    inputs: dict[str, str] = field(default_factory=dict)
    options: dict[str, Any] = field(default_factory=dict)  # those that are not at their defaults
    exports: dict[str, Any] = field(default_factory=dict)
    read_from: str = ""  # the checksum of the result TextGrid when the rows were read from it
    summary: dict[str, Any] = field(default_factory=dict)
    tables: dict[str, Any] = field(default_factory=dict)

    @property
    def whose(self) -> VoiceIdentity:
        """The voice that it is about."""
        return VoiceIdentity(*self.voice)


@dataclass(frozen=True)
class Record:
    """What a results folder knows of one recording.

    `outputs` maps each file written to its checksum, and `earlier` to that of the unedited file that it replaces. The
    record is written before the files, so whenever a run is cut short, each file is known to be ours, and to be current
    or not. `tiers` has the checksums of the result TextGrid's tiers as runs wrote them. `paths` locates the sound, and
    the TextGrid if the results were written in place.
    """

    outputs: dict[str, str] = field(default_factory=dict)
    earlier: dict[str, str] = field(default_factory=dict)
    tiers: list[str] = field(default_factory=list)
    paths: dict[str, str] = field(default_factory=dict)
    sections: list[Section] = field(default_factory=list)

    def is_stale(self, textgrid: Path) -> bool:
        """Whether some rows were read from another state of the result TextGrid."""
        now = checksum(textgrid)
        return any(section.read_from != now for section in self.sections)

    def save(self, path: Path) -> None:
        """Write the record as JSON, atomically."""
        sections = [vars(section) for section in self.sections]
        write_atomically(path, json.dumps({"version": RECORD_VERSION, **vars(self), "sections": sections}))

    @classmethod
    def load(cls, path: Path) -> "Record":
        """Read a record of any version. A missing or damaged one is empty: the recording is then analysed again."""
        try:
            data = json.loads(path.read_bytes())
            data = _from_version_1(data) if data["version"] == 1 else data
            return _checked(cls, data | {"sections": [_checked(Section, section) for section in data["sections"]]})
        except (OSError, ValueError, KeyError, TypeError, AttributeError):
            return cls()


def _checked(kind: type[Stored], data: dict[str, Any]) -> Stored:
    """A `kind` from its stored fields. Raises TypeError or KeyError if one has another type or is missing."""
    defaults = vars(kind())
    if any(type(data[name]) is not type(default) for name, default in defaults.items()):
        raise TypeError("a field has the wrong type")
    return kind(**{name: data[name] for name in defaults})


def _from_version_1(data: dict[str, Any]) -> dict[str, Any]:
    """Version 1 as version 2. It held one run for one voice, without options; its summary tells the tiers and
    constants.
    """
    summary, used = data["summary"], data["summary"]["tiers_used"]
    tiers = {f"{units}_tier": used[kind.noun] for units, kind in UNIT_KINDS.items() if kind.noun in used}
    units = next(iter(tiers.values()), "")
    is_named = any(folded(speaker_in(units, kind)) == folded(summary["speaker"]) for kind in UNIT_KINDS.values())
    speaker = summary["speaker"] if is_named else ""
    options: dict[str, Any] = {"speaker": speaker} if speaker else {"words_tier": tiers.get("words_tier")}
    if "fujisaki" in summary["methods"]:
        options |= {option: summary["measures"].get(measure) for option, measure in VERSION_1_CONSTANTS.items()}
    section = Section(
        voice=list(VoiceIdentity(speaker, units=units)),
        group="" if speaker else summary["speaker"],
        settings=data["settings"],
        inputs=data["inputs"],
        options={name: value for name, value in options.items() if value is not None},
        read_from=data["outputs"][TEXTGRID_KEY],
        summary=summary,
        tables=data["tables"],
    )
    return data | {"tiers": [], "paths": {}, "sections": [asdict(section)]}


def checksum(content: Path | bytes) -> str:
    """SHA-256 of bytes or of a file; empty for a file that cannot be read."""
    if isinstance(content, bytes):
        return hashlib.sha256(content).hexdigest()
    digest = hashlib.sha256()
    try:
        with content.open("rb") as file:
            while block := file.read(2**20):
                digest.update(block)
    except OSError:
        return ""
    return digest.hexdigest()


def record_path(folder: Path, name: str) -> Path:
    """Where a results folder keeps the record of the recording with this name."""
    return folder / RECORDS_FOLDER / f"{name}.json"


def recorded_names(folder: Path) -> Iterator[str]:
    """The recordings that have a record in a results folder."""
    records = folder / RECORDS_FOLDER
    return (path.relative_to(records).as_posix().removesuffix(".json") for path in records.rglob("*.json"))
