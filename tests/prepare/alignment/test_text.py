"""From a transcript to words, pronunciations and syllables."""

import importlib.util

import pytest
from hypothesis import given, strategies

from praat_prosody.errors import FormatError, OptionError
from praat_prosody.prepare.alignment.acoustics.states import states_of
from praat_prosody.prepare.alignment.text import espeak
from praat_prosody.prepare.alignment.text.conventions import Notation
from praat_prosody.prepare.alignment.text.ipa import CONSONANTS, VOWELS, read_ipa
from praat_prosody.prepare.alignment.text.languages import find_language, language_list
from praat_prosody.prepare.alignment.text.pronunciations import Pronouncer
from praat_prosody.prepare.alignment.text.tokens import tokenise
from praat_prosody.prepare.alignment.text.unspaced import splitter_for
from praat_prosody.prepare.alignment.text.word_lists import read_pronunciations
from praat_prosody.prepare.alignment.tiers import syllable_label, syllable_starts


def words_of(text, code="en"):
    return tokenise(text, splitter_for(find_language(code), text), Notation(is_ipa=code == "ipa"))[0]


def readings(text, code="en", user_list=None):
    said = Pronouncer(find_language(code), user_list).pronounce(words_of(text, code))
    return [["".join(phone.label for phone in phones) for phones in word] for word in said]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ('“Well,” she said—twice...no,never: "McDonald\'s?"', "Well she said twice no never McDonald's"),
        ("a [noise] b <laughs> c {cough} d ((unclear bit)) e *sighs* f (0.5) g xxx h", "a b c d e f g h"),
        (
            "th- the re-entry (be)cause goin' 'quoted words' 't is",
            "th- the re-entry (be)cause goin' quoted words 't is",
        ),
        ("1,234.5 at 10:30, 50% or $5 & the U.S. - end", "1,234.5 at 10:30 50% or $5 & the U.S. end"),
        ("¿Qué? ¡Sí!\u00a0♪ नमस्ते।", "Qué Sí नमस्ते"),
    ],
)
def test_words_keep_their_spelling_and_lose_punctuation_and_remarks(text, words):
    assert [token.text for token in words_of(text)] == words.split()


def test_a_word_knows_what_stands_before_it():
    tokens = words_of("one two, three [laughs] four (as it were) five")
    assert [token.text for token in tokens if token.follows_remark] == ["four"]
    assert [token.text for token in tokens if token.aside] == ["as", "it", "were"]


def test_chinese_is_cut_into_words_only_if_it_has_no_spaces():
    assert [token.text for token in words_of("我们明天去北京大学看朋友。", "zh")][:3] == ["我们", "明天", "去"]
    assert [token.text for token in words_of("我们明天 去 北京", "zh")] == ["我们明天", "去", "北京"]


def test_japanese_words_keep_the_users_letters_and_are_read_in_their_sentence():
    pytest.importorskip("pyopenjtalk")
    assert [token.text for token in words_of("私は25個買った。", "ja")] == ["私", "は", "25", "個", "買っ", "た"]
    assert readings("私は25個買った。", "ja")[1:3] == [["wa"], ["nidʑɯɯɡo"]]


@pytest.mark.parametrize(
    ("text", "code", "wanted"),
    [
        ("1984", "en", "naɪntiːneɪɾifɔːɹ"),
        ("hm", "en", "hm̩ː"),
        ("th- think", "en", "θ"),
        ("в доме", "ru", "v"),
        ("les enfants", "fr", "lez"),
        ("知道", "zh", "ʈʂʅtɑu"),
        ("nyumba", "spelling", "ɲumba"),
        ("[ˈt͡ʃaɪ̯]", "ipa", "t͡ʃaɪ̯"),
        ("你好", "en", "spn"),
    ],
)
def test_pronunciations_cover_numbers_fillers_broken_words_and_clitics(text, code, wanted):
    assert wanted in readings(text, code)[0]


@pytest.mark.parametrize(
    ("text", "code", "wanted"),
    [
        ("instruction", "en", "ɪn ˈstɹʌk ʃən"),
        ("singer", "en", "ˈsɪŋ ɚ"),
        ("maestro", "es", "ma ˈes tɾo"),
        ("朋友", "zh", "pʰəŋ jiou"),
        ("atˈlas.ta", "ipa", "at ˈlas ta"),
    ],
)
def test_syllables_take_the_onsets_of_their_language_and_show_stress(text, code, wanted):
    language = find_language(code)
    phones = Pronouncer(language).pronounce(words_of(text, code))[0][0]
    starts = syllable_starts(phones, language)
    assert [syllable_label(phones[a:b]) for a, b in zip(starts, [*starts[1:], None], strict=True)] == wanted.split()


def test_every_ipa_letter_and_every_listed_language_reaches_the_acoustic_model():
    assert all(len(states_of(read_ipa(letter))) == 3 for letter in VOWELS + CONSONANTS)
    usable = 0
    for code, *_ in language_list():
        if code == "ipa" or (code == "ja" and not importlib.util.find_spec("pyopenjtalk")):
            continue
        pronouncer = Pronouncer(find_language(code))
        usable += 1
        assert all(
            states_of(phones) for word in pronouncer.pronounce(words_of("27 1000 jazz quick")) for phones in word
        )
    assert usable > 120


@given(strategies.text(max_size=40), strategies.sampled_from(["en", "ru", "zh", "ipa", "spelling"]))
def test_any_text_gives_words_that_are_in_it_and_can_be_aligned(text, code):
    tokens = words_of(text, code)
    assert all(token.text.strip() == token.text != "" for token in tokens)
    assert all(states_of(phones) for word in Pronouncer(find_language(code)).pronounce(tokens) for phones in word)


def test_every_listed_voice_has_something_to_say():
    assert [voice.name for voice in espeak.voices() if not espeak.transcribe("a 1", voice)] == []


def test_a_language_goes_by_its_codes_or_its_name():
    assert {find_language(given).code for given in ("nl", "NLD", "Dutch", "nl_BE")} == {"nl"}
    assert [find_language(given).code for given in ("en", "en-GB", "zh", "pt-br")] == ["en-us", "en-gb", "cmn", "pt-br"]
    with pytest.raises(OptionError, match=r'"germn". Did you mean "german"\?.*--language spelling'):
        find_language("germn")
    assert find_language("Yoruba", has_user_list=True).voice is None


def test_a_spreadsheets_heading_tells_the_columns(tmp_path):
    (tmp_path / "list.csv").write_text("My words\nIPA;Word;Remarks\nk ɑ t;cat;Northern\n;;\n", encoding="utf-8")
    assert read_pronunciations(tmp_path / "list.csv") == {"cat": [read_ipa("kɑt")]}


def test_the_users_list_comes_first_in_any_usual_layout(tmp_path):
    lines = [
        "Tomato\tt ə ˈm ɑː t əʊ",
        "tomato(2)  T AH0 M EY1 T OW2",
        "Xhosa\t0.99\t0.1\tk ɔː s a",
        "gnu, /gnu:/",
    ]
    (tmp_path / "list.csv").write_text("\r\n".join(lines), encoding="utf-16")
    user_list = read_pronunciations(tmp_path / "list.csv")
    assert readings("TOMATO xhosa gnu cat", user_list=user_list) == [
        ["təmɑːtəʊ", "təmeɪtoʊ"],
        ["kɔːsa"],
        ["ɡnuː"],
        ["kæt"],
    ]


@pytest.mark.parametrize(("line", "message"), [("ship S I p", r'line 2, .* "S" is not IPA'), ("ship", "line 2, reads")])
def test_a_faulty_list_is_refused_with_its_line(tmp_path, line, message):
    (tmp_path / "list.txt").write_text(f"cat k æ t\n{line}\n", encoding="utf-8")
    with pytest.raises(FormatError, match=message):
        read_pronunciations(tmp_path / "list.txt")
