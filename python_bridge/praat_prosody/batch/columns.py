"""What the columns of every table mean: those of the analyses, and those that a run adds to them."""

from ..analyses.registry import ANALYSES
from ..formats.tables import TableGuide

# The tables of the analyses get these. One that is about the whole corpus describes its own.
SHARED = TableGuide(
    "",
    {
        "file": "The recording's path below the input folder, with no suffix",
        "speaker": "From [`--speaker-from`](corpora.md#speakers), or the name in a [dialogue](dialogues.md), or both, "
        "as `group/Anna`",
        "overlap": "Only in a dialogue: 1 if [another voice is heard](dialogues.md#overlapping-speech) in this row",
        "review": "`unchecked`, `checked` or `rejected`, as you [reviewed](reviewing.md) the recording. A row about a "
        "speaker is `checked` if all of their trials that count are. "
        "Your [conditions](experiments.md#conditions) follow.",
    },
)
_BEFORE_THE_ANALYSES = {
    "duration": "Of what was analysed",
    "pitch_floor_hz": "The lowest F0 that was searched for",
    "pitch_ceiling_hz": "The highest",
}
_AFTER_THE_ANALYSES = {
    "snr_db": "The speech's mean level over the background's, [as estimated](recordings.md#doubts); 45 stands for that "
    "or better",
    "clarity_db": "C50, as estimated: the sound of the first 50 ms over the later echoes; about 30 for a dry recording",
    "band_low_hz": "Below this the long-term spectrum falls off",
    "band_high_hz": "Above this it does",
    "hum_hz": "The strongest steady tone",
    "hum_db": "The level of all steady tones, against the loud vowels",
    "tier_match": "The share of the speech that has labels, with words on silence counting against it",
    "doubts": "Reasons to check this recording. **Read them before you use its rows in any table.**",
    "review_reason": "Why you rejected it",
}


def table_guides() -> dict[str, TableGuide]:
    """The description of every table, by its name. Each analysis adds its columns to the table of recordings."""
    guides, of_recordings = dict[str, TableGuide](), dict(_BEFORE_THE_ANALYSES)
    for analysis in ANALYSES.values():
        guides |= analysis.tables
        of_recordings |= guides.pop("recordings", TableGuide("", {})).columns
    about = "A row for each recording, or for each speaker of a dialogue. An analysis that did not run has no columns."
    return {"recordings": TableGuide(about, of_recordings | _AFTER_THE_ANALYSES), **guides}
