"""The benchmarks' own measures give what one can work out by hand, and the program never sees the answers."""

import importlib
import pkgutil

import numpy as np
import pytest

import benchmarks
from benchmarks import corpora, degrading, measures, scoring
from praat_prosody import Commands
from praat_prosody.formats.textgrid.files import read_textgrid
from praat_prosody.formats.tiers import Mark
from synthetic import RATE, save, voice


def test_every_benchmark_can_be_imported():
    modules = [importlib.import_module(f"benchmarks.{one.name}") for one in pkgutil.iter_modules(benchmarks.__path__)]
    assert sum(hasattr(module, "main") for module in modules) >= 15


def test_a_word_that_was_not_found_has_no_error_and_an_interval_may_hold_two():
    reference = [Mark(0, 1, "One"), Mark(1, 2, "two three"), Mark(2, 3, "four")]
    found = [Mark(0.1, 1, "one,"), Mark(1.2, 1.5, "two"), Mark(1.5, 1.7, "three"), Mark(2, 3, "for")]
    np.testing.assert_allclose(measures.word_errors(reference, found), [[0.1, 0], [0.2, 0.3], [np.nan, np.nan]])


def test_f0_errors_are_wrong_voicing_or_a_fifth_off_and_uncertain_frames_do_not_count(tmp_path):
    (tmp_path / "a.flac").touch()
    np.savetxt(tmp_path / "a.laryngograph", [100, 100, 100, 0, 0, -1])
    np.savetxt(tmp_path / "a.f0_ascii", [[119, 1], [121, 1], [0, 0], [100, 1], [0, 0], [100, 1]])
    assert measures.f0_errors(tmp_path, tmp_path) == {"frame_errors": 3 / 5}


def test_a_phrase_command_counts_if_it_leads_into_a_phrase(tmp_path):
    words, breaks = [(0, 1, "a"), (1, 2, "b"), (2, 3, "c")], [(1, "3"), (2, "0"), (3, "3")]
    save(tmp_path / "a.flac", np.zeros(3 * RATE), words=words, breaks=breaks)
    Commands(90, phrases=[(-0.2, 0.5), (0.6, 0.2), (1.9, 0.2)]).save(tmp_path / "a.PAC")
    figures = measures.phrase_commands(tmp_path, tmp_path)
    assert (figures["recall"], figures["precision"]) == (1, 0.5)


def test_noise_lies_below_the_speech_whatever_its_pauses():
    speech = np.r_[np.sin(np.arange(RATE)), np.zeros(3 * RATE)]
    noise = degrading.in_pink_noise(speech, np.random.default_rng(0), below_db=10) - speech
    assert 20 * np.log10(np.sqrt(0.5) / noise.std()) == pytest.approx(10, abs=0.2)


def test_gapless_words_keep_their_ends():
    assert corpora.gapless([Mark(1, 2, "a"), Mark(3, 4, "b")]) == [(1, 2, "a"), (2, 4, "b")]


def test_a_run_gets_only_the_named_tiers_and_is_scored_by_evaluate(tmp_path, tmp_path_factory):
    words = [(0.1, 0.5, "one"), (0.7, 1.0, "two"), (1.0, 1.4, "three"), (1.4, 1.9, "four")]
    save(
        tmp_path / "a.flac",
        voice(lambda t: 120, 2),
        words=words,
        breaks=[(0.5, "3"), (1.0, "3"), (1.4, "0"), (1.9, "3")],
    )
    copies = tmp_path_factory.mktemp("copies")
    corpora.copy_tiers(tmp_path, copies, ["words"])
    assert [tier.name for tier in read_textgrid(copies / "a.TextGrid").tiers] == ["words"]
    figures = scoring.scored(scoring.Run("breaks", "", "words", "--rule gaps"), tmp_path)
    assert (figures["major_recall"], figures["major_precision"]) == (0.5, 1)
