"""Chinese and Japanese: finding the words of a text without spaces, and reading Japanese with Open JTalk."""

import contextlib
import functools
import io
import re
import unicodedata
from difflib import SequenceMatcher
from typing import Any

from ....dependencies import extra_advice
from ....errors import ProsodyError
from .ipa import Phone, Pronunciation
from .languages import JAPANESE, Language
from .tokens import Splitter, Token

_UNSPACED = re.compile("[\u3040-\u30ff\u3400-\u9fff\uf900-\ufaff]+")
_SPOKEN = re.compile(r"[\w%％]")
_CHINESE = ("cmn", "yue", "hak")
_FROM_ROMAJI = {"u": "ɯ", "I": "i̥", "U": "ɯ̥", "N": "ɴ", "cl": "ʔ", "sh": "ɕ", "ch": "tɕ", "j": "dʑ", "y": "j"}
_FROM_ROMAJI |= {"ts": "ts", "r": "ɾ", "g": "ɡ", "f": "ɸ", "hy": "ç"}
_GLIDES = str.maketrans("yw", "ʲʷ")
# On their own these could be the particles, which are not read as they are written.
_PARTICLES = {"は": ("ワ", "ハ"), "へ": ("エ", "ヘ")}


def splitter_for(language: Language, text: str) -> Splitter | None:
    """The function that finds the words of this Chinese or Japanese text.

    None for other languages, and for a text with spaces between its words, which are then taken as they are.
    """
    if language.base_code not in (*_CHINESE, JAPANESE):
        return None
    runs = _UNSPACED.findall(text)
    spaces = len(re.findall(f"(?<={_UNSPACED.pattern[:-1]})[ \u3000]+(?=\\w)", text))
    # It counts as spaced from about one space in six characters.
    if not runs or spaces * 6 >= sum(map(len, runs)) - 2:
        return None
    return _japanese_words if language.base_code == JAPANESE else _chinese_words


def _chinese_words(run: str) -> list[tuple[str, str]]:
    import rjieba

    return [(word, "") for word in (rjieba.cut(run) if _UNSPACED.search(run) else [run]) if _SPOKEN.search(word)]


@functools.cache
def _open_jtalk() -> Any:
    try:
        with contextlib.redirect_stdout(io.StringIO()):
            import pyopenjtalk
    except (ImportError, OSError):
        raise ProsodyError(f"Japanese needs its own dictionary. {extra_advice('japanese')}") from None
    return pyopenjtalk


def _japanese_words(run: str) -> list[tuple[str, str]]:
    """Open JTalk's morphemes, in the user's letters: it spells out numbers and widens Latin letters."""
    morphemes = _open_jtalk().run_frontend(run)
    parsed = "".join(morpheme["string"] for morpheme in morphemes)
    same = SequenceMatcher(None, _narrow(parsed), _narrow(run), autojunk=False).get_matching_blocks()
    # For each offset in the parsed text at which the two agree, the offset in the user's.
    places = {a + step: b + step for a, b, size in same for step in range(size + 1)}
    words, reading = [], ""
    parsed_end = reached = 0
    for morpheme in morphemes:
        reading += morpheme["pron"]
        parsed_end += len(morpheme["string"])
        if places.get(parsed_end, 0) > reached:
            words.append((run[reached : places[parsed_end]], reading))
            reading, reached = "", places[parsed_end]
    return [word for word in [*words, (run[reached:], reading)] if _SPOKEN.search(word[0])]


def _narrow(text: str) -> list[str]:
    """The letters of a text, with full-width ones in their usual form."""
    return [unicodedata.normalize("NFKC", letter) for letter in text]


def read_japanese(token: Token) -> list[Pronunciation]:
    """A Japanese word's pronunciations: of its reading in the sentence if it has one, else of the word alone."""
    readings = (token.reading,) if token.reading else _PARTICLES.get(token.text, (token.text,))
    spoken = (re.sub("[’、]", "", reading) for reading in readings)
    return [phones for text in spoken if text and (phones := _from_romaji(_open_jtalk().g2p(text).split()))]


def _from_romaji(names: list[str]) -> Pronunciation:
    """Open JTalk's phones in IPA.

    Each mora keeps a phone of its own: a long vowel is two, and a geminate begins with a glottal stop.
    """
    return tuple(
        Phone(_FROM_ROMAJI.get(name) or _FROM_ROMAJI.get(name[0], name[0]) + name[1:].translate(_GLIDES))
        for name in names
        if name not in ("pau", "sil", "unk")
    )
