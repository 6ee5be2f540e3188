"""Doubts start at the limits that docs/recordings.md gives."""

from dataclasses import replace

import numpy as np
import pytest

from praat_prosody.analyses.registry import ANALYSES
from praat_prosody.formats.source import Source
from praat_prosody.formats.tiers import Segment
from praat_prosody.options import Options
from praat_prosody.pipeline import analyse_speakers
from praat_prosody.pipeline.doubts import recording_doubts
from praat_prosody.speech.units import StretchCondition
from synthetic import EXAMPLE


@pytest.fixture(scope="module")
def recording():
    return analyse_speakers(Source(EXAMPLE, None), Options(only="boundaries")).voices[0].recording


def doubts_with(recording, **changes):
    changed = replace(recording, speech=replace(recording.speech, **changes))
    return recording_doubts(changed, [ANALYSES[name] for name in ("boundaries", "fujisaki", "ipo")])


def doubts_in_room(recording, *clarities):
    """Each clarity holds for two seconds."""
    stretches = tuple(
        StretchCondition(Segment(2 * i, 2 * i + 2), 40.0, clarity, 0.0) for i, clarity in enumerate(clarities)
    )
    return doubts_with(recording, condition=replace(recording.speech.condition, stretches=stretches))


@pytest.mark.parametrize(
    ("clarity", "names"), [(11, '"ipo"'), (7, '"fujisaki" and "ipo"'), (5, '"boundaries", "fujisaki" and "ipo"')]
)
def test_reverberation_casts_doubt_on_just_those_analyses_whose_limit_it_passes(recording, clarity, names):
    (doubt,) = doubts_in_room(recording, 20, clarity)
    assert f"makes {names} unreliable from 2.0 to 4.0 s: the clarity (C50) is only {clarity} dB" in doubt


def test_a_room_above_every_limit_raises_nothing(recording):
    assert doubts_in_room(recording, 13, 20) == []


@pytest.mark.parametrize(("voiced", "openings"), [(3, ["Only 30% of the loud frames are voiced"]), (4, [])])
def test_too_little_voicing_of_the_loud_frames_raises_a_doubt(recording, voiced, openings):
    """The first 200 frames are loud, and so many in every ten are voiced."""
    frames = np.arange(len(recording.speech.times))
    f0, intensity = np.where(frames % 10 < voiced, 100.0, 0.0), np.where(frames < 200, 0.0, -40.0)
    assert [doubt.split(",")[0] for doubt in doubts_with(recording, f0=f0, intensity=intensity)] == openings
