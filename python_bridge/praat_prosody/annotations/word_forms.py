"""What the spelling in a word tier tells: fillers, broken and repeated words, and punctuation."""

import functools
import re
import unicodedata
from collections.abc import Sequence
from itertools import pairwise
from pathlib import Path

from ..formats.tables import read_rows

FILLER, BROKEN_WORD, REPETITION = "filler", "broken word", "repetition"
SENTENCE_END, CLAUSE_END = "sentence", "clause"
_DATA = Path(__file__).parent / "data"
_CLOSERS = "\"'”’»›)]」』） "
# "th-" and "th~"; Switchboard's "th[e]-"; CHAT's "&+th"; and the Dutch corpus's "th*a".
_BROKEN = re.compile(r"\w[\]']?[-~]$|^&\+\w|\w\*a$")
# If more of the words than this repeat the one before, they are stand-ins such as "x", or reiterant speech.
_MOST_REPEATED = 0.3


def disfluencies(words: Sequence[str], fillers: str | None = None) -> list[str]:
    """For each word `FILLER`, `BROKEN_WORD`, `REPETITION` if it is said again, or nothing.

    `fillers` are spellings between commas, in place of the shipped ones.
    """
    forms = [plain_form(word) for word in words]
    if fillers is None:
        known = {filler for filler, unless in _shipped_fillers().items() if unless.isdisjoint(forms)}
    else:
        known = {_undoubled(plain_form(filler)) for filler in fillers.split(",")} - {""}
    kinds = [
        FILLER if _is_filler(word, known, is_own=fillers is not None) else BROKEN_WORD if _is_broken(word) else ""
        for word in words
    ]
    whole = [index for index, kind in enumerate(kinds) if not kind and forms[index]]
    repeated = [first for first, second in pairwise(whole) if forms[first] == forms[second]]
    if len(repeated) <= _MOST_REPEATED * len(words):
        for index in repeated:
            kinds[index] = REPETITION
    return kinds


def _is_filler(word: str, known: set[str], *, is_own: bool) -> bool:
    """Some notations are words too, and count only in brackets or after a mark: <hesitation>, %filler."""
    form = plain_form(word)
    is_plain_word = form in ("filler", "hes", "hesitation") and word.strip().lstrip("\"'“‘")[:1].isalpha()
    return _undoubled(form) in known and (is_own or not is_plain_word)


def _is_broken(word: str) -> bool:
    return bool(_BROKEN.search(word.strip().rstrip(",.")))


def punctuation_of(word: str) -> str:
    """`SENTENCE_END`, `CLAUSE_END` or nothing. Dots that trail off say nothing."""
    text = unicodedata.normalize("NFKC", word).rstrip(_CLOSERS)
    if not text or text.endswith(".."):
        return ""
    return SENTENCE_END if text[-1] in ".?!。؟।" else CLAUSE_END if text[-1] in ",;:、،—–" else ""


def plain_form(word: str) -> str:
    """Without case, punctuation, and the brackets and marks that transcribers put around fillers."""
    return re.sub(r"^[\W_]+|[\W_]+$", "", unicodedata.normalize("NFC", word).casefold().replace("’", "'"))


def _undoubled(form: str) -> str:
    """Transcribers draw a filler out with more letters. "err" is a word."""
    return form if form == "err" else re.sub(r"(.)\1+", r"\1", form)


@functools.cache
def _shipped_fillers() -> dict[str, frozenset[str]]:
    rows = read_rows(_DATA / "fillers.tsv", ("filler", "unless"))
    return {_undoubled(row["filler"]): frozenset(row["unless"].split()) for row in rows}
