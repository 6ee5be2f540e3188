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
_EDGE_MARKS = re.compile(r"^[\W_]+|(?<![\W_])[\W_]+$")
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
        known = {_without_doubled_letters(plain_form(filler)) for filler in fillers.split(",")} - {""}
    kinds = []
    for word in words:
        if _is_filler(word, known, is_users_list=fillers is not None):
            kinds.append(FILLER)
        else:
            kinds.append(BROKEN_WORD if _is_broken(word) else "")
    whole = [index for index, kind in enumerate(kinds) if not kind and forms[index]]
    repeated = [first for first, second in pairwise(whole) if forms[first] == forms[second]]
    if len(repeated) <= _MOST_REPEATED * len(words):
        for index in repeated:
            kinds[index] = REPETITION
    return kinds


def _is_filler(word: str, known: set[str], *, is_users_list: bool) -> bool:
    """Whether a word is one of the `known` fillers.

    Some shipped notations are words too, and count only in brackets or after a mark: <hesitation>, %filler.
    """
    form = plain_form(word)
    is_plain_word = form in ("filler", "hes", "hesitation") and word.strip().lstrip("\"'“‘")[:1].isalpha()
    if not is_users_list and re.fullmatch("e{3,}", form):  # a single e is a word in several languages
        return True
    return _without_doubled_letters(form) in known and (is_users_list or not is_plain_word)


def _is_broken(word: str) -> bool:
    return bool(_BROKEN.search(word.strip().rstrip(",.")))


def punctuation_of(word: str) -> str:
    """What a word's final punctuation marks: `SENTENCE_END`, `CLAUSE_END` or nothing, as with trailing dots."""
    text = unicodedata.normalize("NFKC", word).rstrip(_CLOSERS)
    if not text or text.endswith(".."):
        return ""
    if text[-1] in ".?!。؟।":
        return SENTENCE_END
    return CLAUSE_END if text[-1] in ",;:、،—–" else ""


def plain_form(word: str) -> str:
    """A word in lower case, without the punctuation, brackets and transcribers' marks at its edges."""
    return _EDGE_MARKS.sub("", unicodedata.normalize("NFC", word).casefold().replace("’", "'"))


def _without_doubled_letters(form: str) -> str:
    """Each repeated letter once, since transcribers draw a filler out with more letters. "err" is a word, and stays."""
    return form if form == "err" else re.sub(r"(.)\1+", r"\1", form)


@functools.cache
def _shipped_fillers() -> dict[str, frozenset[str]]:
    """Each filler, with the common words that show a language in which that spelling is a word instead."""
    rows = read_rows(_DATA / "fillers.tsv", ("filler", "unless"))
    return {_without_doubled_letters(row["filler"]): frozenset(row["unless"].split()) for row in rows}
