"""The one exception family. Every message names the file, the cause and the remedy."""

import sys
from collections.abc import Sequence


class ProsodyError(Exception):
    """Base of every error that bad input or a bad set-up can cause."""


class AudioError(ProsodyError):
    """A recording cannot be read or is beyond the limits."""


class FormatError(ProsodyError):
    """A TextGrid, Pitch, PAC or other text file is unreadable or damaged."""


class TierError(ProsodyError):
    """A tier is missing, ambiguous, or does not fit its sound."""


class OptionError(ProsodyError):
    """An option is unknown or has an impossible value."""


class ModelError(ProsodyError):
    """A model file is damaged, too new or of the wrong kind."""


class OutputError(ProsodyError):
    """A result cannot be written."""


class FileInUseError(OutputError):
    """Another program holds the file that a result is to replace."""


def access_advice(cause: OSError, otherwise: str) -> str:
    """The advice `otherwise`, and after a permission error on macOS also how to allow the folder.

    macOS keeps programs out of Documents, Desktop, Downloads and other disks until the user lets them in.
    """
    if sys.platform != "darwin" or not isinstance(cause, PermissionError):
        return otherwise
    return (
        f"{otherwise} In System Settings > Privacy & Security > Files & Folders, allow Praat or Terminal that folder."
    )


def first_few(names: Sequence[str], most: int) -> str:
    """Names for a message: up to `most` of them, and how many more there are."""
    return ", ".join(names[:most]) + (f" and {len(names) - most} more" if len(names) > most else "")
