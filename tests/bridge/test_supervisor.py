"""The process between Praat and the analysis. These tests need no Praat, and so run under Wine too."""

import os
import re
import subprocess
import sys
from itertools import pairwise

import psutil

from praat_prosody import analyse, analyse_corpus, progress
from praat_prosody.bridge.progress_window import describe_time
from programs import home_variables, is_alive, wait_for
from synthetic import EXAMPLE, ROOT


def start(folder, sound):
    prefix = folder / "exchange" / "praat-prosody-Mon-1"
    prefix.parent.mkdir()
    lines = [f"folder={folder}", "name=talk", f"sound={sound}", "textgrid=", "want=textgrid"]
    prefix.with_name(f"{prefix.name}-request.txt").write_text("\n".join(lines), encoding="utf-8")
    command = [sys.executable, "-I", "-X", "utf8", "-m", "praat_prosody.bridge.supervisor", prefix]
    environment = {name: value for name, value in os.environ.items() if name != "DISPLAY"} | home_variables(folder)
    return subprocess.Popen(command, env=environment), prefix


def names_in(folder):
    return sorted(path.name.rpartition("-")[2] for path in folder.iterdir())


def test_a_request_gets_its_reply_and_leaves_no_work_folder(tmp_path):
    process, prefix = start(tmp_path, EXAMPLE)
    assert process.wait() == 0
    assert names_in(prefix.parent) == ["out1", "reply.txt", "request.txt"]
    assert "\nname1=talk_prosody" in prefix.with_name(f"{prefix.name}-reply.txt").read_text("utf-16")


def test_an_analysis_that_is_killed_is_explained(tmp_path, hour_of_speech):
    process, prefix = start(tmp_path, hour_of_speech)
    wait_for(lambda: list(prefix.parent.glob("*-work/progress")), "the analysis to start")
    started = psutil.Process(process.pid).children(recursive=True)
    started[-1].kill()
    process.wait()
    reply = prefix.with_name(f"{prefix.name}-reply.txt").read_text("utf-16")
    assert ("stopped without an answer (exit status" if os.name == "nt" else "for lack of memory") in reply
    assert wait_for(lambda: not any(map(is_alive, started)), "all processes to end")
    assert names_in(prefix.parent) == ["reply.txt", "request.txt"]


def test_the_command_line_that_asks_python_why_it_fails_works_in_this_systems_shell(tmp_path):
    """The plugin's own expression is evaluated by the Praat inside Parselmouth."""
    from parselmouth.praat import run

    folder = tmp_path / "R&D (new) é"
    folder.mkdir()
    script = (ROOT / "plugin_prosody" / "procedures" / "run_python.praat").read_text()
    test = re.search(r"\.test\$ = .*", script)[0]
    call = re.search(r"runSystem_nocheck: .*" if os.name == "nt" else r'nocheck runSubprocess: "/bin/sh".*', script)[0]
    lines = ['.python$ = "{}"\n.file$ = "{}"'.format(sys.executable, folder / "said.txt"), test, call]
    run("\n".join(["@ask", "procedure ask", *lines, "endproc"]))
    assert "Python is well" in (folder / "said.txt").read_text()


def reports_during(work, file, monkeypatch):
    reports, reach = [], progress.reach

    def noting(*arguments, **keywords):
        reach(*arguments, **keywords)
        reports.append(progress.read_report(file))

    monkeypatch.setattr(progress, "reach", noting)
    monkeypatch.setattr(progress, "_PAUSE_BETWEEN_REPORTS", -1)
    with progress.report_to(file):
        work()
    return reports


def test_progress_goes_through_every_step_of_a_recording_and_never_back(tmp_path, monkeypatch):
    text = "unless to be rather cold hearted and rather selfish is to be ill disposed"
    reports = reports_during(lambda: analyse(EXAMPLE, text=text, language="en"), tmp_path / "p", monkeypatch)
    done = [report.done for report in reports]
    assert done == sorted(done) and (done[0], done[-1]) == (0, 1)
    assert max(later - earlier for earlier, later in pairwise(done)) < 0.2
    assert list(dict.fromkeys(report.doing for report in reports if report.doing)) == [
        *("Reading the sound", "Listening for phones", "Aligning the text", "Finding the speech", "Tracking the pitch"),
        *(f"Analysing: {name}" for name in ("boundaries", "fujisaki", "breaks", "ipo")),
    ]


def test_progress_counts_the_recordings_of_a_folder(corpus, tmp_path, monkeypatch):
    reports = reports_during(lambda: analyse_corpus(corpus, tmp_path / "out", jobs=1), tmp_path / "p", monkeypatch)
    halfway = [report.done for report in reports if report.subject == "1 of 2 recordings are done"]
    assert 0.45 < halfway[0] < 0.55 and halfway[-1] > 0.95


def test_the_time_to_go_is_told_once_it_can_be_known():
    assert describe_time(0.02, 3) == "2% after 3 s"
    assert describe_time(0.25, 60) == "25% after 60 s; about 3 min to go"
