"""Transcripts with line numbers, time stamps, names and columns."""

import math

import pytest

from praat_prosody.errors import FormatError
from praat_prosody.prepare.alignment.text.transcript_files import from_file

INF = math.inf


def cues_of(folder, text, suffix=".txt", encoding="utf-8"):
    (folder / f"x{suffix}").write_bytes(text.encode(encoding))
    cues = from_file(folder / f"x{suffix}", None, is_chosen=True).cues
    return [(cue.speaker, " ".join(cue.text.split()), cue.start, cue.end) for cue in cues]


def untimed(*turns):
    return [(who, text, -INF, INF) for who, text in turns]


@pytest.mark.parametrize(
    "text",
    [
        "Anna: good day\nBen: hello there\nAnna: bye now",
        "Anna:\ngood\nday\n\nBen:\nhello there\n\nAnna:\nbye now",
        "Anna\ngood day\n\nBen\nhello there\n\nAnna\nbye now",
        "**Anna:** good day\n**Ben:** hello there\n**Anna:** bye now",
        "[Anna] good day\n[Ben] hello there\n[Anna] bye now",
        "[Anna]: good day\n[Ben]: hello there\n[Anna]: bye now",
        ">> Anna: good day\n>> Ben: hello there\n>> Anna: bye now",
        "Anna\tgood day\nBen\thello there\nAnna\tbye now",
        "1. Anna: good day\n2. Ben: hello there\n3. Anna: bye now",
        "08  Anna:  good\n09         day\n10 -> Ben: hello there\n11  Anna:  bye now",
        "0001 Anna   good day\n0002 Ben    hello there\n0003 Anna   bye now",
        "Anna (laughing): good day\nBen : hello there\nAnna: bye now",
        "Anna: good day\nBen: hello there\nANNA: bye now",
        "Anna\u00a0: good day\nBen\u202f: hello there\nAnna\u00a0: bye now",
        "Anna - good day\nBen – hello there\nAnna - bye now",
        "Anna:good day\nBen:hello there\nAnna:bye now",
        "Anna：good day\nBen：hello there\nAnna：bye now",
        "Anna: good day\nBen: hello there\nAnna:bye now",
        "speaker;text\nAnna;good day\nBen;hello there\nAnna;bye now",
    ],
)
def test_names_become_speakers(tmp_path, text):
    assert cues_of(tmp_path, text) == untimed(("Anna", "good day"), ("Ben", "hello there"), ("Anna", "bye now"))


@pytest.mark.parametrize(
    "text",
    [
        "[00:00:01] Anna: good day\n[00:01:05] Ben: hello there",
        "00:00:01 Anna: good day\n00:01:05 Ben: hello there",
        "00:00:01 Anna\ngood day\n00:01:05 Ben\nhello there",
        "00:01\nAnna: good day\n01:05\nBen: hello there",
        "Anna  0:01\ngood day\n\nBen  1:05\nhello there",
        "Anna (00:01):\ngood day\n\nBen (01:05):\nhello there",
        "Anna [00:00:01]: good day\nBen [00:01:05]: hello there",
        "Anna: [00:00:01] good day\nBen: [00:01:05] hello there",
        "[Anna] 00:00:01\ngood day\n\n[Ben] 00:01:05\nhello there",
        "{00:01} 0001 Anna   good day\n{01:05} 0002 Ben    hello there\n",
        "(0:01) Anna: good day (1:05) Ben: hello there",
        "time,speaker,text\n0:01,Anna,good day\n1:05,Ben,hello there",
    ],
)
def test_a_turn_lasts_from_its_stamp_to_the_next(tmp_path, text):
    assert cues_of(tmp_path, text) == [("Anna", "good day", 1, 65), ("Ben", "hello there", 65, INF)]


@pytest.mark.parametrize(
    "text",
    [
        "start\tend\tspeaker\ttext\n1500\t2000\tAnna\tgood day\n2000\t3250\tBen\thello there",
        'My interview\n\nNo;Speaker;Text;Start (s);End (s)\n1;Anna;"good day";1,5;2\n2;Ben;hello there;2;3,25\n;;;;',
        '"tmin","tier","text","tmax"\n1.5,"Anna","good day",2\n2,"Ben","hello there",3.25',
        "tx\tAnna\t00:00:01.500\t1.5\t00:00:02.000\t2.0\tgood day\n"
        "tx\tBen\t00:00:02.000\t2.0\t00:00:03.250\t3.25\thello there",
        "Anna\t\t1.5\t2.0\t0.5\tgood day\nBen\t\t2.0\t3.25\t1.25\thello there",
        "1\t1.5\t2.0\tAnna\tgood day\n2\t2.0\t3.25\tBen\thello there",
        "1.50 2.00\tAnna:\tgood day\n2.00 3.25\tBen:\thello there",
        "[00:01.500 --> 00:02.000] Anna: good day\n[00:02.000 --> 00:03.250] Ben: hello there",
        "0:00:01.500,0:00:02.000\nAnna: good day\n\n0:00:02.000,0:00:03.250\nBen: hello there",
        "0:0:1.5 --> 0:0:2.0\nAnna: good day\n0:0:2.0 --> 0:0:3.25\nBen: hello there",
        "[1.50s -> 2.00s] Anna: good day\n[2.00s -> 3.25s] Ben: hello there",
    ],
)  # fmt: skip
@pytest.mark.parametrize(("encoding", "line_end"), [("utf-8", "\n"), ("utf-16", "\r\n"), ("utf-8-sig", "\r")])
def test_starts_and_ends_in_columns_and_ranges(tmp_path, text, encoding, line_end):
    cues = cues_of(tmp_path, text.replace("\n", line_end), encoding=encoding)
    assert cues == [("Anna", "good day", 1.5, 2), ("Ben", "hello there", 2, 3.25)]


@pytest.mark.parametrize(("first", "second", "space"), [("anna", "ben", " "), ("A", "B", "")])
def test_names_in_lower_case_or_without_a_space_count_if_most_lines_have_one(tmp_path, first, second, space):
    text = f"{first}:{space}good day\n{second}:{space}hello"
    assert cues_of(tmp_path, text) == untimed((first, "good day"), (second, "hello"))
    assert cues_of(tmp_path, f"{text}\nand\nso on")[0][0] == ""


@pytest.mark.parametrize(
    "name", ["Jan van der Berg", "Dr. Maria de la Cruz", "Ana María García López", "Berg, Jan", "Woman at the door"]
)
def test_a_name_may_be_long(tmp_path, name):
    for first, second in ((name, "Ben"), ("Ben", name)):
        turns = [(first, "good day"), (second, "hello"), (first, "bye"), (second, "see you")]
        assert cues_of(tmp_path, "\n".join(map(": ".join, turns))) == untimed(*turns)


def test_a_first_turn_is_judged_apart_from_a_name_that_was_not_recognised(tmp_path):
    assert cues_of(tmp_path, "Night porter: good day\nBen: hello\nAnna: bye")[0][1] == "{Night porter} {good day}"
    assert cues_of(tmp_path, "Second visit: 12\nBen: hello\nBen: bye")[0][1].startswith("{Second visit 12}")


def test_talk_inside_a_turn_is_no_name(tmp_path):
    talk = "she came\nBen - my brother - too\nHe said: come\nNe:ver\nHe said: go"
    cues = cues_of(tmp_path, f"Anna: {talk}\nBen: yes\nAnna: bye")
    assert cues == untimed(("Anna", " ".join(talk.split())), ("Ben", "yes"), ("Anna", "bye"))


def test_a_name_before_a_stamp_needs_no_colon_if_it_comes_back(tmp_path):
    cues = cues_of(tmp_path, "Anna [00:01] good day\nBen [00:02] hello\nAnna [00:03] bye")
    assert cues == [("Anna", "good day", 1, 2), ("Ben", "hello", 2, 3), ("Anna", "bye", 3, INF)]
    assert cues_of(tmp_path, "London [00:01] is large")[0][:2] == ("", "London is large")


@pytest.mark.parametrize(
    ("suffix", "heading", "line"),
    [(".csv", "start,end,text\n", '{}000,{}000,"{}"\n'), (".txt", "\n", "[00:00:0{}.000 --> 00:00:0{}.000]  {}\n")],
)
def test_whisper_cpps_pieces_are_joined_only_where_spaces_show_the_words(tmp_path, suffix, heading, line):
    def text(*pieces):
        return heading + "".join(line.format(n, n + 1, piece) for n, piece in enumerate(pieces, 1))

    assert cues_of(tmp_path, text(" ill", " dis", "posed"), suffix) == [("", "ill", 1, 2), ("", "disposed", 2, 4)]
    assert len(cues_of(tmp_path, text(" it", "is", "so", "cold"), suffix)) == 4


def test_a_stamp_at_the_end_of_a_turn_is_its_end(tmp_path):
    text = "I: good day #00:00:02-5#\n\nB: hello there #00:00:04-0#"
    assert cues_of(tmp_path, text) == [("I", "good day", -INF, 2.5), ("B", "hello there", 2.5, 4)]


@pytest.mark.parametrize(
    "text",
    [
        "10:30 is when we met",
        "12 men came\n7 went away",
        "10 20 people came",
        "Yes\nNo\nYes\nNo",
        "He said: come\nShe said: no\nHe said: well",
        "[Music]\nso today\n[Applause]\nthank you\n[Music]\nbye",
        "Oh: I see\nOh: well",
        "Paris - a city\nRome - a town\nOslo - a port",
        "We left\nLook - a bird\nListen - it sings\nLook - another\nListen - no more\nand so on",
        "Wha:t is it\nNe:ver mind\nWha:t else\nSo:me day\nSo:rry",
        "Then I said to Anna: come\nShe said to Ben: no\nThen I said to Anna: please",
        "Look, Jan: a bird\nLook, Jan: another",
        "Text, time, and money are short",
        "Marianna\nmade the marmalade\nRemember this\nfor later",
    ],
)
def test_what_was_said_is_not_taken_for_layout(tmp_path, text):
    assert cues_of(tmp_path, text) == untimed(("", " ".join(text.split())))


def test_a_title_and_a_lone_label_are_left_for_the_sound_to_decide(tmp_path):
    head, *turns = cues_of(tmp_path, "An interview\nDate: 3 May\n\nAnna: good day\nBen: hello\nAnna: bye")
    assert head[1] == "{An interview} {Date 3 May}"
    assert [turn[0] for turn in turns] == ["Anna", "Ben", "Anna"]
    assert cues_of(tmp_path, "Listen: this is it")[0][1] == "{Listen} this is it"


def test_a_row_with_wrong_times_is_refused_with_its_line(tmp_path):
    with pytest.raises(FormatError, match=r'x\.txt, line 3, has the times "soon" and "4"'):
        cues_of(tmp_path, "start\tend\ttext\n1\t2\tgood day\nsoon\t4\thello")


def test_a_table_of_something_else_beside_the_sound_is_no_transcript(tmp_path):
    (tmp_path / "x.csv").write_text("time,f0,label\n0.1,120,a\n0.2,130,b\n")
    assert from_file(tmp_path / "x.csv", None) is None


def notices_of(folder, text):
    (folder / "x.txt").write_text(text, encoding="utf-8")
    return " ".join(from_file(folder / "x.txt", None).notices)


@pytest.mark.parametrize("name", ["Old man", "Woman at the door", "Vieille femme"])
def test_a_person_who_is_described_may_speak_only_once(tmp_path, name):
    turns = [(name, "good day"), ("Anna", "hello"), ("Ben", "bye")]
    for count in (2, 3):
        assert cues_of(tmp_path, "\n".join(map(": ".join, turns[:count]))) == untimed(*turns[:count])


@pytest.mark.parametrize("head", ["good day", "Night porter: good day", "[00:01] good day"])
def test_talk_before_the_first_name_is_pointed_out(tmp_path, head):
    turns = "\nAnna: hello\nBen: yes\nAnna: bye"
    assert "good day\" stands before the first name. If it was said, it counts as Anna's" in notices_of(
        tmp_path, head + turns
    )
    assert not notices_of(tmp_path, "An interview\nDate: 3 May\n[Music]" + turns)


@pytest.mark.parametrize(
    ("text", "first"),
    [
        ("ANNA. Good day.\nBEN. Hello.\nANNA. Bye.", "ANNA"),
        ("MRS. BERG. Good\nday.\nBEN (aside). Hello.\nMRS. BERG. Bye.", "MRS. BERG"),
        ("ANNA. Good day. BEN. Hello. ANNA. Bye.", "ANNA"),
        ("Dr. Berg: Good day. BEN: Hello. Dr. Berg: Bye.", "Dr. Berg"),
        ("Anna: Good day BEN: Hello Anna: Bye", "Anna"),
    ],
)
def test_names_as_in_plays_and_inside_a_line(tmp_path, text, first):
    found = [(who, said.rstrip(".")) for who, said, *_ in cues_of(tmp_path, text)]
    assert found == [(first, "Good day"), ("BEN", "Hello"), (first, "Bye")]


@pytest.mark.parametrize(
    "text", ["ANNA. Good day.\nBEN. Hello.", "ANNA: Good day. BEN: Hello.", "ANNA: Hi. BEN: Hello.\nANNA: Bye."]
)
def test_such_names_are_pointed_out_if_they_may_be_talk(tmp_path, text):
    assert '"ANNA" and "BEN" were not taken for speakers' in notices_of(tmp_path, text)


@pytest.mark.parametrize(
    "text",
    [
        "MR. Smith came\nDR. Jones left\nMR. Brown stayed",
        "J. Smith came. K. Jones left.\nK. Jones ran\nJ. Brown stayed",
        "He said - well - no",
        "It is late. Note: it rains. Warning: it is cold. Note: it is dark.",
        "The man said: come\nThe boy said: no",
        "Right. We go\nSure. We stay\nRight. We wait",
        "We saw the\nUS. Then the\nUK. Then the\nUS. Then home",
    ],
)
def test_prose_with_colons_capitals_and_abbreviations_stays_prose(tmp_path, text):
    assert cues_of(tmp_path, text) == untimed(("", " ".join(text.split())))
    assert not notices_of(tmp_path, text)


@pytest.mark.parametrize(
    "text",
    [
        "# Talk\n\n| Start | End | Speaker | **Text** |\n|--:|---|:-:|---|\n| 1 | 2 | **Anna** | good<br>day |\n"
        "| 2 | 3 | Ben | hello there |",
        "Von | Bis | Wer | Was\n--- | --- | --- | ---\n1 | 2 | Anna | good day\n2 | 3 | Ben | hello there",
    ],
)
def test_a_markdown_table(tmp_path, text):
    assert cues_of(tmp_path, text) == [("Anna", "good day", 1, 2), ("Ben", "hello there", 2, 3)]


def test_a_markdown_table_with_unknown_columns_is_refused(tmp_path):
    with pytest.raises(FormatError, match="unknown columns"):
        cues_of(tmp_path, "| Wer | Was |\n|---|---|\n| Anna | good day |")


@pytest.mark.parametrize("other", ["ft", "de"])
@pytest.mark.parametrize("heading", ["", "tier\tparticipant\tstart\tend\ttext\n"])
def test_translations_in_elans_export_are_no_speakers(tmp_path, other, heading):
    text = (
        f"{heading}{other}@Anna\tAnna\t1.0\t2.0\teinen guten Tag\n"
        "tx@Anna\tAnna\t1.0\t2.0\tgood day to you\ntx@Ben\tBen\t2.0\t3.0\thello over there"
    )
    assert cues_of(tmp_path, text) == [("Anna", "good day to you", 1, 2), ("Ben", "hello over there", 2, 3)]
    assert f'left out: "{other}@Anna"' in notices_of(tmp_path, text)
