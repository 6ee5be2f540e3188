"""Finding the recordings in files and folders, and the files that go with each.

Each recording of a run is either analysed once, or listed as passed over with the reason.
"""

import functools
import glob
import os
import re
import unicodedata
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

from ..errors import OptionError, ProsodyError, access_advice

# The kinds of file that hold recordings, by suffix. These are read by libsndfile or Praat.
AUDIO_SUFFIXES = (".wav", ".flac", ".aiff", ".aif", ".aifc", ".mp3", ".nist", ".sph", ".ogg", ".opus", ".au", ".w64")
# What phones, recorders, cameras and video calls write. Most of them are read by PyAV.
MEDIA_SUFFIXES = (
    *(".m4a", ".m4b", ".m4r", ".aac", ".amr", ".awb", ".3ga", ".caf", ".wma", ".weba", ".mka", ".oga", ".spx", ".qta"),
    *(".ac3", ".eac3", ".mp2", ".wv", ".ape", ".shn", ".dss", ".ra", ".gsm", ".wave", ".bwf", ".rf64", ".snd", ".voc"),
    *(".mp4", ".m4v", ".mov", ".3gp", ".3gpp", ".3g2", ".webm", ".mkv", ".wmv", ".asf", ".avi", ".flv", ".ogv"),
    *(".mpg", ".mpeg", ".vob", ".mts", ".m2ts", ".ts", ".mxf", ".rm", ".dv"),
)
_EXPORT_ADVICE = "Export it as WAV from the program that made it."
# Recordings that nothing here reads, each with the cause and the remedy.
UNREADABLE = {
    **dict.fromkeys(
        (".raw", ".pcm", ".vox", ".ulaw", ".alaw"),
        "it has no header that gives its sample rate. Import it as raw data in Praat or Audacity, and save it as WAV.",
    ),
    **dict.fromkeys((".m4p", ".aa", ".aax"), "it is copy-protected. Use a copy that is not."),
    **dict.fromkeys((".aup", ".aup3"), "it is an Audacity project. Export it as WAV from Audacity."),
    **dict.fromkeys(
        (".ds2", ".dvf", ".msv", ".silk", ".slk", ".arf", ".wrf", ".zoom", ".sd2", ".nsp", ".oma", ".dsf", ".dff"),
        f"it is in a maker's own format. {_EXPORT_ADVICE}",
    ),
}
# Of files that differ only in their suffix, those of the first of these kinds stand for the recording.
_KINDS = (AUDIO_SUFFIXES, MEDIA_SUFFIXES, tuple(UNREADABLE))


RECORDS_FOLDER = ".praat-prosody"
REPORT_FOLDER = "report"
# A message names no more suffixes than this.
_LISTED_SUFFIXES = 13


@dataclass(frozen=True)
class CorpusFile:
    """An input file of a run.

    `relative` is its path below its input folder. `name` is that with no suffix and with / between folders, made unique
    in the run.
    """

    path: Path
    name: str
    relative: Path


@dataclass(frozen=True)
class Recordings:
    """The recordings of a run. `passed_over` has the reason for each file that is left out, by its name and suffix."""

    entries: list[CorpusFile]
    passed_over: dict[str, str]


def find_recordings(inputs: Sequence[Path]) -> Recordings:
    """The recordings in these files and folders. Of x.wav and x.mp4 in one folder, only x.wav is taken.

    Files that cannot be read are among the entries, so that they fail with their cause like any other.
    """
    inputs = _expand_wildcards(inputs)
    found = _list_files(inputs, [suffix for kind in _KINDS for suffix in kind], "recordings")
    named = set(map(absolute, inputs))
    kinds = {path: 0 if path in named else _kind(path) for path in found}
    preferred: dict[tuple[Path, str], Path] = {}
    for path in sorted(found, key=kinds.__getitem__):
        preferred.setdefault(_folder_and_stem(path), path)
    chosen, passed_over = {}, {}
    for path, relative in found.items():
        taken_instead = preferred[_folder_and_stem(path)]
        if kinds[path] == kinds[taken_instead]:
            chosen[path] = relative
        else:
            name = str(path) if relative.as_posix() in passed_over else relative.as_posix()
            passed_over[name] = f"The {taken_instead.suffix} file of the same name was taken instead."
    names = _recording_names(chosen, {path: relative for path, relative in chosen.items() if kinds[path] == 0})
    return Recordings([CorpusFile(path, names[path], relative) for path, relative in chosen.items()], passed_over)


def find_files(inputs: Sequence[Path], suffixes: Sequence[str], noun: str) -> list[CorpusFile]:
    """The named files, and the files with these suffixes anywhere below the named folders, each once.

    `noun` names such files in the error about a folder that has none.
    """
    found = _list_files(inputs, suffixes, noun)
    return [CorpusFile(path, name, found[path]) for path, name in zip(found, _unique_names(found), strict=True)]


def is_plain_audio(path: Path) -> bool:
    """Whether the suffix is neither one of `MEDIA_SUFFIXES` nor one of the `UNREADABLE`."""
    return _kind(path) == 0


def companion_file(folder: Path, relative: Path, suffixes: Sequence[str]) -> Path | None:
    """The file with the stem of `relative` and one of `suffixes`, in the mirrored subfolder of `folder`."""
    for part in relative.parts[:-1]:
        folder = _find_in_folder(folder, part) or folder / part
    return next((path for suffix in suffixes if (path := _find_in_folder(folder, relative.stem + suffix))), None)


def file_for(given: Path, relative: Path, suffixes: Sequence[str], flag: str) -> Path:
    """`given` itself, or if that is a folder, the file in it that goes with the recording."""
    if not given.is_dir():
        return given
    path = companion_file(given, relative, suffixes)
    if path is None:
        wanted = f"{relative.with_suffix('')}{' or '.join(suffixes)}"
        raise ProsodyError(f"{given} has no {wanted}. Add it, or leave out {flag}.")
    return path


def speaker_infix(name: str) -> str:
    """What stands before the suffix in the name of a file for one speaker: the ".Anna" of x.Anna.PAC."""
    return "." + re.sub(r"[^\w-]+", "_", name)


def speaker_of(name: str, rule: str | None) -> str:
    """The speaker in a recording's name; empty if there is no rule.

    `rule` is "folder", "prefix" (up to the first _ or -), or a regular expression whose first group is the speaker.
    """
    if rule is None:
        return ""
    pattern = {"folder": r"^([^/]+)/", "prefix": r"([^/_-]+)[^/]*$"}.get(rule, rule)
    try:
        match = re.search(pattern, name)
    except re.error as cause:
        raise OptionError(f'--speaker-from "{rule}" is not folder, prefix or a regular expression ({cause}).') from None
    if match is None:
        raise OptionError(f'--speaker-from "{rule}" finds no speaker in "{name}". Change the rule or the name.')
    return match[1 if match.re.groups else 0] or ""


def comparable(name: str) -> str:
    """A name as macOS and Windows compare it: case and the composition of accents do not count."""
    return unicodedata.normalize("NFC", name).casefold()


def absolute(path: Path) -> Path:
    """The full path, with ~ expanded and without following links."""
    return Path(os.path.abspath(path.expanduser()))  # noqa: PTH100 - a link must keep its own name


def _expand_wildcards(inputs: Sequence[Path]) -> list[Path]:
    """The inputs, with the files for each name like *.wav, which Windows's shells and Praat leave to the program."""
    paths = []
    for given in inputs:
        pattern = str(absolute(given))
        if re.search(r"[*?]", str(given)) and not os.path.lexists(pattern):
            if not (matches := glob.glob(pattern.replace("[", "[[]"))):  # noqa: PTH207 - Path.glob takes no full paths
                raise ProsodyError(f"No file matches {given}. Check the name; it was looked for as {pattern}.")
            paths += sorted(map(Path, matches))
        else:
            paths.append(given)
    return paths


def _list_files(inputs: Sequence[Path], suffixes: Sequence[str], noun: str) -> dict[Path, Path]:
    """The files of `find_files`, each with its path below its input folder."""
    found: dict[Path, Path] = {}
    for given in _expand_wildcards(inputs):
        root = absolute(given)
        if root.is_dir():
            files = list(_walk(root, tuple(suffix.lower() for suffix in suffixes), set()))
            if not files:
                listing = ", ".join(suffixes[:_LISTED_SUFFIXES])
                if len(suffixes) > _LISTED_SUFFIXES:
                    listing += ", ..."
                raise ProsodyError(f"{given} holds no {noun} ({listing}). Check the folder.")
            found |= {path: path.relative_to(root) for path in files if path not in found}
        elif root.exists():
            found.setdefault(root, Path(root.name))
        else:
            raise ProsodyError(f"{given} does not exist. Check the name; it was looked for as {root}.")
    return found


def _walk(folder: Path, suffixes: tuple[str, ...], seen: set[Path]) -> Iterator[Path]:
    """The files with these suffixes below a folder, in order, without hidden ones and without a run's report."""
    if folder.resolve() in seen:
        return
    seen.add(folder.resolve())
    try:
        paths = sorted(folder.iterdir())
    except OSError as cause:
        advice = access_advice(cause, "Check its permissions.")
        raise ProsodyError(f"{folder} cannot be listed: {cause.strerror}. {advice}") from None
    for path in paths:
        is_report = path.name == REPORT_FOLDER and (folder / RECORDS_FOLDER).is_dir()
        if path.name.startswith(".") or path.name == "__MACOSX" or is_report:
            continue
        if path.is_dir():
            yield from _walk(path, suffixes, seen)
        elif path.suffix.lower() in suffixes:
            yield path


def _unique_names(found: dict[Path, Path]) -> list[str]:
    """A name for each file of `_list_files`, in their order.

    Names that clash get the folders that tell them apart, then their suffix, then a number.
    """
    relatives = list(found.values())
    places = {(comparable(relative.with_suffix("").as_posix()), path.parent) for path, relative in found.items()}
    if len({name for name, _ in places}) < len(places):
        common = os.path.commonpath([path.parent for path in found]) if len({p.anchor for p in found}) == 1 else None
        relatives = [path.relative_to(common or path.anchor) for path in found]
    stems = [relative.with_suffix("").as_posix() for relative in relatives]
    counts = Counter(map(comparable, stems))
    taken = {key for key, count in counts.items() if count == 1}
    names = []
    for stem, relative in zip(stems, relatives, strict=True):
        name = stem
        if counts[comparable(stem)] > 1:
            name, number = f"{stem}_{relative.suffix[1:]}", 1
            while comparable(name) in taken:
                number += 1
                name = f"{stem}_{relative.suffix[1:]}_{number}"
            taken.add(comparable(name))
        names.append(name)
    return names


def _find_in_folder(folder: Path, name: str) -> Path | None:
    """The file or folder of this name, or else one whose name is `comparable` to it."""
    if (folder / name).exists():
        return folder / name
    try:
        return _listing(folder, folder.stat().st_mtime_ns).get(comparable(name))
    except OSError:
        return None


@functools.lru_cache(maxsize=16)
def _listing(folder: Path, _changed: int) -> dict[str, Path]:
    """A folder's content by `comparable` name. The time `_changed` serves only to renew the cache."""
    return {comparable(path.name): path for path in sorted(folder.iterdir())}


def _kind(path: Path) -> int:
    """The index in `_KINDS` of a file's suffix. An unknown suffix counts as plain audio."""
    return next((number for number, suffixes in enumerate(_KINDS) if path.suffix.lower() in suffixes), 0)


def _folder_and_stem(path: Path) -> tuple[Path, str]:
    return path.parent, comparable(path.stem)


def _recording_names(chosen: dict[Path, Path], plain: dict[Path, Path]) -> dict[Path, str]:
    """A unique name for each chosen file. Those of the `plain` audio files do not depend on the other files."""
    names = dict(zip(plain, _unique_names(plain), strict=True))
    taken = set(map(comparable, names.values()))
    for path, wanted in zip(chosen, _unique_names(chosen), strict=True):
        if path not in names:
            name, number = wanted, 1
            while comparable(name) in taken:
                number += 1
                name = f"{wanted}_{number}"
            names[path] = name
            taken.add(comparable(name))
    return names
