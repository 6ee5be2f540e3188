"""The open recordings with what is said in them."""

import gzip
import re
from pathlib import Path
from typing import NamedTuple

from ..shipped_models.voices import (
    FESTVOX,
    TrainingRecording,
    festvox_recordings,
    speechocean_recordings,
    wideband_prompts,
)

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
    """Those of speechocean762, unpacked into `folder`."""
    return [Sentence(recording, recording.text, "en") for recording in speechocean_recordings(archive, folder)]
