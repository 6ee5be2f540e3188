import json

import pytest

from praat_prosody.analyses.fujisaki.model import AccentCommand, CommandSet, PhraseCommand
from praat_prosody.analyses.fujisaki.pac import pac_text
from praat_prosody.formats.textgrid.files import write_textgrid
from synthetic import grid_of

TIERS = {
    "breaks": [(1, "1"), (2, "3-"), (3, "4"), (4, "2p"), (5, "4")],
    "pbi": [(1, "0"), (2, "2"), (3, "2"), (4, "1"), (5, "3")],
    "phrase-boundary": [(2.1, "0.80"), (4, "0.60")],
    "anna": [(1, "H*"), (2, "L*"), (3, "H*"), (4, "L*")],
    "ben": [(1.02, "H*"), (2.02, "L*"), (3.02, "L*"), (4.5, "L*")],
    "movements": [(0, 1, "D"), (1, 2, "b"), (2, 3, "D"), (3, 4, "1")],
    "ipo": [(0, 1, "D"), (1, 2, "d"), (2, 4, "D")],
}


@pytest.fixture
def evaluate(command, tmp_path):
    write_textgrid(grid_of(6, **TIERS), tmp_path / "x.TextGrid")
    return lambda *arguments: json.loads(command("evaluate", tmp_path, *arguments, "--json")[1])


def test_two_labellers_agree_in_time_and_label(evaluate):
    figures = evaluate("--reference-tier", "anna", "--tier", "ben")
    assert (figures["f1"], figures["accuracy"], figures["kappa"]) == pytest.approx((0.75, 2 / 3, 0.4))
    assert evaluate("--reference-tier", "anna", "--tier", "ben", "--tolerance", 0.5)["f1"] == 1


def test_tobi_breaks_are_mapped_before_they_are_compared(evaluate):
    figures = evaluate("--task", "breaks")
    assert (figures["accuracy"], figures["major_f1"]) == (0.75, 1)


def test_boundaries_are_compared_with_the_major_breaks(evaluate):
    assert evaluate("--tier", "phrase-boundary")["f1"] == 0.5


def test_movements_get_word_accuracy(evaluate):
    figures = evaluate("--task", "ipo")
    assert (figures["word_accuracy"], figures["substitutions"], figures["deletions"]) == (0.5, 0.25, 0.25)


def test_commands_get_recall_precision_and_f(command, tmp_path):
    reference = CommandSet(90, (PhraseCommand(0, 0.4), PhraseCommand(2, 0.4)), (AccentCommand(0.5, 0.8, 0.3),))
    found = CommandSet(90, (PhraseCommand(0.1, 0.4),), (AccentCommand(0.55, 0.9, 0.3), AccentCommand(2, 2.3, 0.3)))
    for name, commands in (("a", reference), ("b", found)):
        (tmp_path / f"{name}.PAC").write_text(pac_text(commands, name, 0, 3))
    figures = json.loads(command("evaluate", tmp_path / "a.PAC", tmp_path / "b.PAC", "--json")[1])
    assert [figures[f"{kind}_{rate}"] for kind in ("phrase", "accent") for rate in ("recall", "precision")] == [
        0.5,
        1,
        1,
        0.5,
    ]


def test_a_missing_result_or_a_self_comparison_is_an_error(command, evaluate, tmp_path):
    (tmp_path / "empty").mkdir()
    assert "lacks 1 of" in command("evaluate", tmp_path, tmp_path / "empty", "--task", "breaks")[2]
    assert "compared with itself" in command("evaluate", tmp_path, "--tier", "anna")[2]
