"""Subtitles and Whisper's JSON."""

import json

import pytest

from praat_prosody.errors import FormatError
from praat_prosody.formats.transcripts.cues import TimedText
from praat_prosody.formats.transcripts.recognisers import read_recognised
from praat_prosody.formats.transcripts.subtitles import read_subtitles
from praat_prosody.prepare.alignment.text.transcript_files import from_file

SRT = "1\n00:00:01,500 --> 00:00:03,000\n<i>Room</i>\n42\n\n"
SRT += "2\n01:00:04,000 --> 01:00:05,250 X1:4\n{\\an8}R&amp;D <laughs>\n"
VTT = (
    "WEBVTT - a title\n\nNOTE not\nspoken\n\nintro\n00:01.000 --> 00:02.000 align:start\n"
    "<v.loud Anna>Hello</v>\n<v Ben>Hi\n\n"
    "NOTE nor this\n\nlast cue\n00:03.000 --> 00:04.000\nBye\n"
)
ROLLING = (
    "WEBVTT\n\n00:01.000 --> 00:02.000\n \none<00:01.500><c> two</c>\n\n00:02.000 --> 00:02.010\none two\n \n\n"
    "00:02.010 --> 00:03.000\none two\nthree<00:02.500><c> four</c>\n"
)


def test_srt_loses_its_numbers_and_markup_but_not_a_spoken_number():
    assert read_subtitles(SRT, "x") == [TimedText("Room\n42", 1.5, 3), TimedText("R&D <laughs>", 3604, 3605.25)]
    assert read_subtitles(SRT.replace("\n\n", "\n"), "x") == read_subtitles(SRT, "x")


def test_webvtt_has_voices_and_notes():
    assert read_subtitles(VTT, "x") == [
        TimedText("Hello", 1, 2, "Anna"),
        TimedText("Hi", 1, 2, "Ben"),
        TimedText("Bye", 3, 4),
    ]


def test_rolling_captions_give_each_line_once():
    assert [cue.text for cue in read_subtitles(ROLLING, "x")] == ["one two", "three four"]


@pytest.mark.parametrize(
    "times", ["00:00:04,000 --> 00:00:02,000", "00:00:04,000 --> soon", "00:00:04,000 00:00:05,000"]
)
def test_damaged_times_are_refused_with_their_line(times):
    with pytest.raises(FormatError, match=r"x\.srt, line 7, reads"):
        read_subtitles(SRT.replace("01:00:04,000 --> 01:00:05,250 X1:4", times), "x.srt")


def word(text, start, end, key="word"):
    return {key: text, "start": start, "end": end}


@pytest.mark.parametrize(
    "document",
    [
        {
            "segments": [
                word(" A well-known", 1, 3, "text")
                | {"words": [word(" A", 1, 2), word(" well", 2, 2.5), word("-known", 2.5, 3)]}
            ]
        },
        {"text": "A well-known", "words": [word("A", 1, 2), word("well-known", 2, 3)]},
        {
            "segments": [
                word("A well-known", 1, 3, "text")
                | {"words": [word("A", 1, 2, "text"), {"word": "well-known", "start": 2}]}
            ]
        },
        {"chunks": [{"text": " A", "timestamp": [1, 2]}, {"text": " well-known", "timestamp": [2, 3]}]},
        {
            "transcription": [
                {"text": text, "offsets": {"from": at, "to": at + 1000}}
                for text, at in ((" A", 1000), (" well-known", 2000))
            ]
        },
    ],
)
def test_the_word_times_of_each_kind_of_whisper(document):
    cues, has_words, _ = read_recognised(json.dumps(document), "x")
    assert has_words
    assert [(cue.text.strip(), cue.start, cue.end) for cue in cues] == [("A", 1, 2), ("well-known", 2, 3)]


def test_segments_without_words_are_rough_cues_in_the_stated_language():
    document = {"segments": [word("Guten Tag", 0, 2, "text") | {"speaker": "S1"}], "language": "de"}
    assert read_recognised(json.dumps(document), "x") == ([TimedText("Guten Tag", 0, 2, "S1")], False, "de")


@pytest.mark.parametrize(
    "text", ['{"segments": [', '{"rate": 44100}', '{"segments": [{"text": 3}]}', '{"words": [7]}', "3"]
)
def test_other_json_is_refused(text):
    with pytest.raises(FormatError, match=r"x\.json .*--word_timestamps"):
        read_recognised(text, "x.json")


def test_rolling_captions_need_no_tags_but_a_line_that_is_said_twice_stays():
    def captions(*screens):
        return "".join(f"00:0{n}.000 --> 00:0{n + 1}.000\n{screen}\n\n" for n, screen in enumerate(screens))

    assert [cue.text for cue in read_subtitles(captions("a", "a\nb", "a\nb\nc", "b\nc\nd"), "x")] == [
        "a",
        "b",
        "c",
        "d",
    ]
    assert [cue.text for cue in read_subtitles(captions("no", "no", "a\nb"), "x")] == ["no", "no", "a\nb"]


def test_pieces_of_words_and_of_letters_are_joined(tmp_path):
    pieces = [b"[_BEG_]", b" sch", b"\xc3", b"\xb6ne", b" Gr\xc3\xbc", b"\xc3\x9fe", b"."]
    entry = b'{"offsets": {"from": %d00, "to": %d00}, "text": "%s"}'
    entries = b",".join(entry % (10 + place, 11 + place, piece) for place, piece in enumerate(pieces))
    (tmp_path / "x.json").write_bytes(b'{"transcription": [%s]}' % entries)
    assert from_file(tmp_path / "x.json", None).cues == [TimedText(" schöne", 1.1, 1.4), TimedText(" Grüße.", 1.4, 1.7)]


def test_a_letter_that_transformers_has_lost_is_taken_from_the_whole_text():
    chunks = [{"text": text, "timestamp": [n, n + 1]} for n, text in enumerate([" sch\ufffd", "\ufffdne", " Tage"])]
    cues = read_recognised(json.dumps({"text": " schöne Tage", "chunks": chunks}), "x").cues
    assert [cue.text.strip() for cue in cues] == ["schöne", "Tage"]


@pytest.mark.parametrize(
    "document",
    [
        {"words": [word("Good", 1000, 1500, "text") | {"speaker": 0}, word("day", 1500, 2000) | {"speaker": 1}]},
        {"result": [word("Good", 1, 1.5) | {"speaker": 0}, word("day", 1.5, 2) | {"speaker": 1}], "text": "Good day"},
        {"results": {"channels": [{"alternatives": [{"transcript": "good day", "words": [
            word("good", 1, 1.5) | {"punctuated_word": "Good", "speaker": 0}, word("day", 1.5, 2) | {"speaker": 1}
        ]}]}]}},
        {"results": {"items": [
            {"start_time": a, "end_time": b, "alternatives": [{"content": text}], "speaker_label": who}
            for a, b, text, who in (("1.0", "1.5", "Good", "0"), ("1.5", "2", "day", "1"))
        ]}},
    ],
)  # fmt: skip
def test_the_words_and_speakers_of_other_recognisers(document):
    assert read_recognised(json.dumps(document), "x").cues == [
        TimedText("Good", 1, 1.5, "0"),
        TimedText("day", 1.5, 2, "1"),
    ]


def test_a_words_own_speaker_outweighs_its_segments():
    words = [word("so", 0, 1), word("take", 1, 2) | {"speaker": "B"}, {"word": "12"}]
    document = {"segments": [word("so take 12", 0, 3, "text") | {"speaker": "A", "words": words}]}
    assert [cue.speaker for cue in read_recognised(json.dumps(document), "x").cues] == ["A", "B", "B"]


@pytest.mark.parametrize(
    ("screens", "said"),
    [
        (["so", "so it", "so it is.", "we", "we go"], "so it is. we go"),
        (["a", "a b", "a b\nc", "a b\nc d", "c d\ne", "c d\ne f"], "a b c d e f"),
        (["你", "你好", "你好吗"], "你好吗"),
        (["<u>it</u> is", "it is", "it <u>is</u>", "<u>it</u> is", "it <u>is</u>"], "it is it is"),
        (["no", "no I", "went home", "no", "<i>no</i>"], "no no I went home no no"),
    ],
)
def test_growing_and_highlighted_subtitles_give_each_word_as_often_as_it_was_said(screens, said):
    text = "".join(f"00:0{n}.000 --> 00:0{n + 1}.000\n{screen}\n\n" for n, screen in enumerate(screens))
    cues = read_subtitles(text, "x")
    assert " ".join(cue.text for cue in cues).split() == said.split()
    assert (cues[0].start, cues[-1].end) == (0, len(screens))
