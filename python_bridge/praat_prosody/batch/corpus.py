"""The recordings of a run, each with its TextGrid and speaker."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

from ..errors import OptionError
from ..formats.corpus import companion_file, find_recordings, is_plain_audio, speaker_of
from ..formats.source import Source
from .options import CorpusOptions


@dataclass(frozen=True, eq=False, repr=False)
class Item:
    """A recording of a corpus. `name` is its path below the input folder, with no suffix; `speaker` may be empty."""

    name: str
    source: Source
    speaker: str


def find_items(
    inputs: Sequence[Path], options: CorpusOptions, speaker: str | None = None, *, needs_labels: bool = False
) -> tuple[list[Item], dict[str, str]]:
    """The recordings, and the reason for each file that is passed over.

    With `needs_labels`, phone and video files that have no TextGrid are passed over: they are a corpus's raw material.
    """
    recordings, given = find_recordings(inputs), options.textgrid
    entries, passed_over = recordings.entries, dict(recordings.passed_over)
    if given is not None and not given.exists():
        raise OptionError(f"--textgrid {given} does not exist. Check the name.")
    if given is not None and not given.is_dir() and len(entries) > 1:
        raise OptionError(f"--textgrid {given} is one file, but there are {len(entries)} recordings. Give a folder.")
    items = []
    for entry in entries:
        if given is None:
            textgrid = companion_file(entry.path.parent, Path(entry.path.name), [".TextGrid"])
        else:
            textgrid = (
                companion_file(given.absolute(), entry.relative, [".TextGrid"]) if given.is_dir() else given.absolute()
            )
        if needs_labels and textgrid is None and not is_plain_audio(entry.path):
            passed_over[entry.relative.as_posix()] = "There is no TextGrid to learn from."
            continue
        source = Source(entry.path, textgrid, relative=entry.relative)
        items.append(Item(entry.name, source, speaker_of(entry.name, options.speaker_from) or speaker or ""))
    if given is not None and not any(item.source.textgrid for item in items):
        raise OptionError(
            f"--textgrid {given} holds none of the recordings' TextGrids. Its subfolders must mirror theirs."
        )
    return items, passed_over


def passed_over_lines(passed_over: Mapping[str, str]) -> list[str]:
    """A line for each reason, with all of its files."""
    names: dict[str, list[str]] = defaultdict(list)
    for name, reason in passed_over.items():
        names[reason].append(name)
    return [f"Passed over: {', '.join(files)}. {reason}" for reason, files in names.items()]
