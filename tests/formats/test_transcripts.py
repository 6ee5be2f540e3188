"""Subtitles and Whisper's JSON."""

import json

import pytest

from praat_prosody.errors import FormatError
from praat_prosody.formats.transcripts import TimedText, read_subtitles, read_whisper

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
    cues, has_words, _ = read_whisper(json.dumps(document), "x")
    assert has_words
    assert [(cue.text.strip(), cue.start, cue.end) for cue in cues] == [("A", 1, 2), ("well-known", 2, 3)]


def test_segments_without_words_are_rough_cues_in_the_stated_language():
    document = {"segments": [word("Guten Tag", 0, 2, "text") | {"speaker": "S1"}], "language": "de"}
    assert read_whisper(json.dumps(document), "x") == ([TimedText("Guten Tag", 0, 2, "S1")], False, "de")


@pytest.mark.parametrize(
    "text", ['{"segments": [', '{"rate": 44100}', '{"segments": [{"text": 3}]}', '{"words": [7]}', "3"]
)
def test_other_json_is_refused(text):
    with pytest.raises(FormatError, match=r"x\.json .*--word_timestamps"):
        read_whisper(text, "x.json")
