"""The tiers that the aligner makes, and what it says where text and speech disagree."""

import numpy as np
import pytest
import soundfile
from scipy import signal

from praat_prosody import align
from praat_prosody.formats.textgrid.files import read_textgrid
from praat_prosody.prepare.alignment.decoding import search
from spoken import AUSTEN, STORY, spoken, worst_start
from synthetic import EXAMPLE, EXAMPLE_GRID, RATE, sound_of, tiers_of

SAMPLES = soundfile.read(EXAMPLE)[0]
REFERENCE = read_textgrid(EXAMPLE_GRID).tiers[0].labelled


def kinds(result):
    return [row["problem"] for row in result.problems]


def start_errors(result):
    return [abs(row["start"] - word.start) for row, word in zip(result.words, REFERENCE, strict=True)]


def test_real_speech_gets_words_syllables_and_phones_that_nest():
    result = align(EXAMPLE, text=AUSTEN, language="en")
    tiers = tiers_of(result)
    assert list(tiers) == ["words", "syllables", "phones", "alignment-confidence"]
    assert [mark.text for mark in tiers["words"]] == AUSTEN.replace(",", "").rstrip(".").split()
    assert np.mean(start_errors(result)) < 0.025
    assert [mark.text for mark in tiers["syllables"]][-2:] == ["dɪ", "ˈspoʊzd"]
    words, syllables, phones = ({time for mark in tiers[name] for time in mark[:2]} for name in list(tiers)[:3])
    assert words < syllables < phones
    assert [float(mark.text) for mark in tiers["alignment-confidence"]] == [row["confidence"] for row in result.words]
    assert min(row["confidence"] for row in result.words) > 0.5
    assert result.problems == []


@pytest.mark.parametrize("damage", ["noise", "telephone", "burst", "silence before"])
def test_a_poor_recording_moves_the_words_little(damage):
    noise, samples = np.random.default_rng(0).normal(0, SAMPLES.std(), len(SAMPLES)), SAMPLES.copy()
    if damage == "noise":
        samples += noise / 3
    elif damage == "telephone":
        samples = signal.sosfiltfilt(signal.butter(4, [300, 3400], "band", fs=RATE, output="sos"), samples)
    elif damage == "burst":
        samples[3 * RATE : round(3.3 * RATE)] += 20 * noise[: round(0.3 * RATE)]
    else:
        samples[: RATE // 5] = 0
    assert np.mean(start_errors(align(sound_of(samples), text=AUSTEN, language="en"))) < 0.04


@pytest.mark.parametrize(
    ("language", "code", "text"),
    [
        ("German", "de", "Die kleine Katze schläft unter dem warmen Ofen"),
        ("Swahili", "spelling", "Watoto wanacheza mpira kando ya barabara kubwa"),
    ],
)
def test_other_languages(language, code, text):
    speech = spoken(text, language=language)
    assert worst_start(align(speech.sound, text=text, language=code).words, speech.words) < 0.1


def test_a_transcript_in_ipa_and_the_users_own_list(tmp_path):
    ipa = "ənˈlɛs tə bi ˈɹæðɚ koʊld ˈhɑɹtɪd ənd ˈɹæðɚ ˈsɛlfɪʃ ɪz tə bi ɪl dɪsˈpoʊzd"
    assert np.mean(start_errors(align(EXAMPLE, text=f"/{ipa}/", language="ipa"))) < 0.03
    (tmp_path / "list.txt").write_text(
        "".join(f"w{i} {word}\n" for i, word in enumerate(ipa.split())), encoding="utf-8"
    )
    text = " ".join(f"w{i}" for i in range(14))
    result = align(EXAMPLE, text=text, language="Examplish", pronunciations=tmp_path / "list.txt")
    assert np.mean(start_errors(result)) < 0.03
    assert result.words[8]["phones"] == "s ˈɛ l f ɪ ʃ"


def test_remarks_are_no_words_but_a_spoken_aside_is():
    text = (
        "[clears throat] Unless to be (rather cold hearted) (laughs) and rather selfish <pause> is to be ill disposed"
    )
    result = align(EXAMPLE, text=text, language="en")
    assert np.mean(start_errors(result)) < 0.025
    assert result.problems == []


def test_speech_that_the_transcript_lacks_is_reported_unless_a_remark_stands_for_it():
    result = align(EXAMPLE, text=AUSTEN.replace("and rather selfish,", ""), language="en")
    (problem,) = result.problems
    assert problem["problem"] == "not in the transcript"
    assert (problem["start"], problem["end"]) == pytest.approx((REFERENCE[6].start, REFERENCE[8].end), abs=0.2)
    assert worst_start(result.words[1:], [*REFERENCE[1:6], *REFERENCE[9:]]) < 0.2
    assert f"lacks from {problem['start']:.2f} to" in result.notices[-1]
    assert align(EXAMPLE, text=AUSTEN.replace("and rather selfish,", "[unclear]"), language="en").problems == []


def test_words_that_were_not_spoken_are_reported_and_left_out():
    result = align(EXAMPLE, text=AUSTEN.replace("selfish,", "selfish, my young gentleman,"), language="en")
    (problem,) = result.problems
    assert (problem["problem"], problem["text"]) == ("not spoken", "my young gentleman")
    assert problem["start"] == pytest.approx(REFERENCE[8].end, abs=0.1)
    assert np.mean(start_errors(result)) < 0.025
    assert "not spoken" in tiers_of(result)["prosody-doubts"][0].text


def test_a_wrong_word_has_little_confidence_and_spoils_no_other():
    result = align(EXAMPLE, text=AUSTEN.replace("selfish", "moody"), language="en")
    assert [row["word"] for row in result.words if row["confidence"] < 0.5] == ["moody"]
    assert "words [moody] does not fit" in [mark.text for mark in tiers_of(result)["prosody-doubts"]]
    assert np.median(start_errors(result)) < 0.025


def test_a_wrong_word_that_sounds_somewhat_like_the_right_one_is_reported_too():
    result = align(EXAMPLE, text=AUSTEN.replace("disposed", "advised"), language="en")
    assert [(row["problem"], row["text"]) for row in result.problems] == [("does not fit", "advised")]


def test_a_word_that_cannot_be_read_keeps_its_place():
    result = align(EXAMPLE, text=AUSTEN.replace("selfish", "自私"), language="en")
    assert (result.words[8]["phones"], result.words[8]["confidence"], kinds(result)) == ("spn", 0, ["cannot be read"])
    assert np.median(start_errors(result)) < 0.025


def test_a_wrong_transcript_and_a_wrong_language_are_called_so():
    wrong = align(EXAMPLE, text=STORY[2], language="en")
    assert "wrong transcript" in kinds(wrong)
    assert "does not fit the speech from 0.00 to 5.30 s" in wrong.notices[-1]
    speech = spoken(*STORY[:3])
    result = align(speech.sound, text=" ".join(STORY[:3]), language="it")
    assert "wrong language" in kinds(result)
    assert "--language en" in result.notices[-1]


@pytest.mark.parametrize("samples", [np.zeros(RATE), SAMPLES[8000:8300], np.random.default_rng(0).normal(0, 0.1, RATE)])
def test_no_word_is_confident_where_there_is_no_speech(samples):
    result = align(sound_of(samples), text="good morning everyone", language="en")
    assert "wrong transcript" in kinds(result)
    assert all(row["confidence"] < 0.5 for row in result.words)


@pytest.fixture
def short_windows(monkeypatch):
    """So that a minute of speech is searched as a long recording is."""
    monkeypatch.setattr(search, "WINDOW_FRAMES", 600)


def test_a_long_stretch_of_speech_without_text_spoils_nothing(short_windows):
    speech = spoken(*STORY)
    result = align(speech.sound, text=" ".join(STORY[:3] + STORY[10:]), language="en")
    start, end = speech.spans[3].start, speech.spans[9].end
    assert worst_start(result.words, [word for word in speech.words if not start <= word.start < end]) < 0.15
    assert [(row["start"], row["end"]) for row in result.problems] == [pytest.approx((start, end), abs=0.5)]


def test_a_long_stretch_of_text_without_speech_spoils_nothing(short_windows):
    speech = spoken(*STORY[:3], *STORY[10:])
    result = align(speech.sound, text=" ".join([*STORY[:3], *STORY[3:10] * 5, *STORY[10:]]), language="en")
    assert worst_start(result.words, speech.words) < 0.15
    assert [len(row["text"].split()) for row in result.problems] == [5 * len(" ".join(STORY[3:10]).split())]


def test_speech_that_recurs_further_on_does_not_draw_the_search_there(short_windows):
    speech = spoken(*STORY[:2], *STORY[13:], *STORY[2:])
    result = align(speech.sound, text=" ".join(STORY), language="en")
    start, end = speech.spans[2].start, speech.spans[4].end
    assert worst_start(result.words, [word for word in speech.words if not start <= word.start < end]) < 0.15


def test_the_work_grows_with_the_length_and_no_faster(short_windows, monkeypatch):
    sizes, best_path = [], search.best_path

    def counting(frame_scores, frames, words, *rest):
        sizes[-1] += len(frames) * len(words)
        return best_path(frame_scores, frames, words, *rest)

    monkeypatch.setattr(search, "best_path", counting)
    for repeats in (1, 4):
        sizes.append(0)
        align(spoken(*STORY[:8] * repeats).sound, text=" ".join(STORY[:8] * repeats), language="en")
    assert sizes[1] < 6 * sizes[0]


def test_single_words_between_long_silences():
    said = ("Yes", STORY[0], "Right", "Okay", STORY[1], "Sure")
    speech = spoken(*said, pause=15)
    result = align(speech.sound, text=". ".join(said), language="en")
    assert worst_start(result.words, speech.words) < 0.15
    assert max(row["end"] - row["start"] for row in result.words) < 1
    assert result.problems == []


def test_a_faint_voice_that_says_the_same_draws_no_words_and_is_not_reported():
    speech, echo = spoken(*STORY[:2], pause=8), spoken(*STORY[:2] * 3, pause=0.1, voice="Female1")
    faint = np.resize(echo.samples, len(speech.samples)) / 25
    for start, end, _ in speech.spans:
        faint[round((start - 0.5) * RATE) : round((end + 0.5) * RATE)] = 0
    result = align(sound_of(speech.samples + faint), text=" ".join(STORY[:2]), language="en")
    assert worst_start(result.words, speech.words) < 0.15
    assert result.problems == []


def test_a_speaker_who_is_much_softer_than_the_other_still_gets_their_words():
    speech = spoken(*STORY[:4])
    samples = speech.samples.copy()
    samples[round(speech.spans[1].start * RATE) : round(speech.spans[2].end * RATE)] /= 16
    assert worst_start(align(sound_of(samples), text=" ".join(STORY[:4]), language="en").words, speech.words) < 0.15
