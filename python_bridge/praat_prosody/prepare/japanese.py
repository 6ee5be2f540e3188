"""An accent phrase tier from Japanese text and phone times: section 4 of Hirose et al., with today's parsers.

Open JTalk gives the accent phrases and their types, and GiNZA the bunsetsu and what each modifies.
"""

import contextlib
import functools
import io
import re
from collections.abc import Sequence
from dataclasses import dataclass
from difflib import SequenceMatcher
from typing import Any

import numpy as np

from ..annotations.tier_finder import ACCENT_PHRASE_TIER
from ..dependencies import extra_advice
from ..errors import ProsodyError
from ..formats.text import read_text
from ..formats.tiers import Segment, Tier
from ..speech.recording import Recording

# The parsed and the spoken phones must be at least this similar, from 0 to 1.
LEAST_AGREEMENT = 0.6
# From Open JTalk's label of a phone: the phone; its accent phrase's morae, accent type and place in the breath group;
# and the breath group's place in the sentence.
_FULL_CONTEXT_LABEL = re.compile(r"-(\w+)\+.*?/F:(\d+)_(\d+)#.*?@(\d+)_.*?/I:.*?@(\d+)\+")
_FROM_IPA = str.maketrans({"ɯ": "u", "ɨ": "u", "ɾ": "r", "ɡ": "g", "ɴ": "N", "ɸ": "f", "ɕ": "sh", ":": "", "ʲ": "y"})
_OTHER_NAMES = {"q": "cl", "ʔ": "cl", "tsh": "ch", "dʑ": "j", "ç": "hy"}


@dataclass(frozen=True)
class ParsedPhrase:
    """An accent phrase as the parsers give it: its phones in romaji, and the depth of the boundary before it."""

    phones: tuple[str, ...]
    morae: int
    accent_type: int
    depth: str  # "F" at the start of a sentence


def japanese_accent_phrases(recording: Recording) -> Tier:
    """The accent phrase tier of a recording, from the transcript beside it or else from its word tier."""
    path = recording.source.beside(".txt")
    if path:
        transcript = read_text(path, recording.options.encoding)
    else:
        transcript = "".join(word.label for word in recording.speech.words)
    if not transcript.strip() or not recording.speech.phones:
        raise ProsodyError(
            f"{recording.annotation.name} lacks what --japanese needs: a transcript ({recording.name}.txt beside the "
            f"sound, or a word tier) and phone times (a phone tier, or {recording.name}.lab). Add the missing one."
        )
    return _accent_phrase_tier(transcript, recording.speech.phones, str(path or recording.annotation.name))


def _accent_phrase_tier(transcript: str, phones: Sequence[Segment], name: str) -> Tier:
    """Parse the transcript sentence by sentence, and time its phrases. `name` is for messages."""
    sentences = [sentence for sentence in re.split(r"(?<=[。！？!?\n])", transcript) if re.search(r"\w", sentence)]
    phrases = [phrase for sentence in sentences for phrase in parse_sentence(sentence.strip())]
    return place_phrases(phrases, phones, name)


@functools.cache
def _parsers() -> tuple[Any, Any, Any]:
    """The modules of Open JTalk and GiNZA, and GiNZA's loaded model."""
    try:
        with contextlib.redirect_stdout(io.StringIO()):
            import ginza
            import pyopenjtalk
            import spacy

            return pyopenjtalk, ginza, spacy.load("ja_ginza")
    except (ImportError, OSError):
        raise ProsodyError(f"--japanese needs two parsers. {extra_advice('japanese')}") from None


def parse_sentence(sentence: str) -> list[ParsedPhrase]:
    """The accent phrases of one sentence.

    The depth of a boundary is how many bunsetsu ahead lies the one that the bunsetsu before it modifies.
    """
    openjtalk, ginza, nlp = _parsers()
    morphemes = openjtalk.run_frontend(sentence)
    # Open JTalk spells out numbers, so GiNZA gets its text, and the two count characters alike.
    offsets = np.cumsum([0, *(len(morpheme["string"]) for morpheme in morphemes)]).tolist()
    spans = list(ginza.bunsetu_spans(nlp("".join(morpheme["string"] for morpheme in morphemes))))
    depths = {}  # by the character offset of the boundary
    for i, span in enumerate(spans[:-1]):
        head = next((j for j, other in enumerate(spans) if other.start <= span.root.head.i < other.end), i)
        depths[spans[i + 1].start_char] = max(head - i, 1)
    offset_of_mora = [
        offset for morpheme, offset in zip(morphemes, offsets, strict=False) for _ in range(morpheme["mora_size"])
    ]
    groups: dict[tuple[str, ...], list[str]] = {}  # the phones of each accent phrase
    for label in openjtalk.make_label(morphemes):
        if match := _FULL_CONTEXT_LABEL.search(label):
            groups.setdefault(match.groups()[1:], []).append(match[1])
    phrases, mora = [], 0
    for (morae, accent_type, _, _), phones in groups.items():
        depth = depths.get(offset_of_mora[min(mora, len(offset_of_mora) - 1)], 1) if mora else "F"
        phrases.append(ParsedPhrase(tuple(phones), int(morae), int(accent_type), str(depth)))
        mora += int(morae)
    return phrases


def place_phrases(phrases: Sequence[ParsedPhrase], phones: Sequence[Segment], name: str) -> Tier:
    """The accent phrase tier, with the times of the spoken `phones`. `name` is for messages.

    The spoken phones may differ from the dictionary's here and there.
    """
    expected = [_plain_romaji(phone) for phrase in phrases for phone in phrase.phones]
    spoken = [_plain_romaji(phone.label) for phone in phones]
    matcher = SequenceMatcher(None, expected, spoken, autojunk=False)
    if matcher.ratio() < LEAST_AGREEMENT:
        raise ProsodyError(
            f"{name}: only {matcher.ratio():.0%} of the transcript's phones are in the phone labels. "
            "Check that the two belong together, and that the phones are in romaji."
        )
    # Where the two sequences match, each expected index has its spoken index. The rest are interpolated.
    anchors = [(a + k, b + k) for a, b, size in matcher.get_matching_blocks() for k in range(size + 1)]
    expected_indices, spoken_indices = np.array(sorted(dict([(0, 0), *anchors]).items())).T
    expected_edges = np.cumsum([0, *(len(phrase.phones) for phrase in phrases)])
    edges = np.interp(expected_edges, expected_indices, spoken_indices).round().astype(int)
    return Tier.of_intervals(
        ACCENT_PHRASE_TIER,
        (
            (phones[first].start, phones[stop - 1].end, f"morae={p.morae} type={p.accent_type} depth={p.depth}")
            for p, first, stop in zip(phrases, edges, edges[1:], strict=False)
            if stop > first
        ),
    )


def _plain_romaji(phone: str) -> str:
    """A phone in romaji, without length or devoicing (which Open JTalk writes as a capital vowel)."""
    text = phone.translate(_FROM_IPA).rstrip("ː\u0325")
    return text if text == "N" else _OTHER_NAMES.get(text.lower(), text.lower())
