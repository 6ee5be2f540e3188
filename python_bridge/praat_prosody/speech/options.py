"""Options of the shared speech analysis."""

from dataclasses import dataclass

from ..declare import option


@dataclass(frozen=True, kw_only=True)
class SpeechOptions:
    """Pitch"""

    pitch_floor: float | None = option(
        None, "lowest F0 to look for (default: found from the recording)", between=(30, 1000), metavar="HZ"
    )
    pitch_ceiling: float | None = option(
        None, "highest F0 to look for (default: found from the recording)", between=(60, 2000), metavar="HZ"
    )
