"""How each word may have been said: by word lists, by eSpeak NG, or by its spelling."""

import functools
import re
import unicodedata
from bisect import bisect_left
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path

from ....errors import FormatError
from ....formats.text import read_text, with_plain_spaces
from ..acoustics.sphinx import model_folder
from ..acoustics.states import model_phones
from . import espeak
from .ipa import ARPABET, PRIMARY, UNKNOWN, Phone, Pronunciation, not_ipa, read_arpabet, read_espeak, read_ipa
from .languages import IPA, JAPANESE, Language
from .tokens import Token
from .unspaced import read_japanese

# § Plain spelling read letter by letter, with the values that letters have in most orthographies.


_LATIN = "sch:ʃ tch:tʃ sh:ʃ ch:tʃ zh:ʒ ng:ŋ ny:ɲ kh:x gh:ɣ ph:f th:t dh:ð qu:kw ck:k c:k q:k j:dʒ y:j x:ks"
_ACCENTED = "š:ʃ ș:ʃ ş:ʃ ṣ:ʃ ś:ɕ č:tʃ ć:tɕ ç:tʃ ž:ʒ ż:ʒ ñ:ɲ ń:ɲ ň:ɲ ß:s þ:θ đ:d ä:ɛ ö:ø ü:y å:o ẹ:ɛ ọ:ɔ ƙ:k ƴ:j"
_CYRILLIC = (
    "а:a б:b в:v г:ɡ ґ:ɡ ғ:ʁ д:d е:e ё:jo є:je ж:ʒ з:z и:i і:i ї:ji й:j ј:j к:k қ:q л:l љ:ʎ м:m н:n њ:ɲ ң:ŋ о:o ө:ø "
    "п:p р:r с:s т:t у:u ү:y ұ:ʊ ў:w ф:f х:x һ:h ц:ts ч:tʃ џ:dʒ ш:ʃ щ:ɕ ы:ɨ э:e ә:æ ю:ju я:ja"
)
_USUAL = dict(pair.split(":") for pair in f"{_LATIN} {_ACCENTED} {_CYRILLIC}".split())
# The other values that some letters often have.
_OTHER = _USUAL | {"c": "tʃ", "j": "j", "x": "x", "ch": "x", "ng": "ŋɡ", "th": "θ", "qu": "k", "y": "j"}
_LETTERS = re.compile("|".join(sorted(_USUAL, key=len, reverse=True)))


def read_spelling(word: str) -> list[Pronunciation]:
    """The likely readings of a word; none if it has no Latin, Cyrillic or IPA letters."""
    text = re.sub("['’ʼʻ]", "", unicodedata.normalize("NFC", word).lower())
    text = re.sub("y(?![aeiouáéíóúàèìòù])(?<![aeiou]y)", "i", text)
    readings = []
    for values in (_USUAL, _OTHER):
        ipa = _LETTERS.sub(lambda match, values=values: values[match[0]], text)  # type: ignore[misc]
        readings.append(read_ipa(re.sub(r"(\w)\1+", r"\1ː", ipa)))
    return list(dict.fromkeys(filter(None, readings)))


# § Lists of pronunciations: the user's own, and the CMU dictionary that comes with the acoustic model.


_HEADINGS = (("word", "spelling", "orthography"), ("ipa", "phone", "pronunciation", "transcription", "arpabet"))
_HEADING_WITHIN = 5
_NUMBER = re.compile(r"[0-9]+(\.[0-9]+)?")
_REMEDY = "Give a word and then its phones, in IPA or ARPAbet, as in: tomato  t ə ˈm ɑː t əʊ"


def key_of(word: str) -> str:
    return unicodedata.normalize("NFC", word).casefold().replace("’", "'")


def read_pronunciations(path: Path, encoding: str | None = None) -> dict[str, list[Pronunciation]]:
    """Each line has a word, then a tab, comma, semicolon or space, then its phones. A word may have several lines.

    The probabilities in a dictionary of the Montreal Forced Aligner, and the "(2)" in the CMU's, are passed over.
    """
    lines, words = with_plain_spaces(read_text(path, encoding)).split("\n"), dict[str, list[Pronunciation]]()
    for number, word, transcription in _entries(lines):
        names = [name for name in transcription.split() if not _NUMBER.fullmatch(name)]
        if names in (["spn"], ["sil"]):
            continue
        place = f'{path}, line {number}, reads "{lines[number - 1].strip()[:40]}"'
        if all(name.rstrip("012") in ARPABET for name in names):
            phones = read_arpabet(names)
        elif strange := not_ipa(" ".join(names)):
            raise FormatError(f'{place}, and "{strange[0]}" is not IPA. {_REMEDY}')
        else:
            phones = read_ipa(" ".join(names))
        if not (word and phones):
            raise FormatError(f"{place}. {_REMEDY}")
        words.setdefault(key_of(re.sub(r"\(\d+\)$", "", word)), []).append(phones)
    if not words:
        raise FormatError(f"{path} holds no pronunciations. {_REMEDY}")
    return words


def _entries(lines: Sequence[str]) -> Iterator[tuple[int, str, str]]:
    """Each one's line number, word and phones. A heading, as in a spreadsheet, tells their columns."""
    rows = {
        number: [cell.strip(' "“”') for cell in re.split("[\t,;]", line.strip(" "))]
        for number, line in enumerate(lines, 1)
        if line.strip(" \t,;") and not line.lstrip().startswith(("#", ";;;", "sep="))
    }
    for heading, cells in list(rows.items())[:_HEADING_WITHIN]:
        names = [name.lower().removesuffix("s") for name in (cells if len(cells) > 1 else cells[0].split())]
        word, phones = (next((names.index(name) for name in own if name in names), None) for own in _HEADINGS)
        if word is not None and phones is not None:
            rows = {number: row for number, row in rows.items() if number > heading}
            if len(cells) > 1:
                rows = {number: [*row, *[""] * len(cells)] for number, row in rows.items()}
                rows = {number: [row[word], row[phones]] for number, row in rows.items()}
            break
    for number, cells in rows.items():
        first, *rest = cells if len(cells) > 1 else cells[0].split() or [""]
        yield number, first, " ".join(rest)


def cmu_pronunciations(word: str) -> list[Pronunciation]:
    """American English, without stress."""
    lines, key = _cmu_lines(), key_of(word)
    plain, numbered = bisect_left(lines, f"{key} "), bisect_left(lines, f"{key}(")
    near = dict.fromkeys([*lines[plain : plain + 1], *lines[numbered : numbered + 3]])
    own = [line.split() for line in near if line.startswith((f"{key} ", f"{key}("))]
    return [read_arpabet(names) for _, *names in own]


@functools.cache
def _cmu_lines() -> list[str]:
    return sorted((model_folder() / "dict.txt").read_text(encoding="utf-8").splitlines())


# § How each word of a transcript may have been said. The search chooses among a word's pronunciations.


MOST_PRONUNCIATIONS = 4
NOT_KNOWN: Pronunciation = (Phone(UNKNOWN),)
# Hesitations and backchannels, which eSpeak would spell out or read as words.
_FILLERS = {
    "[ueäöa]+h+|e+r+|euh+|э+(-э+)*": ("əː", "ɛː"),
    "[ueäöa]+[hr]+m+|u+m+|э+м+": ("əːm", "ɛːm"),
    "h+m+|m{2,}h?|[хг]м+|м{2,}": ("m̩ː", "hm̩ː"),
    "m+-?h+m+|h+m+-?h+m+|u[mh]-hum": ("m̩hm̩", "əhʌm"),
}
# What eSpeak says, in English, for a letter that the language's rules do not know.
_NAMED_LETTER = re.compile("tʃaɪniːz|dʒapəniːz|sɪɹɪlɪk|aɹəbɪk|hiːbɹuː|ɡɹiːk|l[eɛ][tɾ][əɚ]")
_OFTEN_WEAK = ("ʌ", "ɪ", "ɝ")
_LONGEST_WORD = 60
_YEAR = re.compile("(1[1-9]|20)([0-9]{2})")


class Pronouncer:
    """`own` are the user's pronunciations, which come before all others."""

    def __init__(self, language: Language, own: Mapping[str, Sequence[Pronunciation]] | None = None) -> None:
        self.language, self._own = language, own or {}
        self._corrections = language.corrections
        self._said: dict[str, list[Pronunciation]] = {}

    def pronounce(self, tokens: Sequence[Token]) -> list[list[Pronunciation]]:
        """For each word its pronunciations, the likeliest first. One that cannot be read is `NOT_KNOWN`."""
        following = ["" if token.follows_punctuation else token.text for token in tokens[1:]]
        return [self._distinct(self._readings(*pair)) for pair in zip(tokens, [*following, ""], strict=False)]

    def is_listed(self, token: Token) -> bool:
        return key_of(token.text) in self._own

    def _readings(self, token: Token, following: str) -> list[Pronunciation]:
        if own := self._own.get(key_of(token.text)):
            return list(own)
        if self.language.code == IPA:
            return [read_ipa(token.text.lower())]
        if self.language.family == JAPANESE:
            return read_japanese(token)
        # Transcribers mark dropped sounds with brackets, and long ones with colons.
        word = re.sub(r"[][(){}<>]|(?<=[^\W\d])[:+]+", "", token.text)[:_LONGEST_WORD]
        fillers = next((said for pattern, said in _FILLERS.items() if re.fullmatch(pattern, word.lower())), ())
        hesitations = [read_ipa(ipa) for ipa in fillers]
        if self.language.voice is None:
            return [] if re.search(r"\d", word) else read_spelling(word) + hesitations
        if token.is_broken:
            return self._broken(word[:-1], following)
        readings = self._in_context(word, following) + self._whole(word)
        if self.language.family == "en":
            readings += [_like(listed, readings[0]) for listed in cmu_pronunciations(word) if readings]
        # A hesitation that eSpeak spells out has several syllables. One that it reads may be a word, as "er" and "um".
        is_spelled = readings and sum(phone.is_nucleus for phone in readings[0]) > 1
        if hesitations:
            return hesitations if is_spelled else [*readings[:2], *hesitations]
        return readings + self._other_ways(word)

    def _other_ways(self, word: str) -> list[Pronunciation]:
        """Numbers are also read as years and digit by digit, and words in capitals as words and letter by letter."""
        texts = []
        if word.isdecimal() and len(word) > 1:
            year = _YEAR.fullmatch(word)
            texts = [f"{year[1]} {year[2]}"] if year else []
            texts.append(" ".join(word))
        elif word.isupper() and word.isalpha() and 1 < len(word) <= 5:
            texts = [word.lower(), ", ".join(word)]
        return [reading for text in texts for reading in self._whole(text)]

    def _broken(self, start: str, following: str) -> list[Pronunciation]:
        """Most broken words are the start of the next one. A vowel after it keeps eSpeak from spelling it out."""
        readings = []
        if following.lower().startswith(start.lower()):
            readings += [own[: max(1, round(len(own) * len(start) / len(following)))] for own in self._whole(following)]
        if re.search("[aeiouyаеиоуыэюя]|[^a-zа-я]", start.lower()):
            return self._whole(start) + readings
        vowel = "a" if start.isascii() else "а"
        return readings + [own[:-1] for own in self._whole(start + vowel)] + read_spelling(start)[:1]

    def _in_context(self, word: str, following: str) -> list[Pronunciation]:
        """Weak forms, clitics and liaison show only before another word."""
        if not following or len(word) > 8 or not word.replace("'", "").isalpha() or not self.language.has_stress:
            return []
        together = self._words(f"{word} {following[:_LONGEST_WORD]}")
        is_parted = len(together) == len(self._words(following[:_LONGEST_WORD])) + 1 and len(self._words(word)) == 1
        return together[:1] if is_parted else []

    def _whole(self, text: str) -> list[Pronunciation]:
        phones = tuple(phone for word in self._words(text) for phone in word)
        return [phones] if phones else []

    def _words(self, text: str) -> list[Pronunciation]:
        assert self.language.voice is not None
        if text not in self._said:
            words = espeak.transcribe(text, self.language.voice)
            if re.fullmatch("[\u3400-\u9fff]{2,}", text) and "(en)" in "".join(words):
                # Some Chinese words are misspelt in eSpeak's dictionary, which then reads them as English.
                words = espeak.transcribe("，".join(text), self.language.voice)
            said = [read_espeak(word.split(espeak.PHONE_SEPARATOR), self._corrections) for word in words]
            is_foreign = not any(letter.isascii() for letter in text.replace(" ", ""))
            is_unreadable = is_foreign and any(_NAMED_LETTER.match("".join(p.label for p in own)) for own in said)
            self._said[text] = [] if is_unreadable else said
        return self._said[text]

    def _distinct(self, readings: Sequence[Pronunciation]) -> list[Pronunciation]:
        """Of those that sound alike to the acoustic model, the first."""
        by_sound: dict[tuple[tuple[str, ...], ...], Pronunciation] = {}
        for reading in filter(None, readings):
            plain = reading if self.language.has_stress else tuple(Phone(phone.label) for phone in reading)
            by_sound.setdefault(tuple(model_phones(phone.label) for phone in plain), plain)
        return list(by_sound.values())[:MOST_PRONUNCIATIONS] or [NOT_KNOWN]


def _like(listed: Pronunciation, model: Pronunciation) -> Pronunciation:
    """A pronunciation without stress marks, with those of another. Without stress, the CMU's AH and ER are weak."""
    stresses = [phone.stress for phone in model if phone.is_nucleus]
    nuclei = [place for place, phone in enumerate(listed) if phone.is_nucleus]
    stressed = min(stresses.index(PRIMARY), len(nuclei) - 1) if PRIMARY in stresses else None
    full = [number for number, place in enumerate(nuclei) if listed[place].label not in _OFTEN_WEAK]
    is_full_in_model = any(phone.stress == PRIMARY and phone.label[0] not in "ʌɪɜ" for phone in model)
    # The verb "record" has a weak vowel where the noun has its stress.
    has_moved = is_full_in_model and bool(full) and stressed not in full
    if has_moved or len(stresses) != len(nuclei):
        stresses = [PRIMARY * (number == (full[0] if has_moved else stressed)) for number in range(len(nuclei))]
    phones = list(listed)
    for place, stress in zip(nuclei, stresses, strict=True):
        label = listed[place].label
        phones[place] = Phone(label if stress else {"ʌ": "ə", "ɝ": "ɚ", "iː": "i"}.get(label, label), stress)
    return tuple(phones)
