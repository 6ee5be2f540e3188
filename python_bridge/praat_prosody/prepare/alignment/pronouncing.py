"""How each word of a transcript may have been said. The search chooses among a word's pronunciations."""

import re
from collections.abc import Mapping, Sequence

from . import espeak
from .ipa import PRIMARY, UNKNOWN, Phone, Pronunciation, read_espeak, read_ipa
from .languages import IPA, JAPANESE, Language
from .model_phones import model_phones
from .spelling import read_spelling
from .tokens import Token
from .unspaced import read_japanese
from .word_lists import cmu_pronunciations, key_of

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
