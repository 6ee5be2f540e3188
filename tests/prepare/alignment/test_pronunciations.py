"""Syllable counts in many languages, written stress, capitals, numbers, and lists of pronunciations."""

import unicodedata

import pytest

from praat_prosody import align
from praat_prosody.errors import FormatError, OptionError
from praat_prosody.prepare.alignment.text.ipa import read_ipa
from praat_prosody.prepare.alignment.text.languages import SYLLABLES_COUNTED, find_language, language_list
from praat_prosody.prepare.alignment.text.numbers import number_wordings
from praat_prosody.prepare.alignment.text.pronunciations import Pronouncer
from praat_prosody.prepare.alignment.text.tokens import tokenise
from praat_prosody.prepare.alignment.text.word_lists import read_pronunciations
from praat_prosody.prepare.alignment.tiers import syllable_label, syllable_starts
from spoken import spoken, worst_start
from synthetic import EXAMPLE

# A sentence in each language, with a dot between the syllables of careful speech, as dictionaries give them.
SENTENCES = {
    "ca": "A.vui el noi diu que qua.tre veu.en la cui.na",
    "cmn": "我 想 学.习 中.国 的 兄.弟 一.点儿",
    "cs": "Vlk strč prst skrz krk a o.sm rtů ne.sl ví.tr",
    "da": "Jeg har en ny bil ved det sto.re hav",
    "de": "Die Fa.mi.lie der Bau.ern macht Fe.rien in Eu.ro.pa",
    "el": "Ποιος θέ.λει τσάι για τα παι.διά",
    "en": "The beau.ti.ful lit.tle but.tons were qui.et.ly sewn",
    "es": "Hoy tie.ne cua.tro ciu.da.des bue.nas el pa.ís",
    "et": "Laev ja au.to on hea poeg",
    "fi": "Hy.vää huo.men.ta kau.nis koi.ra lu.ke.a työ",
    "fr": "Oui le chien vient a.vec lui ce soir à huit heures cru.el",
    "hr": "Crn prst na vrh sr.ca Hr.vat.ske",
    "hu": "A fi.ú te.át i.szik a ha.jón",
    "it": "Ie.ri lui vuo.le un buon bic.chie.re e poi u.na sto.ria di au.to",
    "ko": "안.녕.하.세.요 의.사 과.일",
    "lt": "La.bas ry.tas vai.kas val.go duo.ną lau.ke",
    "nb": "Jeg har en høy sau på vei.en",
    "nl": "De mooi.e leeuw draait in het kou.de nieu.we huis",
    "pl": "Pięć bia.łych psów w Eu.ro.pie ma au.to",
    "pt": "O pai e a mãe co.me.ram mui.to pão no ri.o",
    "ro": "Sea.ra bă.ia.tul plea.că do.uă zi.le",
    "ru": "В до.ме мо.я семь.я пьёт чай",
    "sk": "V pia.tok vlk a kôň ne.ve.dia",
    "sr": "Црн прст на врх ср.ца Ср.би.је",
    "sv": "Jag har en ny bil i Eu.ro.pa",
    "sw": "M.tu na mwa.li.mu wa.na.che.za m.pi.ra",
    "tr": "Bu.gün ha.va çok gü.zel de.ğil",
    "uk": "Мо.я сім'.я п'є чай в У.кра.ї.ні",
    "vi": "Người Việt Nam yêu hoa quê hương",
    "yue": "我 唔 係 五 個 月",
}


def syllables(text, code):
    """For each word, each of its readings with dots between the syllables."""
    language = find_language(code)

    def dotted(phones):
        starts = syllable_starts(phones, language)
        return ".".join(syllable_label(phones[a:b]) for a, b in zip(starts, [*starts[1:], None], strict=False))

    return [[dotted(phones) for phones in word] for word in Pronouncer(language).pronounce(tokenise(text)[0])]


@pytest.mark.parametrize("code", SYLLABLES_COUNTED.split())
def test_each_word_has_its_number_of_syllables(code):
    words = SENTENCES[code].split()
    found = [readings[0] for readings in syllables(SENTENCES[code].replace(".", ""), code)]
    wanted = [0 if word.lower() in ("v", "w", "в") else word.count(".") + 1 for word in words]
    assert [word.count(".") + bool(word) for word in found] == wanted, found


@pytest.mark.parametrize(
    ("word", "code", "wanted"),
    [
        ("за́мок", "ru", "ˈza.mək"),
        ("замо́к", "ru", "za.ˈmok"),
        ("муˈка", "ru", "mu.ˈka"),
        ("ст+оит", "ru", "ˈsto.it"),
        ("ljepòta", "hr", "ʎe.ˈpo.tæ"),
        (unicodedata.normalize("NFD", "Müller"), "de", "ˈmʏ.lɐ"),
        ("US", "en", "ˌʌs"),
        ("BBC", "en", "ˈbiː.ˈbiː.ˈsiː"),
        ("zhongguo", "zh", "ʈʂoŋ.kuo"),
        ("Xi'an", "zh", "ɕi.an"),
        ("nǐhǎo", "zh", "ni.xɑu"),
        ("xue2xi2", "zh", "ɕyɛ.ɕi"),
        ("prst", "spelling", "pr̩st"),
        ("yāquti", "spelling", "jaː.ku.ti"),
    ],
)
def test_stress_marks_composition_capitals_and_pinyin(word, code, wanted):
    assert syllables(word, code)[0][0] == wanted


def test_british_english_has_centring_diphthongs_and_r_only_before_a_vowel():
    beer, _, *others = syllables("beer is dear year hair far", "en-gb")
    assert beer == ["ˈbɪəɹ", "ˈbɪə"]
    assert others == [["ˈdɪə"], ["ˈjɪə"], ["ˈheə"], ["ˈfɑː"]]
    for word, count in {"idea": 2, "nearer": 2, "atmosphere": 3, "area": 3, "museum": 3}.items():
        assert {reading.count(".") + 1 for reading in syllables(word, "en-gb")[0]} == {count}, word
    assert syllables("dear", "en") == [["ˈdɪɹ"]]


def test_a_word_in_capitals_may_be_spelled_out_too():
    assert "ˈaɪ.ˈtiː" in syllables("IT", "en")[0]


@pytest.mark.parametrize(
    ("word", "code", "wordings"),
    [
        ("1905", "en-us", ["nineteen oh-five", "19 hundred and 5", "1 9 oh 5"]),
        ("105", "en-us", ["a hundred and five", "1 oh 5", "one hundred fifth"]),
        ("1990s", "en-us", ["nineteen nineties"]),
        ("$5", "en-us", ["5 dollars"]),
        ("VIII", "en-us", ["8", "the eighth"]),
        ("3", "de", ["dritte", "dritten"]),
        ("1", "fr-fr", ["une", "première"]),
        ("2e", "nl", ["tweede"]),
        ("5-го", "ru", ["пятого"]),
        ("2", "cmn", ["两"]),
    ],
)
def test_a_number_is_tried_in_each_way_that_it_can_be_said(word, code, wordings):
    assert set(wordings) <= set(number_wordings(word, code))


def test_the_sound_chooses_how_a_number_was_said():
    speech = spoken("Wir fahren am dritten Mai mit einer Freundin", language="German")
    words = align(speech.sound, text="Wir fahren am 3. Mai mit 1 Freundin", language="de").words
    assert (
        worst_start(words, [word._replace(text=row["word"]) for word, row in zip(speech.words, words, strict=True)])
        < 0.1
    )
    assert words[3]["phones"].replace(" ", "").startswith("dɾˈɪtə")
    assert words[6]["phones"].replace(" ", "") in ("ˈaɪnɐ", "ˈaɪnə", "ˌaɪnɐ", "ˌaɪnə")


@pytest.mark.parametrize(
    "lines",
    [
        ["tomato\t0.2\tT AH0 M AA1 T OW0", "tomato\t0.8\tT AH0 M EY1 T OW0"],
        ["tomato 2e-05 t ah0 m aa1 t ow0", "tomato .9 t ah0 m ey1 t ow0"],
        ["tomato 0.2\tt ah0 m aa1 t ow0", "tomato 0.8\tt ah0 m ey1 t ow0"],
        ["word;phones;probability", "tomato;T AH0 M AA1 T OW0;0,2", "tomato;T AH0 M EY1 T OW0;0,8"],
        ["tomato t ah0 m ey1 t ow0 # American", "tomato(2) t ah0 m aa1 t ow0"],
    ],
)
def test_lists_with_probabilities_or_in_lower_case_arpabet(tmp_path, lines):
    (tmp_path / "list.txt").write_text("\n".join(lines))
    assert read_pronunciations(tmp_path / "list.txt") == {"tomato": [read_ipa("təˈmeɪtoʊ"), read_ipa("təˈmɑːtoʊ")]}


def test_plain_ipa_is_not_taken_for_arpabet_and_a_slip_in_arpabet_is_named(tmp_path):
    (tmp_path / "list.txt").write_text("saa s aa\nmtoto m t o t o\n")
    assert read_pronunciations(tmp_path / "list.txt")["saa"] == [read_ipa("s a a")]
    (tmp_path / "list.txt").write_text("chairs ch eh r z\nships sh ih p s\nship sh i p\n")
    with pytest.raises(FormatError, match=r'line 3, .* "i" is not ARPAbet'):
        read_pronunciations(tmp_path / "list.txt")


def test_only_languages_that_can_be_read_are_listed_and_the_others_get_advice():
    listed = {code: tested for code, _, tested in language_list()}
    assert len(listed) == len(language_list())
    assert not {"th", "my", "he", "fo", "kaa", "xex"} & set(listed)
    assert all(find_language(code).code == code for code in listed)
    assert (listed["nl"], listed["hr"], listed["eu"]) == (
        "word times measured, syllables counted",
        "syllables counted",
        "not checked",
    )
    for code in ("th", "Burmese", "fo"):
        with pytest.raises(OptionError, match=r"--language spelling .* --language ipa"):
            find_language(code)
    assert "leaves out the vowels" in align(EXAMPLE, text="שלום עולם", language="he").notices[1]


def test_a_romanised_text_is_read_by_its_letters_and_not_as_english():
    result = align(EXAMPLE, text="golābi mičid", language="fa")
    assert result.language == "Persian in Latin letters, by plain spelling"
