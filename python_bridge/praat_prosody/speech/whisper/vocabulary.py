"""Whisper's tokens: pieces of words, punctuation, and the special tokens that tell it its task."""

import codecs
import functools
import json
import re
from collections.abc import Sequence
from pathlib import Path

import numpy as np
import tiktoken

from ...arrays import IntArray

# How GPT-2 and Whisper cut a text before its parts are looked up.
_PARTS = r"""'s|'t|'re|'ve|'m|'ll|'d| ?\p{L}+| ?\p{N}+| ?[^\s\p{L}\p{N}]+|\s+(?!\S)|\s+"""
_MARKS = ",.?!;:…，。？！；：、،؟؛।—"
# Brackets, quotes, and the signs of markup; and the first bytes of musical notes, arrows and the like.
_NOT_SPOKEN = re.compile(rb'[][(){}<>*#_~|/\\=@^"`\n]|\xe2[\x86-\x9f]')


class Vocabulary:
    """The tokens of a model, from its tokenizer.json. Those of text come first, then `end` and the special ones."""

    def __init__(self, path: Path) -> None:
        stored = json.loads(path.read_bytes())
        self._special = {token["content"].strip("<|>"): token["id"] for token in stored["added_tokens"]}
        self.end: int = self._special["endoftext"]
        letters = _letters_as_bytes()
        pieces = {number: text for text, number in stored["model"]["vocab"].items()}
        self.pieces = [pieces[number].translate(letters).encode("latin-1") for number in range(self.end)]
        ranks = {piece: number for number, piece in enumerate(self.pieces)}
        self._encoding = tiktoken.Encoding("whisper", pat_str=_PARTS, mergeable_ranks=ranks, special_tokens={})
        first, stop = self._special["startoftranscript"] + 1, self._special["translate"]
        self.languages = {code: token for code, token in self._special.items() if first <= token < stop}
        # A model with GPT-2's own tokens knows only English, and is told neither the language nor the task.
        self.is_multilingual = self.end > 50256
        self.no_speech: int = self._special.get("nospeech") or self._special["nocaptions"]
        self.first_time: int = self._special["notimestamps"] + 1

    def tokens(self, text: str) -> list[int]:
        """The tokens of a text. A word that follows another begins with its space."""
        return self._encoding.encode_ordinary(text)

    def text(self, tokens: Sequence[int]) -> str:
        """The text of these tokens, without the special ones and without any broken letter."""
        return b"".join(self.pieces[token] for token in tokens if token < self.end).decode(errors="ignore")

    def letters(self, tokens: Sequence[int]) -> list[str]:
        """The letters that each token completes. One letter may take several tokens."""
        decoder = codecs.getincrementaldecoder("utf-8")(errors="ignore")
        return [decoder.decode(self.pieces[token]) for token in tokens]

    def start(self, language: str | None, prompt: str = "", *, with_times: bool = False) -> list[int]:
        """The tokens before a transcript, which is to go on from `prompt`. With no `language`, that comes next."""
        special = self._special
        tokens = [special["startofprev"], *self.tokens(" " + prompt)] if prompt else []
        tokens.append(special["startoftranscript"])
        if language is None:
            return tokens
        tokens += [self.languages[language], special["transcribe"]] if self.is_multilingual else []
        return tokens if with_times else [*tokens, special["notimestamps"]]

    @functools.cached_property
    def punctuation(self) -> IntArray:
        """The tokens that begin with a mark that ends a clause or a sentence."""
        marks = tuple(mark.encode() for mark in _MARKS)
        return np.flatnonzero([piece.lstrip().startswith(marks) for piece in self.pieces])

    @functools.cached_property
    def spoken(self) -> IntArray:
        """The tokens that a transcript of speech alone may have, with `end`."""
        return np.flatnonzero([*(not _NOT_SPOKEN.search(piece) for piece in self.pieces), True])


def _letters_as_bytes() -> dict[int, int]:
    """The file writes each byte as a letter. Those that would not print are the letters from U+0100 on."""
    unprintable = [*range(33), *range(127, 161), 173]
    return dict(enumerate(unprintable, 256))
