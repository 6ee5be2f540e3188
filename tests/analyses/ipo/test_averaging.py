"""The shipped network's posteriors are averaged over two measurements of the speech."""

from dataclasses import replace

import numpy as np
from pytest import approx

from praat_prosody.analyses.ipo.analysis import load_model
from praat_prosody.analyses.ipo.classifiers import TemporalClassifier
from praat_prosody.analyses.ipo.recogniser import Recogniser
from praat_prosody.formats.source import Source
from praat_prosody.options import Options
from praat_prosody.pipeline import run_analyses
from praat_prosody.speech import loading, repeats
from synthetic import EXAMPLE, speech_of, voice


def test_a_repeat_counts_half_at_the_times_of_its_own_frames(monkeypatch):
    speech = speech_of(voice(lambda t: 120, 0.5))
    repeat = replace(speech, times=speech.times + 0.005)
    monkeypatch.setattr(
        TemporalClassifier,
        "classify",
        lambda _, measured: np.c_[measured.times, measured.times * 0 + (measured is repeat)],
    )
    monkeypatch.setattr(Recogniser, "decode", lambda _, posteriors, *__, **___: posteriors)
    averaged = replace(load_model(Options()), pause_label=None).recognise(speech, repeats=[repeat])
    assert averaged[1:] == approx(np.c_[speech.times, np.full(len(speech.times), 0.5)][1:])


def test_a_long_recording_is_measured_only_once(monkeypatch):
    recording = run_analyses(Source(EXAMPLE), Options(only="boundaries")).recording
    assert len(repeats.measurements_of(recording, repeats=1)) == 2
    monkeypatch.setattr(loading, "LONGEST_REPEATED", 5.0)
    recording = run_analyses(Source(EXAMPLE), Options(only="boundaries")).recording
    assert len(repeats.measurements_of(recording, repeats=1)) == 1
