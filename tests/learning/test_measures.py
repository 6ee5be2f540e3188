import pytest
from hypothesis import given
from hypothesis import strategies as st
from sklearn.metrics import cohen_kappa_score, f1_score

from praat_prosody.formats.tiers import Mark
from praat_prosody.learning.measures import Confusion, Detections, edit_counts, match, word_figures


def test_recall_precision_and_f_of_hirose_et_als_table_3():
    figures = Detections(316, 316 + 80, 316 + 76).figures()
    assert [figures[name] for name in ("recall", "precision", "f1")] == pytest.approx([0.798, 0.806, 0.802], abs=5e-4)


def test_kappa_and_macro_f1_equal_scikit_learns():
    reference, found = "0011223300", "0112223010"
    figures = Confusion.of(zip(reference, found, strict=True)).figures()
    assert figures["kappa"] == pytest.approx(cohen_kappa_score(list(reference), list(found)))
    assert figures["macro_f1"] == pytest.approx(f1_score(list(reference), list(found), average="macro"))


def test_word_accuracy_counts_insertions_and_words_correct_does_not():
    assert edit_counts("PDbD1DP", "PDdD1PeP") == (2, 0, 1)
    assert edit_counts("abc", "") == (0, 3, 0)
    figures = word_figures([("PDbD1", "PDaD1e"), ("PDbDP", "PDDP")])
    assert list(figures.values()) == pytest.approx([0.7, 0.8, 0.1, 0.1, 0.1, 10])


points = st.lists(st.integers(0, 30), max_size=8, unique=True).map(
    lambda times: [Mark(t, t, "") for t in sorted(times)]
)


@given(points, points)
def test_matching_finds_as_many_pairs_as_there_can_be(reference, found):
    free, most = list(found), 0
    for mark in reference:
        if partner := next((other for other in free if abs(other.start - mark.start) <= 2), None):
            free, most = free[free.index(partner) + 1 :], most + 1
    assert len(match(reference, found, lambda a, b: abs(a.start - b.start) <= 2, 2)) == most
