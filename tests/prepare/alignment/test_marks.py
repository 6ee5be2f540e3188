"""Transcription conventions: a text with their marks has the words of the clean one, and aligns as that does."""

import random
import re

import numpy as np
import pytest

from decorating import LAYOUTS, MARKS, decorated
from praat_prosody import align
from praat_prosody.prepare.alignment.text import conventions
from praat_prosody.prepare.alignment.text.reading import reading_of
from praat_prosody.prepare.alignment.text.tokens import tokenise
from praat_prosody.prepare.alignment.text.transcript_files import from_file, from_text
from praat_prosody.prepare.options import AlignOptions
from spoken import STORY, spoken, worst_start
from synthetic import EXAMPLE, RATE, sound_of, tiers_of

TURNS = [
    (0.27, 2.22, "Anna", ["unless", "to", "be", "rather", "cold", "hearted"]),
    (2.22, 3.59, "Ben", ["and", "rather", "selfish"]),
    (3.63, 5.09, "Anna", ["is", "to", "be", "ill", "disposed"]),
]
WORDS = [word for *_, words in TURNS for word in words]


@pytest.fixture(scope="module")
def clean():
    return align(EXAMPLE, text=" ".join(WORDS), language="en").words


def read(transcript, **options):
    notation = reading_of(transcript, AlignOptions(**{"language": "en"} | options), "x", []).notation
    return notation.convention, [(cue, tokenise(cue.text, None, notation)[0]) for cue in transcript.cues]


def tokens_of(text, **options):
    convention, cues = read(from_text(text, "x"), **options)
    return convention, [token for _, tokens in cues for token in tokens]


def written(folder, convention, layout, seed):
    suffix, text = decorated(TURNS, convention, layout, random.Random(seed))
    (folder / f"x{suffix}").write_text(text, encoding="utf-8")
    return folder / f"x{suffix}"


@pytest.mark.parametrize("convention", MARKS)
def test_a_decorated_text_has_the_clean_ones_words_and_speakers(tmp_path, convention):
    for layout, (_, has_names, _) in LAYOUTS.items():
        for seed in range(8):
            path = written(tmp_path, convention, layout, f"{layout}{seed}")
            _, cues = read(from_file(path, None, is_chosen=True))
            found = [(cue.speaker, token.text.lower()) for cue, tokens in cues for token in tokens]
            wanted = [(who if has_names else "", word) for _, _, who, words in TURNS for word in words]
            assert found == wanted, path.read_text(encoding="utf-8")


@pytest.mark.parametrize("seed", range(len(LAYOUTS)))
def test_a_decorated_text_aligns_as_the_clean_one_does(tmp_path, clean, seed):
    path = written(tmp_path, list(MARKS)[seed % len(MARKS)], list(LAYOUTS)[seed], seed)
    result = align(EXAMPLE, transcript=path, language="en")
    words = sorted(result.words, key=lambda row: row["start"])
    assert [row["word"].lower() for row in words] == WORDS
    for edge in ("start", "end"):
        assert [row[edge] for row in words] == pytest.approx([row[edge] for row in clean], abs=0.02)
    assert result.notices[1:] == []


@pytest.mark.parametrize(
    ("text", "convention", "words"),
    [
        ("un↑less to ra::ther (.) co:ld= =and <so slow> .hh >is to< °ill°", "jefferson",
         "unless to rather cold and so slow is to ill"),
        ("to be [rather cold] and ra[ther] so", "jefferson", "to be rather cold and rather so"),
        ("(.) it was cold=and wet, th- the re(h)al ( ) one", "jefferson", "it was cold and wet th- the real one"),
        ("°h und dann <<p> GEHT_s> (solche/welche) ak!ZEN!te- ja", "gat2", "und dann geht_s solche akzente ja"),
        ("(H) .. ^we=ll, <VOX I [2don't2] VOX> @@ X know --", "dubois", "well I don't know"),
        ("&-um <I want> [/] I &+w want 0the (be)cause b@l no [x 3] +...", "chat",
         "um I want I w- want (be)cause b no no no"),
        ("(H) ^so 'cold ‘hearted 'cause I='m", "dubois", "so cold hearted 'cause I'm"),
        ("+< and <so on> [>] .", "chat", "and so on"),
        ("rather sel\u00ad\nfish", "plain", "rather selfish"),
        ("{F uh} we <b_aside> went th[e]- there", "plain", "uh we went th[e]- there"),
        ("cold + and # so 2 + 2 at 10:30, 20° or £5", "plain", "cold and so 2 + 2 at 10:30 20° or £5"),
        ("hearted–and sel-\nfish, cold-\nblooded th-\nthink 5–10", "plain",
         "hearted and selfish cold-blooded th- think 5–10"),
        ("McDonald's iPhone and two DVDs", "plain", "McDonald's iPhone and two DVDs"),
    ],
)  # fmt: skip
def test_each_convention_is_recognised_and_loses_its_marks(text, convention, words):
    found, tokens = tokens_of(text)
    assert (found, [token.text for token in tokens]) == (convention, words.split())


def test_each_mark_matches_its_example_and_not_its_exception():
    tables = (
        conventions.IN_ANY_TEXT,
        conventions.IN_IPA,
        conventions.IN_ANY_SPELLING,
        *conventions.IN_CONVENTION.values(),
    )
    signs = [pair for of_convention in conventions.SIGNS.values() for pair in of_convention.items()]
    for example, pattern in [*(mark[:2] for table in tables for mark in table), *signs]:
        wanted, _, exception = example.partition(", but not ")
        assert re.search(pattern, wanted), example
        assert not re.search(pattern, exception), example


def test_a_colon_stays_where_it_is_spelling_or_the_user_says_so():
    assert [token.text for token in tokens_of("EU:n ja usa:n", language="fi")[1]] == ["EU:n", "ja", "usa:n"]
    assert tokens_of("kanò:ra:ton", language="spelling")[1][0].text == "kanò:ra:ton"
    assert tokens_of("co:ld", transcript_marks="plain")[1][0].text == "co:ld"
    assert tokens_of("geht=s", language="de", transcript_marks="gat2")[1][1].text == "s"


def test_the_table_keeps_what_the_user_wrote_and_the_notice_names_the_convention():
    text = "un↑less to be ra::ther co:ld hearted, and <rather selfish> is to be °ill disposed°."
    result = align(EXAMPLE, text=text, language="en")
    assert [row["written"] for row in result.words] == text.split()
    assert "(with Jefferson's marks)" in result.notices[0]


def test_the_sound_tells_whether_brackets_hold_speech(clean):
    text = "unless to be [rather cold] hearted [he looks up] and <rather selfish> is to be {nods} ill disposed"
    result = align(EXAMPLE, text=text, language="en")
    assert [row["word"] for row in result.words] == WORDS
    assert [row["start"] for row in result.words] == pytest.approx([row["start"] for row in clean], abs=0.02)
    assert result.problems == []


def test_a_filler_that_the_sound_lacks_is_reported_and_moves_no_word(clean):
    result = align(EXAMPLE, text=" ".join([*WORDS[:7], "&-um", *WORDS[7:]]), language="en")
    assert [(row["problem"], row["text"]) for row in result.problems] == [("not spoken", "um")]
    assert [row["end"] for row in result.words] == pytest.approx([row["end"] for row in clean], abs=0.02)


def test_words_in_overlap_are_found_during_the_other_speakers():
    first, second = spoken(STORY[0]), spoken("seven children", voice="Female1")
    at = first.words[4].start - second.words[0].start
    samples = first.samples.copy()
    samples[round(at * RATE) :][: len(second.samples)] += 1.5 * second.samples[: len(samples) - round(at * RATE)]
    text = "A: The old sailor painted [his little boat] before winter came. (.)\nB: [seven children]"
    tiers = tiers_of(align(sound_of(samples), text=text, language="en"))
    assert [mark.text for mark in tiers["B - words"]] == ["seven", "children"]
    assert tiers["B - words"][0].start == pytest.approx(first.words[4].start, abs=0.2)
    assert tiers["A - words"][-2].start == pytest.approx(first.words[-2].start, abs=0.1)


def test_turns_without_times_are_found_on_a_channel_each():
    speech = spoken(*STORY[:3])
    is_second = np.zeros(len(speech.samples), bool)
    is_second[round((speech.spans[1].start - 0.1) * RATE) : round((speech.spans[1].end + 0.1) * RATE)] = True
    sound = sound_of(np.stack([speech.samples * ~is_second, speech.samples * is_second]))
    result = align(sound, text=f"A: {STORY[0]}\nB: {STORY[1]}\nA: {STORY[2]}", language="en")
    assert worst_start(sorted(result.words, key=lambda row: row["start"]), speech.words) < 0.12
    assert [row["speaker"] for row in result.words].count("B") == 10


def test_a_comment_in_place_of_speech_is_pointed_out():
    result = align(
        EXAMPLE, text="unless to be rather cold hearted [pointing to my window] is to be ill disposed", language="en"
    )
    assert [(row["problem"], row["text"]) for row in result.problems] == [
        ("taken for a comment", "pointing to my window")
    ]


def test_a_pause_inside_a_word_does_not_part_it():
    tokens = tokens_of("cold(0.2)and se:l(.)fish dis(.)po(0.3)sed in (.) to")[1]
    assert [token.text for token in tokens] == ["cold", "and", "selfish", "disposed", "in", "to"]
    notices = []
    reading_of(from_text("ganz selbst(.)los", "x"), AlignOptions(language="de"), "x", notices)
    assert 'as in "selbst(.)los", was taken to part two words' in notices[-1]
