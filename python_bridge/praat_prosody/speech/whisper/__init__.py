"""Whisper, a pretrained speech recogniser (Radford et al. 2023). It needs the extra `whisper`.

`files` finds or fetches a model, and `model` loads it: its `network` and its `vocabulary`. `punctuation` asks it where
it hears a break, and `prepare/recognition` what was said. Only this module and `files` can be imported without the
extra.
"""

from pathlib import Path

from .files import WEIGHTS, model_folder


def whisper_files(name: str) -> dict[str, Path | None]:
    """The file that results depend on, by role. The model is fetched and read, so that a bad one fails early."""
    folder = model_folder(name)
    from .model import load_whisper

    load_whisper(name)
    return {"Whisper model": folder / WEIGHTS}
