import os
import re
import shutil
import subprocess
from xml.etree import ElementTree

import numpy as np
import pytest
import soundfile

from praat_prosody.cli.main import main
from praat_prosody.review.figure import unicode_label
from praat_prosody.review.picture import picture_text
from programs import require
from synthetic import EXAMPLE, EXAMPLE_GRID, RATE, even_syllables, save, voice

LABELS = ["<b>ʃə</b>", "漢字", "$x^2_%#$", "\\swt"]
AWKWARD = "sub/a&b #1 é"


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    folder = tmp_path_factory.mktemp("report")
    syllables = even_syllables(0.2, 1.8, 0.4)
    words = [(*syllable, label) for syllable, label in zip(syllables, LABELS, strict=True)]
    save(folder / "in" / f"{AWKWARD}.wav", voice(lambda t: 150 - 20 * t, 2, syllables), words=words)
    save(folder / "in" / "zero.wav", voice(lambda t: 150, 1, []) * 0)
    # Unescaped, this name would show as a tag. Windows allows no < in a name.
    (folder / "in" / "&lt;img src=x&gt;.wav").write_text("no audio")
    for source in (EXAMPLE, EXAMPLE_GRID):
        shutil.copy(source, folder / "in")
    assert main(["analyse", str(folder / "in"), "-o", str(folder), "--report", "--plot", "--jobs", "1"]) == 1
    return folder


def browse(page, script):
    """What `script` passes to done() in headless Chromium, once the page and its media have loaded."""
    probe = page.with_name("probe.html")
    runner = f"<script>done = x => document.title = 'result:' + x; onload = () => {{ {script} }}</script>"
    probe.write_text(page.read_text(encoding="utf-8") + runner, encoding="utf-8")
    flags = ["--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking"]
    flags += ["--disable-component-update", "--disable-sync", f"--user-data-dir={page.parent / 'profile'}"]
    flags += ["--no-sandbox"] if hasattr(os, "geteuid") and os.geteuid() == 0 else []
    run = subprocess.run(
        [require("chromium"), *flags, "--dump-dom", probe.as_uri()], capture_output=True, encoding="utf-8", timeout=120
    )
    return re.search("<title>result:(.*)</title>", run.stdout)[1]


def test_the_list_has_failed_and_doubtful_recordings_first_and_sorts(results):
    names = "[...document.querySelectorAll('tbody tr')].map(row => row.cells[0].textContent.slice(0, 4)).join()"
    script = f"const before = {names}; document.querySelectorAll('th button')[1].click(); done(before + '|' + {names})"
    assert browse(results / "report" / "index.html", script) == "&amp;lt;,zero,aust,sub/|zero,sub/,aust,&amp;lt;"


def test_a_recordings_page_shows_its_figure_and_loads_its_sounds(results):
    durations = "[...document.querySelectorAll('audio')].map(a => a.duration.toFixed(0))"
    script = f"done([document.images[0].naturalWidth > 500, {durations}])"
    assert browse(results / "report" / "files" / f"{AWKWARD}.html", script) == "true,2,2,2,2"


def test_the_report_needs_no_network(results):
    pages = [path.read_text(encoding="utf-8") for path in (results / "report").rglob("*.html")]
    assert len(pages) >= 4
    assert not any("//" in page for page in pages)


def test_f0_is_drawn_once(results):
    texts = [element.text for element in ElementTree.parse(results / "report" / "files" / "austen.svg").iter()]
    assert texts.count("F0 (Hz)") == 1
    assert {"boundary", "breaks", "IPO"} <= set(texts)


def test_labels_stay_text_in_the_figure(results):
    figure = ElementTree.parse(results / "report" / "files" / f"{AWKWARD}.svg")
    assert {*LABELS[:3], "ət"} <= {element.text for element in figure.iter()}


def test_labels_stay_text_in_praat_pictures():
    assert picture_text("L-L% a_b #1 ^H \\swt H\\% ") == "L-L\\%  a\\_ b \\# 1 \\^ H \\swt H\\% "
    assert unicode_label(picture_text("L% a_b #1 ^H $")) == "L% a_b #1 ^H $"


def test_plots_are_png_or_pdf(results, command, tmp_path):
    assert (results / "austen.png").read_bytes().startswith(b"\x89PNG")
    command("analyse", EXAMPLE, "-o", tmp_path, "--plot", "--plot-format", "pdf")
    assert (tmp_path / "austen.pdf").read_bytes().startswith(b"%PDF")


def test_a_long_recording_is_covered_whole_and_the_playhead_follows_the_sound(command, tmp_path):
    samples = np.append(np.zeros(62 * RATE), voice(lambda t: 150 - 20 * t, 2, even_syllables(0.2, 1.8)))
    save(tmp_path / "long.wav", samples, words=[(62.2, 63.8, "late")])
    command("analyse", tmp_path / "long.wav", "-o", tmp_path / "out", "--report", "--only", "fujisaki")
    files = tmp_path / "out" / "report" / "files"
    word = next(e for e in ElementTree.parse(files / "long.part2.svg").iter() if e.text == "late")
    heard, _ = soundfile.read(files / "long.part2.original.flac")
    assert np.flatnonzero(abs(heard) > 0.05)[0] / RATE == pytest.approx(30.2, abs=0.02)

    script = """const part = document.querySelectorAll('section')[1], player = part.querySelector('audio');
        player.currentTime = 31; player.dispatchEvent(new Event('seeking'));
        done(parseFloat(part.querySelector('.playhead').style.left) * !part.querySelector('.playhead').hidden)"""
    width = float(ElementTree.parse(files / "long.part2.svg").getroot().get("width").removesuffix("pt"))
    assert float(browse(files / "long.html", script)) == pytest.approx(100 * float(word.get("x")) / width, abs=0.05)
