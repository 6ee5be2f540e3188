"""From aligned words to the labels of the word, syllable, phone and confidence tiers."""

from collections.abc import Iterator, Sequence
from itertools import pairwise

from ...annotations.aligned_tiers import CONFIDENCE_TIER, UTTERANCE_TIER
from ...formats.tiers import Mark
from .passages import AlignedSpeech, AlignedWord
from .text.ipa import Phone, Pronunciation
from .text.languages import JAPANESE, Language

# The sonority scale. A consonant that is not listed is a stop.
_STOP, _FRICATIVE, _NASAL, _LIQUID, _GLIDE = range(5)
_SONORITY = dict.fromkeys("ɸβfvθðszʃʒʂʐçʝxɣχħʕhɦɬɮɕʑɧ", _FRICATIVE) | dict.fromkeys("mɱnɳɲŋɴ", _NASAL)
_SONORITY |= dict.fromkeys("lɭʎʟɫrʀʁɾɽɹɻɺ", _LIQUID) | dict.fromkeys("jwʍɥɰʋiuyɪʊ", _GLIDE)
# In these languages words begin with s and a stop, and so do syllables.
_S_JOINS_THE_ONSET = frozenset(
    {"en", "nl", "af", "sv", "da", "nb", "ru", "uk", "be", "pl", "cs", "sk", "sl", "hr", "sr"}
)
# In these no syllable begins with more than a consonant and a glide.
_SIMPLE_ONSETS = frozenset({"cmn", "yue", "hak", "ja", "ko", "vi", "fi", "et", "hu", "tr", "ar", "fa", "am", "mt"})
# And in these one may begin with ŋ.
_VELAR_NASAL_ONSETS = frozenset({"vi", "th", "id", "ms", "mi", "sw", "tn", "my", "shn", "ipa", "spelling"})


def marks_of(speech: AlignedSpeech, language: Language) -> dict[str, list[Mark]]:
    """The labelled intervals of each tier in `ALIGNED_KINDS`, and of the `UTTERANCE_TIER`."""
    words = speech.words
    return {
        UTTERANCE_TIER: speech.utterances,
        "words": [Mark(word.placed.start, word.placed.end, word.text) for word in words],
        "syllables": list(_syllables(words, language)),
        "phones": [
            Mark(start, end, phone.label)
            for word in words
            for phone, (start, end) in zip(word.placed.phones, pairwise(word.placed.edges), strict=True)
        ],
        CONFIDENCE_TIER: [Mark(word.placed.start, word.placed.end, f"{word.confidence:.2f}") for word in words],
    }


def _syllables(words: Sequence[AlignedWord], language: Language) -> Iterator[Mark]:
    """The syllable tier's intervals.

    A word with no nucleus, such as the Russian "в", joins the first syllable of the next word if it touches that.
    """
    clitics: list[AlignedWord] = []
    for word, following in pairwise([*words, None]):
        assert word is not None
        starts = syllable_starts(word.placed.phones, language)
        if not starts and following and following.placed.start == word.placed.end:
            clitics.append(word)
            continue
        clitic_phones = [phone for clitic in clitics for phone in clitic.placed.phones]
        clitic_edges = [edge for clitic in clitics for edge in clitic.placed.edges[:-1]]
        phones = [*clitic_phones, *word.placed.phones]
        edges = [*clitic_edges, *word.placed.edges]
        inner_starts = [start + len(clitic_phones) for start in starts[1:]]
        for first, stop in pairwise([0, *inner_starts, len(phones)]):
            yield Mark(edges[first], edges[stop], syllable_label(phones[first:stop]))
        clitics = []


def syllable_starts(phones: Pronunciation, language: Language) -> list[int]:
    """The index of each syllable's first phone. A word with no nucleus has no syllables.

    Each syllable takes the longest onset in which sonority rises, as far as the language allows.
    """
    nuclei = [place for place, phone in enumerate(phones) if phone.is_nucleus]
    if language.base_code == JAPANESE:
        nuclei = [place for place in nuclei if place == 0 or phones[place] != phones[place - 1]]
    inner = [after - _onset_length(phones[before + 1 : after], language) for before, after in pairwise(nuclei)]
    return [0, *inner] if nuclei else []


def syllable_label(phones: Sequence[Phone]) -> str:
    """A syllable in IPA, with its stress mark first."""
    return "".join(phone.stress for phone in phones) + "".join(phone.label for phone in phones)


def _onset_length(cluster: Pronunciation, language: Language) -> int:
    """How many of the phones between two nuclei begin the second syllable."""
    letters = [phone.letters for phone in cluster]
    if (
        not letters
        or letters[-1] == "ɴ"
        or cluster[-1].is_nucleus
        or (letters[-1] == "ŋ" and language.base_code not in _VELAR_NASAL_ONSETS)
    ):
        return 0
    length = 1
    while length < len(letters) and _may_precede(letters[-length - 1], letters[-length], language):
        length += 1
    return length


def _may_precede(first: str, second: str, language: Language) -> bool:
    """Whether two consonants can follow each other in an onset."""
    low, high = (_SONORITY.get(letters[0], _STOP) for letters in (first, second))
    if language.base_code in _SIMPLE_ONSETS:
        return language.base_code in ("cmn", "ko") and high == _GLIDE and low <= _FRICATIVE
    if first == "s" and language.base_code in _S_JOINS_THE_ONSET:
        return high != _FRICATIVE and second[0] not in "bdɡɹr"
    if high == _LIQUID:
        is_lateral = second[0] in "lɭʎʟɫ"
        return len(first) == 1 and first in ("pbkɡfvxɣβ" if is_lateral else "pbtdkɡfvθðʃxɣβ")
    return high == _GLIDE and first[0] not in "ŋjwɹ" and (low < _NASAL or language.base_code in ("es", "fr", "it"))
