"""Confidences and standard errors, and the constants that are searched for or learned per speaker."""

from dataclasses import replace

import numpy as np
import pytest

from correcting import retype, rows_in
from praat_prosody import analyse
from praat_prosody.analyses.fujisaki.certainty import certainties
from praat_prosody.analyses.fujisaki.fit import extract_commands
from praat_prosody.analyses.fujisaki.model import AccentCommand, CommandSet, PhraseCommand
from praat_prosody.analyses.fujisaki.options import FujisakiOptions
from praat_prosody.analyses.fujisaki.pac import read_pac
from praat_prosody.analyses.fujisaki.search.hypotheses import Arcs, Lattice
from praat_prosody.analyses.fujisaki.speakers import pooled_traits
from praat_prosody.analyses.fujisaki.standard_errors import standard_errors
from praat_prosody.analyses.fujisaki.target import Target
from synthetic import EXAMPLE, EXAMPLE_GRID, even_syllables, save, speech_of, voice


def commands(alpha=3.0, beta=20.0, lead=0.25, base=90, repeats=1):
    starts = [4 * k for k in range(repeats)]
    phrases = [PhraseCommand(at + t - lead, size, alpha) for at in starts for t, size in ((0.5, 0.5), (2.6, 0.4))]
    accents = ((0.85, 1.15, 0.4), (1.5, 1.75, 0.3), (3.1, 3.4, 0.45))
    return CommandSet(
        base,
        tuple(phrases),
        tuple(AccentCommand(at + a, at + b, size, beta) for at in starts for a, b, size in accents),
    )


def samples(truth, repeats=1):
    syllables = [
        s for k in range(repeats) for a, b in ((0.5, 2.1), (2.6, 3.8)) for s in even_syllables(a + 4 * k, b + 4 * k)
    ]
    return voice(lambda t: np.exp(truth.log_f0(t)), 4 * repeats, syllables)


@pytest.mark.parametrize(("alpha", "beta", "lead"), [(1.8, 14, 0.4), (4.0, 28, 0.15)])
def test_a_slow_and_a_quick_speaker_get_their_own_constants_and_timing(alpha, beta, lead):
    truth = commands(alpha, beta, lead, repeats=2)
    found = extract_commands(speech_of(samples(truth, 2))).commands
    assert (found.alpha, found.beta, found.base_frequency) == pytest.approx((alpha, beta, 90), rel=0.13)
    assert [p.onset for p in found.phrases] == pytest.approx([p.onset for p in truth.phrases], abs=0.06)


def test_the_examples_alpha_does_not_hang_on_its_textgrid(example_result):
    assert analyse(EXAMPLE, only="fujisaki").commands.alpha == pytest.approx(example_result.commands.alpha, abs=0.3)


def test_a_command_that_the_contour_does_not_need_has_a_low_confidence():
    truth, speech = commands(), speech_of(samples(commands()))
    idle = AccentCommand(1.9, 2.05, 0.05), PhraseCommand(1.3, 0.05)
    model = replace(
        truth,
        accents=(*truth.accents[:2], idle[0], truth.accents[2]),
        phrases=(truth.phrases[0], idle[1], truth.phrases[1]),
    )
    sure = certainties(model, speech, Target.of(speech, FujisakiOptions())).commands
    assert min(sure[item].confidence for item in (*truth.phrases, *truth.accents)) > 0.8
    assert max(sure[item].confidence for item in idle) < 0.3


def test_standard_errors_are_the_scatter_of_fits_to_noisy_contours():
    truth, speech, random = commands(), speech_of(samples(commands())), np.random.default_rng(0)
    options, sizes, errors = FujisakiOptions(alpha=3.0, beta=20.0, base_frequency=90.0), [], []
    for _ in range(15):
        noise = np.repeat(random.normal(0, 0.02, len(speech.times) // 6 + 1), 6)[: len(speech.times)]
        noisy = replace(speech, f0=speech.f0 * np.exp(noise))
        fit = extract_commands(noisy, options).commands
        if len(fit.accents) == 3:
            sizes.append([a.amplitude - true.amplitude for a, true in zip(fit.accents, truth.accents, strict=True)])
            errors.append(standard_errors(fit, Target.of(noisy, options)).aa)
    assert len(sizes) > 10
    assert np.sqrt(np.mean(np.square(sizes))) == pytest.approx(np.mean(errors), rel=0.4)


def test_a_command_gets_the_same_standard_error_in_every_stretch_of_a_long_recording():
    truth = commands(repeats=10)
    errors = standard_errors(truth, Target.of(speech_of(samples(truth, 10)), FujisakiOptions()))
    assert errors.aa[3:].reshape(9, 3) == pytest.approx(np.tile(errors.aa[3:6], (9, 1)), rel=0.15)
    assert errors.ap.min() > 0


def test_the_lattice_shares_a_survivors_probability_among_the_ways_to_it():
    lattice, zeros, both = Lattice(2, 1, 3), np.zeros(2, int), np.arange(2)
    lattice.add(Arcs(0, 1, parents=zeros, children=both, kinds=both, shares=np.ones(2)))
    lattice.add(Arcs(1, 2, parents=both, children=zeros, kinds=np.array([2, 0]), shares=np.array([0.25, 0.75])))
    lattice.backward_pass(np.zeros(1), zeros[:1])
    assert lattice.probabilities[:, 0] == pytest.approx(np.array([[0.25, 0.75, 0], [0.75, 0, 0.25]]))


def test_the_table_keeps_each_certainty_until_its_command_is_corrected(command, tmp_path):
    run = ("analyse", EXAMPLE, "-o", tmp_path, "--only", "fujisaki", "--tables", "--resume")
    command(*run)
    made = [row for row in rows_in(tmp_path / "commands.csv") if row["type"] == "accent"]
    assert all(0 < float(row["confidence"]) < 1 and 0.005 < float(row["amplitude_se"]) < 0.4 for row in made)
    retype(tmp_path / EXAMPLE_GRID.name, "fujisaki-accent", 0, "Aa=0.77")
    command(*run)
    corrected, *others = [row for row in rows_in(tmp_path / "commands.csv") if row["type"] == "accent"]
    assert (corrected["confidence"], corrected["amplitude_se"], others) == ("NA", "NA", made[1:])


@pytest.fixture(scope="module")
def two_speakers(tmp_path_factory):
    folder = tmp_path_factory.mktemp("speakers")
    for number, shift in enumerate((0.94, 1, 1.06)):
        save(folder / f"slow_{number}.wav", samples(commands(2 * shift, 15 * shift, 0.4, 90 * shift)))
        save(folder / f"quick_{number}.wav", samples(commands(3.8 * shift, 27 * shift, 0.15, 180)))
    return folder


def constants_by_speaker(command, corpus, out, *flags):
    assert (
        command("analyse", corpus, "-o", out, "--only", "fujisaki", "--speaker-from", "prefix", "--jobs", 1, *flags)[0]
        == 0
    )
    fits = {who: map(read_pac, out.glob(f"{who}_*.PAC")) for who in ("slow", "quick")}
    return {who: {(fit.base_frequency, fit.alpha, fit.beta) for fit in models} for who, models in fits.items()}


def test_per_speaker_gives_all_of_a_speakers_recordings_the_same_constants(command, two_speakers, tmp_path):
    (slow,), (quick,) = constants_by_speaker(command, two_speakers, tmp_path, "--per-speaker").values()
    assert slow == pytest.approx((90, 2, 15), rel=0.12)
    assert quick == pytest.approx((180, 3.8, 27), rel=0.12)


def test_a_constant_that_is_given_is_not_learned(command, two_speakers, tmp_path):
    (slow,), (quick,) = constants_by_speaker(command, two_speakers, tmp_path, "--per-speaker", "--beta", 20).values()
    assert slow[2] == quick[2] == 20
    assert slow[1] < 2.5 < quick[1]


def test_fb_can_be_the_speakers_lowest_f0(command, two_speakers, tmp_path):
    (slow,) = {
        fit[0]
        for fit in constants_by_speaker(
            command, two_speakers, tmp_path, "--base-per-speaker", "--base-from", "minimum"
        )["slow"]
    }
    lowest = np.exp(commands(2 * 0.94, 15 * 0.94, 0.4, 90 * 0.94).log_f0(np.arange(0.5, 2.1, 0.01)).min())
    assert slow == pytest.approx(lowest, rel=0.03)


def test_range_and_timing_are_learned_only_from_enough_commands():
    one = {"base_frequency": (100, 1), "low": (95, 1), "alpha": (2, 2), "beta": (20, 3)}
    one |= {"usual_ap": (0.5, 2), "usual_aa": (0.2, 3), "phrase_lead": (0.4, 1)}
    pooled = pooled_traits([one, one | {"usual_aa": (0.5, 6)}], FujisakiOptions())
    assert pooled == {"base_frequency": 95, "alpha": 2, "beta": 20, "usual_aa": 0.4}


def test_per_speaker_without_the_fujisaki_analysis_is_refused(command, two_speakers, tmp_path):
    error = command("analyse", two_speakers, "-o", tmp_path, "--only", "ipo", "--per-speaker")[2]
    assert "--per-speaker needs the Fujisaki analysis" in error


def test_per_speaker_holds_beside_an_analysis_that_was_asked_for_too(command, two_speakers, tmp_path):
    constants = constants_by_speaker(command, two_speakers, tmp_path, "--per-speaker", "--also", "measures")
    assert [len(distinct) for distinct in constants.values()] == [1, 1]


def test_a_first_pass_that_fails_alone_is_doubted(command, two_speakers, tmp_path, monkeypatch):
    def fail(*arguments):
        raise MemoryError

    monkeypatch.setattr("praat_prosody.batch.pooling.analyse_speakers", fail)
    printed = command("analyse", two_speakers / "slow_0.wav", "-o", tmp_path, "--per-speaker", "--jobs", 1)[1]
    assert "--per-speaker had no effect on this recording" in printed
