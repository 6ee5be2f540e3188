"""Whose speech is to be transcribed: that of each speaker whom Praat's Diarize has found, or of each channel."""

from typing import NamedTuple

from ...annotations.speakers import Turns, diarised_tiers, merge_spans
from ...annotations.tier_finder import folded
from ...errors import TierError
from ...formats.audio.signal import Signal
from ...formats.source import Source
from ...formats.tiers import Grid, Segment
from ...speech.loading import Labelling, name_of, open_recording, open_sound
from ...speech.options import RecordingOptions
from ...speech.other_speakers import ChannelLevels
from ...speech.pauses import within
from ..options import AlignOptions

# Diarize ends a turn at each short pause. Whisper does better with the parts together.
_PAUSE_IN_A_TURN = 0.5


class Voice(NamedTuple):
    """A speaker, who is "" if alone; their `turns`; and their `channel`, or None for the loudest."""

    name: str
    turns: list[Segment]
    channel: int | None
    has_own_channel: bool = False


def voices_in(source: Source, options: AlignOptions, grid: Grid, sound: Segment, span: Segment) -> list[Voice]:
    """The voices in `span`. `sound` is the recording's extent on the TextGrid's time axis."""
    turns = {name: merge_spans(Turns(tier).spans, _PAUSE_IN_A_TURN) for name, tier in diarised_tiers(grid).items()}
    with open_sound(source) as audio:
        is_open = audio.channels > 1 and options.channel is None
        levels = ChannelLevels(audio, 0, audio.length, sound.start) if is_open else None
    voices = []
    for name, own in turns.items():
        others = merge_spans([turn for other, theirs in turns.items() if other != name for turn in theirs])
        voices.append(Voice(name, within(own, span), levels.channel_of(own, others) if levels else options.channel))
    if not voices and levels and len(channels := levels.speaker_channels()) > 1:
        voices = [Voice(f"channel {channel}", [span], channel, has_own_channel=True) for channel in channels]
    if not voices:
        return [Voice(options.speaker or "", [span], options.channel, has_own_channel=options.channel is not None)]
    wanted = [voice for voice in voices if options.speaker is None or folded(voice.name) == folded(options.speaker)]
    if not wanted:
        names = ", ".join(f'"{voice.name}"' for voice in voices)
        raise TierError(
            f'"{name_of(source)}" has no speaker "{options.speaker}". Give one of {names}, or give --channel too.'
        )
    return wanted


def signal_of(voice: Voice, source: Source, labelling: Labelling, span: Segment) -> Signal:
    """The voice's channel in and around `span`. A channel of its own is freed of what it picks up from the others."""
    options = RecordingOptions(
        words_tier="none",
        syllables_tier="none",
        phones_tier="none",
        start_time=span.start,
        end_time=span.end,
        channel=voice.channel,
        all_speakers=voice.has_own_channel,
    )
    return open_recording(source, options, labelling).signal
