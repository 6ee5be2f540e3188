"""What was said in a stretch of time, as subtitles, recognisers and tiers of utterances give it."""

import math
from typing import NamedTuple

from ..arrays import Seconds

# The files that may hold a recording's transcript, in the order in which they are looked for. What users correct by
# hand comes before what programs write.
TRANSCRIPT_SUFFIXES = (".txt", ".lab", ".srt", ".vtt", ".json")


class Cue(NamedTuple):
    """Text without times has infinite ones."""

    text: str
    start: Seconds = -math.inf
    end: Seconds = math.inf
    speaker: str = ""
