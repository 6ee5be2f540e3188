"""What the columns of the tables of intervals, contours and speakers mean."""

from ...formats.tables import TableGuide

_WHICH_INTERVAL = {
    "tier": "The name of the tier that was measured",
    "interval": "The interval's number in Praat",
    "label": "Its text",
    "start": "Its start",
    "end": "Its end",
}
_REFERENCE = {"reference_hz": "The speaker's median F0, from which the semitones count"}
_POINT = {"point": "The point's number, from 1", "position": "Its place in the interval, from 0 to 1"}

INTERVALS = TableGuide(
    "A row for each labelled interval. F0 is that of its [reliably voiced frames](measures.md), and needs 3 of them.",
    {
        **_WHICH_INTERVAL,
        "duration": "`end` less `start`",
        "voiced_share": "How much of it is reliably voiced, from 0 to 1. **Check this before you trust a row.**",
        "f0_mean_hz": "As Praat's **Get mean**",
        "f0_min_hz": "As **Get minimum**, with no interpolation",
        "f0_max_hz": "As **Get maximum**, with no interpolation",
        "f0_final_hz": "The mean of the last 3 frames",
        "f0_mean_st": "The mean of the frames' semitones from `reference_hz`",
        "f0_min_st": "The lowest F0, in those semitones",
        "f0_max_st": "The highest",
        "f0_final_st": "The final",
        "excursion_st": "The highest less the lowest",
        "min_time": "When the lowest F0 was",
        "peak_time": "When the highest was",
        "final_time": "When the final was",
        "peak_from_vowel": "`peak_time` less `vowel_start`",
        "peak_in_vowel": "The same as a share of the vowel: 0 at its start, 1 at its end",
        "peak_velocity": "The steepest slope over 5 frames, in semitones per second; negative for a fall",
        "vowel_start": "Of the vowel that your phones or syllables mark as stressed, or else the longest and loudest",
        "vowel_end": "That vowel's end",
        "intensity_db": "The mean power of the sound as recorded, as Praat's **Get intensity (dB)** after **Subtract "
        "mean**. It compares only between recordings with the same gain and distance.",
        **_REFERENCE,
    },
    time_columns=("start", "end"),
)
CONTOURS = TableGuide(
    "Time-normalised F0 in long form, for mixed models: a row for each of `--contour-points` equal parts of each "
    "interval, taken in its middle.",
    {
        **_WHICH_INTERVAL,
        **_POINT,
        "time": "Its time",
        "f0_hz": "F0 there. It is interpolated across a voiceless gap of up to 0.3 s, but never across a pause or "
        "beyond the voice.",
        "f0_st": "The same in semitones from `reference_hz`",
        "is_measured": "1 where there is reliable voice, and 0 where F0 is interpolated or missing",
        **_REFERENCE,
    },
    time_columns=("time", "time"),
)
MEAN_CONTOURS = TableGuide(
    "A row for each point of each group's mean contour, over the whole corpus.",
    {
        "by": "`label` or `speaker`",
        "group": "That label or speaker",
        "intervals": "How many intervals the group has",
        **_POINT,
        "n": "How many of the intervals have an F0 there",
        "mean_st": "The mean of their `f0_st`",
        "sd_st": "Its standard deviation",
        "mean_hz": "The mean of their `f0_hz`",
        "sd_hz": "Its standard deviation",
    },
)
PROFILE = TableGuide(
    "",
    {
        "f0_median_hz": "The pitch level: the median of the reliably voiced frames",
        "f0_mean_hz": "Their mean",
        "f0_low_hz": "Their 5th percentile",
        "f0_high_hz": "Their 95th percentile",
        "f0_range_st": "The pitch range: the distance from the 5th to the 95th percentile",
        "f0_sd_st": "The standard deviation of F0",
        "voiced_time": "The seconds of voice that these rest on",
        "speech_time": "The seconds of speech, without the pauses",
        "syllables": "Their number",
        "syllables_from": "[What that count rests on](measures.md#syllables)",
        "speech_rate": "Syllables per second, with the pauses",
        "articulation_rate": "Syllables per second, without the pauses",
        "pauses": "The number of silences of `--shortest-pause` or more. Those before and after all speech, or in "
        "which another speaker talks, do not count. Those between the items of a list do.",
        "pause_mean": "Their mean duration",
        "pauses_per_minute": "Per minute of speech and pauses",
        "phrases": "The number of stretches between phrase boundaries, as you corrected them",
        "phrase_mean": "Their mean duration",
        "phrase_syllables": "Their mean number of syllables",
        "npvi_syllables": "The normalised pairwise variability index: 100 times the mean, over neighbouring syllables "
        "with no pause between them, of the difference in duration over the mean duration",
        "npvi_vowels": "The same for vowels. It needs a phone tier, and adjacent vowels count as one.",
    },
)
SPEAKERS = TableGuide(
    "A row for each speaker, over all their recordings.",
    {
        "speaker": "Missing if no speakers were named; each recording then counts as one",
        "file": "That recording, for a speaker who has no name",
        "recordings": "How many the row rests on",
        **PROFILE.columns,
    },
)
OF_RECORDING = TableGuide(
    "", {name: PROFILE.columns[name] for name in ("f0_median_hz", "f0_range_st", "articulation_rate")}
)
