"""Loading a sound with its TextGrid and pitch, on one time axis, and running the shared speech analysis."""

import contextlib
import functools
import math
import os
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import parselmouth

from .. import progress
from ..annotations.aligned_tiers import aligned_sets
from ..annotations.labels import is_pause
from ..annotations.speakers import VoiceIdentity
from ..annotations.tier_finder import PHONES, SYLLABLES, WORDS, Annotation, folded
from ..arrays import FloatArray, Seconds
from ..errors import AudioError, FormatError, OptionError, TierError
from ..formats.annotation_files import is_elan_or_chat, read_tiers
from ..formats.audio.reading import Audio, audio_of, choose_channel, open_audio, read_signal
from ..formats.audio.signal import Signal
from ..formats.pitch import LIST_SUFFIXES, PITCH_SUFFIXES, GivenPitch, is_corrected_pitch, pitch_of, read_pitch
from ..formats.source import Source
from ..formats.textgrid.files import grid_of_object
from ..formats.tiers import Grid, Segment, Tier, TimeRange
from .measuring import analyse_speech
from .options import RecordingOptions
from .recording import Recording, Selection, marks_within
from .sharing import ChannelFrames, SharedMeasurements
from .tracking import default_method, installed_methods
from .voice_activity import detect_voice_activity

# Aligners and editors leave a TextGrid's end a little off its sound's. Beyond this many seconds a notice says so.
NOTICED_MISMATCH = 0.05
# Beyond a twentieth of the duration, kept within these limits, the two do not belong together.
LEAST_REFUSED_MISMATCH, MOST_ALLOWED_MISMATCH = 0.25, 2.0
# A time range is measured with at least this many seconds of context on either side.
LEAST_CONTEXT = 15.0
# That is widened to whole multiples of this, so that neighbouring ranges are measured alike.
# The plugin's editor commands hand over the sum of the two.
CONTEXT_STEP = 30.0
UNIT_KINDS = {"words": WORDS, "syllables": SYLLABLES, "phones": PHONES}
_MEASURING_OPTIONS = ("speaker", "channel", "all_speakers", "pitch_floor", "pitch_ceiling", "pitch_method")
# The key in `Selection.settings` that says that the user gave the F0.
USER_PITCH = "own_pitch"
# If that F0 is a results folder's x.Pitch, this key has its path, so that later runs on the TextGrid find it.
PITCH_FILE = "pitch_file"
# Each of the `repeats` takes about 3 MB a minute, so a recording of more seconds than this has none.
LONGEST_REPEATED = 900.0


class Labelling(NamedTuple):
    """A recording's TextGrid, if it has one, with its name for messages and what was noticed in reading it."""

    grid: Grid | None
    name: str
    notices: tuple[str, ...] = ()


@dataclass(eq=False, repr=False)
class OpenedRecording:
    """A recording before its speech is measured. The steps in `prepare` may fill in its `tiers`, or add notices."""

    source: Source
    name: str
    options: RecordingOptions
    sound: Segment  # its extent in time
    span: Segment  # the part to label
    selection: Selection
    signal: Signal
    annotation: Annotation
    tiers: dict[str, Tier | None]  # "words", "syllables" and "phones"
    notices: list[str]
    shared: SharedMeasurements | None = None  # with the other speakers of this run


def name_of(source: Source) -> str:
    """The recording's name: the one that was given, else that of its file or Sound, else "untitled"."""
    return source.name or (source.path.stem if source.path else getattr(source.sound, "name", None) or "untitled")


def read_labelling(source: Source, options: RecordingOptions) -> Labelling:
    """Read the recording's TextGrid from its file or object, if it has one. ELAN and CHAT files count as TextGrids."""
    given = source.textgrid
    label = f'The TextGrid of "{name_of(source)}"'
    notices: list[str] = []
    if given is None:
        return Labelling(None, "")
    if isinstance(given, str | os.PathLike):
        label = label if source.name else str(given)
        path = Path(given).expanduser()
        grid = read_tiers(path, options.encoding, notices, label, repair=options.repair_textgrid, sound=source.path)
        if grid and is_elan_or_chat(path):
            grid = _as_long_as_the_sound(grid, source)
    else:
        grid = grid_of_object(given, label, notices, repair=options.repair_textgrid)
    return Labelling(grid, label, tuple(notices))


def _as_long_as_the_sound(grid: Grid, source: Source) -> Grid:
    """The tiers of an ELAN or CHAT file, which end with their last annotation, extended to the sound's end."""
    with open_sound(source) as audio:
        end = max(grid.end, audio.start + audio.duration)
    labelled = (replace(tier, marks=tuple(mark for mark in tier.marks if mark.text)) for tier in grid.tiers)
    return replace(grid, end=end, tiers=tuple(tier.fitted(grid.start, end) for tier in labelled))


def open_recording(
    source: Source,
    options: RecordingOptions,
    labelling: Labelling,
    recalled: Mapping[str, Any] | None = None,
    measured_span: Segment | None = None,
    shared: SharedMeasurements | None = None,
) -> OpenedRecording:
    """Read the part and the channel of the sound that are to be measured, and find the word, syllable and phone tiers.

    To measure as an earlier run did, give its `measured_span` and its `recalled` settings, which apply where `options`
    say nothing. By default the requested time range is read, with its context. What is `shared` with other speakers of
    the same source and labelling is not read or measured again.
    """
    name = name_of(source)
    notices = list(labelling.notices)
    with open_sound(source) as audio:
        sound, grid = _common_time_axis(source, audio, labelling, notices)
        options = _with_recalled(options, recalled or {}, grid, audio)
        if recalled and PITCH_FILE in recalled and source.pitch is None and options.pitch is None:
            notices.append(
                f"Your corrected F0 is no longer in {recalled[PITCH_FILE]}, so F0 was tracked. If you have moved or "
                "renamed the results folder, analyse into it once more with --resume."
            )
        span = _requested_span(options, sound, grid, audio.name)
        whole_sound = Segment(grid.start, grid.end) if source.is_excerpt else sound
        scope = _scope(span, grid, whole_sound)
        usable = Segment(max(sound.start, grid.start), sound.end)
        measured_span = _clipped(measured_span or _with_context(scope, grid.start), usable)
        annotation = Annotation(grid, labelling.name or audio.name, options.speaker)
        tiers = _unit_tiers(annotation, options)
        units = next(filter(None, tiers.values()), None)  # the tier with the largest units
        voice = VoiceIdentity(options.speaker or "", units=units.name if units else "")
        selection = Selection(scope, measured_span, voice, {})
        signal, selection = _read_voice(
            audio, sound.start, span, selection, grid, units, options, notices, shared or SharedMeasurements()
        )
    notices += annotation.not_found.values()
    selection = replace(selection, settings=_measuring_settings(source, options, tiers))
    return OpenedRecording(source, name, options, sound, span, selection, signal, annotation, tiers, notices, shared)


def measure_recording(opened: OpenedRecording) -> Recording:
    """Run the shared speech analysis, with the tiers that the user gave or that were prepared."""
    source, options, selection, signal = opened.source, opened.options, opened.selection, opened.signal
    units = {}
    for kind, tier in opened.tiers.items():
        marks = marks_within(tier, selection.measured_span).labelled if tier else []
        units[kind] = [Segment(*mark) for mark in marks if not selection.is_others_only((mark.start + mark.end) / 2)]
    shared = None if _has_own_channel(options) else opened.shared
    if options.speaker is not None and all(is_pause(unit.label) for segments in units.values() for unit in segments):
        # The speaker says nothing here, so any voice is another's.
        signal, shared = replace(signal, samples=np.zeros(len(signal.samples), signal.samples.dtype)), None
    progress.stage(0.05, 0.5, "Finding the speech")
    part = id(signal)  # `shared` keeps the signal, so no other gets this number
    detect = functools.partial(detect_voice_activity, signal)
    activity = shared.once(("activity", part), detect) if shared else detect()
    speech = analyse_speech(
        signal,
        options,
        words=units["words"],
        syllables=units["syllables"],
        phones=units["phones"],
        pitch=_load_pitch(source, options, opened.sound, opened.span, signal),
        only_labelled=options.speaker is not None,
        has_other_speakers=selection.has_other_speakers,
        activity=activity,
    )
    if shared:
        speech = shared.once(("frames", part), lambda: ChannelFrames(speech.times, activity)).packed(speech)
    notices = tuple(opened.notices)
    is_repeated = not selection.has_other_speakers and signal.end - signal.start <= LONGEST_REPEATED
    kept = activity if is_repeated else None
    return Recording(
        source, opened.name, options, opened.sound, opened.span, selection, opened.annotation, speech, notices, kept
    )


def place_sound(
    source: Source, options: RecordingOptions, labelling: Labelling, notices: list[str]
) -> tuple[Segment, Segment, Grid]:
    """The sound's extent, the part that the options ask for, and the TextGrid, without reading any samples."""
    with open_sound(source) as audio:
        sound, grid = _common_time_axis(source, audio, labelling, notices)
        return sound, _requested_span(options, sound, grid, audio.name), grid


def open_sound(source: Source) -> contextlib.AbstractContextManager[Audio]:
    """Open the recording's audio, from its file or its `parselmouth.Sound`, for use in a `with` block."""
    name = name_of(source)
    if source.path:
        return open_audio(source.path, f'The Sound "{name}"' if source.name else None)
    if not isinstance(source.sound, parselmouth.Sound):
        raise AudioError(f"The sound is a {type(source.sound).__name__}. Give a file name or a parselmouth.Sound.")
    return contextlib.nullcontext(audio_of(source.sound, f'The Sound "{name}"'))


def mixed_signal(source: Source, labelling: Labelling, span: Segment, notices: list[str]) -> Signal:
    """The mean of all the sound's channels in `span`, on the TextGrid's time axis."""
    with open_sound(source) as audio:
        sound, _ = _common_time_axis(source, audio, labelling, [])
        mono = replace(audio, channels=1, read=lambda first, stop: audio.read(first, stop).mean(axis=1, keepdims=True))
        signal = read_signal(mono, *_sample_range(audio, span, sound.start), None, notices)
    return replace(signal, start=signal.start + sound.start)


def original_sound(recording: Recording) -> parselmouth.Sound:
    """The analysed channel and time range, at the sound's own rate and level."""
    with open_sound(recording.source) as audio:
        first, stop = _sample_range(audio, recording.span, recording.sound.start)
        channel = recording.speech.signal.channel - 1
        samples = np.concatenate([block[:, channel].astype(float) for block in audio.blocks(first, stop)])
        return parselmouth.Sound(samples, audio.rate, recording.sound.start + first / audio.rate)


def original_blocks(recording: Recording) -> Iterator[tuple[Seconds, float, FloatArray]]:
    """The analysed channel with the time range's context, at the sound's rate and level, a block at a time.

    Each block comes as its start time, the sampling frequency in Hz, and its samples.
    """
    with open_sound(recording.source) as audio:
        first, stop = _sample_range(audio, recording.selection.measured_span, recording.sound.start)
        for block in audio.blocks(first, stop):
            samples = block[:, recording.speech.signal.channel - 1].astype(float)
            yield recording.sound.start + first / audio.rate, audio.rate, samples
            first += len(block)


def _common_time_axis(source: Source, audio: Audio, labelling: Labelling, notices: list[str]) -> tuple[Segment, Grid]:
    """The sound's extent on the TextGrid's time axis, and the TextGrid; an empty one if there is none."""
    grid = labelling.grid
    start = _sound_start(audio, grid, labelling.name, notices) if grid and not source.is_excerpt else audio.start
    return Segment(start, start + audio.duration), grid or Grid(start, start + audio.duration)


def _sound_start(audio: Audio, grid: Grid, name: str, notices: list[str]) -> Seconds:
    """The sound's start on the TextGrid's axis. Audio files start at 0, even parts cut out with their times kept."""
    duration = grid.end - grid.start
    allowed = min(max(audio.duration / 20, LEAST_REFUSED_MISMATCH), MOST_ALLOWED_MISMATCH)
    # How far the two ends lie apart: as they are, and if the sound is moved to start with the TextGrid.
    as_it_is = abs(grid.end - audio.start - audio.duration)
    if_moved = abs(duration - audio.duration)
    if min(as_it_is, if_moved) > allowed or (if_moved > allowed and not 0.5 < duration / audio.duration < 2):
        raise TierError(
            f"{name} lasts {duration:.3f} s (from {grid.start:g} to {grid.end:g} s), but its sound lasts "
            f"{audio.duration:.3f} s. Check that the two belong together, or cut them to the same part."
        )
    if min(as_it_is, if_moved) > NOTICED_MISMATCH:
        notices.append(
            f"The TextGrid lasts {duration:.3f} s and the sound {audio.duration:.3f} s. Check that the labels fit."
        )
    if if_moved < as_it_is - 0.001:
        notices.append(f"The TextGrid starts at {grid.start:g} s, so the sound was taken to start there too.")
        return grid.start
    return audio.start


def _requested_span(options: RecordingOptions, sound: Segment, grid: Grid, name: str) -> Segment:
    """The part of the sound that --start-time and --end-time ask for. It does not start before the TextGrid."""
    start = max(sound.start, grid.start, sound.start if options.start_time is None else options.start_time)
    end = min(sound.end, sound.end if options.end_time is None else options.end_time)
    if end - start < min(0.001, sound.duration / 2):
        raise OptionError(f"{name} runs from {sound.start:g} to {sound.end:g} s. Choose a time range inside it.")
    return Segment(start, end)


def _scope(span: Segment, grid: Grid, sound: Segment) -> TimeRange:
    """`span` as a time range that is infinite on each side where it reaches the edge of the sound or TextGrid."""
    reaches_start = span.start <= max(grid.start, sound.start)
    reaches_end = span.end >= min(grid.end, sound.end) - 1e-6
    return TimeRange(-math.inf if reaches_start else span.start, math.inf if reaches_end else span.end)


def _with_context(scope: TimeRange, origin: Seconds) -> Segment:
    """The time range with `LEAST_CONTEXT` on either side, widened to multiples of `CONTEXT_STEP` from `origin`."""
    first = (scope.start - LEAST_CONTEXT - origin) / CONTEXT_STEP
    last = (scope.end + LEAST_CONTEXT - origin) / CONTEXT_STEP
    return Segment(origin + CONTEXT_STEP * float(np.floor(first)), origin + CONTEXT_STEP * float(np.ceil(last)))


def _clipped(span: Segment, limits: Segment) -> Segment:
    """The part of `span` inside `limits`. An edge that misses a limit only by a rounding error is put on it."""
    start = span.start if limits.start + 1e-6 < span.start < limits.end else limits.start
    return Segment(start, span.end if start < span.end < limits.end - 1e-6 else limits.end)


def _unit_tiers(annotation: Annotation, options: RecordingOptions) -> dict[str, Tier | None]:
    """The tier, or None, for each of "words", "syllables" and "phones"."""
    tiers = {units: annotation.find(kind, getattr(options, f"{units}_tier")) for units, kind in UNIT_KINDS.items()}
    _drop_other_alignments(tiers, annotation, options)
    if options.speaker is not None and not any(_names_speaker(tier, options) for tier in tiers.values()):
        raise TierError(
            f'{annotation.name} has no word, syllable or phone tier of the speaker "{options.speaker}" '
            f"(tiers: {annotation.grid.listing()}). Check --speaker, or name the tier with --words-tier."
        )
    return tiers


def _names_speaker(tier: Tier | None, options: RecordingOptions) -> bool:
    """Whether the tier counts as that of `options.speaker`: it has their name, or the user chose a tier."""
    chosen = options.words_tier or options.syllables_tier or options.phones_tier
    return tier is not None and (chosen is not None or folded(str(options.speaker)) in folded(tier.name))


def _drop_other_alignments(tiers: dict[str, Tier | None], annotation: Annotation, options: RecordingOptions) -> None:
    """Take out of `tiers` the syllables and phones that were aligned with another word tier, unless they are named."""
    for aligned in aligned_sets(annotation.grid):
        words = aligned.tier(annotation.grid, "words")
        if not words or not tiers["words"] or words.name == tiers["words"].name:
            continue
        for units in ("syllables", "phones"):
            tier = tiers[units]
            if tier and tier.name == aligned.name(units) and not getattr(options, f"{units}_tier"):
                tiers[units] = None
                annotation.used.pop(UNIT_KINDS[units].noun, None)


def _read_voice(
    audio: Audio,
    start: Seconds,
    span: Segment,
    selection: Selection,
    grid: Grid,
    units: Tier | None,
    options: RecordingOptions,
    notices: list[str],
    shared: SharedMeasurements,
) -> tuple[Signal, Selection]:
    """The signal of the speaker's channel, and the selection with that channel and the other speakers filled in.

    `start` is the time of the audio's first sample, and `units` the speaker's tier of words, syllables or phones.
    """
    first, stop = _sample_range(audio, selection.measured_span, start)
    channel = options.channel
    is_separated = _has_own_channel(options)
    if options.speaker is not None or is_separated:
        from .other_speakers import find_other_speakers

        others = find_other_speakers(audio, first, stop, start, grid, selection.voice, units, channel, shared)
        channel = others.channel
        selection = replace(
            selection, has_other_speakers=others.is_named, overlaps=others.overlaps, others_only=others.others_only
        )
    channel = choose_channel(audio, *_sample_range(audio, span, start), channel) + 1

    def read() -> tuple[Signal, list[str]]:
        noticed: list[str] = []
        signal = read_signal(audio, first, stop, channel, noticed)
        return replace(signal, start=signal.start + start), noticed

    signal, noticed = read() if is_separated else shared.once(("signal", channel, first, stop), read)
    notices += noticed
    if is_separated:
        from .other_speakers import without_crosstalk

        signal = without_crosstalk(signal, selection.others_only)
    if audio.channels > 1:
        voice = selection.voice._replace(channel=channel, is_channel_chosen=options.channel is not None)
        selection = replace(selection, voice=voice)
    return signal, selection


def _has_own_channel(options: RecordingOptions) -> bool:
    """Whether each speaker has a channel, from which the others' voices are taken out."""
    return options.all_speakers and options.channel is not None


def _measuring_settings(source: Source, options: RecordingOptions, tiers: Mapping[str, Tier | None]) -> dict[str, Any]:
    """The options that were set and that decide the measurements, for `Selection.settings`.

    A chosen tier is noted by name, since its number may change.
    """
    settings = {name: value for name in _MEASURING_OPTIONS if (value := getattr(options, name))}
    settings.setdefault("pitch_method", default_method())
    for units, tier in tiers.items():
        if getattr(options, f"{units}_tier") is not None:
            settings[f"{units}_tier"] = tier.name if tier else "none"
    if source.pitch is None and options.pitch and is_corrected_pitch(options.pitch):
        settings[PITCH_FILE] = str(options.pitch)
    return settings | ({USER_PITCH: True} if source.pitch is not None or options.pitch else {})


def _with_recalled(options: RecordingOptions, recalled: Mapping[str, Any], grid: Grid, audio: Audio) -> Any:
    """The options, with those that are not set taken from the `recalled` settings of an earlier run.

    A tier that has since been renamed is looked for anew. A recalled channel is ignored if the sound now has only one,
    and a tracker if it is not installed.
    """
    names = [tier.name for tier in grid.tiers]
    usable = {name: recalled[name] for name in _MEASURING_OPTIONS if name in recalled}
    for option in (f"{units}_tier" for units in UNIT_KINDS):
        if option in recalled and (recalled[option] == "none" or names.count(recalled[option]) == 1):
            usable[option] = recalled[option]
    if audio.channels == 1 and usable.pop("channel", None) and usable.get("all_speakers"):
        raise AudioError(
            f"{audio.name} has one channel, but its result tiers were made from a channel per speaker. "
            "Use the recording that has them all."
        )
    if usable.get("pitch_method") not in installed_methods():
        usable.pop("pitch_method", None)
    if PITCH_FILE in recalled and Path(recalled[PITCH_FILE]).is_file():
        usable["pitch"] = Path(recalled[PITCH_FILE])
    changes = {name: value for name, value in usable.items() if not getattr(options, name)}
    return replace(options, **changes) if changes else options


def _load_pitch(
    source: Source, options: RecordingOptions, sound: Segment, span: Segment, signal: Signal
) -> GivenPitch | None:
    """The F0 that the user gave as an object or with --pitch, checked against the sound's times; else None."""
    if source.pitch is not None:
        pitch, name = pitch_of(source.pitch), "The pitch"
    elif options.pitch is not None:
        path = source.file_from(options.pitch, PITCH_SUFFIXES, "--pitch", options.speaker)
        pitch = read_pitch(path)
        name = "The pitch" if source.name else str(path)
        # These files count from the start of the sound, unless they list times that lie in it already.
        if path.suffix.lower() in LIST_SUFFIXES and not (sound.start > 0 and np.all(pitch.times >= sound.start)):
            pitch = replace(pitch, times=pitch.times + sound.start)
    else:
        return None
    if len(pitch.times) == 0:
        raise FormatError(f"{name} is empty. Give a Pitch or PitchTier that has values, or leave it out.")
    first, last = pitch.times[[0, -1]]
    too_long = first < sound.start - LEAST_REFUSED_MISMATCH or last > sound.end + LEAST_REFUSED_MISMATCH
    too_short = pitch.has_voicing and (first > max(signal.start, span.start) + 0.5 or last < span.end - 0.5)
    if (too_long and not source.name) or too_short:
        raise FormatError(
            f"{name} runs from {first:.2f} to {last:.2f} s, but the sound from {sound.start:.2f} to {sound.end:.2f} s. "
            "Check that the two belong together."
        )
    return pitch


def _sample_range(audio: Audio, span: Segment, start: Seconds) -> tuple[int, int]:
    """The first sample of `span` and the one after its last, for a sound that begins at `start`."""
    first, stop = (min(max(round((t - start) * audio.rate), 0), audio.length) for t in (span.start, span.end))
    return min(first, stop - 1), stop
