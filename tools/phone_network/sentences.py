"""The open recordings with what is said in them."""

import gzip
import re
import tarfile
from pathlib import Path
from typing import NamedTuple

from praat_prosody.errors import ProsodyError
from praat_prosody.formats.rows import read_rows

from ..shipped_models.voices import FESTVOX, TrainingRecording, festvox_recordings, wideband_prompts

PROMPT_TEXTS = "/usr/share/doc/asterisk-core-sounds-{0}/core-sounds-{0}.txt.gz"
_PROMPT_LANGUAGES = {"en": "en", "es": "es-419", "fr": "fr", "it": "it", "ru": "ru"}


class Sentence(NamedTuple):
    recording: TrainingRecording
    text: str
    language: str


def festvox_texts() -> dict[str, str]:
    """By the recording's name. A plus before a vowel marks its stress, and is left out."""
    listing = (FESTVOX / "etc" / "txt.done.data").read_text(encoding="utf-8")
    return {name: text.replace("+", "") for name, text in re.findall(r'\( (\w+) "(.*)" \)', listing)}


def festvox_sentences() -> list[Sentence]:
    recordings = festvox_recordings()
    texts = festvox_texts()
    return [Sentence(recording, texts[recording.path.stem], "ru") for recording in recordings]


def prompt_sentences() -> list[Sentence]:
    recordings, texts = wideband_prompts(), {}
    for code in _PROMPT_LANGUAGES:
        listing = gzip.decompress(Path(PROMPT_TEXTS.format(code)).read_bytes()).decode(errors="replace")
        texts[code] = dict(re.findall(r"(?m)^([\w-]+): *([^\[\]()*#\n]+)$", listing))
    return [
        Sentence(recording, text, _PROMPT_LANGUAGES[recording.speaker[:2]])
        for recording in recordings
        if (text := texts[recording.speaker[:2]].get(recording.path.stem))
    ]


def learner_sentences(archive: Path, folder: Path) -> list[Sentence]:
    """Those of speechocean762, from an archive with an index.tsv of file, speaker and text, unpacked into `folder`."""
    try:
        with tarfile.open(archive) as tar:
            for member in filter(tarfile.TarInfo.isfile, tar):
                (folder / Path(member.name).name).write_bytes(tar.extractfile(member).read())  # type: ignore[union-attr]
    except (OSError, tarfile.TarError) as cause:
        raise ProsodyError(f"{archive} cannot be read ({cause}). Give a tar archive of recordings.") from None
    return [
        Sentence(TrainingRecording(folder / row["file"], speaker=row["speaker"]), row["text"], "en")
        for row in read_rows(folder / "index.tsv", ("file", "speaker", "text"))
    ]
