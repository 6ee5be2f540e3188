"""For --eaf: the user's ELAN file of a recording, and its copy with the results."""

from pathlib import Path

from ..corrections.record_format import RECORD_TIER
from ..formats.elan import ELAN_SUFFIX
from ..formats.source import Source
from ..formats.tiers import Grid
from ..prepare.options import AlignmentOptions
from ..speech.options import InputOptions

# Its role among a run's inputs, and its key among a record's paths.
ELAN_ROLE = "eaf"


def elan_file_of(source: Source, options: AlignmentOptions) -> Path | None:
    """The ELAN file that was given in place of a TextGrid or as the transcript, or else the one beside the sound."""
    transcript = options.transcript
    if transcript and transcript.is_dir():
        transcript = source.file_in(transcript, (ELAN_SUFFIX,))
    given = (path for path in (source.textgrid, transcript) if path and path.suffix.lower() == ELAN_SUFFIX)
    return next(given, None) or source.beside(ELAN_SUFFIX)


def elan_copy(grid: Grid, sound: Path, original: Path | None, options: InputOptions) -> bytes:
    """The `original`, or a new ELAN file, with the tiers of a result TextGrid. Its record means nothing there."""
    from ..formats.elan.writing import elan_bytes

    tiers = [tier for tier in grid.tiers if tier.name != RECORD_TIER]
    return elan_bytes(tiers, grid.start, sound, original, options.encoding)
