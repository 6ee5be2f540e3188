"""What a --language stands for, and what is particular to a language's pronunciations."""

import difflib
import functools
from collections.abc import Mapping
from typing import NamedTuple

from ....errors import OptionError
from . import espeak

IPA, SPELLING, JAPANESE = "ipa", "spelling", "ja"
# Other codes for eSpeak's languages: those of ISO 639-2 and 639-3, and older ones. English is American unless it is
# said otherwise, since the acoustic model is.
_OTHER_CODES = (
    "en-us:en,eng,english nl:nld,dut,flemish cmn:zho,chi,chinese,mandarin,zh-cn,zh-tw yue:cantonese,zh-hk de:deu,ger "
    "fr-fr:fra,fre es:spa it:ita pt:por ru:rus ja:jpn,jp ko:kor ar:ara,arb hi:hin bn:ben tr:tur pl:pol cs:ces,cze "
    "sk:slk,slo sv:swe da:dan nb:norwegian,nor,nob,nn,nno fi:fin hu:hun el:ell,gre he:heb,iw fa:fas,per,pes "
    "uk:ukr ro:ron,rum "
    "bg:bul hr:hrv sr:srp sl:slv ca:cat eu:eus,baq et:est lv:lav lt:lit is:isl,ice ga:gle cy:cym,wel vi:vie th:tha "
    "id:ind ms:msa,may,zsm sw:swa,swh ta:tam te:tel ur:urd af:afr sq:sqi,alb hy:hye,arm ka:kat,geo kk:kaz am:amh "
    "az:aze be:bel bs:bos eo:epo gd:gla gu:guj kn:kan ku:kur la:lat lb:ltz mi:mri mk:mkd ml:mal mr:mar mt:mlt my:mya "
    "ne:nep pa:pan si:sin tt:tat ug:uig uz:uzb an:arg as:asm ba:bak cv:chv gn:grn ht:hat ia:ina io:ido kl:kal ky:kir "
    "om:orm or:ori qu:que sd:snd ti:tir tk:tuk tn:tsn"
)
_USUAL_CODE = {other: entry.split(":")[0] for entry in _OTHER_CODES.split() for other in entry.split(":")[1].split(",")}
# eSpeak marks a stress in every word, also in these languages, which have no lexical stress.
_WITHOUT_STRESS = frozenset({"cmn", "yue", "hak", "vi", "th", "shn", "my", "ja", "ko"})
_TONAL = frozenset({"cmn", "yue", "hak", "vi", "th", "shn", "my"})
# Where eSpeak's IPA is not what phoneticians write: a pattern in one of its phonemes, and what is meant.
_TONE_THREE = {"(?<=[^ˈˌ])ɜ$": ""}
_CORRECTIONS = {
    "cmn": {r"ts\.": "ʈʂ", r"s\.": "ʂ", "(?<=[ʂɕsptk])h": "ʰ", r"i\.": "ʅ", "i̪": "ɿ", "o-": "ɤ", "χ": "x", "nɡ": "ŋ"}
    | {"ər": "ɚ", "ŋ-": "ŋ̍"},
    "ru": {"ɭ": "l", "y": "ɨ", "ɑ": "a", "ʌ": "ə", "ju": "j u", "ja": "j a", "ʃ(?!ʲ)(?<!tʃ)": "ʂ", "ʒ": "ʐ"},
    "en": {"ɐ": "ə", "ᵻ": "ɪ", "aɪə": "aɪ ə", "^([ˈˌ]?)iə": r"\1i ə"},
    "de": {"ɜ": "ɐ", "ɔø": "ɔʏ"},
    "yue": {"nɡ": "ŋ"},
    "pt": {"y": "i", "æ": "ɐ"},
    "ro": {"y": "ɨ"},
}
# eSpeak has a voice for these, but drops or invents so many sounds that nothing can be aligned.
_UNREADABLE = ("th", "my", "shn")
# These are not listed, but can be asked for. Each has a notice that says what goes wrong.
_POORLY_READ = {
    "he": "leaves out the vowels of most Hebrew words",
    "kok": "names some Konkani letters in place of reading them",
    "hak": "reads Hakka only in Latin letters",
    "chr": "reads Cherokee only in Latin letters",
    "fa-latn": "reads most romanised Persian as English",
}
_OTHER_WAYS = (
    "give --language spelling for a text in Latin or Cyrillic letters, --language ipa for one in IPA, or your own list "
    "with --pronunciations"
)
# How far each language was tested, the best first. The tests have a sentence for each whose syllables were counted.
SYLLABLES_COUNTED = "ca cmn cs da de el en es et fi fr hr hu it ko lt nb nl pl pt ro ru sk sr sv sw tr uk vi yue"
_TESTED = {
    "word times measured, syllables counted": "cmn en nl",
    "aligner trained on it, syllables counted": "es fr it ru",
    "syllables counted": SYLLABLES_COUNTED,
}


class Language(NamedTuple):
    """A transcript's language. `code` is eSpeak's, or `IPA` or `SPELLING`; those two have no `voice`."""

    code: str
    name: str
    voice: espeak.EspeakVoice | None = None

    @property
    def base_code(self) -> str:
        """The code without its region: "en" for "en-us"."""
        return self.code.partition("-")[0]

    @property
    def has_stress(self) -> bool:
        """Whether the language has lexical stress, so that eSpeak's stress marks are kept."""
        return self.base_code not in _WITHOUT_STRESS

    @property
    def is_non_rhotic(self) -> bool:
        """Whether it is an accent of English that has r only before a vowel."""
        return self.base_code == "en" and self.code not in ("en-us", "en-gb-scotland")

    @property
    def caution(self) -> str:
        """A notice if eSpeak reads the language poorly; else nothing."""
        fault = _POORLY_READ.get(self.code) or _POORLY_READ.get(self.base_code)
        return f"eSpeak {fault}, so phones and syllables may be wrong. For better ones, {_OTHER_WAYS}." if fault else ""

    @property
    def corrections(self) -> Mapping[str, str]:
        """Patterns in eSpeak's phonemes for this language, each with the IPA that is meant."""
        return (_TONE_THREE if self.base_code in _TONAL else {}) | _CORRECTIONS.get(self.base_code, {})


@functools.cache
def find_language(given: str, *, has_user_list: bool = False) -> Language:
    """The language with this code or name, or else an OptionError that suggests one.

    If the user has a list of pronunciations, any other name is taken for a language that eSpeak lacks.
    """
    wanted = given.strip().lower().replace("_", "-")
    if wanted in (IPA, SPELLING):
        return Language(wanted, "IPA" if wanted == IPA else "plain spelling")
    voice = _voice(wanted) or _voice(wanted.partition("-")[0])
    if voice and _code_of(voice) not in _UNREADABLE:
        return Language(_code_of(voice), voice.name, voice)
    if has_user_list:
        return Language(SPELLING, f"{given}, from your list and plain spelling")
    if voice:
        raise OptionError(f'eSpeak\'s rules for --language "{given}" give the wrong sounds. Instead, {_OTHER_WAYS}.')
    known = [*_USUAL_CODE, *(name for voice in espeak.voices() for name in _names(voice))]
    close = difflib.get_close_matches(wanted, known, 1, 0.75)
    raise OptionError(
        f'There are no pronunciation rules for --language "{given}". '
        + (f'Did you mean "{close[0]}"? ' if close else "")
        + f'"praat-prosody align --list-languages" shows those that there are. For any other language, {_OTHER_WAYS}.'
    )


def language_list() -> list[tuple[str, str, str]]:
    """The code and the name of each language that can be read, and how far that was tested."""
    languages = sorted(Language(_code_of(voice), voice.name, voice) for voice in espeak.voices())
    usable = [language for language in languages if not language.caution and language.code not in _UNREADABLE]
    without_rules = [Language(IPA, "a transcript in IPA"), Language(SPELLING, "any language, read letter by letter")]
    return [(language.code, language.name, _how_tested(language)) for language in (*usable, *without_rules)]


def _how_tested(language: Language) -> str:
    """What was tested. That counts only for a language's usual voice, and not for its other dialects."""
    if language.voice is None or language.code == JAPANESE:
        return "a few sentences aligned"
    is_usual = language.voice == _voice(language.base_code)
    levels = (level for level, codes in _TESTED.items() if is_usual and language.base_code in codes.split())
    return next(levels, "not checked")


def _code_of(voice: espeak.EspeakVoice) -> str:
    """The code that selects this voice. The one for Jyutping has no code but that of Cantonese."""
    return "yue-latn-jyutping" if voice.file.lower().endswith("jyutping") else next(iter(voice.codes))


def _voice(wanted: str) -> espeak.EspeakVoice | None:
    """The usual voice for a code or name, if there is one."""
    wanted = _USUAL_CODE.get(wanted, wanted)
    serving = [voice for voice in espeak.voices() if wanted in _names(voice)]
    return min(serving, key=lambda voice: (voice.codes.get(wanted, 5), len(voice.file)), default=None)


def _names(voice: espeak.EspeakVoice) -> list[str]:
    """The codes and names by which a voice can be asked for, in lower case."""
    file = voice.file.replace("\\", "/").rpartition("/")[2]
    return [*voice.codes, *(name.lower() for name in (file, voice.name, voice.name.partition(" (")[0]))]
