"""The speech that the shipped models learn from."""

import tarfile

import numpy as np
import pytest

from praat_prosody.analyses.ipo.inventory import read_inventory
from praat_prosody.formats.audio.signal import Signal
from praat_prosody.formats.tiers import Segment
from praat_prosody.speech.spectra import DETECTOR_FEATURES
from praat_prosody.speech.units import Syllable
from synthetic import RATE, even_syllables, voice
from tools.shipped_models.degrading import degrade
from tools.shipped_models.detector.examples import CleanSpeech, example_batch
from tools.shipped_models.ipo.melodies import Melody, StandardMelody, Style, standard_style
from tools.shipped_models.phrasing.examples import ALIGNMENTS, aligned
from tools.shipped_models.rhapsodie import rhapsodie
from tools.shipped_models.splicing import lengthen_closures, shorten_pauses


def test_spliced_labels_stay_on_their_samples():
    signal = Signal(np.arange(6 * RATE, dtype=float))
    spliced = shorten_pauses(signal, [Segment(1, 1.5), Segment(2, 2.5), Segment(3, 3.5)], np.random.default_rng(2))
    (word,) = spliced.moved([Segment(4, 5, "w")])
    assert word.start < 3.6
    assert spliced.signal.samples[round(word.start * RATE)] == pytest.approx(4 * RATE, abs=3)


@pytest.mark.parametrize(("kind", "style"), [(Melody, Style.draw), (StandardMelody, standard_style)])
@pytest.mark.parametrize("seed", range(10))
def test_generated_movements_follow_each_other_in_the_inventorys_directions(seed, kind, style):
    random, inventory = np.random.default_rng(seed), read_inventory("german")
    syllables = [Syllable(a, b, a + 0.06, b, b, i % 3 == 1) for i, (a, b) in enumerate(even_syllables(0, 4))]
    melody = kind(inventory, style(random), random)
    melody.compose(Segment(0, 4), syllables, runs_on=False)
    edges = [t for move, _ in melody.moves for t in (move.start, move.end)]
    assert edges == sorted(edges) != []
    assert all(size * inventory.get(move.label).size > 0 for move, size in melody.moves)


def test_a_lengthened_closure_keeps_the_labels_on_their_samples():
    signal = Signal(np.arange(1.0, 3 * RATE))
    spliced = lengthen_closures(signal, [Segment(0.5, 0.6), Segment(1.5, 1.6)], np.random.default_rng(0))
    stop, word = spliced.moved([Segment(0.49, 0.6), Segment(2, 2.5)])
    assert stop.duration >= 0.13
    assert spliced.signal.samples[round(word.start * RATE)] == pytest.approx(2 * RATE, abs=3)


@pytest.mark.parametrize("alignment", ALIGNMENTS)
def test_made_up_word_times_stay_in_order_and_near_the_true_ones(alignment):
    words = [Segment(t, t + 0.3, "w") for t in (0.2, 0.5, 1.0, 1.3, 1.6)]
    timed = aligned(words, alignment, np.random.default_rng(0))
    edges = [t for word in timed for t in (word.start, word.end)]
    assert edges == sorted(edges)
    assert edges == pytest.approx([t for word in words for t in (word.start, word.end)], abs=0.21)
    assert (timed[1].end == timed[2].start) == alignment.startswith("pause in")


def test_a_degraded_clip_is_its_voice_and_background_and_gives_the_detectors_columns():
    samples = voice(lambda t: 120, 3, even_syllables(0.4, 2.4))
    degraded = degrade(samples, [samples], np.random.default_rng(0), severity=0)
    assert degraded.samples == pytest.approx(degraded.voice + degraded.background)

    pause = np.repeat([1, 0, 1], [40, 200, 61])
    batch = example_batch([[CleanSpeech(samples, 1 - pause, pause)]], seed=1)
    assert batch["features"].shape[1:] == (400, sum(DETECTOR_FEATURES.values()))
    assert np.isfinite(batch["features"]).all()
    assert (batch["voice"] <= batch["degraded"]).all()


def test_a_paused_hesitation_in_rhapsodie_is_no_break(tmp_path):
    ending = "Package=Last|ProminenceFinal=Strong"
    tokens = [("on", "", 0), ("va", ending, 300), ("vers", "", 0), ("la", f"{ending}|Hesitation=Yes", 400)]
    tokens += [
        ("gare", ending, 0),
        ("euh", "Hesitation=Yes", 300),
        ("de", "", 300),
        ("Lyon", f"{ending}|IU=Last", 0),
        ("oui", "", 0),
    ]
    lines, time = ["# speaker_id = A"], 0
    for number, (form, fields, pause) in enumerate(tokens, 1):
        times = f"AlignBegin={time}|AlignEnd={time + 200}"
        lines += [
            "\t".join([str(number), form, *"_" * 7, f"{times}|Period=In|{fields}"]),
            "\t".join([f"{number}.1", *"_" * 8, times]),
        ]
        time += 200 + pause
    (tmp_path / "a.conllu").write_text("\n".join(lines))
    with tarfile.open(tmp_path / "r.tar", "w") as archive:
        archive.add(tmp_path / "a.conllu")
    (turn,) = rhapsodie(tmp_path / "r.tar")
    assert np.array(turn.words)[turn.levels >= 2].tolist() == ["va", "gare", "Lyon"]
    assert np.array(turn.words)[turn.hesitates].tolist() == ["la", "euh", "de"]
