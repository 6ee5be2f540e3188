"""The record kept of each recording's analysis: what went in, what came out, and the rows for the corpus tables."""

import hashlib
import json
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Any

from ..formats.atomic import write_atomically
from ..formats.corpus import RECORDS_FOLDER

RECORD_VERSION = 1


@dataclass(frozen=True)
class Record:
    """`outputs` maps each file written to its checksum; `earlier` to that of the unedited file it replaces.

    The record is written before the files. So whenever a run is cut short, each file is known to be ours, and is
    known to be current or not.
    """

    settings: str = ""
    inputs: dict[str, str] = field(default_factory=dict)
    outputs: dict[str, str] = field(default_factory=dict)
    earlier: dict[str, str] = field(default_factory=dict)
    summary: dict[str, Any] = field(default_factory=dict)
    tables: dict[str, Any] = field(default_factory=dict)

    def save(self, path: Path) -> None:
        write_atomically(path, json.dumps({"version": RECORD_VERSION, **vars(self)}))

    @classmethod
    def load(cls, path: Path) -> "Record":
        """A missing or damaged record is an empty one: the recording is then analysed again."""
        try:
            data = json.loads(path.read_bytes())
            record = cls(**{name: data[name] for name in asdict(cls())})
        except (OSError, ValueError, KeyError, TypeError):
            return cls()
        return (
            record if all(type(value) is type(getattr(cls(), name)) for name, value in vars(record).items()) else cls()
        )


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
    return folder / RECORDS_FOLDER / f"{name}.json"
