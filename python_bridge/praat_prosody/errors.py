"""The one exception family. Every message names the file, the cause and the remedy."""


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
