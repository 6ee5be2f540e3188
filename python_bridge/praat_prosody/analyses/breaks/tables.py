"""The table of break indices: what each column means, and how a row is made.

A row is a word, with its break index, the probabilities of the levels, the cues and any hesitation.
`speech/junctures.py` measures the cues.
"""

from bisect import bisect_left
from collections.abc import Callable, Sequence

import numpy as np

from ...arrays import Seconds
from ...corrections.recorded_tier import Label, Origin, RecordedLabel, RecordedTier
from ...formats.tables import Cell, Table, TableGuide
from ...formats.tiers import Segment
from ...speech.model_formats import Measurer, recorded_measurer
from ...speech.recording import Recording
from ..changed_words import changed_words_doubt
from ..contract import Work
from ..whisper_cues import WITH_SOUND, WITHOUT_SOUND
from .kang_lda import duration_features, expected_index

# To add a column: describe it in one of these groups, and set its cell under the same name in `_row`.
# A new cue gets its cell from `speech/junctures.py`.
_WORD_AND_INDEX = {
    "word": "The word",
    "start": "Its start",
    "end": "Its end, where the break index stands",
    "index": "The label of the tier `pbi`, as you corrected it",
    "expected_index": "The mean of the four levels, weighted by their probabilities",
    **{f"p{level}": f"The model's probability of level {level}" for level in range(4)},
    "penul": "Kang et al.'s ratio: the duration of the syllable before the word's last, over that of the last",
    "post": "The same for the syllable after it",
}
_HESITATION = {
    "hesitation": "Where `p_hesitation` is over 0.5: `filler`, `broken word`, `repetition`, `pause` or `lengthening`",
    "p_hesitation": "The probability that the speaker hesitates here, rather than ends a phrase",
}

_SYLLABLE_MEASURES = {"length": "Length", "f0": "Mean F0", "energy": "Peak energy"}
_SYLLABLE_PLACES = {
    "penult": "of the syllable before the last",
    "last": "of the word's last syllable",
    "next": "of the syllable after the word",
    "second": "of the second syllable after it",
    "step_in": "of the last syllable minus that of the one before",
    "step_over": "of the next syllable minus that of the last",
    "reset": "of the next two syllables minus that of the last two; of each pair the larger counts",
}
_WORDS = {
    "previous_word": "the word before",
    "word": "the word",
    "next_word": "the next word",
    "second_word": "the word after that",
}
_RHYTHM_CUES = {
    "pause": "The pause after the word, as it is spoken; 0 after the last. In a dialogue it includes others' turns.",
    **{
        f"{name}_{place}": f"{measure} {whose}"
        for name, measure in _SYLLABLE_MEASURES.items()
        for place, whose in _SYLLABLE_PLACES.items()
    },
    "length_last_two": "`length_penult` plus `length_last`",
    "f0_jump": "`f0_step_over` without its sign",
    "time_since_pause": "The speech since the last pause of 0.15 s",
    "time_until_pause": "The time to the start of the next such pause after this place",
    **{
        f"{name}_{suffix}": f"{measure} of {which}"
        for name, which in _WORDS.items()
        for suffix, measure in (("syllables", "The number of syllables"), ("length", "Length"))
    },
    "word_stretch": "Length of the word, per syllable",
}
_FRAME_CUES = {
    "still_time": "Of `vowel_gap`, the time near the noise floor in every band",
    "vowel_spacing": "The logarithm of the time from the last vowel's onset to the next one's, over its local median",
    "rhyme_length": "The logarithm of the time from the last vowel's onset to the end of voicing, over that median",
    "vowel_gap": "The time from the last vowel's end to the next one's onset",
    "unvoiced_time": "Of that, the time with no voice",
    "weak_time": "Of that, the time more than 18 dB below the speaker's loud vowels",
    "silent_time": "Of that, the time more than 28 dB below them, with no frication",
    "deepest_silence": "The lowest level in that gap, in dB from the loud vowels; at least -45",
    "energy_before": "The mean level of the word's last 0.12 s, in the same dB; at least -40",
    "energy_after": "The same for the next word's first 0.12 s",
    "energy_decay": "The level of the last 0.06 s of voice minus that of the 0.12 s before",
    "periodicity_before": "From the last vowel's onset to the end of voicing, from 0 to 1; low in creak",
    "periodicity_after": "The same for the first 0.06 s of the next vowel",
    "f0_final": "F0 of the last 0.05 s of voice, from the local median of the vowels",
    "f0_final_movement": "That F0 minus the F0 of 0.18 to 0.10 s before the voice ends",
    "f0_final_over_low": "That F0 minus the lowest of the last 0.5 s",
    "f0_final_under_high": "The highest of the last 0.5 s minus that F0",
    "f0_break": "F0 of the first 0.06 s of the next vowel minus that F0",
    "f0_break_size": "`f0_break` without its sign",
    "f0_phrase_rise": "Mean F0 of the 0.5 s from the next vowel's onset minus that of the last 0.3 s of voice",
    "f0_peak_reset": "The highest F0 of the 0.5 s after minus that of the 0.5 s before",
    "f0_low_before": "The lowest F0 of the last 0.5 s, from the local median of the vowels",
    **{
        f"{name}_excess": f"`{name}` minus its local upper quartile"
        for name in ("vowel_gap", "unvoiced_time", "weak_time", "silent_time", "still_time")
    },
    "f0_break_size_excess": "`f0_break_size` over one semitone more than its local upper quartile",
    "heard_pause_time": "The speech detector's probability of a pause, summed over `vowel_gap`, in seconds",
    "heard_pause_peak": "Its highest value there",
}
_CREAK = {"creak_before": "The share of [creak](input.md#creak-and-disputed-f0) from the last vowel's onset to the end"}
EVIDENCE = {
    "p_major_own": "With the method `whisper`: the probability of level 2 or 3 by our own cues, before Whisper's",
    WITH_SOUND: "With Whisper: its log odds of a punctuation mark after the word. They depend on sound and syntax.",
    WITHOUT_SOUND: "The same when Whisper is given no sound, and so goes by the words up to here",
}
BREAKS_GUIDE = TableGuide(
    "A row for each word. Most studies need only `word`, `end`, `index` and `pause`.",
    {**_WORD_AND_INDEX, **_RHYTHM_CUES, **_FRAME_CUES, **_HESITATION, **_CREAK, **EVIDENCE},
    time_columns=("start", "end"),
    cues=tuple(name for name in ("penul", "post", *_RHYTHM_CUES, *_FRAME_CUES, *_CREAK) if name != "pause"),
)
# How to read the cues.
CUES_GUIDE = (
    "*Local* means among the 41 nearest syllables, or word ends. A *length* is the natural logarithm of a duration, "
    "over that of the local median syllable. F0 is in semitones, and energy in dB. A syllable's F0 and energy count "
    "from the local median."
)


# A label this close to a word's end is that word's.
LABEL_REACH = 0.06
_MOST_STRAYS_LISTED = 6
# Gives the present model's labels for a recording, and that model's measurer.
Predict = Callable[[Recording], tuple[list[RecordedLabel], Measurer]]


def break_table(work: Work, tier: RecordedTier, predict: Predict) -> tuple[Table, tuple[str, ...]]:
    """The table, and doubts on labels at no word's end, and on words with none.

    A word's probabilities and cues are those of the run that labelled it. Where the tier has no record of such a run,
    they are the present model's, from `predict`.
    """
    recording, scope = work.recording, work.recording.selection.scope
    words = [word for word in recording.speech.given_tiers.words if scope.holds(word.end)]
    every_end = [word.end for word in recording.speech.given_tiers.words]
    label_at = _at_ends(every_end, [label.mark.start for label in tier.labels])
    entry_at = _at_ends(every_end, [entry.mark.start for entry in tier.entries])
    # The cues by word end, for each way in which the recording was measured.
    cue_cache: dict[tuple[int, Measurer], dict[Seconds, dict[str, Cell]]] = {}
    predicted: tuple[dict[Seconds, RecordedLabel], Measurer] | None = None
    rows, used, new_words = [], set(), []
    for word in words:
        label = tier.labels[label_at[word.end]] if word.end in label_at else None
        entry = tier.entries[entry_at[word.end]] if word.end in entry_at else None
        origin = _origin(tier, word, entry)
        if origin is None and tier.origins and label is None:
            continue  # no run has covered this word, and the user has not labelled it
        if origin is None:
            predicted = predicted or _by_time(*predict(recording))
            entry, measurer = predicted[0].get(word.end), predicted[1]
        else:
            measurer = recorded_measurer(origin.constants)
        as_measured = work.measured_by(origin, word.end)
        key = (id(as_measured), measurer)
        if key not in cue_cache:
            cue_cache[key] = _cues(as_measured, measurer)
        if cues := cue_cache[key].get(word.end):
            rows.append(_row(word, label, entry, cues))
            used.add(label_at.get(word.end))
            if origin and label is None and entry is None:
                new_words.append(word)
    strays = [label for i, label in enumerate(tier.labels) if i not in used and scope.holds(label.mark.start)]
    unlabelled = changed_words_doubt(tier.name, new_words, "it has no break index after")
    return Table(BREAKS_GUIDE.names, rows), (*_stray_doubt(tier.name, strays), *unlabelled)


def _row(word: Segment, label: Label | None, entry: RecordedLabel | None, cues: dict[str, Cell]) -> tuple[Cell, ...]:
    """`label` is what the tier shows now, and `entry` what the model found. A cell that is not set is missing."""
    cells = cues | {"word": word.label, "start": word.start, "end": word.end, "index": _index(label)}
    if entry is not None:
        probabilities, hesitation = entry.values[:4], entry.values[4:6]
        cells["expected_index"] = float(expected_index(np.array([probabilities]))[0])
        cells |= {f"p{level}": probability for level, probability in enumerate(probabilities)}
        if hesitation:  # the oldest records lack it
            cells |= {"p_hesitation": hesitation[0], "hesitation": hesitation[1] or None}
        cells |= {column: value for column, value in zip(EVIDENCE, entry.values[6:], strict=False) if value != ""}
    return tuple(cells.get(column) for column in BREAKS_GUIDE.names)


def _by_time(entries: Sequence[RecordedLabel], measurer: Measurer) -> tuple[dict[Seconds, RecordedLabel], Measurer]:
    return {entry.mark.start: entry for entry in entries}, measurer


def _origin(tier: RecordedTier, word: Segment, entry: RecordedLabel | None) -> Origin | None:
    """The run that labelled this word, if the tier's record knows of one."""
    if entry is not None:
        return tier.origin_of(Label(entry.mark, entry))
    return tier.origin_at(word.end) if tier.covers(word.end) else None


def _at_ends(ends: Sequence[Seconds], times: Sequence[Seconds]) -> dict[Seconds, int]:
    """Assign each of `times` to the nearest word end within `LABEL_REACH`; for each end, the index of its nearest."""
    nearest: dict[Seconds, int] = {}
    for index, time in enumerate(times):
        after = bisect_left(ends, time)
        end = min(ends[max(after - 1, 0) : after + 1], key=lambda end: abs(end - time), default=np.inf)
        if abs(end - time) <= (abs(end - times[nearest[end]]) if end in nearest else LABEL_REACH):
            nearest[end] = index
    return nearest


def _cues(recording: Recording, measurer: Measurer) -> dict[Seconds, dict[str, Cell]]:
    """Kang et al.'s two ratios and all cues, by the end of each spoken word and by column."""
    speech = measurer.speech(recording)
    if not (speech.words and speech.syllables):
        return {}
    junctures = measurer.word_junctures(recording)
    names = ("penul", "post", *junctures.cues)
    numbers = np.column_stack([duration_features(junctures)[:, :2], *junctures.cues.values()]).tolist()
    return {
        word.end: dict(zip(names, row, strict=True)) for word, row in zip(speech.labelled_words, numbers, strict=True)
    }


def _index(label: Label | None) -> Cell:
    """The label as a whole number if it is one, and otherwise as text."""
    text = label.mark.text.strip() if label else ""
    return int(text) if text.isascii() and text.isdigit() else text or None


def _stray_doubt(tier_name: str, labels: Sequence[Label]) -> tuple[str, ...]:
    if not labels:
        return ()
    listing = ", ".join(f'"{mark.text}" at {mark.start:.3f} s' for mark, _ in labels[:_MOST_STRAYS_LISTED])
    more = f" and {len(labels) - _MOST_STRAYS_LISTED} more" if len(labels) > _MOST_STRAYS_LISTED else ""
    return (
        f'Tier "{tier_name}" has labels that are at no spoken word\'s end, or at one that has another. They are not '
        f"in the table: {listing}{more}. Move each to the end of its word.",
    )
