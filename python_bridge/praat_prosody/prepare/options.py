"""Options of the steps that make input tiers, and of a run that only aligns."""

from dataclasses import dataclass
from pathlib import Path

from ..errors import OptionError
from ..formats.annotation_files import is_elan_or_chat
from ..formats.transcripts import TRANSCRIPT_SUFFIXES
from ..option_fields import combined, option, some_of
from ..speech.options import InputOptions, RecordingOptions, ScopeOptions, WhisperOptions


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class AlignmentOptions:
    """Aligning a transcript"""

    language: str | None = option(
        None,
        "the transcript's language: an ISO 639 code such as en, nl or zh, or eSpeak's name for it; or ipa, or spelling",
        metavar="CODE",
    )
    text: str | None = option(None, "what was said, in the time range if there is one", metavar="TEXT")
    transcript: Path | None = option(
        None,
        "text, a table, subtitles, a recogniser's JSON, ELAN or CHAT; or a folder of them (default: beside the sound)",
        metavar="PATH",
        suffixes=TRANSCRIPT_SUFFIXES,
    )
    transcript_tier: str | None = option(
        None,
        'the tier of utterances, by name or number; one per speaker, separated by commas; or "none"',
        metavar="TIER",
    )
    transcript_marks: str | None = option(
        None,
        "the convention of the transcript's marks (default: told from the text)",
        choices=("plain", "jefferson", "gat2", "dubois", "chat"),
    )
    pronunciations: Path | None = option(
        None, "your own list, with a word and its phones in IPA or ARPAbet on each line", metavar="FILE"
    )
    refine_words: bool = option(False, "take the word tier's times as rough ones, and align its words into new tiers")
    keep_word_times: bool = option(
        False, "keep the times of the word tier or of Whisper's words, and find only syllables and phones"
    )
    transcribe: bool = option(
        False, "where there is no text, have Whisper recognise it; and detect the language, unless it is given"
    )

    def check(self) -> None:
        """Raise an OptionError for two sources of the text, or for both ways of using word times."""
        sources = [
            name for name in ("text", "transcript", "transcript_tier") if getattr(self, name) not in (None, "none")
        ]
        if self.transcript and (self.transcript.is_dir() or is_elan_or_chat(self.transcript)):
            sources = [name for name in sources if name != "transcript_tier"]  # it names a tier in that file
        word_time_options = [name for name in ("refine_words", "keep_word_times") if getattr(self, name)]
        for given in (sources, word_time_options):
            if len(given) > 1:
                first, second = ("--" + name.replace("_", "-") for name in given[:2])
                raise OptionError(f"{first} and {second} exclude each other. Leave out one of them.")


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class JapaneseOptions:
    """Japanese"""

    japanese: bool = option(False, "build the accent phrase tier from the transcript x.txt (needs the extra japanese)")


# The options that `align` offers. The other fields of `AlignOptions` keep their defaults.
ALIGN_GROUPS = (
    AlignmentOptions,
    some_of(InputOptions, "words_tier", "speaker", "channel", "encoding", "repair_textgrid"),
    ScopeOptions,
    WhisperOptions,
)


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class AlignOptions(combined((AlignmentOptions, ScopeOptions)), RecordingOptions):  # type: ignore[misc]
    """All options that the aligner reads. The `Options` of a run with analyses include them too."""
