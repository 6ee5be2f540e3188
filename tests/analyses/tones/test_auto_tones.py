import numpy as np
import parselmouth
import pytest
from parselmouth.praat import call

from correcting import PHRASES, dialogue, dialogue_grid, grid_in, names_in, tier_in, with_change
from praat_prosody import ProsodyError, analyse, evaluate, train
from praat_prosody.analyses.tones.events import ToneEvent
from praat_prosody.analyses.tones.labelling import choose
from praat_prosody.analyses.tones.rules import RULE_DIALECTS, dialect_rules, read_rules
from praat_prosody.annotations.tones import dialect_table, parse_label
from praat_prosody.formats.textgrid.files import to_parselmouth
from synthetic import EXAMPLE, EXAMPLE_GRID, grid_of, sound_of, tiers_of
from tunes import DURATION, WORDS, own_dialect_corpus, sentence, with_tiers


def labels_of(result):
    return [mark.text for mark in tiers_of(result)["auto-tones"]]


def corrected(result, name, index, text):
    old = tier_in(grid_in(result), name).labelled[index]
    return to_parselmouth(with_change(grid_in(result), name, old, old._replace(text=text)))


@pytest.mark.parametrize(
    ("dialect", "rises", "labels"),
    [
        ("auto", False, "H* H* L-L%"),
        ("auto", True, "H* H* L-H%"),
        ("gtobi", False, "H* H* L-%"),
        ("todi", False, "%L H*L H*L L%"),
        ("todi", True, "%L H*L H*L H%"),
    ],
)
def test_two_peaks_and_a_final_tone_in_each_dialect(dialect, rises, labels):
    result = analyse(*with_tiers(sentence((1, 3), rises=rises, size=4)), only="tones", tones_dialect=dialect)
    assert " ".join(labels_of(result)) == labels
    assert names_in(grid_in(result)) == ["words", "phones", "auto-tones"]


@pytest.mark.parametrize("dialect", RULE_DIALECTS)
def test_every_label_of_the_rules_can_seed_a_fit(dialect):
    labels = {rule.label for rule in dialect_rules(dialect).rules} | {"*"}
    assert [label for label in labels if parse_label(label, dialect_table(dialect)) is None] == []


def test_accents_are_in_the_prominent_words_and_edge_tones_at_the_major_breaks():
    tables = analyse(EXAMPLE, EXAMPLE_GRID, only="breaks,prominence,tones").tables
    accents = [row["time"] for row in tables["tones"] if row["kind"] == "accent"]
    words = [row for row in tables["prominence"] if row["accented"]]
    assert all(word["start"] < time < word["end"] for word, time in zip(words, accents, strict=True))
    edges = [row["time"] for row in tables["tones"] if row["kind"] in ("minor", "major")]
    assert edges == [row["end"] for row in tables["breaks"] if row["index"] >= 2]


def test_corrected_prominence_and_breaks_are_followed():
    sound, grid = with_tiers(sentence((1, 4)))
    grid = corrected(analyse(sound, grid, only="breaks,prominence"), "prominence", 1, "0")
    grid = corrected(analyse(sound, grid, only="breaks,prominence", existing_tiers="keep"), "pbi", 2, "2")
    result = analyse(sound, grid, only="tones")
    assert [(row["kind"], row["word"]) for row in result.tables["tones"]] == [
        ("minor", "w2"),
        ("accent", "w4"),
        ("major", "w5"),
    ]
    assert names_in(grid_in(result))[2:] == ["pbi", "prominence", "auto-tones"]


def test_an_unsure_accent_is_a_bare_star_and_the_table_keeps_the_guess():
    rows = analyse(EXAMPLE, EXAMPLE_GRID, only="tones", sure_from=0.85).tables["tones"]
    accents = [row for row in rows if row["kind"] == "accent"]
    assert {row["label"] == "*" for row in accents} == {True, False}
    assert all((row["label"] == "*") == (row["confidence"] < 0.85) and row["likeliest"] != "*" for row in accents)


def test_the_first_rule_that_fits_wins_and_a_threshold_is_soft(tmp_path):
    path = tmp_path / "rules.csv"
    path.write_text("kind;label;when\naccent;A*;shape is peak and step < -2\naccent;B*;Shape is peak or plateau\n")

    def event(step, has_voice=True):
        return ToneEvent(
            "accent", 1.0, {"shape": np.array([0.6, 0, 0.3, 0.1, 0, 0])}, {"step": step}, np.zeros(9), has_voice
        )

    rules = read_rules(path)
    assert rules.label_probabilities(event(-2.0)) == pytest.approx({"A*": 0.3, "B*": 0.6, "": 0.1})
    assert rules.label_probabilities(event(np.nan))["B*"] == pytest.approx(0.9)
    assert choose(event(0, has_voice=False), {"B*": 1.0}, 0.4) == ("*", "B*", 0.0)


@pytest.mark.parametrize(
    ("row", "complaint"),
    [
        ("accent\tH*\tshape is hill", "line 2: when cannot be.*peak or early-fall"),
        ("accent\tH\t", "line 2: label cannot be.*star"),
        ("major\tL%\t", "has no row of the kind accent"),
    ],
)
def test_a_wrong_rule_is_named(tmp_path, row, complaint):
    (tmp_path / "own.tsv").write_text(f"kind\tlabel\twhen\n{row}\n")
    with pytest.raises(ProsodyError, match=f"own.tsv.*{complaint}"):
        analyse(EXAMPLE, only="tones", tones_rules=tmp_path / "own.tsv")


def test_a_dialect_with_no_rules_says_how_to_get_it():
    with pytest.raises(ProsodyError, match=r"no rules that label tones in k-tobi.*train tones"):
        analyse(EXAMPLE, only="tones", tones_dialect="k-tobi")


def test_automatic_tones_seed_a_fit_only_on_request_and_then_as_corrected():
    sound, grid = with_tiers(sentence((1, 4)))
    first = analyse(sound, grid, only="tones")
    again = analyse(sound, first.textgrid, only="fujisaki")
    assert (again.methods["fujisaki"], "intoneme" in tiers_of(again)) == ("search", False)

    seeded = analyse(sound, grid, only="fujisaki", seed_from_auto_tones=True)
    assert seeded.methods["fujisaki"] == "search, seeded from automatic tobi labels"
    assert [mark.text for mark in tiers_of(seeded)["intoneme"]] == ["N", "I"]
    rising = analyse(sound, corrected(first, "auto-tones", -1, "H-H%"), only="fujisaki", seed_from_auto_tones=True)
    assert [mark.text for mark in tiers_of(rising)["intoneme"]] == ["N", "C", "Bcat"]


def test_each_speaker_of_a_dialogue_gets_tones_in_their_own_turns():
    result = analyse(sound_of(sum(dialogue()[0]) / 2), to_parselmouth(dialogue_grid()), only="tones", all_speakers=True)
    for who, phrases in PHRASES.items():
        times = [row["time"] for row in result.tables["tones"] if row["speaker"] == who]
        assert len(times) > len(phrases)
        assert all(any(start < time <= end for start, end in phrases) for time in times)


def test_a_time_range_gets_the_tones_that_the_whole_has_there():
    whole = tiers_of(analyse(EXAMPLE, EXAMPLE_GRID, only="tones"))["auto-tones"]
    part = tiers_of(analyse(EXAMPLE, EXAMPLE_GRID, only="tones", start_time=2.22, end_time=3.6))["auto-tones"]
    assert part == [mark for mark in whole if 2.22 < mark.start <= 3.6] != []


def test_evaluate_pairs_accents_by_word_and_joins_the_parts_of_an_edge():
    reference = grid_of(DURATION, words=WORDS, tones=[(0.75, "!H*"), (1.6, "L*"), (2.69, "L-"), (2.7, "L%")])
    found = grid_of(DURATION, **{"auto-tones": [(1.05, "H*"), (1.6, "*"), (2.0, "H*"), (2.7, "L-L%")]})
    figures = evaluate(to_parselmouth(reference), to_parselmouth(found), task="tones").figures
    assert (figures["accent_recall"], figures["accent_precision"]) == (1, pytest.approx(2 / 3))
    assert (figures["type_accuracy"], figures["with_downstep"], figures["edge_accuracy"]) == (0.5, 0, 1)
    assert (figures["final_tone"], figures["final_n"]) == (1, 1)


def test_training_learns_any_dialect(tmp_path):
    corpus = own_dialect_corpus(tmp_path / "corpus")
    trained = train("tones", corpus, tmp_path / "m.json", tier="tune", speaker_from="prefix", jobs=1)
    assert trained.figures["logistic"]["type_accuracy"] > 0.9 > trained.figures["commonest class"]["type_accuracy"]
    for size, rises, labels in [(9, False, "Big* Big* Down%"), (3.5, True, "Wee* Wee* Up%")]:
        result = analyse(*with_tiers(sentence((0, 3), size=size, rises=rises)), only="tones", tones_model=trained)
        assert " ".join(labels_of(result)) == labels


def test_a_telephone_band_casts_doubt_on_the_types():
    sound = parselmouth.Sound(str(EXAMPLE))
    for variant, is_doubted in [(sound, False), (call(sound, "Filter (pass Hann band)", 300, 3400, 50), True)]:
        notices = analyse(variant, EXAMPLE_GRID, only="tones").notices
        assert any("as on a telephone" in notice for notice in notices) == is_doubted
