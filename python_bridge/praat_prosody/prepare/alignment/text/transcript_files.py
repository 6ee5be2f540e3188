"""A transcript from a file or from the text that the user typed, whatever its format."""

import math
import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from difflib import SequenceMatcher
from itertools import groupby, takewhile
from pathlib import Path
from typing import Literal

from ....annotations.labels import is_pause
from ....annotations.tier_finder import folded
from ....annotations.word_forms import plain_form
from ....errors import FormatError, OptionError
from ....formats.annotation_files import CHAT_SUFFIX
from ....formats.chat import read_chat
from ....formats.text import WESTERN, decode, read_bytes
from ....formats.tiers import Tier
from ....formats.transcripts.columns import read_columns
from ....formats.transcripts.cues import TimedText
from ....formats.transcripts.inline_turns import possible_names
from ....formats.transcripts.layouts import read_layout, with_all_times, with_named_speakers
from ....formats.transcripts.recognisers import is_recognisers_json, read_recognised
from ....formats.transcripts.speaker_names import may_be_talk
from ....formats.transcripts.subtitles import are_subtitles, read_subtitles
from ....formats.transcripts.whisper_cpp import read_whisper_cpp
from .conventions import CHAT

# A text takes the times and speakers of another file if it has this share of that file's words.
_LEAST_SHARED = 0.6
_MOST_SPEAKERS = 100


@dataclass(frozen=True)
class Transcript:
    """What was said: its `cues`, in which "" is a speaker with no name. `origin` is for messages.

    Words lie inside `exact` times, and near `rough` ones. `tiers` are those of the recording's TextGrid that it was
    read from. `language` and `convention` are what its file states, and `parts` what else was read from it.
    One that `is_recognised` by --transcribe has the TextGrid's times, as one from tiers has.
    """

    origin: str
    cues: Sequence[TimedText]
    timing: Literal["none", "exact", "rough"]
    has_word_times: bool = False
    tiers: tuple[Tier, ...] = ()
    language: str = ""
    convention: str = ""
    parts: tuple[str, ...] = ()
    notices: tuple[str, ...] = ()
    is_recognised: bool = False

    @property
    def speakers(self) -> list[str]:
        """Their names, in the order in which they first speak."""
        return list(dict.fromkeys(cue.speaker for cue in self.cues))


def from_file(path: Path, encoding: str | None, *, is_chosen: bool = False) -> Transcript | None:
    """Read CHAT, a recogniser's JSON, subtitles, a table or plain text.

    None for a file that merely lies beside the sound and is something else, such as a .lab file of phones.
    """
    data, suffix = read_bytes(path), path.suffix.lower()
    if data.startswith((b"PK\x03\x04", b"{\\rtf", b"%PDF", b"\xd0\xcf\x11\xe0")):
        raise FormatError(f"{path} is a word processor's or a PDF document. Save it as plain text, in UTF-8.")
    if suffix == ".textgrid":
        raise OptionError(
            f"--transcript {path} is a TextGrid. Give it with --textgrid, and its tier with --transcript-tier."
        )
    if suffix == CHAT_SUFFIX or data.lstrip(b"\xef\xbb\xbf").startswith((b"@UTF8", b"@Begin")):
        chat = read_chat(path, encoding)
        return replace(_from_cues(chat.cues, path.name), language=chat.language, convention=CHAT)
    if suffix == ".json" and b'"transcription"' in data:  # whisper.cpp's, which may cut a letter's bytes in two
        text, is_guessed = data.decode("utf-8-sig", "surrogateescape"), False
    else:
        text, is_guessed = decode(data, str(path), encoding)
    transcript = _from_content(text, path, is_chosen)
    if not (transcript and is_guessed):
        return transcript
    notice = f"{path.name} is not Unicode and was read as {WESTERN}. If letters look wrong, use --encoding."
    return replace(transcript, notices=(notice, *transcript.notices))


def _from_content(text: str, path: Path, is_chosen: bool) -> Transcript | None:
    suffix = path.suffix.lower()
    if suffix == ".json":
        if not (is_chosen or is_recognisers_json(text)):
            return None
        cues, has_words, language = read_recognised(text, str(path))
        return replace(_from_cues(cues, path.name), has_word_times=has_words, language=language)
    if suffix in (".srt", ".vtt") or are_subtitles(text):
        return _from_cues(with_named_speakers(read_subtitles(text, str(path))), path.name)
    if printed := read_whisper_cpp(text):
        return replace(_from_cues(with_named_speakers(printed), path.name), parts=("time stamps",))
    is_any_table = suffix in (".tsv", ".csv") and not is_chosen
    notices: list[str] = []
    if (rows := read_columns(text, str(path), notices, needs_heading=is_any_table)) is None:
        return None if is_any_table else from_text(text, path.name)
    if not is_chosen and suffix == ".lab" and all(len(row.text.split()) == 1 for row in rows):
        return None
    said = with_named_speakers([row for row in rows if not is_pause(row.text)])
    transcript = _from_cues(said, path.name)
    return replace(transcript, parts=("columns",), notices=(*notices, *transcript.notices))


def from_text(text: str, origin: str) -> Transcript:
    """The transcript in typed text, with the times and speakers that its layout gives."""
    cues, parts = read_layout(text)
    transcript = replace(_from_cues(cues or [TimedText("")], origin), parts=parts)
    names = possible_names(text) if len(transcript.speakers) == 1 else []
    if not 1 < len(names) < 8:  # more of them number the utterances
        return transcript
    notice = (
        f'"{names[0]}" and "{names[1]}" were not taken for speakers. If they are, begin a line with each turn, and put '
        "a colon after the name."
    )
    return replace(transcript, notices=(*transcript.notices, notice))


def _from_cues(cues: Sequence[TimedText], origin: str) -> Transcript:
    """A cue that names no speaker has the last one's, and a single speaker needs no name."""
    spellings: dict[str, str] = {}  # "ANNA" and "Anna." are slips for the "Anna" that came first
    cues = [cue._replace(speaker=spellings.setdefault(folded(cue.speaker).rstrip("."), cue.speaker)) for cue in cues]
    speaker = next((cue.speaker for cue in cues if cue.speaker), "")
    labels = Counter(cue.speaker for cue in cues if cue.speaker)
    # Labels that never come again number the utterances.
    is_dialogue = 1 < len(labels) <= _MOST_SPEAKERS and (len(labels) < 8 or max(labels.values()) > 1)
    named = []
    for cue in with_all_times(cues):
        speaker = cue.speaker or speaker
        # A mere number after a tier's name would be taken for that of a second alignment.
        name = f"speaker {speaker}" if speaker.isdecimal() else speaker
        named.append(cue._replace(speaker=name if is_dialogue else ""))
    has_times = any(math.isfinite(cue.start) or math.isfinite(cue.end) for cue in cues)
    return Transcript(origin, named, "rough" if has_times else "none", notices=_before_first_name(cues))


def _before_first_name(cues: Sequence[TimedText]) -> tuple[str, ...]:
    """A notice if there is text before the first name that may be someone else's."""
    unnamed = list(takewhile(lambda cue: not cue.speaker, cues))
    talk = [line for cue in unnamed for line in cue.text.splitlines() if may_be_talk(line)]
    if not talk or len(unnamed) == len(cues):
        return ()
    beginning = " ".join(re.sub("[{}]", "", talk[0]).split()[:6])
    return (
        f'The text that begins "{beginning}" stands before the first name. If it was said, it counts as '
        f'{cues[len(unnamed)].speaker}\'s. If someone else said it, put a short name before it, as in "Guest:".',
    )


def with_details_of(plain: Transcript, rich: Transcript) -> Transcript | None:
    """The words of one file with the times and speakers of another, which a recogniser or ELAN wrote beside it.

    The user may have corrected the first since. None if they are not of the same speech, or if it has all that too.
    """
    has_more_speakers = len(plain.speakers) == 1 < len(rich.speakers)
    if not (has_more_speakers or (plain.timing == "none" != rich.timing and len(plain.speakers) == 1)):
        return None
    # Tiers give their cues speaker by speaker.
    in_order = sorted(rich.cues, key=lambda cue: cue.start) if rich.timing == "exact" else rich.cues
    if _letters(plain.cues) == _letters(in_order):
        return rich
    own = [word for cue in plain.cues for word in re.findall(r"\S+\s*", cue.text + "\n")]
    others = [(plain_form(word), cue) for cue in in_order for word in cue.text.split()]
    matcher = SequenceMatcher(None, [plain_form(word) for word in own], [form for form, _ in others])
    if not others or matcher.ratio() < _LEAST_SHARED:
        return None
    cue_of_word = []
    for _, first, stop, other_first, other_stop in matcher.get_opcodes():
        # Changed words take the places of those that they replace, and added ones that of the word before.
        places = (min(other_first + step, other_stop - 1) for step in range(stop - first))
        cue_of_word += [others[max(place, 0)][1] for place in places]
    groups = groupby(zip(cue_of_word, own, strict=True), key=lambda pair: pair[0])
    cues = [cue._replace(text="".join(word for _, word in words).strip(" ")) for cue, words in groups]
    details = "times and speakers" if has_more_speakers else "times"
    parts = (*plain.parts, f"the {details} of the {Path(rich.origin).suffix} file")
    return replace(plain, cues=cues, timing="rough", language=rich.language, parts=parts)


def _letters(cues: Sequence[TimedText]) -> str:
    return re.sub(r"\W", "", "".join(cue.text for cue in cues)).casefold()
