"""The options of a run that only aligns."""

from dataclasses import dataclass

from ..option_fields import combined, some_of
from ..speech.options import InputOptions, RecordingOptions, ScopeOptions
from .options import AlignmentOptions

# Those that are offered. The others keep their defaults.
ALIGN_GROUPS = (
    AlignmentOptions,
    some_of(InputOptions, "words_tier", "speaker", "channel", "encoding", "repair_textgrid"),
    ScopeOptions,
)


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class AlignOptions(combined((AlignmentOptions, ScopeOptions)), RecordingOptions):  # type: ignore[misc]
    """All that the aligner reads. The options of an analysis have these too."""
