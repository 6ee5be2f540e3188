"""Who says what, when, and on which channel."""

import math
from collections.abc import Mapping, Sequence
from itertools import pairwise

from ...annotations.speakers import merge_spans
from ...annotations.tier_finder import folded
from ...errors import TierError
from ...formats.source import Source
from ...formats.tiers import Segment
from ...formats.transcripts.cues import TimedText
from ...speech.loading import open_sound
from ...speech.other_speakers import ChannelLevels
from ...speech.pauses import within
from ..options import AlignOptions
from .acoustics.frame_scores import FrameScores
from .confidence import untranscribed_speech
from .passages import AlignedSpeech
from .text.transcript_files import Transcript

# Subtitles that follow each other may overlap by this many seconds.
_SLIGHT_OVERLAP = 0.15
# In place of a channel's number: the sum of them all.
ALL_CHANNELS = 0


def placed_cues(
    transcript: Transcript, options: AlignOptions, origin: float, span: Segment, name: str
) -> list[TimedText]:
    """The cues on the TextGrid's time axis, where a file's times count from `origin`.

    Of a tier, only the cues are kept that lie at least half in `span`, or cover half of it. `name` is the
    recording's, for messages.
    """
    shift = 0.0 if transcript.tiers or transcript.is_recognised else origin
    cues = [cue._replace(start=cue.start + shift, end=cue.end + shift) for cue in transcript.cues]
    speakers = transcript.speakers
    if cues and options.speaker is not None and folded(options.speaker) not in map(folded, speakers):
        if speakers != [""]:
            raise TierError(
                f'"{name}": {transcript.origin} has no speaker "{options.speaker}". Give one of: {", ".join(speakers)}.'
            )
        cues = [cue._replace(speaker=options.speaker) for cue in cues]

    def is_wanted(cue: TimedText) -> bool:
        return min(cue.end, span.end) - max(cue.start, span.start) >= min(cue.end - cue.start, span.duration) / 2

    if transcript.tiers or transcript.timing == "exact":
        cues = list(filter(is_wanted, cues))
    if not cues:
        raise TierError(
            f'"{name}": {transcript.origin} has no text from {span.start:.2f} to {span.end:.2f} s. '
            "Type what is said there, or choose another tier or time range."
        )
    return cues


def by_speaker(cues: Sequence[TimedText], sound: Segment) -> dict[str, list[TimedText]]:
    """Each speaker's cues. One that has only a start or only an end reaches to the edge of the `sound`."""
    grouped: dict[str, list[TimedText]] = {}
    for cue in cues:
        if math.isfinite(cue.start) != math.isfinite(cue.end):
            cue = cue._replace(start=max(cue.start, sound.start), end=min(cue.end, max(sound.end, cue.start)))
        grouped.setdefault(cue.speaker, []).append(cue)
    return grouped


def in_turns(cues: Sequence[TimedText]) -> list[TimedText] | None:
    """The cues in the order of speaking, if their times do not show that people speak at once; else None."""
    ordered = sorted(cues, key=lambda cue: cue.start)
    overlaps = (before.start < cue.start < before.end - _SLIGHT_OVERLAP for before, cue in pairwise(ordered))
    return None if any(overlaps) else ordered


def split_by_speaker(speech: AlignedSpeech, names: Sequence[str]) -> dict[str, AlignedSpeech]:
    """Each speaker's part of a joint alignment. A problem of the whole transcript is everyone's."""
    parts = {name: AlignedSpeech(remarked=speech.remarked) for name in names}
    for word in sorted(speech.words, key=lambda word: word.placed.start):
        parts[word.speaker].words.append(word)
    for problem in speech.problems:
        for name in [problem.speaker] if problem.speaker else names:
            parts[name].problems.append(problem)
    return parts


def channels_of(
    source: Source, options: AlignOptions, cues: Mapping[str, Sequence[TimedText]], sound: Segment
) -> dict[int | None, list[str]]:
    """The speakers to align on each channel; None where no channel is chosen.

    In a dialogue, each speaker gets the channel on which they stand out most. That cannot be told without times, so
    they are then all on `ALL_CHANNELS`.
    """
    if options.channel is not None or len(cues) == 1:
        return {options.channel: list(cues)}
    with open_sound(source) as audio:
        if audio.channels == 1:
            return {None: list(cues)}
        if not all(map(_turns, cues.values())):
            return {ALL_CHANNELS: list(cues)}
        levels = ChannelLevels(audio, 0, audio.length, sound.start)
    channels: dict[int | None, list[str]] = {}
    for who, speaker_cues in cues.items():
        others = _turns([cue for other, theirs in cues.items() if other != who for cue in theirs])
        channels.setdefault(levels.channel_of(_turns(speaker_cues), others), []).append(who)
    return channels


def add_untranscribed(
    frame_scores: FrameScores,
    span: Segment,
    speakers: Mapping[str, AlignedSpeech],
    cues: Mapping[str, Sequence[TimedText]],
) -> None:
    """Add the speech in `span` that no word or remark accounts for to the problems of `speakers`.

    Speech in a speaker's turn is that speaker's problem, and any other is the first speaker's. The turns of those who
    have `cues` but are not among `speakers` count as accounted for.
    """
    explained = [turn for who, speaker_cues in cues.items() if who not in speakers for turn in _turns(speaker_cues)]
    for speech in speakers.values():
        explained += [*speech.remarked, *(Segment(word.placed.start, word.placed.end) for word in speech.words)]
    turns = {who: _turns(cues[who]) for who in speakers}
    for problem in untranscribed_speech(frame_scores, span, explained):
        stretch = Segment(problem.start, problem.end)
        who = max(turns, key=lambda name: bool(within(turns[name], stretch)))
        speakers[who].problems.append(problem)


def _turns(cues: Sequence[TimedText]) -> list[Segment]:
    """The stretches that the cues with times cover."""
    return merge_spans([Segment(cue.start, cue.end) for cue in cues if math.isfinite(cue.end - cue.start)])
