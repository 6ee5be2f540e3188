"""Hesitations against boundaries, and what is read from the spelling of the words."""

import numpy as np
import pytest

from praat_prosody import analyse
from praat_prosody.analyses.wording import form_cues
from praat_prosody.annotations.word_forms import disfluencies, punctuation_of
from praat_prosody.formats.textgrid.files import to_parselmouth
from synthetic import EXAMPLE, EXAMPLE_GRID, grid_of, sound_of, voice


@pytest.mark.parametrize(
    ("text", "kinds"),
    [
        ("so Uh, we [um] went &-uhhh home", ".f.f.f."),
        ("we w- wal[k]- march~ &+ra ran", ".bbbb."),
        ("and I uh I think that is so good", ".rf......"),
        ("uh-huh well-known mhm to err - is", "......."),
        ("er ist um äh acht da", "...f.."),
        ("ik ben er ehm ook", "...f."),
        ("x x x x x x", "......"),
    ],
)
def test_fillers_broken_words_and_repetitions_are_known_by_their_spelling(text, kinds):
    assert "".join((kind or ".")[0] for kind in disfluencies(text.split())) == kinds


def test_users_name_their_own_fillers():
    assert disfluencies(["este", "uh", "Pues,"], "este, pues") == ["filler", "", "filler"]


def test_proclitics_are_those_of_the_tiers_language_and_unknown_in_others():
    def proclitics(text):
        return form_cues(text.split(), disfluencies(text.split()))["leans_on_next"]

    assert proclitics("I saw the old man die").tolist() == [1, 0, 1, 0, 0, 0]
    assert proclitics("die Frau und der Hund").tolist() == [1, 0, 1, 1, 0]
    assert np.isnan(proclitics("kyoo wa ame ga futte iru node kasa o motte dekakeru tsumori desu")).all()


def test_punctuation_is_read_behind_quotes_and_in_full_width():
    marks = [punctuation_of(word) for word in ("so.", 'so?"', "好，", "so;", "so...", "so", "l'")]
    assert marks == ["sentence", "sentence", "clause", "clause", "", "", ""]


def spoken(text, **options):
    """A word's syllables are parted by =. A colon draws the last one out, and a number is a pause."""
    t, syllables, words = 0.3, [], []
    for token in text.split():
        if token[0].isdigit():
            t += float(token)
            continue
        start = t
        for length in [0.17] * token.count("=") + [0.17 + 0.13 * token.count(":")]:
            syllables.append((t, t + length))
            t += length
        words.append((start, t, token.replace("=", "").replace(":", "")))
    sound = sound_of(voice(lambda t: 130 + 15 * np.sin(5 * t), t + 0.3, syllables))
    grid = grid_of(t + 0.3, words=words, syllables=[(*span, "ma") for span in syllables])
    result = analyse(sound, to_parselmouth(grid), only="boundaries,breaks", **options)
    boundaries = [row["time"] for row in result.tables["boundaries"]]
    return {row["word"]: row | {"is_boundary": row["end"] in boundaries} for row in result.tables["breaks"]}


TALK = "we went to a mar=ket: 0.4 uh:: 0.4 and found the: 0.4 ba=s- 0.4 bas=ket on our ta=ble: 0.4 so that was luck=y:"


def test_a_pause_is_a_break_after_a_phrase_and_a_hesitation_after_a_filler_a_broken_word_or_an_article():
    rows = spoken(TALK)
    assert [word for word, row in rows.items() if row["index"] >= 2] == ["market", "table", "lucky"]
    assert [word for word, row in rows.items() if row["is_boundary"]] == ["market", "table"]
    hesitations = {word: row["hesitation"] for word, row in rows.items() if row["hesitation"]}
    assert hesitations == {"uh": "filler", "the": "pause", "bas-": "broken word"}
    assert rows["the"]["p_hesitation"] > 0.5 > rows["table"]["p_hesitation"]


def test_the_spelling_can_be_ignored():
    rows, renamed = (
        spoken(TALK, word_cues="none"),
        spoken(TALK.replace("uh", "oak").replace("the", "tie"), word_cues="none"),
    )
    assert rows["uh"]["index"] >= 2
    assert [row["p3"] for row in rows.values()] == [row["p3"] for row in renamed.values()]


def test_another_model_labels_as_it_would_but_hesitations_are_still_reported():
    row = spoken(TALK, breaks_method="kang")["uh"]
    assert (row["index"], row["hesitation"]) == (3, "filler")


def test_punctuation_counts_only_on_request():
    plain, text = "they were all so hap=py: soon we left for home:", "they were all so hap=py.: soon we left for home:"

    def major(rows):
        return [row["p2"] + row["p3"] for row in rows.values()]

    assert major(spoken(text)) == major(spoken(plain)) == major(spoken(plain, punctuation=True))
    rows = spoken(text, punctuation=True)
    assert major(rows)[4] > max(major(spoken(text))[4], 0.5)
    assert rows["happy."]["is_boundary"]


def test_the_weighted_index_is_the_rounded_mean_level():
    text = "one: two 0.05 three: 0.08 four 0.11 five: 0.14 six 0.17 se=ven:"
    rows = spoken(text, breaks_method="kang", break_index="weighted").values()
    assert [row["index"] for row in rows] == [round(row["expected_index"]) for row in rows]
    assert [row["index"] for row in rows] != [row["index"] for row in spoken(text, breaks_method="kang").values()]


def test_a_tier_without_punctuation_gets_a_notice_if_it_was_asked_for():
    (notice,) = analyse(EXAMPLE, EXAMPLE_GRID, only="breaks", punctuation=True).notices
    assert notice.startswith("--punctuation changed nothing")


def test_the_word_hesitation_is_a_filler_only_as_a_notation():
    assert disfluencies(["without", "hesitation", "<hesitation>", "FP"]) == ["", "", "filler", "filler"]
