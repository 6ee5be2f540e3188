"""What is learned about a speaker from commands whose sizes and times are known."""

import pytest
from pytest import approx

from praat_prosody.analyses.fujisaki.model import AccentCommand, CommandSet, PhraseCommand
from praat_prosody.analyses.fujisaki.options import FujisakiOptions
from praat_prosody.analyses.fujisaki.speakers import pooled_base, pooled_traits, speaker_doubt, traits_of
from synthetic import speech_of, voice

SPANS = [(0.6, 1.6), (2.2, 3.2), (3.8, 4.8)]


def learned(accent_sizes):
    """From two recordings in which phrase commands of 0.5, 0.6 and 0.9 lead the speech by 0.3 s."""
    speech = speech_of(voice(lambda t: 130 - 5 * t, 5.1, SPANS), words=[(*span, "ma") for span in SPANS])
    phrases = (PhraseCommand(start - 0.3, ap) for (start, _), ap in zip(SPANS, (0.5, 0.9, 0.6), strict=True))
    accents = (AccentCommand(end - 0.5, end - 0.2, aa) for (_, end), aa in zip(SPANS, accent_sizes, strict=True))
    return pooled_traits([traits_of(CommandSet(90, tuple(phrases), tuple(accents)), speech)] * 2, FujisakiOptions())


def with_bases(*hertz):
    return [{"base_frequency": (base, 1.0)} for base in hertz]


def test_the_usual_sizes_and_lead_are_the_medians_of_the_commands():
    traits = learned([0.1, 0.45, 0.2])
    assert (traits["usual_ap"], traits["usual_aa"]) == (0.6, 0.2)
    assert traits["phrase_lead"] == approx(0.3, abs=0.02)


def test_a_negative_accent_command_counts_by_its_size():
    assert learned([0.1, -0.45, -0.2])["usual_aa"] == 0.2


def test_a_speakers_fb_is_the_lower_quartile_of_the_recordings():
    assert pooled_base(with_bases(110, 90, 100, 95, 105), FujisakiOptions()) == {"base_frequency": 95}


@pytest.mark.parametrize(("higher", "is_doubted"), [(141, False), (159, True)])
def test_recordings_eight_semitones_apart_seem_to_be_two_speakers_but_not_those_six_apart(higher, is_doubted):
    both = with_lows(100, higher)
    assert [f"from 100 to {higher} Hz" in speaker_doubt(both, own) for own in both] == [is_doubted] * 2


def with_lows(*hertz):
    return [{"low": (low, 100)} for low in hertz]


def test_of_a_lively_speakers_recordings_only_those_far_from_the_rest_are_doubted():
    recordings = with_lows(70, 90, 95, 100, 100, 105, 110, 120, 135, 180)
    doubts = [speaker_doubt(recordings, own) for own in recordings]
    assert [bool(doubt) for doubt in doubts] == [True, *[False] * 8, True]
    assert "is 180 Hz" in doubts[-1] and "about 95 Hz" in doubts[-1]
