"""Who says what, when, and on which channel."""

import math
from collections.abc import Mapping, Sequence

from ...annotations.speakers import merge_spans
from ...annotations.tier_finder import folded
from ...errors import TierError
from ...formats.source import Source
from ...formats.tiers import Segment
from ...formats.transcripts import TimedText
from ...speech.loading import open_sound
from ...speech.other_speakers import ChannelLevels
from ...speech.pauses import within
from ..options import AlignOptions
from .acoustics.frame_scores import FrameScores
from .confidence import untranscribed_speech
from .passages import AlignedSpeech
from .text.transcripts import Transcript


def cues_by_speaker(
    transcript: Transcript, options: AlignOptions, origin: float, span: Segment, name: str
) -> dict[str, list[TimedText]]:
    """Each speaker's cues on the TextGrid's time axis, where a file's times count from `origin`.

    Of a tier, only the cues are kept that lie at least half in `span`, or cover half of it. `name` is the
    recording's, for messages.
    """
    shift = 0.0 if transcript.tiers else origin
    speakers = dict(transcript.speakers)
    if options.speaker is not None and folded(options.speaker) not in map(folded, speakers):
        if list(speakers) != [""]:
            raise TierError(
                f'"{name}": {transcript.origin} has no speaker "{options.speaker}". Give one of: {", ".join(speakers)}.'
            )
        speakers = {options.speaker: speakers[""]}

    def is_wanted(cue: TimedText) -> bool:
        shared = min(cue.end, span.end) - max(cue.start, span.start)
        return not transcript.tiers or shared >= min(cue.end - cue.start, span.duration) / 2

    cues = {
        who: [cue._replace(start=cue.start + shift, end=cue.end + shift) for cue in speaker_cues if is_wanted(cue)]
        for who, speaker_cues in speakers.items()
    }
    if not any(cues.values()):
        raise TierError(
            f'"{name}": {transcript.origin} has no text from {span.start:.2f} to {span.end:.2f} s. '
            "Type what is said there, or choose another tier or time range."
        )
    return {who: speaker_cues for who, speaker_cues in cues.items() if speaker_cues}


def channels_of(
    source: Source, options: AlignOptions, cues: Mapping[str, Sequence[TimedText]], sound: Segment
) -> dict[int | None, list[str]]:
    """The speakers to align on each channel; None where no channel is chosen.

    In a dialogue, each speaker gets the channel on which they stand out most.
    """
    if options.channel is not None or len(cues) == 1:
        return {options.channel: list(cues)}
    with open_sound(source) as audio:
        if audio.channels == 1:
            return {None: list(cues)}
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
