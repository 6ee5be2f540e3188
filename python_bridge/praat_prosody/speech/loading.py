"""Loading a sound with its TextGrid and pitch, on one time axis, and running the shared speech analysis."""

import contextlib
import os
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
import parselmouth

from ..arrays import Seconds
from ..errors import AudioError, FormatError, OptionError, TierError
from ..formats.audio import Audio, audio_of, open_audio, read_signal
from ..formats.pitch import PITCH_SUFFIXES, GivenPitch, pitch_of, read_pitch
from ..formats.signal import Signal
from ..formats.source import Source
from ..formats.textgrid import grid_of_object, read_textgrid
from ..formats.tier_finder import PHONES, SYLLABLES, WORDS, Annotation
from ..formats.tiers import Grid, Segment, Tier
from .measuring import analyse_speech
from .options import RecordingOptions
from .recording import Recording, marks_within

# Aligners and editors leave a TextGrid's end a little off its sound's. Beyond the first a notice says so;
# beyond a twentieth of the duration, but at least the second and at most the third, they do not belong together.
NOTICED_MISMATCH, LEAST_REFUSED_MISMATCH, MOST_ALLOWED_MISMATCH = 0.05, 0.25, 2.0


@dataclass
class OpenedRecording:
    """A recording before its speech is measured. The steps in `prepare` may fill in its `tiers`, or add notices."""

    source: Source
    name: str
    options: RecordingOptions
    sound: Segment
    span: Segment
    signal: Signal
    annotation: Annotation
    tiers: dict[str, Tier | None]  # "words", "syllables" and "phones"
    notices: list[str]


def open_recording(source: Source, options: RecordingOptions) -> OpenedRecording:
    notices: list[str] = []
    name = source.name or (source.path.stem if source.path else getattr(source.sound, "name", None) or "untitled")
    grid, grid_name = _load_grid(source, name, options, notices)
    with _open(source, name) as audio:
        start = _sound_start(audio, grid, grid_name, notices) if grid and not source.is_excerpt else audio.start
        sound = Segment(start, start + audio.duration)
        grid = grid or Grid(sound.start, sound.end)
        span = _span(options, sound, grid, audio.name)
        signal = read_signal(audio, *_samples(audio, span, start), options.channel, notices)
    signal = replace(signal, start=signal.start + start)
    annotation = Annotation(grid, grid_name or audio.name, options.speaker)
    tiers = {
        "words": annotation.find(WORDS, options.words_tier),
        "syllables": annotation.find(SYLLABLES, options.syllables_tier),
        "phones": annotation.find(PHONES, options.phones_tier),
    }
    notices += annotation.not_found.values()
    if options.speaker is not None and not any(_names_speaker(tier, options) for tier in tiers.values()):
        raise TierError(
            f'{annotation.name} has no word, syllable or phone tier of the speaker "{options.speaker}" '
            f"(tiers: {grid.listing()}). Check --speaker, or name the tier with --words-tier."
        )
    return OpenedRecording(source, name, options, sound, span, signal, annotation, tiers, notices)


def measure_recording(opened: OpenedRecording) -> Recording:
    """Run the shared speech analysis, with the tiers that the user gave or that were prepared."""
    source, options = opened.source, opened.options
    units = {
        kind: [Segment(*mark) for mark in marks_within(tier, opened.span).labelled] if tier else []
        for kind, tier in opened.tiers.items()
    }
    speech = analyse_speech(
        opened.signal,
        options,
        words=units["words"],
        syllables=units["syllables"],
        phones=units["phones"],
        pitch=_load_pitch(source, options, opened.sound, opened.signal),
        only_labelled=options.speaker is not None,
    )
    notices = tuple(opened.notices)
    return Recording(source, opened.name, options, opened.sound, opened.span, opened.annotation, speech, notices)


def _names_speaker(tier: Tier | None, options: RecordingOptions) -> bool:
    chosen = options.words_tier or options.syllables_tier or options.phones_tier
    return tier is not None and (chosen is not None or str(options.speaker).casefold() in tier.name.casefold())


def _open(source: Source, name: str) -> contextlib.AbstractContextManager[Audio]:
    if source.path:
        return open_audio(source.path, f'The Sound "{name}"' if source.name else None)
    if not isinstance(source.sound, parselmouth.Sound):
        raise AudioError(f"The sound is a {type(source.sound).__name__}. Give a file name or a parselmouth.Sound.")
    return contextlib.nullcontext(audio_of(source.sound, f'The Sound "{name}"'))


def _load_grid(source: Source, name: str, options: RecordingOptions, notices: list[str]) -> tuple[Grid | None, str]:
    given, label = source.textgrid, f'The TextGrid of "{name}"'
    if given is None:
        return None, ""
    if isinstance(given, str | os.PathLike):
        label = label if source.name else str(given)
        path = Path(given).expanduser()
        return read_textgrid(path, options.encoding, notices, label, repair=options.repair_textgrid), label
    return grid_of_object(given, label, notices, repair=options.repair_textgrid), label


def _sound_start(audio: Audio, grid: Grid, name: str, notices: list[str]) -> Seconds:
    """The sound's start on the TextGrid's axis. Audio files start at 0, even parts cut out with their times kept."""
    duration = grid.end - grid.start
    allowed = min(max(audio.duration / 20, LEAST_REFUSED_MISMATCH), MOST_ALLOWED_MISMATCH)
    as_it_is, if_moved = abs(grid.end - audio.start - audio.duration), abs(duration - audio.duration)
    if min(as_it_is, if_moved) > allowed or (if_moved > allowed and not 0.5 < duration / audio.duration < 2):
        raise TierError(
            f"{name} lasts {duration:.3f} s (from {grid.start:g} to {grid.end:g} s), but its sound lasts "
            f"{audio.duration:.3f} s. Check that the two belong together, or cut them to the same part."
        )
    if min(as_it_is, if_moved) > NOTICED_MISMATCH:
        notices.append(f"The TextGrid lasts {duration:.3f} s and the sound {audio.duration:.3f} s.")
    if if_moved < as_it_is - 0.001:
        notices.append(f"The TextGrid starts at {grid.start:g} s, so the sound was taken to start there too.")
        return grid.start
    return audio.start


def _span(options: RecordingOptions, sound: Segment, grid: Grid, name: str) -> Segment:
    start = max(sound.start, grid.start, sound.start if options.start_time is None else options.start_time)
    end = min(sound.end, sound.end if options.end_time is None else options.end_time)
    if end - start < min(0.001, sound.duration / 2):
        raise OptionError(f"{name} runs from {sound.start:g} to {sound.end:g} s. Choose a time range inside it.")
    return Segment(start, end)


def _load_pitch(source: Source, options: RecordingOptions, sound: Segment, signal: Signal) -> GivenPitch | None:
    if source.pitch is not None:
        pitch, name = pitch_of(source.pitch), "The pitch"
    elif options.pitch is not None:
        path = source.file_from(options.pitch, PITCH_SUFFIXES, "--pitch")
        pitch, name = read_pitch(path), "The pitch" if source.name else str(path)
        # These files count from the start of the sound, unless they list times that lie in it already.
        if path.suffix.lower() == ".f0_ascii" and not (sound.start > 0 and np.all(pitch.times >= sound.start)):
            pitch = replace(pitch, times=pitch.times + sound.start)
    else:
        return None
    if len(pitch.times) == 0:
        raise FormatError(f"{name} is empty. Give a Pitch or PitchTier that has values, or leave it out.")
    first, last = pitch.times[[0, -1]]
    too_long = first < sound.start - LEAST_REFUSED_MISMATCH or last > sound.end + LEAST_REFUSED_MISMATCH
    if (too_long and not source.name) or (
        pitch.has_voicing and (first > signal.start + 0.5 or last < signal.end - 0.5)
    ):
        raise FormatError(
            f"{name} runs from {first:.2f} to {last:.2f} s, but the sound from {sound.start:.2f} to {sound.end:.2f} s. "
            "Check that the two belong together."
        )
    return pitch


def original_sound(recording: Recording) -> parselmouth.Sound:
    """The analysed channel and time range, at the sound's own rate and level."""
    with _open(recording.source, recording.name) as audio:
        first, stop = _samples(audio, recording.span, recording.sound.start)
        channel = recording.speech.signal.channel - 1
        samples = np.concatenate([block[:, channel].astype(float) for block in audio.blocks(first, stop)])
        return parselmouth.Sound(samples, audio.rate, recording.sound.start + first / audio.rate)


def _samples(audio: Audio, span: Segment, start: Seconds) -> tuple[int, int]:
    """The first sample of `span` and the one after its last, for a sound that begins at `start`."""
    first, stop = (min(max(round((t - start) * audio.rate), 0), audio.length) for t in (span.start, span.end))
    return min(first, stop - 1), stop
