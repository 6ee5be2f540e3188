"""Every command for selected objects, in real Praat, on inputs in which there is little or nothing to find.

Starting Python takes most of a command's time. So Praat gets a stand-in for it, which has this process answer.
"""

import os
import sys
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
import parselmouth
import pytest
from parselmouth.praat import call

from praat_prosody import analyse
from praat_prosody.bridge import worker
from praat_prosody.bridge.answers import _with_present_results
from praat_prosody.formats.source import Source
from praat_prosody.options import Options
from programs import Praat, quoted
from synthetic import EXAMPLE, EXAMPLE_GRID

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="the stand-in for Python needs named pipes")

WHOLE = (0, 0, 0, 0)
VIEWS = ("Fujisaki model", "Phrasing", "IPO movements", "Prominence", "Automatic tones", "Measures")
VIEWS += ("F0 over the spectrogram",)
CONTOURS = ("Fujisaki model", "Close copy", "Standardised IPO contour")
# Each command's script and the fields of its form, without the last: further options.
COMMANDS = {
    "analyse": ("analyse", *WHOLE),
    "dialogue": ("dialogue", 0, 0),
    "align": ("align", "selfish", "English", "", "", "yes"),
    "boundaries": ("boundaries", *WHOLE, "cues", 0.5),
    "fujisaki": ("fujisaki", *WHOLE, "search", 1.0, "no"),
    "refit": ("refit", *WHOLE),
    "breaks": ("breaks", *WHOLE, "trees", ""),
    "ipo": ("ipo", *WHOLE, "network", "german"),
    "prominence": ("prominence", *WHOLE, "", "yes"),
    "tones": ("tones", *WHOLE, "ToBI", "yes"),
    "measures": ("measures", *WHOLE, "", 10, "one per Sound", "yes"),
    "train": ("train_selected", "breaks", "", Path("model.json")),
    **{f"draw {view}": ("draw", *WHOLE, view, "yes") for view in VIEWS},
    "draw contours": ("draw_contours", *WHOLE, "", 10, "one per Sound", "label", "yes"),
    **{f"resynthesise {contour}": ("resynthesise", *WHOLE, contour, "no") for contour in CONTOURS},
    "stimuli": ("stimuli", *WHOLE, "accent", 1, "amplitude", 0.2, 0.4, 2, Path("stimuli")),
    "tables": ("tables", *WHOLE),
    "pitch tiers": ("pitch_tiers", *WHOLE),
    "pac": ("save_pac", Path("commands.PAC")),
}
# After each command: a heading, and the new objects, which are then removed.
LIST_AND_REMOVE = """
procedure listAndRemove
    select all
    minusObject: inputs#
    .new# = selected# ()
    for .i to size (.new#)
        selectObject: .new# [.i]
        appendInfoLine: "new: ", selected$ ()
        Remove
    endfor
    appendInfoLine: "end of command"
endproc
"""


@dataclass
class Answer:
    """What Python has replied to a command, and what Praat has made of that."""

    error: str
    report: str
    shown: str = ""

    @property
    def objects(self):
        return [line.removeprefix("new: ") for line in self.shown.splitlines() if line.startswith("new: ")]


def run_with_stand_in(praat, folder, run):
    """What `run()` returns, which starts Praat, and the `Answer` to each request that Praat made meanwhile."""
    asking, answered, stand_in = folder / "asking", folder / "answered", folder / "python"
    os.mkfifo(asking)
    os.mkfifo(answered)
    stand_in.write_text(f'#!/bin/sh\necho "$6" > "{asking}"\nread line < "{answered}"\n')
    stand_in.chmod(0o755)
    (praat.plugin / "interpreter.txt").write_text(str(stand_in))

    replies = []
    # The pipe is open for writing too, so that it does not end between two requests.
    with os.fdopen(os.open(asking, os.O_RDWR), encoding="utf-8") as prefixes, ThreadPoolExecutor(1) as pool:
        running = pool.submit(run)
        running.add_done_callback(lambda _: asking.write_text("\n"))
        while prefix := prefixes.readline().strip():
            try:
                worker.main(prefix)
                replies.append(Path(f"{prefix}-reply.txt").read_text(encoding="utf-16"))
            except BaseException:
                # Praat must not wait for ever at its next request.
                stand_in.write_text("#!/bin/sh\n")
                raise
            finally:
                answered.write_text("\n")
    return running.result(), [answer_in(reply) for reply in replies]


def answer_in(reply):
    heading, _, report = reply.partition("\ntext=")
    values = dict(line.split("=", 1) for line in heading.splitlines() if line)
    return Answer(values["error"], report)


def run_commands(praat, folder, files, commands):
    """The `Answer` to each command by its name, with the objects of these files selected. They must not change."""

    def saving(moment):
        return [
            line
            for number in range(1, len(files) + 1)
            for line in (f"selectObject: {number}", f'Save as binary file: "{moment}{number}"')
        ]

    (folder / "stimuli").mkdir()
    lines = [*(f"Read from file: {quoted(file)}" for file in files), "select all", "inputs# = selected# ()"]
    lines += saving("before")
    for script, *fields in commands.values():
        fields = [folder / field if isinstance(field, Path) else field for field in fields]
        lines += ["selectObject: inputs#", "nocheck " + praat.call(script, *fields, ""), "@listAndRemove"]
    path = folder / "commands.praat"
    path.write_text("\n".join([*lines, *saving("after"), LIST_AND_REMOVE]), encoding="utf-8")

    finished, answers = run_with_stand_in(praat, folder, lambda: praat.run(path, cwd=folder))
    assert finished.returncode == 0, finished.stderr
    for number in range(1, len(files) + 1):
        assert (folder / f"before{number}").read_bytes() == (folder / f"after{number}").read_bytes()
    shown = finished.stdout.split("end of command")[:-1]
    return {name: replace(answer, shown=text) for name, answer, text in zip(commands, answers, shown, strict=True)}


def save(folder, sound, grid=None):
    """The files of a recording called "trial"."""
    sound.save(str(folder / "trial.wav"), "WAV")
    if grid is None:
        return [folder / "trial.wav"]
    grid.save(str(folder / "trial.TextGrid"))
    return [folder / "trial.wav", folder / "trial.TextGrid"]


def part_of_example(start, end):
    """Its sound, and its words and phones."""
    grid = call(parselmouth.read(str(EXAMPLE_GRID)), "Extract part", start, end, False)
    call(grid, "Remove tier", 3)
    return parselmouth.Sound(str(EXAMPLE)).extract_part(start, end), grid


def one_word(folder):
    return save(folder, *part_of_example(2.78, 3.59))


def one_phrase_without_words(folder):
    sound, _ = part_of_example(3.6, 5.3)
    return save(folder, sound, call(sound, "To TextGrid", "words", ""))


def noise_without_textgrid(folder):
    return save(folder, parselmouth.Sound(np.random.default_rng(0).normal(0, 0.1, 8000), 16000))


def two_milliseconds(folder):
    return save(folder, *part_of_example(1.4, 1.402))


def emptied_results(folder):
    sound, grid = part_of_example(2.39, 3.59)
    grid = analyse(*save(folder, sound, grid), also="prominence,tones").textgrid
    # The words and phones come before the results, and the record after them.
    for tier in range(3, call(grid, "Get number of tiers")):
        name, kind = call(grid, "Get tier name", tier), "interval" if call(grid, "Is interval tier", tier) else "point"
        call(grid, "Remove tier", tier)
        call(grid, f"Insert {kind} tier", tier, name)
    return save(folder, sound, grid)


NEED_A_VOICE = {
    name for name in COMMANDS if name.startswith(("draw", "resynthesise", "stimuli", "tables", "pitch", "pac"))
}
# The commands that refuse each input. All others give a result.
REFUSED = {
    one_word: {"refit", "train"},
    one_phrase_without_words: {"refit", "train", "breaks"},
    noise_without_textgrid: {"train", "breaks", *NEED_A_VOICE},
    two_milliseconds: {"train", *NEED_A_VOICE},
    emptied_results: {"train", "stimuli"},
}


@pytest.fixture(scope="module")
def spare_praat(program, tmp_path_factory):
    """An installation whose Python may be replaced."""
    return Praat.installed(tmp_path_factory.mktemp("spare"), program)


@pytest.fixture
def run(spare_praat, tmp_path, monkeypatch):
    """Run commands on the objects of some files. None may fail in Praat itself, or leave anything behind."""
    # The bridge changes the current folder, and this puts it back.
    monkeypatch.chdir(tmp_path)

    def checked(files, commands):
        answers = run_commands(spare_praat, tmp_path, files, commands)
        for name, answer in answers.items():
            assert "has a fault" not in answer.error, name
            # A script shows the report last, so it has run to its end.
            assert answer.report in answer.shown, name
            assert not (answer.error and answer.objects), name
        assert spare_praat.stray_files() == []
        return answers

    return checked


@pytest.mark.parametrize("make_input", REFUSED)
def test_each_command_gives_a_result_or_an_error_that_names_the_object(run, tmp_path, make_input):
    answers = run(make_input(tmp_path), COMMANDS)

    errors = {name: answer.error for name, answer in answers.items() if answer.error}
    assert set(errors) == REFUSED[make_input]
    assert [error for error in errors.values() if "trial" not in error] == []
    if make_input is emptied_results:
        titles = ("boundaries", "commands", "breaks", "movements", "prominence", "tones")
        assert answers["tables"].objects == [f"Table trial_{title}" for title in titles]


def test_a_table_without_rows_has_its_columns_and_its_usual_place(praat, script, tmp_path):
    opening = [f"Read from file: {quoted(file)}" for file in one_word(tmp_path)]
    saving = ('selectObject: selected ("Table", 1)', 'Save as comma-separated file: "first.csv"')
    outcome = script(*opening, "select all", praat.call("tables", *WHOLE, ""), *saving)

    assert outcome.objects[2:] == [f"Table trial_{name}" for name in ("boundaries", "commands", "breaks", "movements")]
    assert (tmp_path / "first.csv").read_text().split() == ["time,strength"]


def test_a_time_range_of_under_three_periods_of_the_pitch_floor_is_resynthesised(run):
    short = (1.48, 1.57, 30, 300)
    commands = {"copy": ("resynthesise", *short, "Close copy", "no")}
    commands["stimuli"] = ("stimuli", *short, "phrase", 1, "amplitude", 0.2, 0.4, 2, Path("stimuli"))
    answers = run([EXAMPLE], commands)

    assert answers["copy"].objects == ["PitchTier austen_close-copy", "Sound austen_close-copy"]
    assert answers["stimuli"].objects == ["Table austen_stimuli"]


def test_the_analyses_that_have_left_tiers_are_added_in_the_registrys_order(tmp_path):
    sound, grid = emptied_results(tmp_path)
    options = _with_present_results(Source(sound, grid), Options())
    assert options.also == "boundaries,fujisaki,breaks,ipo,prominence,tones"


@pytest.mark.parametrize("make_input", [noise_without_textgrid, two_milliseconds])
def test_transcribing_invents_no_words_where_nobody_speaks(run, tmp_path, make_input, tiny_whisper, monkeypatch):
    for module in ("prepare.recognition.transcript", "speech.whisper.model", "speech.whisper.files"):
        monkeypatch.setattr(f"praat_prosody.{module}.model_folder", lambda name: Path(tiny_whisper))
    (answer,) = run(make_input(tmp_path), {"transcribe": ("transcribe", 0, 0, "detect", "", "yes")}).values()
    assert 'Whisper found no words in "trial"' in answer.error + answer.report
