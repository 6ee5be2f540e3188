"""The measures that tone rules ask about, on a melody of straight lines."""

from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pytest
from pytest import approx

from praat_prosody.analyses.prominence.accent_network import accent_scores
from praat_prosody.analyses.prominence.units import units_of
from praat_prosody.analyses.tones.averaging import central_event, mean_probabilities
from praat_prosody.analyses.tones.events import CLASSES, Accent, Melody, Phrase, find_events
from praat_prosody.analyses.tones.labelling import choose
from praat_prosody.formats.tiers import Segment
from synthetic import speech_of, voice
from tunes import DURATION, END, PHONES, START, WORDS

# Times, and semitones above 100 Hz. The second and the fourth word have flat tops at 10 and 6, with a valley at 3
# between them. The voice starts at 2, sinks to 0 after the second top, and ends at 5.
CORNERS = [
    (0.65, 2),
    (0.8, 10),
    (0.9, 10),
    (1.1, 3),
    (1.45, 3),
    (1.6, 6),
    (1.7, 6),
    (1.9, 0),
    (2.45, 0),
    (2.6, 5),
]


def speech_with(corners):
    samples = voice(lambda t: 100 * 2 ** (np.interp(t, *zip(*corners, strict=True)) / 12), DURATION, [(START, END)])
    return speech_of(samples, words=WORDS, phones=PHONES)


@pytest.fixture(scope="module")
def events():
    """The start, the two accents and the end."""
    speech = speech_with(CORNERS)
    units = units_of(speech)
    accents = tuple(Accent(time, units[word].syllables[0], units[word]) for word, time in [(1, 0.83), (3, 1.63)])
    return list(
        find_events(
            speech, accent_scores(speech), [Phrase(Segment(START, END), units[-1].spoken, END, True, True, accents)]
        )
    )


def test_an_accent_below_the_one_before_has_a_negative_step(events):
    _, first, second, _ = events
    assert np.isnan(first.measures["step"])
    assert second.measures["step"] == approx(6 - 10, abs=0.3)


def test_the_last_accent_is_nuclear_and_alone_knows_the_ending(events):
    accents = events[1:3]
    assert [CLASSES["place"][np.argmax(event.class_probabilities["place"])] for event in accents] == [
        "prenuclear",
        "nuclear",
    ]
    assert ["ending" in event.class_probabilities for event in accents] == [False, True]


def test_the_movements_around_an_accent_are_in_semitones(events):
    _, first, second, _ = events
    assert [first.measures[name] for name in ("onglide", "fall", "dip")] == approx([10 - 2, 10 - 3, 6 - 3], abs=0.3)
    assert [second.measures[name] for name in ("onglide", "fall")] == approx([6 - 3, 6 - 0], abs=0.3)


def test_the_lead_counts_from_the_phrases_start(events):
    assert [event.measures["lead"] for event in events[:3]] == approx([0.4, 0.4, 1.2], abs=0.03)


def test_an_end_has_the_fall_since_the_last_accent_and_the_final_rise(events):
    assert [events[-1].measures[name] for name in ("fall", "rise")] == approx([6, 5], abs=0.3)


def test_an_end_knows_its_last_rise_and_how_that_lies_to_the_peaks(events):
    measures = events[-1].measures
    # The last accented word climbs by 2 semitones, so only 4 of the 6 that follow count as a fall from a peak.
    assert [measures[name] for name in ("last_rise", "turn", "over_peak")] == approx([5, 4, 5 - 10], abs=0.4)


def test_height_runs_from_the_tenth_to_the_ninetieth_percentile():
    melody = Melody(speech_with([(START, 0), (END, 10)]))
    heights = [melody.height(12 * np.log2(100) + semitones, 1.5) for semitones in (1, 5, 9)]
    assert heights == approx([0, 0.5, 1], abs=0.03)


def test_the_confidence_of_an_accent_includes_its_downstepped_form(events):
    assert choose(events[1], {"H*": 0.25, "!H*": 0.35, "L*": 0.4}, 0.5) == ("!H*", "!H*", 0.6)


def test_versions_of_an_event_are_averaged_and_one_without_voice_has_no_say(events):
    versions = [replace(events[1], time=time, support=support) for time, support in [(0.8, 1), (0.95, 0), (0.82, 0.8)]]
    labeller = SimpleNamespace(
        label_probabilities=lambda event: {0.8: {"H*": 1.0}, 0.82: {"H*": 0.2, "L*": 0.8}}[event.time]
    )
    assert mean_probabilities(labeller, versions) == approx({"H*": 0.6, "L*": 0.4})
    assert (central_event(versions).time, central_event(versions).support) == approx((0.82, 0.6))
    assert not central_event([versions[0], versions[1], versions[1]]).has_voice
