"""The cost of a dialogue follows its speech, not its number of speakers. Work is counted here, never timed."""

import weakref
from dataclasses import fields

import numpy as np
import parselmouth
import pytest
import soundfile

from praat_prosody.analyses.ipo.analysis import load_model
from praat_prosody.formats.audio import reading
from praat_prosody.formats.audio.signal import Signal
from praat_prosody.formats.source import Source
from praat_prosody.formats.textgrid.files import read_textgrid
from praat_prosody.formats.tiers import Segment
from praat_prosody.options import Options
from praat_prosody.pipeline import analyse_speakers
from praat_prosody.speech import landmarks, voice_activity
from praat_prosody.speech.measuring import analyse_speech
from praat_prosody.speech.melody_features import MelodyFeatures
from praat_prosody.speech.temporal_network import TemporalNetwork
from synthetic import EXAMPLE, EXAMPLE_GRID, RATE, save

SPEAKERS = ("Anna", "Ben", "Cleo", "Dan")
SENTENCE = soundfile.read(EXAMPLE)[0]
SAMPLES = np.tile(SENTENCE, len(SPEAKERS))


def words_of(turn):
    shift = turn * len(SENTENCE) / RATE
    return [(start + shift, end + shift, text) for start, end, text in read_textgrid(EXAMPLE_GRID).tiers[0].labelled]


@pytest.fixture(scope="module")
def source(tmp_path_factory):
    tiers = {f"{name} - words": words_of(turn) for turn, name in enumerate(SPEAKERS)}
    path = save(tmp_path_factory.mktemp("dialogue") / "talk.wav", SAMPLES, **tiers)
    return Source(path, path.with_suffix(".TextGrid"))


@pytest.fixture(scope="module")
def counted(source):
    """The results of all speakers, and how much of each kind of work they took."""
    work = {}

    def count(owner, name, amount=lambda *_: 1):
        original = getattr(owner, name)

        def counting(*arguments):
            work[name] = work.get(name, 0) + amount(*arguments)
            return original(*arguments)

        patch.setattr(owner, name, counting)

    with pytest.MonkeyPatch.context() as patch:
        count(reading, "SampleStore")
        count(voice_activity, "without_hum")
        count(voice_activity, "_detect")
        count(landmarks, "spectral_features")
        count(MelodyFeatures, "features", lambda _, frames: frames.stop - frames.start)
        count(parselmouth.Sound, "__init__", lambda _, samples, *__: np.count_nonzero(samples))
        return analyse_speakers(source, Options(all_speakers=True)), work


@pytest.mark.parametrize("step", ["SampleStore", "without_hum", "_detect", "spectral_features"])
def test_what_does_not_depend_on_the_speaker_is_done_once(counted, step):
    assert counted[1][step] == 1


def test_pitch_is_tracked_only_near_each_speakers_turns(counted):
    # There are two passes, at half the sample rate.
    assert counted[1]["__init__"] < 1.3 * len(SAMPLES)


def test_the_networks_run_only_near_each_speakers_turns(counted):
    """Those of the movements and of the accents would each see every frame once for each of the four speakers."""
    assert counted[1]["features"] < 4.5 * len(counted[0].voices[0].recording.speech.times)


def test_whole_arrays_are_held_for_only_two_speakers(counted):
    speeches = [voice.recording.speech for voice in counted[0].voices]
    assert all(speech.has_voice and speech.semitones.any() for speech in speeches)
    assert sum("f0" in vars(speech) or "semitones" in vars(speech) for speech in speeches) == 2


@pytest.mark.parametrize("turn", [0, 2])
def test_a_speaker_alone_gets_the_same_as_among_all(source, counted, turn):
    (alone,) = analyse_speakers(source, Options(speaker=SPEAKERS[turn])).voices
    among_all = counted[0].voices[turn]
    for field in fields(alone.recording.speech):
        if isinstance(expected := getattr(alone.recording.speech, field.name), np.ndarray):
            restored = getattr(among_all.recording.speech, field.name)
            assert restored.dtype == expected.dtype
            assert np.array_equal(restored, expected), field.name
    assert {name: table.csv() for name, table in among_all.tables.items()} == {
        name: table.csv() for name, table in alone.tables.items()
    }


def test_skipping_the_others_turns_changes_neither_f0_nor_movements():
    signal, words = Signal(SAMPLES), [Segment(*word) for word in words_of(1)]
    whole, skipping = (
        analyse_speech(signal, words=words, only_labelled=True, has_other_speakers=others) for others in (False, True)
    )
    assert np.array_equal(whole.f0, skipping.f0)
    assert np.array_equal(whole.weights, skipping.weights)
    expected, found = (
        [(m.start, m.end, m.label) for m in load_model(Options()).recognise(speech) if m.label != "P"]
        for speech in (whole, skipping)
    )
    assert found == expected


def test_a_network_gives_the_same_at_the_wanted_frames_and_zero_elsewhere():
    random = np.random.default_rng(0)
    network = TemporalNetwork(tuple(random.normal(size=shape) for shape in ((3, 4), (13, 4), (5, 2))), (20,))
    features, wanted = random.normal(size=(10_000, 2)), np.zeros(10_000, bool)
    wanted[[0, 70, 2499, 2500, 9999]] = True
    outputs = np.vstack(list(network.in_blocks(features.__getitem__, 10_000, wanted)))
    assert np.allclose(outputs, network.outputs(features) * wanted[:, None])


def test_the_results_do_not_hold_the_voice_activity(source, monkeypatch):
    detect, found = voice_activity._detect, []

    def noted(*arguments):
        found.append(weakref.ref(activity := detect(*arguments)))
        return activity

    monkeypatch.setattr(voice_activity, "_detect", noted)
    analysed = analyse_speakers(source, Options(all_speakers=True))
    assert analysed.voices
    assert found[0]() is None


def test_a_time_range_holds_no_more_arrays_than_the_whole_does(source):
    voices = analyse_speakers(source, Options(all_speakers=True, start_time=1)).voices
    selected = [weakref.ref(voice.recording.selected) for voice in voices]
    assert sum(speech() is not None for speech in selected) == 2
