"""Loading a sound with its TextGrid and pitch, on one time axis, and running the shared speech analysis."""

import contextlib
import os
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import parselmouth

from .arrays import Seconds
from .errors import AudioError, FormatError, OptionError, TierError
from .formats.audio import Audio, audio_of, open_audio, read_signal
from .formats.corpus import companion, file_for
from .formats.lab import read_lab
from .formats.pitch import PITCH_SUFFIXES, pitch_of, read_pitch
from .formats.roles import PHONES, SYLLABLES, WORDS, Annotation
from .formats.textgrid import from_parselmouth, from_tgt, read_textgrid
from .formats.tiers import Grid, Mark, Tier
from .options import Options
from .speech import GivenPitch, Segment, Signal, Speech, analyse_speech

# Aligners and editors leave a TextGrid's end a little off its sound's. Beyond the first a notice says so;
# beyond a twentieth of the duration, but at least the second and at most the third, they do not belong together.
NOTICED_MISMATCH, LEAST_REFUSED_MISMATCH, MOST_ALLOWED_MISMATCH = 0.05, 0.25, 2.0


@dataclass(frozen=True)
class Source:
    """What the user gave: paths, or Parselmouth and tgt objects. `name` is for messages about an unnamed sound."""

    sound: Any
    textgrid: Any = None
    pitch: Any = None
    name: str = ""
    relative: Path | None = None  # below the input folder, for finding its files in other folders
    is_excerpt: bool = False  # the sound is a part of the TextGrid's, with its times kept

    @property
    def path(self) -> Path | None:
        return Path(self.sound).expanduser() if isinstance(self.sound, str | os.PathLike) else None

    def beside(self, suffix: str) -> Path | None:
        return companion(self.path.parent, Path(self.path.name), [suffix]) if self.path else None

    def file_from(self, given: Path, suffixes: tuple[str, ...], flag: str) -> Path:
        own_name = Path(self.path.name if self.path and not self.name else f"{self.name}.wav")
        return file_for(given, self.relative or own_name, suffixes, flag)


@dataclass(frozen=True)
class Recording:
    """A recording ready for the analyses. `sound` is its extent in time, and `span` the part to analyse."""

    source: Source
    name: str
    options: Options
    sound: Segment
    span: Segment
    annotation: Annotation
    speech: Speech
    notices: tuple[str, ...]

    def in_span(self, tier: Tier) -> Tier:
        return _within(tier, self.span)

    def covers(self, time: Seconds) -> bool:
        """A label at the very start of a time range belongs to what came before it."""
        start, end = self.options.start_time, self.options.end_time
        return (start is None or start <= self.annotation.grid.start or time > start) and (end is None or time <= end)


def load_recording(source: Source, options: Options) -> Recording:
    notices: list[str] = []
    name = source.name or (source.path.stem if source.path else getattr(source.sound, "name", None) or "untitled")
    grid, grid_name = _load_grid(source, name, options, notices)
    with _open(source, name) as audio:
        start = _sound_start(audio, grid, grid_name, notices) if grid and not source.is_excerpt else audio.start
        sound = Segment(start, start + audio.duration)
        grid = grid or Grid(sound.start, sound.end)
        span = _span(options, sound, grid, audio.name)
        first, stop = (min(max(round((t - start) * audio.rate), 0), audio.length) for t in (span.start, span.end))
        signal = read_signal(audio, min(first, stop - 1), stop, options.channel, notices)
    signal = replace(signal, start=signal.start + start)
    annotation = Annotation(grid, grid_name or audio.name, options.speaker)
    tiers = {
        "words": annotation.find(WORDS, options.words_tier),
        "syllables": annotation.find(SYLLABLES, options.syllables_tier),
        "phones": annotation.find(PHONES, options.phones_tier),
    }
    if options.speaker is not None and not any(_names_speaker(tier, options) for tier in tiers.values()):
        raise TierError(
            f'{annotation.name} has no word, syllable or phone tier of the speaker "{options.speaker}" '
            f"(tiers: {grid.listing()}). Check --speaker, or name the tier with --words-tier."
        )
    if options.japanese and tiers["phones"] is None and (lab := source.beside(".lab")):
        tiers["phones"], annotation.used[PHONES.noun] = read_lab(lab, start, options.encoding), lab.name
    words, syllables, phones = (
        [Segment(*mark) for mark in _within(tier, span).labelled] if tier else [] for tier in tiers.values()
    )
    speech = analyse_speech(
        signal,
        options,
        words=words,
        syllables=syllables,
        phones=phones,
        pitch=_load_pitch(source, options, sound, signal),
        only_labelled=options.speaker is not None,
    )
    return Recording(source, name, options, sound, span, annotation, speech, tuple(notices))


def _names_speaker(tier: Tier | None, options: Options) -> bool:
    chosen = options.words_tier or options.syllables_tier or options.phones_tier
    return tier is not None and (chosen is not None or str(options.speaker).casefold() in tier.name.casefold())


def _within(tier: Tier, span: Segment) -> Tier:
    """The marks whose middle lies in `span`, or beyond it by no more than an aligner's overshoot."""

    def inside(mark: Mark) -> bool:
        return span.start - NOTICED_MISMATCH <= (mark.start + mark.end) / 2 <= span.end + NOTICED_MISMATCH

    return replace(tier, marks=tuple(filter(inside, tier.marks)))


def _open(source: Source, name: str) -> contextlib.AbstractContextManager[Audio]:
    if source.path:
        return open_audio(source.path, f'The Sound "{name}"' if source.name else None)
    if not isinstance(source.sound, parselmouth.Sound):
        raise AudioError(f"The sound is a {type(source.sound).__name__}. Give a file name or a parselmouth.Sound.")
    return contextlib.nullcontext(audio_of(source.sound, f'The Sound "{name}"'))


def _load_grid(source: Source, name: str, options: Options, notices: list[str]) -> tuple[Grid | None, str]:
    given, label = source.textgrid, f'The TextGrid of "{name}"'
    if given is None:
        return None, ""
    if isinstance(given, str | os.PathLike):
        label = label if source.name else str(given)
        return read_textgrid(Path(given).expanduser(), options.encoding, notices, label), label
    if isinstance(given, parselmouth.TextGrid):
        return from_parselmouth(given, label), label
    if hasattr(given, "get_tier_names"):
        return from_tgt(given, label), label
    raise FormatError(f"{label} is a {type(given).__name__}. Give a file name, or a TextGrid of Parselmouth or tgt.")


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


def _span(options: Options, sound: Segment, grid: Grid, name: str) -> Segment:
    start = max(sound.start, grid.start, sound.start if options.start_time is None else options.start_time)
    end = min(sound.end, sound.end if options.end_time is None else options.end_time)
    if end - start < min(0.001, sound.duration / 2):
        raise OptionError(f"{name} runs from {sound.start:g} to {sound.end:g} s. Choose a time range inside it.")
    return Segment(start, end)


def _load_pitch(source: Source, options: Options, sound: Segment, signal: Signal) -> GivenPitch | None:
    if source.pitch is not None:
        pitch, name = pitch_of(source.pitch), "The pitch"
    elif options.pitch is not None:
        path = source.file_from(options.pitch, PITCH_SUFFIXES, "--pitch")
        pitch, name = read_pitch(path), "The pitch" if source.name else str(path)
        if path.suffix.lower() == ".f0_ascii":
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
