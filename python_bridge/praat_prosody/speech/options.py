"""Options of loading a recording and measuring its speech, which all analyses share."""

from dataclasses import dataclass
from pathlib import Path

from ..errors import OptionError
from ..formats.pitch import PITCH_SUFFIXES
from ..option_fields import option, require_less

PITCH_METHODS = ("combined", "autocorrelation", "praat")


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class SpeechOptions:
    """Pitch"""

    pitch_floor: float | None = option(
        None, "lowest F0 to look for (default: found from the recording)", between=(30, 1000), metavar="HZ"
    )
    pitch_ceiling: float | None = option(
        None, "highest F0 to look for (default: found from the recording)", between=(60, 2000), metavar="HZ"
    )
    pitch_method: str | None = option(
        None,
        "the F0 tracker: SwiftF0 and autocorrelation combined (the default), our autocorrelation alone, or plain Praat",
        choices=PITCH_METHODS,
    )

    def check(self) -> None:
        """Raise an OptionError unless the floor lies below the ceiling."""
        require_less(self, "pitch_floor", "pitch_ceiling")


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class InputOptions:
    """Input"""

    words_tier: str | None = option(None, 'the word tier, by name or number, or "none"', metavar="TIER")
    syllables_tier: str | None = option(None, 'the syllable tier, by name or number, or "none"', metavar="TIER")
    phones_tier: str | None = option(None, 'the phone tier, by name or number, or "none"', metavar="TIER")
    speaker: str | None = option(
        None, 'use this speaker\'s tiers ("NAME - words") and ignore the voice outside them', metavar="NAME"
    )
    all_speakers: bool = option(
        False, 'analyse every speaker of a dialogue, each with their own tiers ("NAME - words") or channel'
    )
    channel: int | None = option(None, "the channel to analyse (default: the loudest)", between=(1, 64), metavar="N")
    pitch: Path | None = option(
        None,
        "your own Pitch, PitchTier, .f0_ascii or .hz file in place of the tracker, or a folder of them",
        metavar="PATH",
        suffixes=PITCH_SUFFIXES,
    )
    encoding: str | None = option(None, "the code page of text files that are not Unicode", metavar="NAME")
    repair_textgrid: bool = option(
        False,
        "in the result's copy of the TextGrid, make room for labels that overlap or have no length; list each change",
    )

    def check(self) -> None:
        """Raise an OptionError if a speaker or a tier is named together with `all_speakers`."""
        for name in ("speaker", "words_tier", "syllables_tier", "phones_tier"):
            if self.all_speakers and getattr(self, name) not in (None, "none"):
                flag = "--" + name.replace("_", "-")
                raise OptionError(f"--all-speakers finds each speaker's tiers itself. Leave out either it or {flag}.")


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class ScopeOptions:
    """Time range and earlier results"""

    start_time: float | None = option(None, "analyse from this time on", metavar="SECONDS")
    end_time: float | None = option(None, "analyse up to this time", metavar="SECONDS")
    existing_tiers: str = option(
        "add",
        "if the TextGrid has result tiers: add new ones (pbi-2), fill them where the time range is still empty, "
        "replace them in the time range, or keep them and make the tables, contours and plots from them",
        choices=("add", "fill", "replace", "keep"),
    )

    def check(self) -> None:
        """Raise an OptionError unless the start lies before the end."""
        require_less(self, "start_time", "end_time")


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class WhisperOptions:
    """Whisper (needs the extra whisper)"""

    whisper_model: str = option(
        "openai/whisper-small",
        "the model for --transcribe and the methods whisper: its name on the Hugging Face hub, or its folder",
        metavar="NAME",
    )


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class RecordingOptions(SpeechOptions, InputOptions, ScopeOptions, WhisperOptions):
    """The four groups above."""
