"""Which voices of a recording a run is about."""

import math
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from ..analyses.registry import ANALYSES
from ..annotations.speakers import Turns, is_same_speaker, speakers_of
from ..annotations.tier_finder import WORDS, Annotation, folded
from ..corrections.recorded_grid import Ownership, RecordedGrid
from ..corrections.recorded_tier import Origin
from ..errors import TierError
from ..formats.source import Source
from ..formats.tiers import Grid, TimeRange
from ..options import Options
from ..speech.loading import PITCH_FILE, name_of, open_sound
from ..speech.recording import Recording
from ..speech.sharing import SharedMeasurements


class Dialogue:
    """What a run keeps from one of its voices to the next."""

    def __init__(self) -> None:
        self.shared = SharedMeasurements()
        self._current: Recording | None = None

    def turn_to(self, recording: Recording) -> None:
        """Go on to the next voice, and free what the analyses of the last one had in common."""
        if self._current:
            self._current.forget_measurements()
        self._current = recording


class VoiceChoice(NamedTuple):
    """The options that single out one voice. `recalled` are the settings of the run that made its result tiers."""

    options: Options
    recalled: Mapping[str, Any] = {}
    notices: tuple[str, ...] = ()
    name: str = ""  # if it is one of a dialogue's
    dialogue: Dialogue | None = None  # if the run has other voices


def choose_voices(source: Source, options: Options, recorded_grid: RecordedGrid, file_name: str) -> list[VoiceChoice]:
    """The voices to analyse: those that the options name, or else those whose results the TextGrid holds."""
    choices = _choices(source, options, recorded_grid, file_name)
    dialogue, recorded = Dialogue() if len(choices) > 1 else None, _recorded_voices(recorded_grid, options)
    return [_with_corrected_pitch(choice, recorded)._replace(dialogue=dialogue) for choice in choices]


def _with_corrected_pitch(choice: VoiceChoice, recorded: Sequence[Origin]) -> VoiceChoice:
    """The choice with the corrected F0 that its voice's results were made with, even if it recalls nothing else."""
    path = (choice.recalled or _recalling(choice, recorded).recalled).get(PITCH_FILE)
    return choice._replace(recalled={**choice.recalled, PITCH_FILE: path}) if path else choice


def _choices(source: Source, options: Options, recorded_grid: RecordedGrid, file_name: str) -> list[VoiceChoice]:
    is_kept = _reads_earlier_tiers(options)
    recorded = _recorded_voices(recorded_grid, options)
    if options.all_speakers:
        choices = _every_speaker(source, options, recorded_grid.source)
    elif options.speaker or not (is_kept or _is_ambiguous(options, recorded_grid.source, recorded)):
        choices = [VoiceChoice(options)]
    else:
        origins = _asked_for(recorded, options)
        choices = [
            VoiceChoice(options, origin.settings, name=origin.voice.name if len(origins) > 1 else "")
            for origin in origins
        ]
        choices = _who_speaks(choices, recorded_grid.source) or [VoiceChoice(options)]
        if len(choices) > 1 and options.existing_tiers == "replace":
            raise TierError(
                f"{file_name} has results of {' and '.join(choice.name for choice in choices)} in this time range, so "
                "nothing was replaced. Say whose with --speaker or --channel, or replace all with --all-speakers."
            )
        return choices
    choices = _who_speaks(choices, recorded_grid.source)
    return [_recalling(choice, recorded) for choice in choices] if is_kept else choices


def _reads_earlier_tiers(options: Options) -> bool:
    """Whether the run reads result tiers, and so should measure the speech in the way of the run that made them."""
    asked = (ANALYSES[name].rerunning.method_wants for name in options.analyses)
    return options.existing_tiers == "keep" or any(wants and wants(options) in ("keep", "rework") for wants in asked)


def _every_speaker(source: Source, options: Options, grid: Grid) -> list[VoiceChoice]:
    """For --all-speakers: a voice for each speaker that the tiers name, or else for each channel with speech."""
    single, speakers = options.with_changes(all_speakers=False), speakers_of(grid)
    if len(speakers) < 2 and options.channel is None and len(channels := _channels_with_speech(source)) > 1:
        return [VoiceChoice(options.with_changes(channel=channel), name=f"channel {channel}") for channel in channels]
    if speakers:
        return [VoiceChoice(single.with_changes(speaker=name), name=name) for name in speakers]
    notice = (
        f'No speakers could be told apart in "{name_of(source)}", so it was analysed as one voice. A dialogue needs a '
        'tier per speaker, named like "Anna - words", or a channel per speaker.'
    )
    return [VoiceChoice(single, notices=(notice,))]


def _channels_with_speech(source: Source) -> list[int]:
    from ..speech.other_speakers import ChannelLevels

    with open_sound(source) as audio:
        return ChannelLevels(audio, 0, audio.length, 0.0).speaker_channels() if audio.channels > 1 else [1]


def _recorded_voices(recorded_grid: RecordedGrid, options: Options) -> list[Origin]:
    """For each voice that has results, the run that shaped them most: of those for these analyses, the latest."""
    kinds = {tier.name for name in options.analyses for tier in ANALYSES[name].tiers}
    recorded, ownership = [tier for tier in recorded_grid.tiers if tier.origins], Ownership(recorded_grid.source)
    voices: list[tuple[bool, Origin]] = []
    for tier in recorded:
        start = tier.tier.start if options.start_time is None else options.start_time
        end = tier.tier.end if options.end_time is None else options.end_time
        candidate = (tier.kind in kinds, tier.origin_at((start + end) / 2) or tier.origins[-1])
        known = next(
            (i for i, (_, origin) in enumerate(voices) if ownership.are_one(origin.voice, candidate[1].voice)), None
        )
        if known is None:
            voices.append(candidate)
        elif candidate[0] >= voices[known][0]:
            voices[known] = candidate
    return [origin for _, origin in voices]


def _is_ambiguous(options: Options, grid: Grid, recorded: Sequence[Origin]) -> bool:
    """Whether the options leave open whom to analyse, in a recording whose results are several people's."""
    if options.channel or options.words_tier or not recorded:
        return False
    if len({origin.voice.channel for origin in recorded if origin.voice.is_channel_chosen}) > 1:
        return True
    try:
        Annotation(grid, "").find(WORDS)
    except TierError:
        return any(origin.voice.speaker for origin in recorded)
    return False


def _asked_for(recorded: Sequence[Origin], options: Options) -> list[Origin]:
    """The recorded runs that fit --channel and --words-tier."""

    def is_asked_for(origin: Origin) -> bool:
        voice = origin.voice
        has_channel = options.channel is None or voice.channel in (0, options.channel)
        return has_channel and (options.words_tier is None or folded(options.words_tier) == folded(voice.units))

    return list(filter(is_asked_for, recorded))


def _recalling(choice: VoiceChoice, recorded: Sequence[Origin]) -> VoiceChoice:
    """The choice with the settings of the last recorded run for its speaker."""
    speaker, names = choice.options.speaker or "", {origin.voice.speaker for origin in recorded}
    origins = [
        origin
        for origin in _asked_for(recorded, choice.options)
        if is_same_speaker(origin.voice.speaker, speaker, names)
    ]
    return choice._replace(recalled=origins[-1].settings) if origins else choice


def _who_speaks(choices: list[VoiceChoice], grid: Grid) -> list[VoiceChoice]:
    """Of several speakers, only those who say something in the time range; all, if nobody does."""
    if len(choices) < 2:
        return choices
    start, end = choices[0].options.start_time, choices[0].options.end_time
    scope = TimeRange(-math.inf if start is None else start, math.inf if end is None else end)
    speakers = speakers_of(grid)
    silent = {
        name
        for name, tier in speakers.items()
        if not any(scope.overlaps(span.start, span.end) for span in Turns(tier).spans)
    }
    return [
        choice for choice in choices if not any(is_same_speaker(choice.name, name, speakers) for name in silent)
    ] or choices
