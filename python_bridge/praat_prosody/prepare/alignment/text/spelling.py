"""Reading a word by its letters alone: in the values that they have in most orthographies, or as pinyin."""

import re
import unicodedata

from .ipa import Phone, Pronunciation, read_ipa

# The values that letters have in most orthographies.
_LATIN = "sch:ʃ tch:tʃ sh:ʃ ch:tʃ zh:ʒ ng:ŋ ny:ɲ kh:x gh:ɣ ph:f th:t dh:ð qu:kw ck:k c:k q:k j:dʒ y:j x:ks"
_ACCENTED = "š:ʃ ș:ʃ ş:ʃ ṣ:ʃ ś:ɕ č:tʃ ć:tɕ ç:tʃ ž:ʒ ż:ʒ ñ:ɲ ń:ɲ ň:ɲ ß:s þ:θ đ:d ä:ɛ ö:ø ü:y å:o ẹ:ɛ ọ:ɔ ƙ:k ƴ:j"
_CYRILLIC = (
    "а:a б:b в:v г:ɡ ґ:ɡ ғ:ʁ д:d е:e ё:jo є:je ж:ʒ з:z и:i і:i ї:ji й:j ј:j к:k қ:q л:l љ:ʎ м:m н:n њ:ɲ ң:ŋ о:o ө:ø "
    "п:p р:r с:s т:t у:u ү:y ұ:ʊ ў:w ф:f х:x һ:h ц:ts ч:tʃ џ:dʒ ш:ʃ щ:ɕ ы:ɨ э:e ә:æ ю:ju я:ja"
)
_USUAL_VALUES = dict(pair.split(":") for pair in f"{_LATIN} {_ACCENTED} {_CYRILLIC}".split())
# The other values that some letters often have.
_OTHER_VALUES = _USUAL_VALUES | {"c": "tʃ", "j": "j", "x": "x", "ch": "x", "ng": "ŋɡ", "th": "θ", "qu": "k", "y": "j"}
_VOWEL = "[aeiouà-åè-ïò-öù-üāēīōūăĕĭŏŭẹọəɛɔ]"
_LETTERS = re.compile("|".join(sorted(_USUAL_VALUES, key=len, reverse=True)))


def read_spelling(word: str) -> list[Pronunciation]:
    """The likely readings of a word, letter by letter; none if it has no Latin, Cyrillic or IPA letters."""
    text = re.sub("['’ʼʻ]", "", unicodedata.normalize("NFC", word).lower())
    # A y with no vowel beside it is a vowel itself.
    text = re.sub(f"y(?!{_VOWEL})(?<!{_VOWEL}y)", "i", text)
    # Nor is the u of qu a glide unless a vowel follows.
    text = re.sub(f"qu(?!{_VOWEL})", "ku", text)
    readings = []
    for values in (_USUAL_VALUES, _OTHER_VALUES):
        ipa = _LETTERS.sub(lambda match, values=values: values[match[0]], text)  # type: ignore[misc]
        # A doubled letter is long, and so is one with a macron.
        ipa = unicodedata.normalize("NFD", re.sub(r"(\w)\1+", r"\1ː", ipa)).replace("\u0304", "ː")
        readings.append(read_ipa(ipa))
    return list(dict.fromkeys(filter(None, readings)))


def _pairs(listing: str) -> dict[str, str]:
    return dict(pair.split(":") for pair in listing.split())


# Pinyin. The phones of a final have dots between them, and are those that eSpeak gives for Chinese characters.
_INITIALS = _pairs(
    "b:p p:pʰ m:m f:f d:t t:tʰ n:n l:l g:k k:kʰ h:x j:tɕ q:tɕʰ x:ɕ zh:ʈʂ ch:ʈʂʰ sh:ʂ r:ʐ z:ts c:tsʰ s:s y:j w:w"
)
_FINALS = _pairs(
    "a:ɑ o:o e:ɤ i:i u:u v:y ai:ai ei:ei ao:ɑu ou:ou an:a.n en:ə.n ang:ɑ.ŋ eng:ə.ŋ ong:o.ŋ er:ɚ ia:iɑ ie:iɛ iao:j.ɑu "
    "iu:iou ian:iɛ.n in:i.n iang:iɑ.ŋ ing:i.ŋ iong:j.o.ŋ ua:w.ɑ uo:uo uai:uai ui:uei uan:ua.n un:uə.n uang:w.ɑ.ŋ "
    "ue:yɛ ve:yɛ van:yæ.n vn:y.n"
)
# Inside a word, a syllable begins with a vowel only after an apostrophe or a tone number.
_PINYIN_SYLLABLE = re.compile(
    f"({'|'.join(sorted(_INITIALS, key=len, reverse=True))}|(?<![a-z]))"
    f"({'|'.join(sorted(_FINALS, key=len, reverse=True))})(r?)(?![aeiouv]|ng?(?![aeiouv])|g(?![aeou]))[0-5]?['’-]?"
)


def read_pinyin(word: str) -> Pronunciation:
    """The phones of a word in pinyin, with tone marks, tone numbers or neither; none if it is not pinyin."""
    decomposed = unicodedata.normalize("NFD", word.lower()).replace("u\u0308", "v").replace("u:", "v")
    text = re.sub("[\u0300-\u030c]", "", decomposed)
    labels, reached = [], 0
    while syllable := _PINYIN_SYLLABLE.match(text, reached):
        initial, final, rhotic = syllable.groups()
        labels += [*filter(None, [_INITIALS.get(initial)]), *_final_after(initial, final).split("."), *rhotic]
        reached = syllable.end()
    return tuple(Phone(label.replace("r", "ɻ")) for label in labels) if reached == len(text) else ()


def _final_after(initial: str, final: str) -> str:
    """The phones of a final, whose spelling depends on the initial."""
    if final == "i" and initial in ("zh", "ch", "sh", "r", "z", "c", "s"):
        return "ɿ" if initial in ("z", "c", "s") else "ʅ"
    if initial in ("j", "q", "x", "y") and final.startswith("u"):
        return _FINALS.get("v" + final[1:], _FINALS[final])
    return {("y", "e"): "ɛ", ("y", "an"): "ɛ.n"}.get((initial, final), _FINALS[final])
