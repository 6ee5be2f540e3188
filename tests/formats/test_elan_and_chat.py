"""ELAN and CHAT files in place of TextGrids and transcripts, and the copy that --eaf writes."""

import shutil
from xml.etree import ElementTree

import pympi
import pytest

from praat_prosody import ProsodyError, align, analyse, evaluate
from praat_prosody.annotations.tier_finder import WORDS as WORD_TIER
from praat_prosody.annotations.tier_finder import Annotation
from praat_prosody.formats.elan.reading import read_elan
from praat_prosody.formats.textgrid.files import read_textgrid
from synthetic import EXAMPLE, EXAMPLE_GRID, tiers_of

FIRST, SECOND, THIRD = "unless to be rather cold hearted", "and rather selfish", "is to be ill disposed"
WORDS = f"{FIRST} {SECOND} {THIRD}".split()
CHAT = (
    "@UTF8\n@Begin\n@Languages:\teng, deu\n@Participants:\tANN Adult, BEN Child\n"
    "*ANN:\tunless to be <rather cold> [>]\n\thearted . \x15270_2220\x15\n%com:\treads aloud to the child\n"
    f"*BEN:\t&=laughs {SECOND} +... \x152220_3590\x15\n*ENV:\t0 [=! bangs] .\n"
    f"*ANN:\t{THIRD} . \x153630_5090\x15\n@End\n"
)


def field_notes(path, speakers=("Anna", "Anna", "Anna"), origin=0):
    """Utterances with numbers; their text, its words and a translation are dependent tiers."""
    eaf = pympi.Eaf()
    eaf.remove_tier("default")
    eaf.add_linked_file("x.wav", mimetype="audio/x-wav", time_origin=origin or None)
    eaf.add_linguistic_type("same", "Symbolic_Association", timealignable=False)
    eaf.add_linguistic_type("parts", "Symbolic_Subdivision", timealignable=False)
    for number, who in enumerate(dict.fromkeys(speakers)):
        eaf.add_tier(f"utterance_id{number or ''}", part=who)
        eaf.add_tier(f"said{number or ''}", "same", f"utterance_id{number or ''}")
        eaf.add_tier(f"words{'_' * number}", "parts", f"said{number or ''}", part=who)
        eaf.add_tier(f"translation{number or ''}", "same", f"said{number or ''}", part=who)
    spans = ((250, 2200, FIRST), (2200, 3600, SECOND), (3610, 5150, THIRD))
    for count, ((start, end, text), who) in enumerate(zip(spans, speakers, strict=True)):
        number = list(dict.fromkeys(speakers)).index(who)
        eaf.add_annotation(f"utterance_id{number or ''}", start - origin, end - origin, f"story_00{count}")
        parent, previous = f"a{eaf.maxaid}", None
        for tier, value in ((f"said{number or ''}", text), (f"translation{number or ''}", "ganz etwas anderes hier")):
            eaf.tiers[tier][1][eaf.generate_annotation_id()] = (parent, value, None, None)
            parent = f"a{eaf.maxaid}" if value == text else parent
        for word in text.split():
            eaf.tiers[f"words{'_' * number}"][1][eaf.generate_annotation_id()] = (parent, word, previous, None)
            previous = f"a{eaf.maxaid}"
    eaf.to_file(str(path))
    path.write_text(path.read_text().replace("<TIME_ORDER>", "<!-- checked in May --><TIME_ORDER>"))
    return path


@pytest.fixture
def folder(tmp_path):
    (tmp_path / "in").mkdir()
    shutil.copy(EXAMPLE, tmp_path / "in" / "x.wav")
    return tmp_path / "in"


def labels(grid):
    return {tier.name: tier.labelled for tier in grid.tiers}


def in_order(result):
    return [(row["speaker"], row["word"]) for row in sorted(result.words, key=lambda row: row["start"])]


def elements(path):
    return [(e.tag, e.attrib, (e.text or "").strip()) for e in ElementTree.parse(path).iter()]


def test_dependent_tiers_inherit_their_times_and_words_without_any_get_none(folder):
    tiers = labels(read_elan(field_notes(folder / "x.eaf", origin=200)))
    assert tiers["said"] == tiers["words"] == [(0.25, 2.2, FIRST), (2.2, 3.6, SECOND), (3.61, 5.15, THIRD)]


def test_annotations_between_slots_without_times_share_the_interval_around_them(tmp_path):
    slots = "".join(
        f'<TIME_SLOT TIME_SLOT_ID="t{n}" {time}/>'
        for n, time in enumerate(['TIME_VALUE="0"', "", 'TIME_VALUE="500"', 'TIME_VALUE="900"'])
    )
    words = "".join(
        f'<ANNOTATION><ALIGNABLE_ANNOTATION ANNOTATION_ID="a{n}" TIME_SLOT_REF1="t{n}" TIME_SLOT_REF2="t{n + 1}">'
        f"<ANNOTATION_VALUE>{text}</ANNOTATION_VALUE></ALIGNABLE_ANNOTATION></ANNOTATION>"
        for n, text in ((1, "day"), (0, "good"), (2, "all"))
    )
    parts = f'<TIME_ORDER>{slots}</TIME_ORDER><TIER TIER_ID="words">{words}</TIER>'
    (tmp_path / "x.eaf").write_text(f"<ANNOTATION_DOCUMENT>{parts}</ANNOTATION_DOCUMENT>")
    grid = read_elan(tmp_path / "x.eaf")
    assert labels(grid) == {"words": [(0, 0.5, "good day"), (0.5, 0.9, "all")]}
    assert Annotation(grid, "x").find(WORD_TIER) is None


def test_the_copy_has_all_that_the_original_has_and_the_results(command, folder, tmp_path):
    original = field_notes(folder / "x.eaf", origin=200)
    before = original.read_bytes()
    assert command("analyse", folder, "-o", tmp_path / "out", "--language", "en", "--eaf", "--only", "breaks")[0] == 0
    copy, grid = tmp_path / "out" / "x.eaf", labels(read_textgrid(tmp_path / "out" / "x.TextGrid"))
    assert original.read_bytes() == before
    remaining = iter(elements(copy))
    assert all(element in remaining for element in elements(original))
    assert "<!-- checked in May -->" in copy.read_text(encoding="utf-8")
    parts = list(dict.fromkeys(part.tag for part in ElementTree.parse(copy).getroot()))
    assert parts[:4] == ["HEADER", "TIME_ORDER", "TIER", "LINGUISTIC_TYPE"]

    read_by_another = pympi.Eaf(str(copy))
    assert [text for *_, text in read_by_another.get_annotation_data_for_tier("words-2")] == WORDS
    assert read_by_another.get_parameters_for_tier("pbi")["PARTICIPANT"] == "Anna"
    breaks = read_by_another.get_annotation_data_for_tier("pbi")
    assert [(start, text) for start, _, text in breaks] == [(round(1000 * m.start) - 200, m.text) for m in grid["pbi"]]
    assert "prosody-record" not in read_by_another.get_tier_names()
    assert evaluate(copy, tmp_path / "out" / "x.TextGrid", reference_tier="pbi", task="tiers").figures["f1"] == 1


def test_the_copy_follows_corrections_and_is_left_alone_once_it_is_edited(command, folder, tmp_path):
    shutil.copy(EXAMPLE_GRID, folder / "x.TextGrid")
    run = ("analyse", folder, "-o", tmp_path / "out", "--eaf", "--only", "breaks")
    grid, copy = tmp_path / "out" / "x.TextGrid", tmp_path / "out" / "x.eaf"
    command(*run)
    grid.write_text(grid.read_text(encoding="utf-8").replace('mark = "3"', 'mark = "2p"', 1), encoding="utf-8")
    assert command(*run, "--resume")[0] == 0
    assert "2p" in [mark.text for mark in labels(read_elan(copy))["pbi"]]
    copy.write_text(edited := copy.read_text(encoding="utf-8").replace("selfish", "shellfish"), encoding="utf-8")
    status, _, error = command(*run[:-1], "breaks,ipo", "--resume")
    assert (status, copy.read_text(encoding="utf-8")) == (1, edited)
    assert "x.eaf exists and was edited" in error


@pytest.mark.parametrize("verb", ["align", "analyse"])
def test_the_users_file_is_never_written(command, folder, verb):
    before = field_notes(folder / "x.eaf").read_bytes()
    run = (verb, folder, "--language", "en", "--end-time", 2.2)
    assert "Leave out --in-place" in command(*run, "--in-place", "--eaf")[2]
    assert "x.eaf is an input" in command(*run, "-o", folder, "--eaf", "--overwrite")[2]
    assert command(*run, "--in-place", "-o", folder.parent / "out")[0] == 0
    assert "said" in labels(read_textgrid(folder / "x.TextGrid"))
    assert (folder / "x.eaf").read_bytes() == before


def test_participants_are_speakers_and_a_tier_can_be_named(folder):
    path = field_notes(folder / "x.eaf", ("Anna", "Ben", "Anna"))
    wanted = list(zip(["Anna"] * 6 + ["Ben"] * 3 + ["Anna"] * 5, WORDS, strict=True))
    assert in_order(align(folder / "x.wav", path, language="en")) == wanted
    assert in_order(align(folder / "x.wav", language="en", transcript_tier="said, said1")) == wanted
    assert in_order(align(EXAMPLE, transcript=path, language="en", transcript_tier="Ben")) == wanted[6:9]


def test_a_plain_text_beside_an_elan_file_gets_its_speakers_if_it_has_its_words(folder):
    path = field_notes(folder / "x.eaf", ("Anna", "Ben", "Anna"))

    def aligned(words):
        (folder / "x.txt").write_text(" ".join(words))
        return align(folder / "x.wav", path, language="en")

    speakers = ["Anna"] * 6 + ["Ben"] * 3 + ["Anna"] * 5
    for words in (WORDS, [*WORDS[:-1], "exposed"]):
        assert in_order(aligned(words)) == list(zip(speakers, words, strict=True))
    assert "The .eaf file has other words than the .txt file" in " ".join(aligned(WORDS[:3]).notices)
    pympi.Eaf().to_file(str(path))
    result = aligned(WORDS)
    assert ([word for _, word in in_order(result)], result.notices[1:]) == (WORDS, [])


@pytest.mark.parametrize("has_times", [True, False])
def test_chat_has_participants_a_language_and_codes(command, folder, tmp_path, has_times):
    (folder / "x.cha").write_text(CHAT if has_times else CHAT.replace("\x152220_3590\x15", ""), newline="\r\n")
    status, out, _ = command("align", folder, "-o", tmp_path / "out")
    tiers = labels(read_textgrid(tmp_path / "out" / "x.TextGrid"))
    assert (status, "Notice" in out, "with CHAT codes" in out) == (0, False, True)
    assert "ENV - words" not in tiers
    assert [mark.text for mark in tiers["BEN - words"]] == SECOND.split()
    assert [mark.text for mark in tiers["ANN - words"]] == f"{FIRST} {THIRD}".split()
    assert tiers.get("com@ANN") == ([(0.27, 2.22, "reads aloud to the child")] if has_times else None)
    chosen = align(EXAMPLE, folder / "x.cha", transcript_tier="BEN")
    assert [row["word"] for row in chosen.words] == SECOND.split()


def test_an_elan_file_with_timed_words_is_analysed_as_its_textgrid_is(tmp_path, example_result):
    eaf = pympi.Eaf()
    eaf.add_tier("words")
    for start, end, text in read_textgrid(EXAMPLE_GRID).tiers[0].labelled:
        eaf.add_annotation("words", round(1000 * start), round(1000 * end), text)
    eaf.to_file(str(tmp_path / "x.eaf"))
    result = analyse(EXAMPLE, tmp_path / "x.eaf", only="breaks")
    assert [mark.start for mark in tiers_of(result)["pbi"]] == [mark.start for mark in tiers_of(example_result)["pbi"]]


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda text: text[:-200], "is not a whole ELAN file"),
        (lambda text: text.replace('TIME_SLOT_REF1="ts', 'TIME_SLOT_REF1="gone'), "a time or an annotation is missing"),
        (lambda text: text.replace('TIME_VALUE="3610"', 'TIME_VALUE="3000"'), "overlap from 3 to 3.6 s"),
        (lambda text: text.replace('TIME_VALUE="5150"', 'TIME_VALUE="95150"'), "Check that the two belong together"),
        (lambda text: text.replace('TIER_ID="translation"', 'TIER_ID="said"'), "two tiers of one name"),
        (lambda text: "<html/>", "no ELAN annotation file"),
    ],
)
def test_a_damaged_elan_file_is_refused_by_name(folder, change, message):
    path = field_notes(folder / "x.eaf")
    path.write_text(change(path.read_text()))
    with pytest.raises(ProsodyError, match=rf"x\.eaf.*{message}"):
        align(EXAMPLE, path, language="en")


@pytest.mark.parametrize(
    ("old", "new", "message"), [("%com:", "com", "line 7, reads"), ("270_2220", "2220_270", "line 5 has a bullet")]
)
def test_a_damaged_chat_file_is_refused_with_its_line(folder, old, new, message):
    (folder / "x.cha").write_text(CHAT.replace(old, new))
    with pytest.raises(ProsodyError, match=rf"x\.cha, {message}"):
        align(folder / "x.wav")
