"""The corpora and training sets of data_sets.toml, and whether a data folder has them.

python -m tools.data_sets FOLDER        say what is there, what differs and what is missing
"""

import argparse
import functools
import hashlib
import sys
import tarfile
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path

if sys.version_info >= (3, 11):
    import tomllib
else:
    import tomli as tomllib

MANIFEST = Path(__file__).with_suffix(".toml")
# Debian may install the prompts in several codecs, and only this one is used.
_USED_FILES = {"asterisk-prompts": "*_*_*/**/*.g722"}


@dataclass(frozen=True)
class DataSet:
    """An entry of the manifest, which explains the fields. `use` is "test" or "training"."""

    name: str
    use: str
    path: str
    content: str
    source: str
    version: str
    terms: str
    preparation: str
    can_be_made: bool
    sha256: str

    def is_in(self, folder: Path) -> bool:
        """Whether the data folder, or the system, has anything in this set's place."""
        path = folder / self.path
        return path.is_file() or (path.is_dir() and any(path.iterdir()))

    def checksum(self, folder: Path) -> str:
        """The SHA-256 of a listing of the files, with the SHA-256 and the name of each, as `sha256sum` prints it.

        The files of an archive count as if they were unpacked, so the way of packing does not matter.
        """
        files = _files(folder / self.path, _USED_FILES.get(self.name, "**/*"))
        listing = sorted((name, hashlib.sha256(content).hexdigest()) for name, content in files)
        return hashlib.sha256("".join(f"{digest}  {name}\n" for name, digest in listing).encode()).hexdigest()

    def fault(self, folder: Path) -> str | None:
        """What is wrong with this set in the data folder, and what to do about it; None if it is ours."""
        if not self.is_in(folder):
            remedy = "docs/data.md says how to prepare it" if self.can_be_made else "outsiders cannot make it"
            return f"{self.name} is missing from {folder / self.path}. Its source is {self.source}; {remedy}."
        if self.checksum(folder) != self.sha256:
            return f"{self.name} in {folder / self.path} is not the same as ours, so the results may differ."
        return None


def _files(path: Path, pattern: str) -> Iterator[tuple[str, bytes]]:
    """The name and content of each file in an archive, or of those in a folder that match the pattern."""
    if path.is_dir():
        files = (file for file in path.glob(pattern) if file.is_file() and not file.name.startswith("."))
        yield from ((file.relative_to(path).as_posix(), file.read_bytes()) for file in files)
        return
    with tarfile.open(path) as archive:
        yield from ((member.name, file.read()) for member in archive if (file := archive.extractfile(member)))


@functools.cache
def data_sets() -> dict[str, DataSet]:
    """All entries of the manifest, by name."""
    manifest = tomllib.loads(MANIFEST.read_text(encoding="utf-8"))
    return {name: DataSet(name, use, **fields) for use, entries in manifest.items() for name, fields in entries.items()}


@functools.cache
def find(folder: Path, name: str) -> Path | None:
    """Where a data set is, or None if it is missing. The first call prints any fault."""
    data_set = data_sets()[name]
    if fault := data_set.fault(folder):
        print(fault, file=sys.stderr)
    return folder / data_set.path if data_set.is_in(folder) else None


def present(folder: Path, names: Iterable[str]) -> Iterator[Path]:
    """The paths of those of these data sets that are there. The others are reported as missing."""
    return (path for name in names if (path := find(folder, name)))


def main() -> int:
    parser = argparse.ArgumentParser(prog="python -m tools.data_sets", description="Check a data folder.")
    parser.add_argument("folder", type=Path, help="the data folder, with the subfolders corpora and training")
    folder = parser.parse_args().folder
    faults = {name: data_set.fault(folder) for name, data_set in data_sets().items()}
    print(*(fault or f"{name} is the same as ours." for name, fault in faults.items()), sep="\n")
    return int(any(faults.values()))


if __name__ == "__main__":
    sys.exit(main())
