"""Where the tiers and the signal disagree about pauses, the signal decides."""

import numpy as np
import pytest

from praat_prosody import analyse
from praat_prosody.formats.textgrid.files import to_parselmouth
from surroundings import PAUSED, PAUSED_WORDS, PHONES, SPEECH, WORDS
from synthetic import RATE, grid_of, sound_of, speech_of, tiers_of

SELFISH = [label for _, _, label in WORDS].index("selfish")


def analysed(samples, **tiers):
    return analyse(sound_of(samples), to_parselmouth(grid_of(len(samples) / RATE, **tiers)))


def with_pause_as(*intervals):
    return [*PAUSED_WORDS[:SELFISH], *intervals, *PAUSED_WORDS[SELFISH + 2 :]]


@pytest.mark.parametrize(
    "words",
    [
        PAUSED_WORDS,
        with_pause_as((2.78, 3.59, "selfish"), (3.59, 4.88, "is")),
        with_pause_as((2.78, 4.63, "selfish"), (4.63, 4.88, "is")),
        with_pause_as((2.78, 3.48, "selfish"), (3.48, 4.88, "is")),
        *(
            with_pause_as((2.78, 3.59, "selfish"), (3.59, 4.63, label), (4.63, 4.88, "is"))
            for label in ("+", "#SIL#", "silence")
        ),
    ],
    ids=["gap", "in next word", "in last word", "early end", "+", "#SIL#", "silence"],
)
def test_a_pause_is_found_however_the_word_tier_has_it(words):
    result = analysed(PAUSED, words=words)
    tiers, spoken = tiers_of(result), [word for word in words if word[0] != 3.59 or word[2] == "is"]
    assert [mark.start for mark in tiers["pbi"]] == [end for _, end, _ in spoken]
    assert tiers["pbi"][SELFISH].text == "3"
    assert [mark.start for mark in tiers["phrase-boundary"] if 3.2 < mark.start < 4.8] == pytest.approx(
        [3.56], abs=0.09
    )
    assert any(mark.text == "P" and mark.start < 3.7 and mark.end > 4.55 for mark in tiers["ipo"])
    assert not any("do not match" in notice for notice in result.notices)


@pytest.mark.parametrize("label", ["silence", "+", "pau"])
def test_an_interval_that_holds_speech_is_a_word_whatever_its_label(label):
    words = [(start, end, label if text == "cold" else text) for start, end, text in WORDS]
    assert [word.label for word in speech_of(SPEECH, words=words).words] == [text for _, _, text in words]


def test_a_gap_in_running_speech_is_no_pause():
    words = [(start, end - 0.08 * (text == "rather"), text) for start, end, text in WORDS]
    pauses = speech_of(SPEECH, words=words).pauses
    assert not [pause for pause in pauses if 2.6 < pause.start < 2.8 and pause.duration > 0.03]


def test_a_word_that_the_aligner_does_not_know_gets_its_syllables_from_the_signal():
    start, end, _ = WORDS[SELFISH]
    phones = sorted([(start, end, "spn"), *(phone for phone in PHONES if not start <= phone[0] < end)])
    assert any(start <= s.vowel_onset < end for s in speech_of(SPEECH, words=WORDS, phones=phones).syllables)
    accented = [row["word"] for row in analysed(SPEECH, words=WORDS, phones=phones).tables["commands"] if row["offset"]]
    assert "selfish" in accented


def test_words_on_silence_get_no_breaks_but_a_doubt_with_both_times():
    result = analysed(np.append(np.resize(SPEECH[:2400], 10 * RATE), SPEECH), words=WORDS)
    (doubt,) = [notice for notice in result.notices if "do not match" in notice]
    assert "labels lie on silence from 0.3 to 5.1 s" in doubt
    assert "speech has no labels from 10." in doubt
    assert '"breaks"' in doubt
    assert (tiers_of(result)["pbi"], result.measures["tier_match"]) == ([], pytest.approx(0, abs=0.05))


def test_a_first_word_that_is_stretched_over_a_long_silence_is_still_a_word():
    samples = np.append(np.random.default_rng(0).normal(0, SPEECH.std() / 300, 20 * RATE), SPEECH)
    (_, first_end, first), *others = [(start + 20, end + 20, word) for start, end, word in WORDS]
    grid = to_parselmouth(grid_of(len(samples) / RATE, words=[(0, first_end, first), *others]))
    rows = analyse(sound_of(samples), grid, only="breaks").tables["breaks"]
    assert [row["word"] for row in rows] == [word for *_, word in WORDS]


def test_a_boundary_at_the_end_of_a_word_that_the_voice_outlasts_is_not_said_to_lie_inside_it():
    samples = np.insert(SPEECH, round(2.2 * RATE), PAUSED[round(3.7 * RATE) : round(4.5 * RATE)])
    words = [*WORDS[:5], (1.74, 2.05, "hearted"), *((start + 0.8, end + 0.8, word) for start, end, word in WORDS[6:])]
    result = analyse(sound_of(samples), to_parselmouth(grid_of(len(samples) / RATE, words=words)), only="boundaries")
    assert 2.05 in [mark.start for mark in tiers_of(result)["phrase-boundary"]]
    assert not any("lies inside" in notice for notice in result.notices)
