"""The recordings of a run, each with its TextGrid and speaker."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from ..errors import OptionError
from ..formats.corpus import companion, find_files, speaker_of
from ..formats.recording_kinds import AUDIO_SUFFIXES
from ..formats.source import Source
from .options import CorpusOptions


@dataclass(frozen=True)
class Item:
    name: str
    source: Source
    speaker: str


def find_items(inputs: Sequence[Path], options: CorpusOptions, speaker: str | None = None) -> list[Item]:
    entries, given = find_files(inputs, AUDIO_SUFFIXES, "recordings"), options.textgrid
    if given is not None and not given.exists():
        raise OptionError(f"--textgrid {given} does not exist. Check the name.")
    if given is not None and not given.is_dir() and len(entries) > 1:
        raise OptionError(f"--textgrid {given} is one file, but there are {len(entries)} recordings. Give a folder.")
    items = []
    for entry in entries:
        if given is None:
            textgrid = companion(entry.path.parent, Path(entry.path.name), [".TextGrid"])
        else:
            textgrid = (
                companion(given.absolute(), entry.relative, [".TextGrid"]) if given.is_dir() else given.absolute()
            )
        source = Source(entry.path, textgrid, relative=entry.relative)
        items.append(Item(entry.name, source, speaker_of(entry.name, options.speaker_from) or speaker or ""))
    if given is not None and not any(item.source.textgrid for item in items):
        raise OptionError(
            f"--textgrid {given} holds none of the recordings' TextGrids. Its subfolders must mirror theirs."
        )
    return items
