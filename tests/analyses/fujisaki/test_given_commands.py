"""Commands from a .PAC file, rendered against a sound that was made with them."""

import re

import pytest
from pytest import approx

from praat_prosody import Commands, analyse
from synthetic import sound_of, tiers_of, voice

MODEL = Commands(100, phrases=[(0.1, 0.4)], accents=[(0.8, 1.1, 0.3)], alpha=2.0, beta=28.0)


@pytest.fixture(scope="module")
def too_high(tmp_path_factory):
    """Rendered on an Fb that lies three semitones above the true one."""
    path = tmp_path_factory.mktemp("given") / "true.PAC"
    MODEL.save(path, end_time=1.8)
    sound = sound_of(voice(MODEL.f0, 1.8, [(0.2, 1.6)]))
    return analyse(sound, only="fujisaki", fujisaki_method="render", pac=path, base_frequency=100 * 2 ** (3 / 12))


def test_fixing_fb_leaves_the_files_alpha_and_beta(too_high):
    assert (too_high.commands.alpha, too_high.commands.beta) == (2, 28)


def test_the_doubt_at_each_command_says_by_how_many_semitones_it_is_off(too_high):
    doubts = " ".join(mark.text for mark in tiers_of(too_high)["prosody-doubts"])
    assert [float(size) for size in re.findall(r"([\d.]+) st off", doubts)] == approx([3, 3], abs=0.1)
