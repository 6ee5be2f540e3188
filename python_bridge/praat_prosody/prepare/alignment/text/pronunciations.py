"""The possible pronunciations of each word of a transcript, among which the search chooses.

`Pronouncer` gathers them from eSpeak NG, from `word_lists` and from plain `spelling`.
"""

import re
import unicodedata
from collections.abc import Mapping, Sequence

from ..acoustics.states import model_phones
from . import espeak
from .ipa import PRIMARY, UNKNOWN, Phone, Pronunciation, read_espeak, read_ipa
from .languages import IPA, JAPANESE, SPELLING, Language
from .nuclei import FROM_AMERICAN, NON_RHOTIC, stressed_at, with_right_nuclei, written_stress
from .numbers import number_wordings
from .spelling import read_pinyin, read_spelling
from .tokens import Token
from .unspaced import read_japanese
from .word_lists import cmu_pronunciations, lookup_key

MOST_PRONUNCIATIONS, MOST_READINGS_OF_A_NUMBER = 4, 24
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
# In these languages a word with no vowel letter is said as a word, where eSpeak may name its letters: vlk, v, к.
_WITH_VOWELLESS_WORDS = ("be", "bg", "bs", "cs", "hr", "mk", "pl", "ru", "sk", "sl", "sr", "uk")
# eSpeak's Mandarin lacks the final -iong.
_IONG = {"jiong": "炯窘迥", "qiong": "琼穷穹窮瓊", "xiong": "兄凶胸匈汹雄熊兇洶"}
_PINYIN_OF = {character: pinyin for pinyin, characters in _IONG.items() for character in characters}


class Pronouncer:
    """Pronounces words in one language. A word in the `user_list` gets only the pronunciations listed there."""

    def __init__(self, language: Language, user_list: Mapping[str, Sequence[Pronunciation]] | None = None) -> None:
        self.language = language
        self._user_list = user_list or {}
        self._corrections = language.corrections
        self._espeak_cache: dict[str, list[Pronunciation]] = {}

    def pronounce(self, tokens: Sequence[Token]) -> list[list[Pronunciation]]:
        """For each word its pronunciations, the likeliest first. One that cannot be read is `NOT_KNOWN`."""
        following = [token.text for token in tokens[1:]]
        pronounced = []
        for token, next_word in zip(tokens, [*following, ""], strict=False):
            most = MOST_READINGS_OF_A_NUMBER if re.search(r"\d", token.text) else MOST_PRONUNCIATIONS
            most += token.text.isupper()  # it may be spelled out too
            pronounced.append(self._distinct(self._readings(token, next_word))[:most])
        return pronounced

    def in_language(self, language: Language) -> "Pronouncer":
        """A pronouncer with the same list of the user's, for another language."""
        return Pronouncer(language, self._user_list)

    def is_listed(self, token: Token) -> bool:
        """Whether the user's list has this word."""
        return lookup_key(token.text) in self._user_list

    def is_word(self, spelling: str) -> bool:
        """Whether the user's list has this word, or for English the CMU dictionary."""
        is_english = self.language.base_code == "en"
        return lookup_key(spelling) in self._user_list or (is_english and bool(cmu_pronunciations(spelling)))

    def is_romanised(self, tokens: Sequence[Token]) -> bool:
        """Whether most of the words are in Latin letters, which eSpeak would read as English in this language."""
        voice = self.language.voice
        if voice is None or self.language.base_code in ("en", "cmn", JAPANESE):
            return False
        words = [token.text[:_LONGEST_WORD].lower() for token in tokens[:100] if token.text.isalpha()]
        return sum("(en)" in "".join(espeak.transcribe(word, voice)) for word in words) > 0.7 * len(words) > 0

    def _readings(self, token: Token, following: str) -> list[Pronunciation]:
        """All readings of a word, the likeliest first. `following` is the next word, if there is one."""
        code = self.language.base_code
        if listed := self._user_list.get(lookup_key(token.text)):
            return list(listed)
        if code == IPA:
            return [read_ipa(token.text.lower())]
        if code == JAPANESE:
            return read_japanese(token._replace(text=unicodedata.normalize("NFC", token.text)))
        word, stressed = written_stress(token.text[:_LONGEST_WORD], code)
        if stressed is None:
            readings = self._of_word(word, unicodedata.normalize("NFC", following), token.is_broken)
        elif listed := self._user_list.get(lookup_key(word)):
            readings = list(listed)
        else:
            moved = {phones: stressed_at(phones, word, stressed, code) for phones in self._of_word(word, "", False)}
            # A reading that had its stress there already has the right vowels too.
            readings = [moved[phones] for phones in sorted(moved, key=lambda phones: moved[phones] != phones)]
        # Sounds in round brackets may have been dropped: "(be)cause".
        shortened = re.sub(r"\([^()]*\)", "", word)
        return [*(self._of_word(shortened, "", False)[:2] if shortened not in ("", word) else []), *readings]

    def _of_word(self, spelled: str, following: str, is_broken: bool) -> list[Pronunciation]:
        """The readings of a word by the language's rules."""
        code = self.language.base_code
        word = re.sub(r"[][(){}<>]|(?<=[^\W\d]):+", "", spelled)
        if code == "uk":  # eSpeak would name the letter before an apostrophe
            word = re.sub("['’ʼ]([яюєї])", lambda match: "й" + "ауеі"["яюєї".index(match[1])], word)
        fillers = next((said for pattern, said in _FILLERS.items() if re.fullmatch(pattern, word.lower())), ())
        hesitations = [read_ipa(ipa) for ipa in fillers]
        if self.language.voice is None:
            by_letters = [with_right_nuclei(phones, word, SPELLING) for phones in read_spelling(word)]
            return [] if re.search(r"\d", word) else by_letters + hesitations
        if code == "cmn" and (mandarin := self._mandarin(word)):
            return mandarin + hesitations
        if is_broken:
            return self._broken_word(word[:-1], following)
        wordings = number_wordings(word, self.language.code)
        numbers = [phones for text in wordings for phones in self._as_one_word(text)]
        if numbers and not word.isalpha():
            return numbers
        readings = self._in_any_case(word, following)
        # A hesitation that eSpeak spells out has several syllables. One that it reads may be a word, as "er" and "um".
        if hesitations:
            is_spelled = readings and _syllable_count(readings[0]) > 1
            return hesitations if is_spelled else [*readings[:2], *hesitations]
        return [*numbers[:3], *readings]

    def _in_any_case(self, word: str, following: str) -> list[Pronunciation]:
        """A word's readings as a word. If it is in capitals, it may also be an abbreviation, which is spelled out."""
        code, lower = self.language.base_code, word.lower()
        if "_" in word or "+" in word:  # joined by the transcriber: "ice_cream", "geht_s"
            texts = (re.sub("[_+]", joint, lower) for joint in ("", " "))
            return [phones for text in texts for phones in self._as_one_word(text)]
        is_in_capitals = word.isupper() and word.isalpha()
        plain = lower if is_in_capitals else word
        readings = self._in_context(plain, following.lower()) + self._as_one_word(plain)
        if not plain[1:].islower():  # "JavaCSS", or "unLESS"
            readings += self._as_one_word(lower)
        if code in _WITH_VOWELLESS_WORDS and re.fullmatch("[b-df-hj-np-tv-xzčďňřšťžб-джзй-нп-тф-щ]+", lower):
            are_letters_named = len(lower) == 1 or any(_syllable_count(phones) > 1 for phones in readings)
            readings = self._without_added_vowel(lower) + readings if are_letters_named else readings
        if code == "nl" and len(lower) > 4 and lower.endswith("en"):  # most speakers drop that n
            readings += [phones[:-1] for phones in readings if phones[-2:] == (Phone("ə"), Phone("n"))]
        if code == "en" and readings:
            readings += self._from_dictionary(word, readings[0])
        spelled_out = self._as_one_word(", ".join(word)) if is_in_capitals and len(word) <= 5 else []
        is_abbreviation = len(word) > 1 and (code in ("cmn", "yue") or not re.search("[aeiouy]|[^a-z]", lower))
        if not (readings and spelled_out):
            return readings
        return (
            [*spelled_out, *readings]
            if is_abbreviation
            else [*self._distinct(readings)[:MOST_PRONUNCIATIONS], *spelled_out]
        )

    def _from_dictionary(self, word: str, reference: Pronunciation) -> list[Pronunciation]:
        """An English word's readings in the CMU dictionary, in the language's accent. `reference` is eSpeak's."""
        readings = [_with_stress_of(listed, reference) for listed in cmu_pronunciations(word)]
        if not self.language.is_non_rhotic:
            return readings
        # The dictionary is American, and has two syllables for the diphthong of "idea".
        if any(phone.label == "ɪə" for phone in reference):
            readings = [phones for phones in readings if _syllable_count(phones) <= _syllable_count(reference)]
        return [with_right_nuclei(phones, word, FROM_AMERICAN) for phones in readings]

    def _mandarin(self, word: str) -> list[Pronunciation]:
        """The readings of pinyin, and of the characters that eSpeak takes for English; none for other words."""
        if pinyin := read_pinyin(word):
            # It may be English too, and in capitals it usually is.
            english = self._in_any_case(word, "") if word.isalpha() and word.isascii() else []
            return [*english, pinyin] if word.isupper() else [pinyin, *english]
        assert self.language.voice is not None
        is_chinese = re.fullmatch("[\u3400-\u9fff]+", word)
        if not is_chinese or "(en)" not in "".join(espeak.transcribe(word, self.language.voice)):
            return []
        syllables = [
            read_pinyin(_PINYIN_OF.get(character, "")) or sum(self._espeak_words(character), ()) for character in word
        ]
        separate = sum(syllables, ())
        # The suffix -r has a character of its own, but usually no syllable. It takes the place of a final n.
        if not word[1:].endswith(("儿", "兒")):
            return [separate]
        stem = sum(syllables[:-1], ())
        return [(*(stem[:-1] if stem and stem[-1].label == "n" else stem), Phone("ɻ")), separate]

    def _broken_word(self, start: str, following: str) -> list[Pronunciation]:
        """Readings of a word that was broken off after `start`.

        Most are the start of the next word.
        """
        readings = []
        if following.lower().startswith(start.lower()):
            for phones in self._as_one_word(following):
                count = max(1, round(len(phones) * len(start) / len(following)))
                readings.append(phones[:count])
        if re.search("[aeiouyаеиоуыэюя]|[^a-zа-я]", start.lower()):
            return self._as_one_word(start) + readings
        return readings + self._without_added_vowel(start) + read_spelling(start)[:1]

    def _without_added_vowel(self, consonants: str) -> list[Pronunciation]:
        """The reading of bare consonants. They are read with a vowel after them, or eSpeak would name them."""
        vowel = "а" if re.search("[а-я]", consonants.lower()) else "a"  # Cyrillic or Latin
        return [phones[:-1] for phones in self._as_one_word(consonants + vowel)]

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
            said = [read_espeak(word.split(espeak.PHONE_SEPARATOR), self._corrections) for word in words]
            spellings = text.split() if len(text.split()) == len(said) else [text] * len(said)
            rules = NON_RHOTIC if self.language.is_non_rhotic else self.language.base_code
            said = [with_right_nuclei(*pair, rules) for pair in zip(said, spellings, strict=True)]
            is_foreign = not any(letter.isascii() for letter in text.replace(" ", ""))
            transcriptions = ("".join(phone.label for phone in word) for word in said)
            is_unreadable = is_foreign and any(map(_NAMED_LETTER.match, transcriptions))
            self._espeak_cache[text] = [] if is_unreadable else said
        return self._espeak_cache[text]

    def _distinct(self, readings: Sequence[Pronunciation]) -> list[Pronunciation]:
        """The readings that differ for the acoustic model, or else `NOT_KNOWN`."""
        by_sound: dict[tuple[tuple[str, ...], ...], Pronunciation] = {}
        for reading in filter(None, readings):
            plain = reading if self.language.has_stress else tuple(Phone(phone.label) for phone in reading)
            by_sound.setdefault(tuple(model_phones(phone.label) for phone in plain), plain)
        return list(by_sound.values()) or [NOT_KNOWN]


def _syllable_count(phones: Pronunciation) -> int:
    return sum(phone.is_nucleus for phone in phones)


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
