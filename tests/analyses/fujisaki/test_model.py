"""Equations 1 to 3, against values worked out with a calculator."""

import numpy as np
import pytest

from praat_prosody.analyses.fujisaki.model import (
    AccentCommand,
    CommandSet,
    PhraseCommand,
    accent_response,
    phrase_response,
)
from praat_prosody.analyses.fujisaki.options import FujisakiOptions
from praat_prosody.analyses.fujisaki.refine import LeastSquaresProblem
from praat_prosody.analyses.fujisaki.target import Target


def test_equation_1():
    # 9 * 0.1 * e^-0.3; the peak, 3 / e; 9 * e^-3
    assert phrase_response(np.array([-1, 0.1, 1 / 3, 1])) == pytest.approx([0, 0.666736, 1.103638, 0.448084], abs=1e-6)


def test_equation_2():
    # 1 - 2 / e; 1 - 3 / e^2; the ceiling
    assert accent_response(np.array([-1, 0.05, 0.1, 0.5])) == pytest.approx([0, 0.264241, 0.593994, 0.9], abs=1e-6)


def test_equation_3():
    commands = CommandSet(100, (PhraseCommand(0, 0.5),), (AccentCommand(0.5, 0.9, 0.4),))
    # 100 * exp(0.5 * 0.448084 + 0.4 * (0.9 - 0.593994))
    assert np.exp(commands.log_f0(np.array([1.0]))) == pytest.approx(141.403, abs=1e-3)


def test_mixdorffs_form_puts_the_ceiling_on_the_difference():
    commands = CommandSet(100, (), (AccentCommand(0.5, 0.9, 0.4),), clip_difference=True)
    # 0.4 * min(1 - 11 / e^10 - 0.593994, 0.9)
    assert commands.accent_component(np.array([0.85, 1.0])) == pytest.approx([0.36, 0.162203], abs=1e-6)


@pytest.mark.parametrize("clip_difference", [False, True])
def test_the_analytic_jacobian_equals_finite_differences(clip_difference):
    phrases = (PhraseCommand(-0.103, 0.5), PhraseCommand(1.003, 0.2))
    commands = CommandSet(
        100, phrases, (AccentCommand(0.303, 0.607, 0.4), AccentCommand(0.703, 0.787, 0.3)), clip_difference
    )
    times = np.arange(200) / 100
    target = Target(times, commands.log_f0(times), np.ones(200), 4.6, FujisakiOptions())
    problem = LeastSquaresProblem(commands, target, target.log_f0, [np.log(100), 3, 20], free_constants=True)
    model, jacobian = problem.evaluate(problem.start)

    steps = 1e-7 * np.eye(len(problem.start))
    assert model == pytest.approx(target.log_f0, abs=3e-4)
    assert jacobian == pytest.approx(
        np.array([(problem.evaluate(problem.start + s)[0] - model) / 1e-7 for s in steps]), abs=1e-4
    )
