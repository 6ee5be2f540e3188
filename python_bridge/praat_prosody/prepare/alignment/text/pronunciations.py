"""The possible pronunciations of each word of a transcript, among which the search chooses.

`Pronouncer` gathers them from eSpeak NG and from the two other sources below it: word lists (the user's, and the CMU
dictionary that comes with the acoustic model), and plain spelling.
"""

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

MOST_PRONUNCIATIONS = 4
# The pronunciation of a word that cannot be read.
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
    """Pronounces words in one language. A word in the `user_list` gets only the pronunciations listed there."""

    def __init__(self, language: Language, user_list: Mapping[str, Sequence[Pronunciation]] | None = None) -> None:
        self.language = language
        self._user_list = user_list or {}
        self._corrections = language.corrections
        self._espeak_cache: dict[str, list[Pronunciation]] = {}

    def pronounce(self, tokens: Sequence[Token]) -> list[list[Pronunciation]]:
        """For each word its pronunciations, the likeliest first. One that cannot be read is `NOT_KNOWN`."""
        following = ["" if token.follows_punctuation else token.text for token in tokens[1:]]
        return [self._distinct(self._readings(*pair)) for pair in zip(tokens, [*following, ""], strict=False)]

    def is_listed(self, token: Token) -> bool:
        """Whether the user's list has this word."""
        return _lookup_key(token.text) in self._user_list

    def _readings(self, token: Token, following: str) -> list[Pronunciation]:
        """All readings of a word, the likeliest first. `following` is the next word, or "" before punctuation."""
        if listed := self._user_list.get(_lookup_key(token.text)):
            return list(listed)
        if self.language.code == IPA:
            return [read_ipa(token.text.lower())]
        if self.language.base_code == JAPANESE:
            return read_japanese(token)
        # Transcribers mark dropped sounds with brackets, and long ones with colons.
        word = re.sub(r"[][(){}<>]|(?<=[^\W\d])[:+]+", "", token.text)[:_LONGEST_WORD]
        fillers = next((said for pattern, said in _FILLERS.items() if re.fullmatch(pattern, word.lower())), ())
        hesitations = [read_ipa(ipa) for ipa in fillers]
        if self.language.voice is None:
            return [] if re.search(r"\d", word) else _read_spelling(word) + hesitations
        if token.is_broken:
            return self._broken_word(word[:-1], following)
        readings = self._in_context(word, following) + self._as_one_word(word)
        if self.language.base_code == "en":
            readings += [_with_stress_of(listed, readings[0]) for listed in _cmu_pronunciations(word) if readings]
        # A hesitation that eSpeak spells out has several syllables. One that it reads may be a word, as "er" and "um".
        is_spelled = readings and sum(phone.is_nucleus for phone in readings[0]) > 1
        if hesitations:
            return hesitations if is_spelled else [*readings[:2], *hesitations]
        return readings + self._numbers_and_capitals(word)

    def _numbers_and_capitals(self, word: str) -> list[Pronunciation]:
        """Numbers are also read as years and digit by digit, and words in capitals as words and letter by letter."""
        texts = []
        if word.isdecimal() and len(word) > 1:
            year = _YEAR.fullmatch(word)
            texts = [f"{year[1]} {year[2]}"] if year else []
            texts.append(" ".join(word))
        elif word.isupper() and word.isalpha() and 1 < len(word) <= 5:
            texts = [word.lower(), ", ".join(word)]
        return [reading for text in texts for reading in self._as_one_word(text)]

    def _broken_word(self, start: str, following: str) -> list[Pronunciation]:
        """Readings of a word that was broken off after `start`.

        Most are the start of the next word. A vowel added to bare consonants keeps eSpeak from spelling them out.
        """
        readings = []
        if following.lower().startswith(start.lower()):
            for phones in self._as_one_word(following):
                count = max(1, round(len(phones) * len(start) / len(following)))
                readings.append(phones[:count])
        if re.search("[aeiouyаеиоуыэюя]|[^a-zа-я]", start.lower()):
            return self._as_one_word(start) + readings
        vowel = "a" if start.isascii() else "а"  # Latin or Cyrillic
        return readings + [phones[:-1] for phones in self._as_one_word(start + vowel)] + _read_spelling(start)[:1]

    def _in_context(self, word: str, following: str) -> list[Pronunciation]:
        """A short word's reading before the next one, if any. Weak forms, clitics and liaison show only there."""
        if not following or len(word) > 8 or not word.replace("'", "").isalpha() or not self.language.has_stress:
            return []
        following = following[:_LONGEST_WORD]
        together = self._espeak_words(f"{word} {following}")
        is_parted = len(together) == len(self._espeak_words(following)) + 1 and len(self._espeak_words(word)) == 1
        return together[:1] if is_parted else []

    def _as_one_word(self, text: str) -> list[Pronunciation]:
        """A list with eSpeak's reading of the whole text as one pronunciation; empty if it cannot be read."""
        phones = tuple(phone for word in self._espeak_words(text) for phone in word)
        return [phones] if phones else []

    def _espeak_words(self, text: str) -> list[Pronunciation]:
        """The phones of each word that eSpeak says for a text; none if it only names the letters of another script."""
        assert self.language.voice is not None
        if text not in self._espeak_cache:
            words = espeak.transcribe(text, self.language.voice)
            if re.fullmatch("[\u3400-\u9fff]{2,}", text) and "(en)" in "".join(words):
                # Some Chinese words are misspelt in eSpeak's dictionary, which then reads them as English.
                words = espeak.transcribe("，".join(text), self.language.voice)
            said = [read_espeak(word.split(espeak.PHONE_SEPARATOR), self._corrections) for word in words]
            is_foreign = not any(letter.isascii() for letter in text.replace(" ", ""))
            transcriptions = ("".join(phone.label for phone in word) for word in said)
            is_unreadable = is_foreign and any(map(_NAMED_LETTER.match, transcriptions))
            self._espeak_cache[text] = [] if is_unreadable else said
        return self._espeak_cache[text]

    def _distinct(self, readings: Sequence[Pronunciation]) -> list[Pronunciation]:
        """The first few readings that differ for the acoustic model, or else `NOT_KNOWN`."""
        by_sound: dict[tuple[tuple[str, ...], ...], Pronunciation] = {}
        for reading in filter(None, readings):
            plain = reading if self.language.has_stress else tuple(Phone(phone.label) for phone in reading)
            by_sound.setdefault(tuple(model_phones(phone.label) for phone in plain), plain)
        return list(by_sound.values())[:MOST_PRONUNCIATIONS] or [NOT_KNOWN]


def _with_stress_of(listed: Pronunciation, reference: Pronunciation) -> Pronunciation:
    """A CMU pronunciation with the stress marks of `reference`. Where unstressed, its AH, ER and IY are weak."""
    stresses = [phone.stress for phone in reference if phone.is_nucleus]
    nuclei = [place for place, phone in enumerate(listed) if phone.is_nucleus]
    stressed = min(stresses.index(PRIMARY), len(nuclei) - 1) if PRIMARY in stresses else None
    full = [number for number, place in enumerate(nuclei) if listed[place].label not in _OFTEN_WEAK]
    is_full_in_reference = any(phone.stress == PRIMARY and phone.label[0] not in "ʌɪɜ" for phone in reference)
    # The verb "record" has a weak vowel where the noun has its stress.
    has_moved = is_full_in_reference and bool(full) and stressed not in full
    if has_moved or len(stresses) != len(nuclei):
        primary = full[0] if has_moved else stressed
        stresses = [PRIMARY if number == primary else "" for number in range(len(nuclei))]
    phones = list(listed)
    for place, stress in zip(nuclei, stresses, strict=True):
        label = listed[place].label
        phones[place] = Phone(label if stress else {"ʌ": "ə", "ɝ": "ɚ", "iː": "i"}.get(label, label), stress)
    return tuple(phones)


# Word lists: the names that a heading may give the two columns, and within how many rows it is looked for.
_HEADINGS = (("word", "spelling", "orthography"), ("ipa", "phone", "pronunciation", "transcription", "arpabet"))
_HEADING_WITHIN = 5
_NUMBER = re.compile(r"[0-9]+(\.[0-9]+)?")
_REMEDY = "Give a word and then its phones, in IPA or ARPAbet, as in: tomato  t ə ˈm ɑː t əʊ"


def read_pronunciations(path: Path, encoding: str | None = None) -> dict[str, list[Pronunciation]]:
    """Read the user's list: the pronunciations of each word, in IPA or ARPAbet, for a `Pronouncer`.

    Each line has a word, then a tab, comma, semicolon or space, then its phones. A word may have several lines.
    The probabilities in a dictionary of the Montreal Forced Aligner, and the "(2)" in the CMU's, are passed over.
    """
    lines = with_plain_spaces(read_text(path, encoding)).split("\n")
    words: dict[str, list[Pronunciation]] = {}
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
        words.setdefault(_lookup_key(re.sub(r"\(\d+\)$", "", word)), []).append(phones)
    if not words:
        raise FormatError(f"{path} holds no pronunciations. {_REMEDY}")
    return words


def _entries(lines: Sequence[str]) -> Iterator[tuple[int, str, str]]:
    """The line number, word and phones of each entry. A heading, as in a spreadsheet, tells their columns."""
    rows = {
        number: [cell.strip(' "“”') for cell in re.split("[\t,;]", line.strip(" "))]
        for number, line in enumerate(lines, 1)
        if line.strip(" \t,;") and not line.lstrip().startswith(("#", ";;;", "sep="))
    }
    for heading, cells in list(rows.items())[:_HEADING_WITHIN]:
        names = [name.lower().removesuffix("s") for name in (cells if len(cells) > 1 else cells[0].split())]
        word_column, phones_column = (_column(names, accepted) for accepted in _HEADINGS)
        if word_column is not None and phones_column is not None:
            rows = {number: row for number, row in rows.items() if number > heading}
            if len(cells) > 1:
                columns = (word_column, phones_column)
                rows = {number: [row[at] if at < len(row) else "" for at in columns] for number, row in rows.items()}
            break
    for number, cells in rows.items():
        first, *rest = cells if len(cells) > 1 else cells[0].split() or [""]
        yield number, first, " ".join(rest)


def _column(names: Sequence[str], accepted: Sequence[str]) -> int | None:
    """The column with the first of the `accepted` names that a heading has."""
    return next((names.index(name) for name in accepted if name in names), None)


def _lookup_key(word: str) -> str:
    """A word as the lists are searched for it: without case, and with a plain apostrophe."""
    return unicodedata.normalize("NFC", word).casefold().replace("’", "'")


def _cmu_pronunciations(word: str) -> list[Pronunciation]:
    """A word's pronunciations in the CMU dictionary: American English, without stress."""
    lines, key = _cmu_lines(), _lookup_key(word)
    # The first is listed as "word", and further ones as "word(2)" and so on.
    plain, numbered = bisect_left(lines, f"{key} "), bisect_left(lines, f"{key}(")
    near = dict.fromkeys([*lines[plain : plain + 1], *lines[numbered : numbered + 3]])
    entries = [line.split() for line in near if line.startswith((f"{key} ", f"{key}("))]
    return [read_arpabet(names) for _, *names in entries]


@functools.cache
def _cmu_lines() -> list[str]:
    return sorted((model_folder() / "dict.txt").read_text(encoding="utf-8").splitlines())


# Plain spelling: the values that letters have in most orthographies.
_LATIN = "sch:ʃ tch:tʃ sh:ʃ ch:tʃ zh:ʒ ng:ŋ ny:ɲ kh:x gh:ɣ ph:f th:t dh:ð qu:kw ck:k c:k q:k j:dʒ y:j x:ks"
_ACCENTED = "š:ʃ ș:ʃ ş:ʃ ṣ:ʃ ś:ɕ č:tʃ ć:tɕ ç:tʃ ž:ʒ ż:ʒ ñ:ɲ ń:ɲ ň:ɲ ß:s þ:θ đ:d ä:ɛ ö:ø ü:y å:o ẹ:ɛ ọ:ɔ ƙ:k ƴ:j"
_CYRILLIC = (
    "а:a б:b в:v г:ɡ ґ:ɡ ғ:ʁ д:d е:e ё:jo є:je ж:ʒ з:z и:i і:i ї:ji й:j ј:j к:k қ:q л:l љ:ʎ м:m н:n њ:ɲ ң:ŋ о:o ө:ø "
    "п:p р:r с:s т:t у:u ү:y ұ:ʊ ў:w ф:f х:x һ:h ц:ts ч:tʃ џ:dʒ ш:ʃ щ:ɕ ы:ɨ э:e ә:æ ю:ju я:ja"
)
_USUAL_VALUES = dict(pair.split(":") for pair in f"{_LATIN} {_ACCENTED} {_CYRILLIC}".split())
# The other values that some letters often have.
_OTHER_VALUES = _USUAL_VALUES | {"c": "tʃ", "j": "j", "x": "x", "ch": "x", "ng": "ŋɡ", "th": "θ", "qu": "k", "y": "j"}
_LETTERS = re.compile("|".join(sorted(_USUAL_VALUES, key=len, reverse=True)))


def _read_spelling(word: str) -> list[Pronunciation]:
    """The likely readings of a word, letter by letter; none if it has no Latin, Cyrillic or IPA letters."""
    text = re.sub("['’ʼʻ]", "", unicodedata.normalize("NFC", word).lower())
    # A y with no vowel beside it is a vowel itself.
    text = re.sub("y(?![aeiouáéíóúàèìòù])(?<![aeiou]y)", "i", text)
    readings = []
    for values in (_USUAL_VALUES, _OTHER_VALUES):
        ipa = _LETTERS.sub(lambda match, values=values: values[match[0]], text)  # type: ignore[misc]
        readings.append(read_ipa(re.sub(r"(\w)\1+", r"\1ː", ipa)))  # a doubled letter is long
    return list(dict.fromkeys(filter(None, readings)))
