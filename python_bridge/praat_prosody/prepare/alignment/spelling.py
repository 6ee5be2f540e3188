"""Plain spelling read letter by letter, with the values that letters have in most orthographies."""

import re
import unicodedata

from .ipa import Pronunciation, read_ipa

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
