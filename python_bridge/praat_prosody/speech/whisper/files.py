"""Finding the files of a Whisper model: in the user's folder, or fetched once from the Hugging Face hub."""

import contextlib
import functools
import importlib.util
import re
import sys
from pathlib import Path
from typing import Any

from ... import progress
from ...dependencies import WHISPER_IS_MISSING, extra_advice
from ...errors import ModelError, ProsodyError

WEIGHTS = "model.safetensors"
# These hold only numbers and names, so nothing that is fetched is ever run.
_FILES = ("config.json", "tokenizer.json", WEIGHTS)
_HUB_NAME = re.compile(r"\w[\w.-]*/\w[\w.-]*")
_WHAT_TO_GIVE = f"Give --whisper-model a name such as openai/whisper-base, or a folder with {', '.join(_FILES)}."


def model_folder(name: str) -> Path:
    """The folder with the files of the model that --whisper-model names. Raises an error if the extra is missing."""
    if not all(map(importlib.util.find_spec, ("huggingface_hub", "tiktoken"))):
        raise ProsodyError(f"{WHISPER_IS_MISSING} {extra_advice('whisper')}")
    folder = Path(name).expanduser()
    if folder.is_dir():
        if missing := [file for file in _FILES if not (folder / file).is_file()]:
            raise ModelError(f"The folder {folder} has no {missing[0]}, so it is no Whisper model. {_WHAT_TO_GIVE}")
        return folder.absolute()
    if not _HUB_NAME.fullmatch(name):
        raise ModelError(f'"{name}" is neither a folder nor the name of a Whisper model. {_WHAT_TO_GIVE}')
    return _from_hub(name)


@functools.cache
def _from_hub(name: str) -> Path:
    """The model's folder in the hub's cache. The hub is asked only for files that are not there."""
    from huggingface_hub import errors, hf_hub_download

    revision = None  # all files are of the first one's
    for file in _FILES:
        fetch = functools.partial(hf_hub_download, name, file, revision=revision)
        path = None
        with contextlib.suppress(errors.LocalEntryNotFoundError):
            path = fetch(local_files_only=True)
        try:
            path = path or fetch(tqdm_class=_progress_bar(name))
        except (errors.RepositoryNotFoundError, errors.RemoteEntryNotFoundError):
            raise ModelError(
                f'There is no folder "{name}", and the Hugging Face hub has no open model of that name with a {file}. '
                + _WHAT_TO_GIVE
            ) from None
        except Exception as cause:  # the hub's library passes on those of the network, a proxy and the disk
            reason = str(cause.__cause__ or cause).strip().partition("\n")[0]
            raise ModelError(
                f'The Whisper model "{name}" could not be fetched ({reason}). Check the name, the internet connection '
                f"and the free disk space. Or download {', '.join(_FILES)} from https://huggingface.co/{name} into a "
                "folder, and give that with --whisper-model."
            ) from None
        folder = Path(str(path)).parent
        revision = folder.name
    return folder


def _progress_bar(name: str) -> Any:
    """A kind of progress bar for the terminal that also reports to the window in Praat."""
    from tqdm import tqdm

    class Fetching(tqdm):
        def update(self, n: float | None = 1) -> bool | None:
            size = f"{self.n / 1e6:.0f} of {(self.total or 0) / 1e6:.0f} MB"
            progress.reach(0.0, doing=f"Fetching {name}, only this once: {size}")
            return super().update(n)

        def __init__(self, *arguments: Any, **keywords: Any) -> None:
            keywords.pop("name", None)
            # In a log file each new state of the bar stays, so there are few of them.
            seconds = 0.1 if sys.stderr and sys.stderr.isatty() else 30
            shown = {"desc": f"Fetching {name}", "disable": False, "delay": 1, "mininterval": seconds}
            super().__init__(*arguments, **keywords | shown)

    return Fetching
