"""Texts with a long run of one thing. Each is read at once; work that grew with the run's square would take minutes."""

import json
import math

import pytest

from praat_prosody.analyses.tones.rules import read_rules
from praat_prosody.annotations.labels import number_in
from praat_prosody.annotations.word_forms import plain_form
from praat_prosody.batch.options import read_options_file
from praat_prosody.errors import FormatError
from praat_prosody.formats.praat_values import MismatchError, TextValues
from praat_prosody.formats.transcripts.cues import TimedText
from praat_prosody.formats.transcripts.recognisers import read_recognised
from praat_prosody.formats.transcripts.subtitles import read_subtitles
from praat_prosody.prepare.alignment.text.tokens import tokenise
from praat_prosody.prepare.alignment.text.transcript_files import from_file

MANY = 100_000
TIMES = "00:00:01.000 --> 00:00:02.000\n"


def transcript_of(folder, text):
    (folder / "x.txt").write_text(text, encoding="utf-8")
    return from_file(folder / "x.txt", None).cues


def test_blank_lines_in_a_transcript(tmp_path):
    cues = transcript_of(tmp_path, "one" + "\n" * MANY + "two\n\n 0:00:01 three")
    assert [(cue.text, cue.start) for cue in cues] == [("one\ntwo", -math.inf), ("three", 1)]


def test_a_timed_line_without_text_does_not_take_the_next_line_for_it(tmp_path):
    cues = transcript_of(tmp_path, "0.0\t1.0\t\n" + "".join(f"{n}.0\t{n + 1}.0\tword\n" for n in range(1, 20)))
    assert cues == [TimedText("word", n, n + 1) for n in range(1, 20)]


def test_another_speakers_name_on_every_line(tmp_path):
    cues = transcript_of(tmp_path, "".join(f"S{number}: yes\n" for number in range(MANY // 5)))
    assert {(cue.text, cue.speaker) for cue in cues} == {("yes", "")}


@pytest.mark.parametrize("run", ["\n", "<v ", "<i ", "<rt>", "{\\"])
def test_blank_lines_and_unclosed_tags_in_subtitles(run):
    (cue,) = read_subtitles(f"WEBVTT\n\n{TIMES}one{run * MANY}two", "x.vtt")
    assert cue.text.startswith("one")
    assert cue.text.endswith("two")


def test_hours_with_thousands_of_digits_are_refused():
    with pytest.raises(FormatError, match="line 1"):
        read_subtitles(f"{'1' * 5000}:00:01.000 --> 00:00:02.000\none", "x.vtt")


def test_a_word_of_many_pieces():
    words = [{"word": " a", "start": 0, "end": 1}, *[{"word": "b", "start": 1, "end": 2}] * 1000, {"word": " c"}]
    first, second = read_recognised(json.dumps({"words": words}), "x.json").cues
    assert (first, second.text) == (TimedText(" a" + "b" * 1000, 0, 2), " c")


def test_quotes_inside_a_word():
    word = "a" + "'" * MANY + "b"
    assert [token.text for token in tokenise(f"'one {word} two'")[0]] == ["one", word, "two"]


def test_brackets_and_digits_in_a_praat_file():
    assert TextValues("[ " * MANY + "1").number() == 1
    with pytest.raises(MismatchError):
        TextValues("1" * MANY + "x").number()


def test_punctuation_and_digits_in_a_label():
    assert plain_form("(a" + "-" * MANY + "b)") == "a" + "-" * MANY + "b"
    assert number_in("1" * MANY + "x") is None


@pytest.mark.parametrize("run", [" ", "1"])
def test_spaces_and_digits_in_a_rule(tmp_path, run):
    (tmp_path / "x.tsv").write_text(f"kind\tlabel\twhen\naccent\tH*\tstep <{run * MANY}x", encoding="utf-8")
    with pytest.raises(FormatError, match="when cannot be"):
        read_rules(tmp_path / "x.tsv")


def test_blank_lines_in_an_options_file(tmp_path):
    (tmp_path / "x.toml").write_text("\n" * MANY + "tables = true", encoding="utf-8")
    assert read_options_file(tmp_path / "x.toml") == {"tables": True}
