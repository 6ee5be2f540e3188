import numpy as np
import pytest
from parselmouth.praat import call

from praat_prosody import AccentCommand, Commands, PhraseCommand, ProsodyError, analyse
from synthetic import EXAMPLE

MODEL = Commands(100, [(2.0, 0.2), (0.0, 0.5)], [(0.5, 1.0, 0.4)], alpha=2.0)


def test_numbers_and_objects_build_the_same_commands_in_order_of_time():
    phrases = [PhraseCommand(0.0, 0.5, 2.0), PhraseCommand(2.0, 0.2, 2.0)]
    assert Commands(100, phrases, [AccentCommand(0.5, 1.0, 0.4)]) == MODEL
    assert (MODEL.phrases, MODEL.alpha, MODEL.beta) == (tuple(phrases), 2.0, 20.0)


def test_f0_follows_equation_3_at_times_in_any_order():
    # At 1 s the accent is at its ceiling, and the phrase command gives 0.5 * 4 * exp(-2).
    expected = [100 * np.exp(2 * np.exp(-2) + 0.4 * 0.9), 100, 100 * np.exp(np.exp(-1))]
    assert MODEL.f0([1.0, -1.0, 0.5]) == pytest.approx(expected)
    assert MODEL.f0(0.5) == pytest.approx(expected[2])
    assert call(MODEL.pitch_tier(), "Get value at time", 1.0) == pytest.approx(expected[0])


def test_a_change_gives_a_new_object_and_leaves_the_rest():
    stronger = MODEL.with_accent(0, amplitude=0.6)
    assert stronger.f0(0.9) / MODEL.f0(0.9) == pytest.approx(np.exp(0.2 * 0.9))
    assert (MODEL.accents[0].amplitude, stronger.phrases) == (0.4, MODEL.phrases)
    assert [phrase.onset for phrase in MODEL.with_phrase(0, onset=3).phrases] == [2, 3]
    assert MODEL.with_changes(phrases=[*MODEL.phrases, (1, 0.1)]).phrases[1] == PhraseCommand(1, 0.1, 2.0)
    assert MODEL.with_changes(beta=30, base_frequency=80) == Commands(80, MODEL.phrases, [(0.5, 1.0, 0.4)], beta=30)


def test_a_pac_file_gives_the_commands_back_and_can_be_rendered(tmp_path):
    MODEL.save(tmp_path / "x.PAC")
    assert Commands.read(tmp_path / "x.PAC") == MODEL
    assert Commands.read(tmp_path / "x.PAC", start_time=10).accents[0].onset == 10.5
    assert analyse(EXAMPLE, only="fujisaki", fujisaki_method="render", pac=tmp_path / "x.PAC").commands == MODEL


@pytest.mark.parametrize(
    ("mistake", "message"),
    [
        (lambda: Commands(0), "Fb in Hz"),
        (lambda: Commands(100, (0.0, 0.5)), "no phrase command"),
        (lambda: Commands(100, [(0, 0.5)], alpha=0), "alpha above 0"),
        (lambda: Commands(100, accents=[(0.5, 0.3)]), "no accent command"),
        (lambda: Commands(100, accents=[(0.5, 0.7, float("nan"))]), "no accent command"),
        (lambda: MODEL.with_accent(0, offset=0.1), "a later offset"),
        (lambda: MODEL.with_accent(1, amplitude=0.1), "no accent command 1. There are 1"),
        (lambda: MODEL.save("mine.TextGrid"), "as a .PAC file"),
        (lambda: Commands.read("gone.PAC"), "gone.PAC cannot be read"),
    ],
)
def test_a_mistake_is_explained(mistake, message):
    with pytest.raises(ProsodyError, match=message):
        mistake()
