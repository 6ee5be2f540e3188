"""What a user must know about results that come from earlier runs, from a time range, or from a dialogue."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

import numpy as np

from ..analyses.contract import Analysis, Outcome
from ..annotations.aligned_tiers import CONFIDENCE_TIER, DOUBTFUL_BELOW, UTTERANCE_TIER, aligned_sets
from ..annotations.speakers import merge_spans
from ..annotations.tier_finder import folded
from ..corrections.recorded_grid import OVERLAP, RecordedGrid
from ..corrections.recorded_tier import RecordedTier
from ..errors import first_few
from ..formats.audio.signal import FRAME_STEP
from ..formats.tables import Table
from ..formats.tiers import Mark, Segment
from ..speech.loading import USER_PITCH
from ..speech.pauses import within
from ..speech.recording import Recording
from ..speech.tracking import installed_methods

_LISTED = 6
_LETTERS, _COMMENT = re.compile(r"[^\W\d_]+"), re.compile(r"[(\[<{*][^()\[\]<>{}*]*[)\]>}*]")
# With more than this share of doubtful words, an alignment casts doubt on the recording.
_MOST_UNSURE_WORDS = 0.2
# Voice for this many seconds is more than the edge of a word.
_SOME_VOICE = 0.3
# A time range with this much voice, whose median is this many semitones from that around it, may be another person's.
_OTHER_VOICE_SECONDS, _OTHER_VOICE_SEMITONES = 1.0, 7.0


def kept_notices(tiers: Mapping[str, RecordedTier], recording: Recording) -> Iterator[str]:
    """Notices about kept tiers: they were renamed, cover only a part of the speech, or had another pitch track."""
    if not tiers:
        return
    for renamed in (tier for tier in tiers.values() if tier.is_renamed):
        yield f'Tier "{renamed.name}" was read as "{renamed.kind}".'
    tier, speech = next(iter(tiers.values())), recording.selected
    left_out = np.count_nonzero(speech.weights[~tier.is_labelled_at(speech.times)])
    if left_out * FRAME_STEP > _SOME_VOICE:
        yield (
            f"Some result tiers cover only the time {_times(tier.labelled_spans)}, and so do their tables. "
            "Only the last tier of each kind is read: analyse the rest into it, or remove it to use an earlier one."
        )
    if missing := {origin.settings["pitch_method"] for origin in tier.origins} - set(installed_methods()):
        yield (
            f"The result tiers were made with --pitch-method {min(missing)}, which is not installed here, so measured "
            "values may differ."
        )
    if USER_PITCH not in recording.selection.settings and any(USER_PITCH in origin.settings for origin in tier.origins):
        yield (
            "The result tiers were made with your own pitch track, but the tracker's was used now, so measured values "
            "may differ. Select the same Pitch too, or give it with --pitch."
        )


def voice_doubts(recording: Recording) -> Iterator[str]:
    """Doubts that F0 may be another person's: where speakers overlap, or a time range differs much from the rest."""
    if overlaps := overlaps_in(recording):
        yield (
            f"{' and '.join(dict.fromkeys(span.label for span in overlaps))} can be heard at the same time "
            f"{_times(merge_spans(overlaps))}, so F0 there may be the wrong speaker's. The tables mark these rows in "
            '"overlap". Check them by ear, or leave them out.'
        )
    speech, span = recording.speech, recording.span
    is_selected = (speech.times >= span.start) & (speech.times <= span.end)
    inside, around = (speech.semitones[(speech.weights > 0) & side] for side in (is_selected, ~is_selected))
    if min(len(inside), len(around)) * FRAME_STEP >= _OTHER_VOICE_SECONDS:
        distance = abs(np.median(inside) - np.median(around))
        if distance > _OTHER_VOICE_SEMITONES and not recording.selection.voice.speaker:
            yield (
                f"The voice {_times([span])} lies {distance:.0f} semitones from that around it, with which it shares "
                "its pitch range and Fb. If it is another speaker's, give each a word tier and use --all-speakers, or "
                "extract the part."
            )


def alignment_doubts(recording: Recording) -> Iterator[str]:
    """A doubt if the aligner was unsure of many words, and the user has not changed their times since."""
    grid, span = recording.annotation.grid, recording.span
    for aligned in aligned_sets(grid):
        tier = aligned.tier(grid, CONFIDENCE_TIER)
        if tier and aligned.name("words") == recording.selection.voice.units:
            unsure = {(m.start, m.end) for m in tier.labelled if m.text < f"{DOUBTFUL_BELOW:.2f}"}
            words = [word for word in recording.speech.given_tiers.words if span.start <= word.start < span.end]
            doubtful = [word for word in words if (word.start, word.end) in unsure]
            if len(doubtful) > _MOST_UNSURE_WORDS * len(words):
                yield (
                    f"The aligner was unsure of {len(doubtful)} of {len(words)} words, so the results are "
                    f"unreliable {_times(merge_spans(doubtful, 2.0))}. Check the transcript and its language, or "
                    "correct the words."
                )


def unaligned_text(recording: Recording) -> Iterator[str]:
    """A notice if the text that Whisper wrote has words that the word tier lacks, as after a correction of it."""
    grid = recording.annotation.grid
    for aligned in aligned_sets(grid):
        utterances, words = (aligned.tier(grid, kind) for kind in (UTTERANCE_TIER, "words"))
        if not (utterances and words and words.name == recording.selection.voice.units):
            continue
        spoken, lacking = [Segment(*word) for word in words.labelled], []
        for utterance in utterances.labelled:
            letters = _LETTERS.findall(folded("".join(word.label for word in within(spoken, Segment(*utterance)))))
            written = _LETTERS.findall(folded(_COMMENT.sub("", utterance.text)))
            lacking += [word for word in written if word not in "".join(letters)]
        if lacking:
            yield (
                f'Tier "{utterances.name}" has words that are not in "{words.name}", and so not in the results: '
                f"{first_few(lacking, _LISTED)}. If you have corrected the text, align it again with Align text or "
                "align, and --existing-tiers replace."
            )


def overlaps_in(recording: Recording) -> list[Segment]:
    """The stretches of the time range in which another speaker talks too, each labelled with that speaker's name."""
    return [span for span in recording.selection.overlaps if recording.selection.scope.overlaps(span.start, span.end)]


def with_overlap_column(outcome: Outcome, analysis: Analysis, recording: Recording) -> Outcome:
    """In a dialogue, the outcome with a column `overlap`: 1 if another speaker talks during that row, else 0."""
    if not recording.selection.has_other_speakers:
        return outcome
    overlaps = merge_spans(
        [Segment(span.start - FRAME_STEP, span.end + FRAME_STEP) for span in recording.selection.overlaps]
    )

    def marked(table: Table, first: str, last: str) -> Table:
        spans = [(record[first], record[last] or record[first]) for record in table.records()]
        cells = [int(bool(within(overlaps, _inner(float(start or 0), float(end or 0))))) for start, end in spans]
        return table.with_column("overlap", cells)

    times = {name: guide.time_columns for name, guide in analysis.tables.items() if guide.time_columns}
    tables = {name: marked(table, *times[name]) if name in times else table for name, table in outcome.tables.items()}
    return replace(outcome, tables=tables)


def _inner(start: float, end: float) -> Segment:
    """The span without its edges, since an interval that only touches an overlap is not in it."""
    margin = min(1.5 * FRAME_STEP, (end - start) / 2)
    return Segment(start + margin, end - margin)


def with_overlap_remarks(recorded_grid: RecordedGrid, recordings: Sequence[Recording]) -> RecordedGrid:
    """The TextGrid with a doubt in the middle of each overlap, in place of those of earlier runs for these speakers."""
    remarks, new = list(recorded_grid.remarks), set()
    for recording in recordings:
        if not recording.selection.has_other_speakers:
            continue
        speaker, scope = recording.selection.voice.speaker, recording.selection.scope
        remarks = [mark for mark in remarks if not (scope.holds(mark.start) and _is_overlap_of(mark, speaker))]
        for span in recording.selection.overlaps:
            time, pair = (span.start + span.end) / 2, " and ".join(sorted([speaker, span.label]))
            if scope.holds(time):
                new.add(Mark(time, time, f"{OVERLAP}{pair}, for {span.duration:.2f} s"))
    return replace(recorded_grid, remarks=tuple(sorted({*remarks, *new})))


def _is_overlap_of(mark: Mark, speaker: str) -> bool:
    names = mark.text.removeprefix(OVERLAP).rpartition(", for ")[0].casefold()
    name = speaker.casefold()
    return mark.text.startswith(OVERLAP) and (names.startswith(f"{name} and ") or names.endswith(f" and {name}"))


def _times(spans: Sequence[Segment]) -> str:
    shown = [f"from {span.start:.2f} to {span.end:.2f} s" for span in spans[:_LISTED]]
    return ", ".join(shown) + (f" and in {len(spans) - _LISTED} more places" if len(spans) > _LISTED else "")
