"""`evaluate` on tiers that are small enough to count, with unequal numbers of misses and insertions."""

import json

import pytest

from praat_prosody.analyses.fujisaki.model import AccentCommand, CommandSet
from praat_prosody.analyses.fujisaki.pac import pac_text
from praat_prosody.formats.textgrid.files import write_textgrid
from synthetic import grid_of


@pytest.fixture
def evaluate(command, tmp_path):
    def run(task, reference, found):
        write_textgrid(grid_of(8, anna=reference, ben=found), tmp_path / "x.TextGrid")
        tiers = ("--reference-tier", "anna", "--tier", "ben")
        return json.loads(command("evaluate", tmp_path, "--task", task, *tiers, "--json")[1])

    return run


def points(labels):
    """A label each second; a dot leaves its second out."""
    return [(second, label) for second, label in enumerate(labels, 1) if label != "."]


def test_recall_counts_the_reference_and_precision_the_result(evaluate):
    figures = evaluate("tiers", points("HHHH."), points("HH..H"))
    assert [figures[name] for name in ("recall", "precision", "f1", "n")] == pytest.approx([2 / 4, 2 / 3, 4 / 7, 4])


def test_intervals_agree_only_if_both_edges_do(evaluate):
    reference = [(1, 2, "a"), (3, 4, "a"), (5, 6, "a")]
    assert evaluate("tiers", reference, [(1.02, 2.02, "a"), (3.5, 4, "a"), (5, 5.5, "a")])["recall"] == 1 / 3


def test_of_several_marks_in_reach_the_nearest_is_the_partner(evaluate):
    assert evaluate("tiers", [(1, "H")], [(0.96, "L"), (1.01, "H"), (1.04, "L")])["accuracy"] == 1


def test_macro_f1_is_the_mean_over_the_labels_of_the_reference(evaluate):
    # H: 2 * 1 / (2 + 1). L: 1. M is not in the reference.
    assert evaluate("tiers", points("HHLL"), points("HMLL"))["macro_f1"] == pytest.approx((2 / 3 + 1) / 2)


def test_levels_2_and_3_are_one_major_class(evaluate):
    figures = evaluate("breaks", points("2322103"), points("3201203"))
    assert figures["accuracy"] == pytest.approx(1 / 6)
    assert [figures[f"major_{name}"] for name in ("recall", "precision", "n")] == pytest.approx([2 / 4, 2 / 3, 4])


def test_a_break_that_the_result_lacks_is_an_error_at_any_level(evaluate):
    assert evaluate("breaks", points("00123"), points("0.1.3"))["accuracy"] == 2 / 4


def test_a_movement_is_compared_with_what_lies_at_its_middle(evaluate):
    reference = [(0, 1, "D"), (1, 2, "b"), (2, 3, "D"), (3, 4, "1")]
    late = [(0, 1.3, "D"), (1.3, 2.3, "b"), (2.3, 3.3, "D"), (3.3, 4, "1")]
    assert evaluate("ipo", reference, late)["kappa"] == 1


@pytest.mark.parametrize(("onset", "offset", "recall"), [(1.09, 1.59, 1), (1.0, 1.68, 1), (1.11, 1.61, 0)])
def test_an_accent_commands_edges_may_be_off_by_100_ms_on_average(command, tmp_path, onset, offset, recall):
    for name, edges in (("a", (1.0, 1.5)), ("b", (onset, offset))):
        (tmp_path / f"{name}.PAC").write_text(pac_text(CommandSet(90, (), (AccentCommand(*edges, 0.3),)), name, 0, 3))
    figures = json.loads(command("evaluate", tmp_path / "a.PAC", tmp_path / "b.PAC", "--json")[1])
    assert figures["accent_recall"] == recall
