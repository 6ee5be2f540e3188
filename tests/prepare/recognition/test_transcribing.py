"""--transcribe, with the smallest Whisper on the example's real speech."""

import os
import shutil
from dataclasses import replace

import numpy as np
import parselmouth
import pytest
import soundfile
from pytest import approx

from correcting import retype, tier_in
from praat_prosody import ProsodyError, align, analyse
from praat_prosody.formats.textgrid.files import from_parselmouth, read_textgrid, to_parselmouth
from praat_prosody.formats.tiers import Grid, Mark, Tier
from praat_prosody.prepare.recognition import saved_texts, transcript
from praat_prosody.prepare.recognition.decoding import Decoded
from surroundings import SPEECH, WORDS, in_noise, tune
from synthetic import EXAMPLE, RATE, save, sound_of, tiers_of

FIRST, SECOND = SPEECH[: round(2.3 * RATE)], SPEECH[round(2.3 * RATE) :]
ROOM_TONE = SPEECH[:2400]


@pytest.fixture
def transcribe(tiny_whisper):
    return lambda *inputs, **options: align(*inputs, transcribe=True, whisper_model=tiny_whisper, **options)


def text_of(marks):
    return " ".join(mark.text for mark in marks).lower()


def test_the_words_and_their_times_from_the_sound_alone(command, tiny_whisper, tmp_path):
    sound = shutil.copy(EXAMPLE, tmp_path)
    status, printed, _ = command(
        "align", sound, "-o", tmp_path / "out", "--transcribe", "--whisper-model", tiny_whisper
    )
    tiers = {tier.name: tier.labelled for tier in read_textgrid(tmp_path / "out" / "austen.TextGrid").tiers}
    assert status == 0
    assert "recognised as English" in printed
    assert list(tiers)[:5] == ["words", "syllables", "phones", "alignment-confidence", "utterances"]
    assert [word.text.lower() for word in tiers["words"][:4]] == [label for _, _, label in WORDS[:4]]
    assert [word.end for word in tiers["words"][:4]] == approx([end for _, end, _ in WORDS[:4]], abs=0.05)
    (utterance,) = tiers["utterances"]
    assert utterance.text.startswith("Unless to be rather")
    assert utterance.start <= tiers["words"][0].start < tiers["words"][-1].end <= utterance.end


def test_a_corrected_utterance_is_aligned_again_and_never_recognised_anew(transcribe):
    sound = sound_of(FIRST)
    grid = from_parselmouth(transcribe(sound, language="en").textgrid)
    corrected = [
        replace(tier, marks=tuple(mark._replace(text=mark.text.replace("to be", "two bee")) for mark in tier.marks))
        for tier in grid.tiers
    ]
    again = transcribe(sound, to_parselmouth(replace(grid, tiers=tuple(corrected))), existing_tiers="replace")
    assert "two bee rather" in text_of(tiers_of(again)["words"])
    assert "two bee" in text_of(tiers_of(again)["utterances"])
    assert "words-2" not in tiers_of(again)


def test_silence_noise_and_music_get_no_text(transcribe, tiny_whisper):
    quiet = np.resize(ROOM_TONE, 4 * RATE)
    for samples in (quiet, in_noise(quiet, 0), tune(4 * RATE) / 4):
        with pytest.raises(ProsodyError, match="found no words"):
            transcribe(sound_of(samples))
    result = analyse(sound_of(quiet), transcribe=True, whisper_model=tiny_whisper)
    assert any("found no words" in notice for notice in result.notices)


def test_speech_far_into_a_sound_that_starts_late_keeps_its_times(transcribe):
    samples = np.concatenate([np.resize(ROOM_TONE, 33 * RATE), FIRST, np.resize(ROOM_TONE, 3 * RATE)])
    tiers = tiers_of(transcribe(parselmouth.Sound(samples, RATE, start_time=100), language="en"))
    assert tiers["words"][0].start == approx(133 + WORDS[0][0], abs=0.06)
    assert tiers["utterances"][-1].end < 135.6


def test_one_time_range_after_another_fills_the_same_tiers(tiny_whisper):
    sound = sound_of(np.concatenate([FIRST, np.resize(ROOM_TONE, 2 * RATE), SECOND]))
    options = {"transcribe": True, "whisper_model": tiny_whisper, "language": "en", "only": "breaks"}
    first = analyse(sound, end_time=3, **options)
    assert "selfish" not in text_of(tiers_of(first)["words"])
    both = analyse(sound, first.textgrid, start_time=3, existing_tiers="fill", **options)
    assert tiers_of(both)["words"][:3] == tiers_of(first)["words"][:3]
    assert "selfish" in text_of(tiers_of(both)["utterances"][1:])
    assert "recognised automatically by Whisper" in both.methods_paragraph


@pytest.mark.parametrize("verb", [("align",), ("analyse", "--only", "breaks")], ids=["align", "analyse"])
def test_so_it_does_in_a_results_folder(tiny_whisper, command, tmp_path, verb):
    sound = save(tmp_path / "a.wav", np.concatenate([FIRST, np.resize(ROOM_TONE, 2 * RATE), SECOND]))
    run = (*verb, sound, "-o", tmp_path / "out", "--transcribe", "--whisper-model", tiny_whisper, "--language", "en")
    command(*run, "--end-time", 3)
    assert command(*run, "--start-time", 3, "--existing-tiers", "fill")[0] == 0
    path = tmp_path / "out" / "a.TextGrid"
    assert {"unless", "selfish"} <= {word.text.lower() for word in tier_in(read_textgrid(path), "words").labelled}

    def notices():
        return " ".join(analyse(sound, path, only="breaks", existing_tiers="keep").notices)

    assert "not in the results" not in notices()
    retype(path, "utterances", 0, "Unless (laughs) warm")
    assert "and so not in the results: warm." in notices()


def test_each_channel_is_transcribed_alone_in_spite_of_crosstalk(tiny_whisper):
    near = [np.concatenate([FIRST, 0 * SECOND]), np.concatenate([0 * FIRST, SECOND])]
    stereo = parselmouth.Sound(np.array([near[0] + 0.1 * near[1], near[1] + 0.1 * near[0]]), RATE)
    tiers = tiers_of(analyse(stereo, transcribe=True, whisper_model=tiny_whisper, language="en", only="breaks"))
    first, second = (text_of(tiers[f"channel {number} - words"]) for number in (1, 2))
    assert ("unless" in first, "selfish" in first) == (True, False)
    assert ("unless" in second, "selfish" in second) == (False, True)
    assert len(tiers["pbi"]) == len(first.split())
    assert len(tiers["pbi-2"]) == len(second.split())


def test_the_turns_that_praats_diarize_found_are_transcribed_by_speaker(transcribe):
    end = len(SPEECH) / RATE
    turns = {"Mary/sp1": Mark(0.1, 2.3, "speech"), "Mary/sp2": Mark(2.35, 5.2, "speech")}
    grid = Grid(0, end, tuple(Tier(name, True, (mark,)).fitted(0, end) for name, mark in turns.items()))
    tiers = tiers_of(transcribe(sound_of(SPEECH), to_parselmouth(grid), language="en"))
    assert text_of(tiers["Mary/sp1 - words"]).startswith("unless")
    assert text_of(tiers["Mary/sp2 - utterances"]).startswith("and rather")
    assert tiers["Mary/sp1"] == [turns["Mary/sp1"]]


def test_speech_that_whisper_leaves_out_and_words_that_it_doubts_are_marked(transcribe, monkeypatch):
    def decode(whisper, *_):
        tokens = whisper.vocabulary.tokens(" Unless to be rather cold")
        return Decoded(tokens, [0.99, 0.99, 0.99, 0.1, 0.99])

    monkeypatch.setattr(transcript, "decode", decode)
    result = transcribe(sound_of(SPEECH), language="en")
    confidences = [float(mark.text) for mark in tiers_of(result)["alignment-confidence"]]
    assert [value < 0.5 for value in confidences[1:4]] == [False, False, True]
    doubts = text_of(tiers_of(result)["prosody-doubts"])
    assert 'unsure recognition, "rather"' in doubts
    assert "not in the transcript" in doubts


def test_where_whisper_loops_it_is_given_each_half(transcribe, monkeypatch):
    real = transcript.decode

    def decode(whisper, heard, language, duration):
        return Decoded([], [], has_looped=True) if duration > 4.5 else real(whisper, heard, language, duration)

    monkeypatch.setattr(transcript, "decode", decode)
    text = text_of(tiers_of(transcribe(sound_of(SPEECH), language="en"))["words"])
    assert "unless" in text
    assert "selfish" in text


def test_a_stopped_run_goes_on_where_it_was_and_old_texts_are_removed(transcribe, monkeypatch, tmp_path):
    monkeypatch.setattr(saved_texts.Path, "home", lambda: tmp_path)
    monkeypatch.setattr(saved_texts, "SAVED_FROM", 1.0)
    soundfile.write(tmp_path / "x.wav", np.concatenate([FIRST, np.resize(ROOM_TONE, 3 * RATE), SECOND]), RATE)
    real, calls = transcript.decode, []

    def decode(*arguments):
        calls.append(arguments[-1])
        if len(calls) == 2:
            raise KeyboardInterrupt
        return real(*arguments)

    monkeypatch.setattr(transcript, "decode", decode)
    with pytest.raises(KeyboardInterrupt):
        transcribe(tmp_path / "x.wav", language="en")
    old = next(tmp_path.rglob("*.json")).with_name("old.json")
    old.touch()
    os.utime(old, (0, 0))
    text = text_of(tiers_of(transcribe(tmp_path / "x.wav", language="en"))["words"])
    assert "unless" in text
    assert "selfish" in text
    assert calls[2:] == calls[1:2]
    assert not old.exists()


def test_a_language_that_whisper_lacks_is_refused(transcribe):
    with pytest.raises(ProsodyError, match="does not know Esperanto"):
        transcribe(sound_of(FIRST), language="eo")
