import numpy as np
import pytest

from correcting import grid_in, names_in, tier_in, with_change
from praat_prosody import ProsodyError, analyse, evaluate, train
from praat_prosody.analyses.prominence.cues import word_classes
from praat_prosody.annotations.accents import accent_scale
from praat_prosody.formats.textgrid.files import to_parselmouth
from synthetic import EXAMPLE, EXAMPLE_GRID, grid_of, sound_of, tiers_of
from tunes import DURATION, WORDS, own_dialect_corpus, sentence, with_tiers


def accented_words(result):
    return [row["word"] for row in result.tables["prominence"] if row["accented"]]


@pytest.mark.parametrize("accented", [(1, 4), (0, 3), (2,)])
@pytest.mark.parametrize("syllable", [0, 1])
def test_the_words_and_syllables_with_a_peak_are_the_accented_ones(accented, syllable):
    result = analyse(*with_tiers(sentence(accented, syllable=syllable)), only="prominence")
    assert accented_words(result) == [f"w{index}" for index in accented]
    assert {row["syllable"] for row in result.tables["prominence"] if row["accented"]} == {syllable + 1}


def test_it_runs_only_on_request_and_its_tier_comes_last_with_the_words_own_times(example_result):
    result = analyse(EXAMPLE, EXAMPLE_GRID, also="prominence")
    assert names_in(grid_in(result)) == [*names_in(grid_in(example_result)), "prominence"]
    tiers = tiers_of(result)
    assert [mark[:2] for mark in tiers["prominence"]] == [mark[:2] for mark in tiers["words"]]
    assert all(0 <= float(mark.text) <= 1 for mark in tiers["prominence"])
    assert {"cold", "selfish"} <= set(accented_words(result))
    assert not {"to", "and", "is"} & set(accented_words(result))


def test_an_unknown_analysis_is_refused():
    with pytest.raises(ProsodyError, match=r'--also cannot be "accents".*prominence'):
        analyse(EXAMPLE, also="accents")


def test_without_words_each_syllable_gets_a_value():
    result = analyse(sound_of(sentence((1, 4))), only="prominence")
    rows = result.tables["prominence"]
    assert len(rows) == 12
    assert [index for index, row in enumerate(rows) if row["accented"]] == [2, 8]
    assert any("no word tier" in notice for notice in result.notices)


def test_silence_gets_an_empty_tier():
    tiers = tiers_of(analyse(sound_of(np.zeros(16000)), only="prominence,tones,measures"))
    assert tiers["prominence"] == tiers["auto-tones"] == []


def test_a_listed_function_word_is_weaker_unless_only_the_sound_counts(tmp_path):
    (tmp_path / "own.tsv").write_text("class\twords\nweak\tw1 w2\n")
    inputs = with_tiers(sentence((1, 4), size=2))
    listed = analyse(*inputs, only="prominence", function_words=tmp_path / "own.tsv").tables["prominence"]
    plain = analyse(*inputs, only="prominence", prominence_cues="acoustic").tables["prominence"]
    assert listed[1]["prominence"] < plain[1]["prominence"]


def test_function_words_are_found_only_in_a_language_that_has_a_list():
    assert word_classes(["The", "cat", "um", "sat."]) == ["weak", "content", "filler", "content"]
    assert set(word_classes(["kissa", "istuu", "matolla", "ja", "koira", "nukkuu"])) == {""}


def test_the_table_follows_a_correction():
    sound, grid = with_tiers(sentence((1, 4)))
    grid = grid_in(analyse(sound, grid, only="prominence"))
    old = tier_in(grid, "prominence").labelled[2]
    corrected = to_parselmouth(with_change(grid, "prominence", old, old._replace(text="0,9")))
    kept = analyse(sound, corrected, only="prominence", existing_tiers="keep")
    assert accented_words(kept) == ["w1", "w2", "w4"]
    assert kept.tables["prominence"][2]["prominence"] == 0.9


@pytest.mark.parametrize(
    ("labels", "given", "accents"),
    [
        (["H*", "(*)", "L-L%", "HiF0", "*?"], None, ["H*", "*?"]),
        (["0.2", "0.5", "0.93"], None, ["0.5", "0.93"]),
        (["0", "1", "3", "2"], None, ["1", "3", "2"]),
        (["1", "2", "3"], None, ["2", "3"]),
        (["S", "W", "sil"], None, ["S"]),
        (["F", "G", "p"], "f, P", ["F", "p"]),
    ],
)
def test_any_convention_of_marking_accents_is_read(labels, given, accents):
    assert list(filter(accent_scale(labels, given).is_accent, labels)) == accents


def test_evaluate_counts_words_and_gives_the_baseline():
    values = ["0.1", "0.9", "0.6", "0.2", "0.4", "0.1"]
    found = grid_of(DURATION, prominence=[(*word[:2], value) for word, value in zip(WORDS, values, strict=True)])
    reference = grid_of(DURATION, words=WORDS, tones=[(0.8, "H*"), (2.0, "L*"), (2.7, "L%")])
    figures = evaluate(to_parselmouth(reference), to_parselmouth(found), task="prominence").figures
    assert (figures["recall"], figures["precision"], figures["n"]) == (0.5, 0.5, 2)
    assert figures["f1_of_long_words"] == 0.5


def test_two_peoples_tiers_that_are_named_like_ours_are_still_compared_label_by_label():
    grid = to_parselmouth(grid_of(DURATION, anna=[(1, 2, "2")], prominence=[(1, 2, "3")]))
    assert evaluate(grid, reference_tier="anna", tier="prominence").task == "tiers"
    ours = analyse(*with_tiers(sentence(), tones=[(0.85, "H*")]), only="prominence")
    assert evaluate(ours, reference_tier="tones", tier="prominence").task == "prominence"


def test_training_learns_a_labellers_own_habit(tmp_path):
    corpus = own_dialect_corpus(tmp_path / "corpus")
    trained = train("prominence", corpus, tmp_path / "m.json", tier="marks", speaker_from="prefix", jobs=1)
    assert trained.figures["logistic"]["f1"] > max(trained.figures["shipped model"]["f1"], 0.9)
    result = analyse(*with_tiers(sentence((0, 2))), only="prominence", prominence_model=trained)
    assert accented_words(result) == ["w0", "w2", "w5"]
    with pytest.raises(ProsodyError, match=r"marks no words as accented.*--accent-labels"):
        train("prominence", corpus, tmp_path / "m.json", tier="marks", accent_labels="y", jobs=1)
