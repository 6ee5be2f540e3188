"""Where the text comes from, and where its tiers go."""

import json
import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest
import soundfile

from praat_prosody import ProsodyError, align, analyse
from praat_prosody.formats.textgrid.files import from_parselmouth, read_textgrid, to_parselmouth
from spoken import AUSTEN, STORY, spoken, worst_start
from synthetic import EXAMPLE, EXAMPLE_GRID, RATE, grid_of, save, sound_of, tiers_of

SPEECH = spoken(*STORY[:4])
SPANS = SPEECH.spans
ALIGNED = ["words", "syllables", "phones", "alignment-confidence"]


def grid(**tiers):
    return to_parselmouth(grid_of(SPEECH.duration, **tiers))


def subtitles(shift, voices=("", "")):
    def time(seconds):
        return f"00:00:{max(seconds + shift, 0):06.3f}"

    return "".join(f"{i}\n{time(a)} --> {time(b)}\n{voices[i % 2]}{text}\n\n" for i, (a, b, text) in enumerate(SPANS))


def whisper(shift):
    words = [{"word": f" {text}", "start": a + shift, "end": b + shift} for a, b, text in SPEECH.words]
    return json.dumps({"segments": [{"start": 0, "end": 20, "text": "", "words": words}], "language": "en"})


@pytest.mark.parametrize(
    ("suffix", "content"),
    [
        (".txt", "\r\n".join(f"{'AB'[i % 2]}: {text}" for i, text in enumerate(STORY[:4]))),
        (".lab", " ".join(STORY[:4])),
        (".lab", "\n".join(f"{a:.2f}\t{b:.2f}\t{text}" for a, b, text in SPANS)),
        (".srt", subtitles(0.4).replace(".", ",")),
        (".srt", subtitles(6)),
        (".vtt", "WEBVTT\n\n" + subtitles(-0.3)),
        (".json", whisper(0.2)),
    ],
    ids=["txt", "lab", "timed lab", "srt", "srt far off", "vtt", "json"],
)
def test_a_file_beside_the_sound(tmp_path, suffix, content):
    sound = save(tmp_path / "x.wav", SPEECH.samples)
    sound.with_suffix(suffix).write_text(content, encoding="utf-16" if suffix == ".txt" else "utf-8")
    result = align(sound, language="en")
    assert worst_start(sorted(result.words, key=lambda row: row["start"]), SPEECH.words) < 0.12
    assert f"the {suffix} file" in result.notices[0]
    assert result.problems == []


def test_rough_times_decide_where_the_sound_cannot(tmp_path):
    speech = spoken(*[STORY[0]] * 3, pause=2)
    for start, end, text in speech.spans:
        (tmp_path / "x.vtt").write_text(f"WEBVTT\n\n00:{start:06.3f} --> 00:{end:06.3f}\n{text}\n")
        first = align(speech.sound, transcript=tmp_path / "x.vtt", language="en").words[0]
        assert first["start"] == pytest.approx(start, abs=0.1)


def test_files_that_are_no_transcripts_are_passed_over_and_unused_ones_named(tmp_path):
    sound = save(tmp_path / "x.wav", SPEECH.samples)
    sound.with_suffix(".lab").write_text("0 1000000 sil\n1000000 2000000 a\n")
    sound.with_suffix(".json").write_text('{"microphone": "AKG"}')
    with pytest.raises(ProsodyError, match=r'no transcript of "x"\. Put what is said into x\.txt'):
        align(sound, language="en")
    sound.with_suffix(".txt").write_text(" ".join(STORY[:4]))
    sound.with_suffix(".json").write_text(json.dumps({"segments": [{"text": STORY[9], "start": 0, "end": 4}]}))
    assert ".json beside the sound was not used" in align(sound, language="en").notices[1]


def test_whispers_times_can_be_kept_and_its_language_is_known(tmp_path):
    (tmp_path / "w.json").write_text(whisper(0.01))
    result = align(SPEECH.sound, transcript=tmp_path / "w.json", keep_word_times=True)
    assert [row["start"] for row in result.words] == [word.start + 0.01 for word in SPEECH.words]
    assert result.language.startswith("English")


def test_words_stay_inside_their_utterances_and_the_users_tiers_as_they_are():
    given = grid(notes=[(0, 3, "the speaker has a cold")], utterances=SPANS)
    result = align(SPEECH.sound, given, language="en")
    tiers = from_parselmouth(result.textgrid).tiers
    assert tiers[:2] == from_parselmouth(given).tiers
    assert [tier.name for tier in tiers[2:]] == ALIGNED
    assert worst_start(result.words, SPEECH.words) < 0.12
    assert all(any(a <= row["start"] < row["end"] <= b for a, b, _ in SPANS) for row in result.words)


def test_an_utterance_with_the_wrong_text_spoils_no_other():
    spans = [SPANS[0], SPANS[1]._replace(text=STORY[9]), *SPANS[2:]]
    result = align(SPEECH.sound, grid(transcript=spans), language="en")
    assert result.problems
    assert all(SPANS[1].start - 0.01 <= row["start"] <= row["end"] <= SPANS[1].end + 0.01 for row in result.problems)
    assert worst_start(result.words[-10:], SPEECH.words[-10:]) < 0.12


@pytest.mark.parametrize("names", [("Anna", "Ben"), ("Anna - utterances", "Ben - utterances"), ("tx@Anna", "tx@Ben")])
def test_each_speaker_gets_their_own_tiers(names):
    result = align(SPEECH.sound, grid(**{names[0]: SPANS[::2], names[1]: SPANS[1::2]}), language="en")
    assert list(tiers_of(result))[2:] == [f"{who} - {kind}" for who in ("Anna", "Ben") for kind in ALIGNED]
    assert tiers_of(result)["Ben - words"][0].text == "Seven"
    assert result.problems == []


def test_the_voices_of_subtitles_are_speakers_and_are_analysed_as_a_dialogue(tmp_path):
    (tmp_path / "x.vtt").write_text("WEBVTT\n\n" + subtitles(0.2, ("<v Anna>", "<v Ben>")))
    result = analyse(SPEECH.sound, transcript=tmp_path / "x.vtt", language="en", only="breaks")
    assert list(result.speakers) == ["Anna", "Ben"]
    assert [row["word"] for row in result.speakers["Ben"].tables["breaks"]][:2] == ["Seven", "children"]


def test_speakers_who_talk_at_once_are_each_aligned_on_their_own_channel():
    first, second = spoken(STORY[0]), spoken(STORY[1], voice="Female1")
    length = max(len(first.samples), len(second.samples))
    left, right = (np.pad(speech.samples, (0, length - len(speech.samples) + RATE)) for speech in (first, second))
    right = np.roll(right, RATE)
    later = [span._replace(start=span.start + 1, end=span.end + 1) for span in second.spans]
    given = to_parselmouth(grid_of(len(left) / RATE, **{"Anna - text": first.spans, "Ben - text": later}))
    result = align(sound_of(np.stack([left, right])), given, language="en", transcript_tier="1,2")
    assert worst_start(result.words[:10], first.words) < 0.12
    assert worst_start(result.words[10:], [word._replace(start=word.start + 1) for word in second.words]) < 0.12


def test_two_texts_of_the_same_speech_are_an_error_that_lists_them():
    given = grid(first=SPANS, second=SPANS)
    with pytest.raises(ProsodyError, match=r'both "first" and "second" .* --transcript-tier'):
        align(SPEECH.sound, given, language="en")
    assert list(tiers_of(align(SPEECH.sound, given, language="en", transcript_tier=2)))[2:] == ALIGNED


def test_a_damaged_record_is_an_error_whether_or_not_the_tiers_are_searched_for_the_text(example_result):
    given = from_parselmouth(example_result.textgrid)
    *others, record = given.tiers
    cut_short = replace(record, marks=tuple(mark._replace(text=mark.text[:-20]) for mark in record.marks))
    damaged = to_parselmouth(replace(given, tiers=(*others, cut_short)))
    for options in ({}, {"text": AUSTEN}):
        with pytest.raises(ProsodyError, match='tier "prosody-record" is damaged'):
            align(EXAMPLE, damaged, language="en", **options)


def test_rough_words_are_refined_into_new_tiers_which_the_analyses_then_use():
    rough = [(max(a - 0.15, 0), b - 0.15, text) for a, b, text in SPEECH.words]
    result = analyse(SPEECH.sound, grid(words=rough), language="en", refine_words=True, only="breaks")
    tiers = tiers_of(result)
    assert [mark.start for mark in tiers["words"]] == pytest.approx([word[0] for word in rough])
    assert max(abs(a.start - b.start) for a, b in zip(tiers["words-2"], SPEECH.words, strict=True)) < 0.12
    assert result.tiers_used == {"word": "words-2", "syllable": "syllables-2", "phone": "phones-2"}
    assert [mark.start for mark in tiers["pbi"]] == [mark.end for mark in tiers["words-2"]]
    again = analyse(SPEECH.sound, result.textgrid, language="en", refine_words=True, only="breaks")
    assert again.tiers_used == result.tiers_used


def test_the_users_word_times_can_be_kept_and_get_phones_that_share_their_edges():
    words = read_textgrid(EXAMPLE_GRID).tiers[0].labelled
    tiers = tiers_of(align(EXAMPLE, to_parselmouth(grid_of(5.3, words=words)), language="en", keep_word_times=True))
    assert list(tiers) == ALIGNED
    assert tiers["words"] == words
    assert {time for word in words for time in word[:2]} < {time for phone in tiers["phones"] for time in phone[:2]}


def test_time_ranges_fill_replace_or_add():
    def run(textgrid, number, existing):
        start, end, _ = SPANS[number]
        options = {"start_time": start - 0.1, "end_time": end + 0.1, "existing_tiers": existing}
        return align(SPEECH.sound, textgrid, language="en", **options)

    second = run(run(grid(utterances=SPANS), 1, "fill").textgrid, 0, "fill")
    assert [mark.text for mark in tiers_of(second)["words"]] == [word.text for word in SPEECH.words[:20]]
    assert tiers_of(run(second.textgrid, 0, "replace")) == tiers_of(run(second.textgrid, 2, "keep")) == tiers_of(second)
    assert list(tiers_of(run(second.textgrid, 0, "fill")))[5:] == [f"{kind}-2" for kind in ALIGNED]


def test_a_textgrid_that_starts_later_keeps_its_time_axis(tmp_path):
    sound = save(tmp_path / "x.wav", SPEECH.samples)
    sound.with_suffix(".srt").write_text(subtitles(0))
    result = align(sound, to_parselmouth(grid_of(SPEECH.duration, start=100, beeps=[(101, "x")])), language="en")
    assert worst_start(result.words, [word._replace(start=word.start + 100) for word in SPEECH.words]) < 0.12


def test_analyse_aligns_first_only_where_there_is_no_word_tier(example_result):
    result = analyse(EXAMPLE, text=AUSTEN, language="en")
    in_two_steps = analyse(EXAMPLE, align(EXAMPLE, text=AUSTEN, language="en").textgrid)
    assert from_parselmouth(result.textgrid) == from_parselmouth(in_two_steps.textgrid)
    assert len(tiers_of(result)["pbi"]) == 14
    with_words = analyse(EXAMPLE, EXAMPLE_GRID, text=AUSTEN, language="en")
    assert tiers_of(with_words) == tiers_of(example_result)
    assert "has a word tier, so the transcript was not aligned" in with_words.notices[0]
    assert "no transcript" in analyse(EXAMPLE, language="en", only="boundaries").notices[0]


def test_results_that_rest_on_a_wrong_transcript_are_doubted_also_in_a_later_run():
    wrong = align(EXAMPLE, text=f"{STORY[2]} Good night.", language="en")
    assert any("The aligner was unsure of" in line for line in analyse(EXAMPLE, wrong.textgrid, only="breaks").notices)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"text": "hello"}, "needs the transcript's language"),
        ({"text": "[music] ...", "language": "en"}, "has no words"),
        ({"text": "a", "transcript": "a.txt", "language": "en"}, "--text and --transcript exclude each other"),
        ({"transcript": "gone.txt", "language": "en"}, "gone.txt cannot be read"),
        ({"text": "hello", "language": "en", "keep_word_times": True}, "no word times to keep"),
        ({"textgrid": "hello there", "language": "en"}, "as text="),
        ({"textgrid": EXAMPLE_GRID, "transcript_tier": "tones", "language": "en"}, "holds points"),
    ],
)
def test_bad_input_is_explained(options, message):
    with pytest.raises(ProsodyError, match=message):
        align(EXAMPLE, **options)


def test_a_run_that_does_not_align_imports_nothing_of_the_aligner(tmp_path):
    soundfile.write(tmp_path / "x.wav", SPEECH.samples[: 2 * RATE], RATE)
    (tmp_path / "x.txt").write_text(STORY[0])
    script = (
        "import sys, praat_prosody; from praat_prosody.cli.main import main; main(['analyse', 'x.wav']); "
        "praat_prosody.analyse('x.wav'); print(*sys.modules)"
    )
    modules = subprocess.run([sys.executable, "-c", script], cwd=tmp_path, capture_output=True, text=True).stdout
    assert "praat_prosody.pipeline.run" in modules
    assert not any(name in modules for name in ("prepare.alignment", "aligning", "espeak", "soundswallower", "rjieba"))


def test_a_kept_word_of_no_length_shares_the_next_ones_interval(tmp_path):
    times = {"Unless": (0.27, 0.59), "to": (0.59, 0.59), "be": (0.55, 0.86)}
    words = [{"word": word, "start": start, "end": end} for word, (start, end) in times.items()]
    (tmp_path / "w.json").write_text(json.dumps({"words": words}))
    result = align(EXAMPLE, transcript=tmp_path / "w.json", language="en", keep_word_times=True)
    assert tiers_of(result)["words"] == [(0.27, 0.59, "Unless"), (0.59, 0.86, "to be")]


def test_a_corrected_text_gets_the_speakers_and_times_of_the_recognisers_file_beside_it(tmp_path):
    sound = save(tmp_path / "x.wav", SPEECH.samples)
    segments = [
        {"start": a, "end": b, "text": text.replace("sailor", "tailor is"), "speaker": "AB"[i % 2]}
        for i, (a, b, text) in enumerate(SPANS)
    ]
    sound.with_suffix(".json").write_text(json.dumps({"segments": segments}))
    sound.with_suffix(".txt").write_text(" ".join(STORY[:4]))
    result = align(sound, language="en")
    assert [mark.text for mark in tiers_of(result)["A - words"]][:4] == ["The", "old", "sailor", "painted"]
    assert tiers_of(result)["B - words"][0].text == "Seven"
    assert len(result.notices) == 1
    assert "(with the times and speakers of the .json file)" in result.notices[0]


def test_english_is_not_believed_of_a_recognisers_file_whose_words_are_not(tmp_path):
    segments = [{"start": 0, "end": 3, "text": "De kinderen spelen buiten met hun nieuwe fiets"}]
    (tmp_path / "x.json").write_text(json.dumps({"segments": segments, "language": "en"}))
    with pytest.raises(ProsodyError, match=r"x\.json names English .* WhisperX .* --language"):
        align(EXAMPLE, transcript=tmp_path / "x.json")


def test_an_utterance_between_two_remarks_is_a_transcript():
    given = to_parselmouth(grid_of(5.3, utterances=[(0.1, 5.2, f"[cough] {AUSTEN} [door]")]))
    assert len(align(EXAMPLE, given, language="en").words) == 14


@pytest.mark.parametrize(
    ("name", "options"),
    [
        ("utterances", {}),
        ("speech", {}),
        ("words", {}),
        ("words", {"refine_words": True}),
        ("A - words", {"keep_word_times": True}),
    ],
)
def test_two_tiers_of_one_name_are_refused(name, options):
    marks = SPEECH.words if "words" in name else SPANS
    both = grid_of(
        SPEECH.duration, a=marks[::2], b=marks[1::2], **{"B - words": SPEECH.words[:1]} if "A" in name else {}
    )
    tiers = (*(replace(tier, name=name) for tier in both.tiers[:2]), *both.tiers[2:])
    given = to_parselmouth(replace(both, tiers=tiers))
    with pytest.raises(ProsodyError, match=r"has 2 (word )?tiers"):
        align(SPEECH.sound, given, language="en", **options)
    if "words" not in name:
        chosen = align(SPEECH.sound, given, language="en", transcript_tier="1,2")
        assert {row["speaker"] for row in chosen.words} == {"speaker 1", "speaker 2"}
