"""The open recordings and their texts: festvox-ru, which has phones too; the Asterisk prompts; and speechocean762."""

import gzip
import re
import tarfile
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple

import numpy as np

from praat_prosody.arrays import FloatArray
from praat_prosody.errors import ProsodyError
from praat_prosody.formats.audio.reading import open_audio, read_signal
from praat_prosody.formats.audio.signal import Signal
from praat_prosody.formats.tables import read_rows
from praat_prosody.formats.tiers import Segment

FESTVOX_CREDIT = "festvox-ru, Copyright (c) 2005 Nickolay V. Shmyrev, BSD-like licence; recordings modified"
VOICE_CREDITS = (
    FESTVOX_CREDIT,
    "Asterisk core sounds by Allison Smith and June Wallack (CC BY-SA 3.0), Carlo Flora and Maxim (CC BY 3.0); altered",
    "speechocean762 (Zhang et al., Interspeech 2021), free for commercial and non-commercial use; modified",
)
# The licence of the models that learn from them.
LICENCE = "CC BY-SA 4.0"

FESTVOX = Path("/usr/share/festival/voices/russian/msu_ru_nsh_clunits")
FESTVOX_SPEAKER = "nsh"
ASTERISK = Path("/usr/share/asterisk/sounds")
PROMPT_TEXTS = "/usr/share/doc/asterisk-core-sounds-{0}/core-sounds-{0}.txt.gz"
# A line of those files has a prompt's name and its text. A plain text has no remarks in brackets, and no * or #.
ANY_TEXT = re.compile(r"^([\w-]+): (.*)$", re.MULTILINE)
PLAIN_TEXT = re.compile(r"^([\w-]+): *([^\[\]()*#\n]+)$", re.MULTILINE)
# The aligner's name for the language of each voice.
_PROMPT_LANGUAGES = {"en": "en", "es": "es-419", "fr": "fr", "it": "it", "ru": "ru"}
WIDEBAND_VOICES = ("en_US_f_Allison", "fr_CA_f_June", "it_IT_m_Carlo", "es_MX_f_Allison", "ru_RU_f_IvrvoiceRU")
ENGLISH_VOICE = WIDEBAND_VOICES[0]
# The first recordings of festvox-ru are the source of the Russian test sets.
FIRST_TRAINING_RECORDING = "ru_0100"
_STRESSED = frozenset({"aa", "ee", "ii", "oo", "uu", "yy"})
_REDUCED = {"ae": "ə", "ay": "ə"}
_VOWEL_LETTERS = "аеёиоуыэюя"


@dataclass(frozen=True)
class TrainingRecording:
    """A sound file and what is known of it. `phones` mark stress with ˈ, and `words` keep their punctuation."""

    path: Path
    phones: tuple[Segment, ...] = ()
    words: tuple[Segment, ...] = ()
    speaker: str = ""
    text: str = ""  # of the prompts and of speechocean762

    def signal(self) -> Signal:
        """Read the recording, at 16 kHz."""
        if self.path.suffix == ".g722":
            return Signal(_decode_g722(self.path))
        with open_audio(self.path) as audio:
            return read_signal(audio, 0, audio.length, None, [])


class Sentence(NamedTuple):
    """A recording with what is said in it, and the aligner's name for its language."""

    recording: TrainingRecording
    text: str
    language: str


def festvox_texts(folder: Path = FESTVOX) -> dict[str, str]:
    """The texts of festvox-ru by the recording's name, without the plus signs that mark stressed vowels."""
    listing = folder / "etc" / "txt.done.data"
    if not listing.is_file():
        raise ProsodyError(f"{listing} is missing. Install Debian's festvox-ru.")
    entries = re.findall(r'\( (\w+) "(.*)" \)', listing.read_text(encoding="utf-8"))
    return {name: text.replace("+", "") for name, text in entries}


def festvox_recordings(folder: Path = FESTVOX) -> list[TrainingRecording]:
    """The recordings of festvox-ru from `FIRST_TRAINING_RECORDING` on, with their phones and words."""
    recordings = []
    for name, text in festvox_texts(folder).items():
        if name >= FIRST_TRAINING_RECORDING:
            phones = _read_phones(folder / "lab" / f"{name}.lab")
            words = tuple(_align(text, phones))
            recordings.append(TrainingRecording(folder / "wav" / f"{name}.wav", tuple(phones), words, FESTVOX_SPEAKER))
    return recordings


def festvox_sentences() -> list[Sentence]:
    """The `festvox_recordings` with their texts."""
    texts = festvox_texts()
    return [Sentence(recording, texts[recording.path.stem], "ru") for recording in festvox_recordings()]


def wideband_prompts(folder: Path = ASTERISK) -> list[TrainingRecording]:
    """The Asterisk prompts of a few words or more, in five languages and at 16 kHz."""
    recordings = []
    for voice in WIDEBAND_VOICES:
        paths = [p for p in sorted((folder / voice).glob("*.g722")) if 12_000 < p.stat().st_size < 250_000]
        if not paths:
            raise ProsodyError(
                f"{folder / voice} has no .g722 files. Install Debian's asterisk-core-sounds-{voice[:2]}-g722."
            )
        recordings += [TrainingRecording(path, speaker=voice) for path in paths if "monkeys" not in path.name]
    return recordings


def transcribed_prompts(voices: Sequence[str], line: re.Pattern[str]) -> list[TrainingRecording]:
    """The `wideband_prompts` of these voices, each with its text. That is empty if no `line` of the listing has it."""
    prompts, transcribed = wideband_prompts(), []
    for voice in voices:
        listing = Path(PROMPT_TEXTS.format(voice[:2]))
        if not listing.is_file():
            raise ProsodyError(f"{listing} is missing. Install Debian's asterisk-core-sounds-{voice[:2]}.")
        texts = dict(line.findall(gzip.decompress(listing.read_bytes()).decode(errors="replace")))
        transcribed += [replace(one, text=texts.get(one.path.stem, "")) for one in prompts if one.speaker == voice]
    return transcribed


def prompt_sentences() -> list[Sentence]:
    """The prompts of all five languages that have a plain text."""
    prompts = transcribed_prompts(WIDEBAND_VOICES, PLAIN_TEXT)
    return [Sentence(prompt, prompt.text, _PROMPT_LANGUAGES[prompt.speaker[:2]]) for prompt in prompts if prompt.text]


def speechocean_recordings(archive: Path, folder: Path) -> list[TrainingRecording]:
    """Sentences of speechocean762, unpacked into `folder`. The archive's index.tsv has file, speaker and text."""
    try:
        with tarfile.open(archive) as tar:
            for member in tar:
                if file := tar.extractfile(member):
                    (folder / Path(member.name).name).write_bytes(file.read())
    except (OSError, tarfile.TarError) as cause:
        raise ProsodyError(f"{archive} cannot be read ({cause}). Give a tar archive of recordings.") from None
    rows = read_rows(folder / "index.tsv", ("file", "speaker", "text"))
    return [TrainingRecording(folder / row["file"], speaker=row["speaker"], text=row["text"]) for row in rows]


def learner_sentences(archive: Path, folder: Path) -> list[Sentence]:
    """The sentences of speechocean762, which learners of English read, unpacked into `folder`."""
    return [Sentence(recording, recording.text, "en") for recording in speechocean_recordings(archive, folder)]


def _decode_g722(path: Path) -> FloatArray:
    import av

    with av.open(str(path), format="g722") as file:
        samples = np.concatenate([frame.to_ndarray()[0] for frame in file.decode(audio=0)]).astype(np.float32)
    return samples / np.abs(samples).max()


def _read_phones(path: Path) -> list[Segment]:
    """The phones of a Festival .lab file, without the pauses. A stressed vowel gets ˈ, and a reduced one is ə."""
    rows = [line.split() for line in path.read_text(encoding="utf-8").splitlines()[1:]]
    ends = [0.0, *(float(row[0]) for row in rows)]
    return [
        Segment(start, end, "ˈ" + row[2][0] if row[2] in _STRESSED else _REDUCED.get(row[2], row[2]))
        for (start, end), row in zip(pairwise(ends), rows, strict=True)
        if row[2] != "pau"
    ]


def _align(text: str, phones: list[Segment]) -> list[Segment]:
    """Word times, since Russian spells one vowel letter per vowel. No words if the counts differ."""
    tokens = re.findall(rf"[а-яё]*[{_VOWEL_LETTERS}][а-яё]*[^а-яё]*", text.lower().replace("+", ""))
    vowels = [i for i, phone in enumerate(phones) if phone.label[0] in "ˈaeiouyə"]
    if len(vowels) != sum(letter in _VOWEL_LETTERS for token in tokens for letter in token):
        return []
    words, first, passed = [], 0, 0
    for token in tokens:
        passed += sum(letter in _VOWEL_LETTERS for letter in token)
        vowel, limit = vowels[passed - 1], vowels[passed] if passed < len(vowels) else len(phones)
        coda = len(re.sub(r"[ьъ]|[^а-яё]", "", re.split(f"[{_VOWEL_LETTERS}]", token)[-1]))
        paused = [i for i in range(vowel, limit) if i + 1 == len(phones) or phones[i + 1].start > phones[i].end]
        last = paused[0] if paused else min(vowel + coda, limit - 1)
        words.append(Segment(phones[first].start, phones[last].end, token.strip()))
        first = last + 1
    return words
