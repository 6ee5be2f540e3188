"""The manual's examples run as they are written, its links lead somewhere, and it says what the code does."""

import doctest
import re
import shlex
import shutil
import subprocess

import pytest

import praat_prosody
from correcting import rows_in, save_dialogue
from praat_prosody.analyses.ipo.inventory import read_inventory
from praat_prosody.analyses.references import FIVE_PAPERS, FURTHER_WORKS
from praat_prosody.batch.columns import SHARED
from praat_prosody.formats.textgrid.files import write_textgrid
from programs import PRAATS, Praat, require
from synthetic import EXAMPLE, EXAMPLE_GRID, ROOT, grid_of
from tools.manual import reference
from tunes import experiment

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
WALKTHROUGHS = sorted((ROOT / "docs").glob("walkthrough-*.md"))


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", page.read_text(encoding="utf-8"), re.DOTALL)


def commands(page):
    lines = [line for block in blocks(page, "sh") for line in block.splitlines()]
    return [shlex.split(line, comments=True)[1:] for line in lines if re.match(r"(\S*/)?praat-prosody ", line)]


@pytest.fixture
def readers_folder(tmp_path, monkeypatch, labelled_corpus):
    """The files that the manual takes its reader to have."""
    shutil.copytree(ROOT / "examples", tmp_path / "examples", ignore=shutil.ignore_patterns("prosody-results"))
    shutil.copytree(tmp_path / "examples", tmp_path / "my-corpus")
    shutil.copytree(tmp_path / "examples", tmp_path / "accented")
    for name in ("labelled", "corpus"):
        shutil.copytree(labelled_corpus, tmp_path / name, ignore=shutil.ignore_patterns("*_[4-7].*"))
    write_textgrid(grid_of(2, anna=[(1, "H*")], ben=[(1, "H*")]), tmp_path / "talk.TextGrid")
    monkeypatch.chdir(tmp_path)
    return tmp_path


def test_the_python_examples_run_and_write_their_files(readers_folder):
    names = {}
    for page in PAGES:
        for block in blocks(page, "python"):
            exec(compile(block, page.name, "exec"), names)
    written = {path.name for path in readers_folder.iterdir()}
    assert {"austen-analysed.TextGrid", "austen.pdf", "close-copy.wav", "stronger.wav", "my-breaks.json"} <= written
    assert len(names["amplitudes"]) > 4


@pytest.mark.parametrize(
    "page", [page for page in PAGES if commands(page) and page not in WALKTHROUGHS], ids=lambda page: page.name
)
def test_the_command_lines_succeed(readers_folder, command, page, request):
    for arguments in commands(page):
        if {"--transcribe", "whisper"} & set(arguments):
            arguments += ["--whisper-model", request.getfixturevalue("tiny_whisper")]
        status, _, error = command(*arguments)
        assert status == 0, error


def test_the_example_in_the_help_of_commands_is_true():
    runner = doctest.DocTestRunner()
    for example in doctest.DocTestFinder().find(praat_prosody.Commands, globs={"Commands": praat_prosody.Commands}):
        runner.run(example)
    assert (runner.failures, runner.tries) == (0, 2)


def anchors(page):
    headings = re.findall(r"(?m)^#+ (.*)", re.sub(r"(?s)```.*?```", "", page.read_text(encoding="utf-8")))
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def test_every_link_and_picture_is_there_and_every_picture_is_used():
    broken, used = [], set()
    for page in (*PAGES, ROOT / "examples" / "README.md"):
        for target in re.findall(r'(?:\]\(|src=")([^)"]+)', page.read_text(encoding="utf-8")):
            name, _, anchor = target.partition("#")
            path = (page.parent / name).resolve() if name else page
            used.add(path)
            if "://" not in target and not (path.exists() and (not anchor or anchor in anchors(path))):
                broken.append((page.name, target))
    assert broken == []
    assert {*(ROOT / "docs" / "pictures").iterdir(), *PAGES[1:]} <= used


@pytest.mark.parametrize("name", reference.PARTS)
def test_the_generated_pages_are_up_to_date(name):
    written = (ROOT / "docs" / name).read_text(encoding="utf-8")
    assert written == reference.page_text(name), "run python -m tools.manual.reference"


def test_the_dictionary_has_the_columns_of_every_table_and_no_others(command, tmp_path):
    (tmp_path / "in").mkdir()
    save_dialogue(tmp_path / "in" / "talk.wav")
    everything = ("--all-speakers", "--also", "prominence,tones,measures", "--tables")
    assert command("analyse", tmp_path / "in", "-o", tmp_path, *everything)[0] == 0
    assert command("align", EXAMPLE, "-o", tmp_path, "--language", "en", "--text", "unless", "--tables")[0] == 0
    trials = experiment(tmp_path / "trials")
    tunes = ("--only", "measures,tunes", "--tunes", 2, "--speaker-from", "prefix", "--contours-by", "speaker")
    assert command("analyse", trials, "-o", trials / "out", *tunes, "--jobs", 1)[0] == 0
    for path in (trials / "out").glob("tune*.csv"):
        shutil.copy(path, tmp_path)
    shutil.copy(trials / "out" / "contours-by-speaker.csv", tmp_path / "contours-by.csv")
    stimuli = praat_prosody.analyse(EXAMPLE, EXAMPLE_GRID, only="fujisaki").stimuli(accent=0, amplitude=[0.2])

    written = {path.stem: path.read_text("utf-8-sig").splitlines()[0].split(",") for path in tmp_path.glob("*.csv")}
    written["stimuli"] = list(stimuli.table[0])
    guides = reference.all_guides()
    assert written.keys() == guides.keys()
    for name, columns in written.items():
        assert [column for column in columns if column in guides[name].columns or column not in SHARED.columns] == [
            *guides[name].columns
        ]


def test_the_table_of_movements_is_that_of_the_inventory():
    text = (ROOT / "docs" / "terms.md").read_text(encoding="utf-8")
    for standard in read_inventory("german").standards:
        cells = [
            cell.strip() for cell in re.findall(rf"(?m)^\| `{standard.label}` \|(?:[^|]*\|){{5}}$", text)[0].split("|")
        ]
        delay = f" {'+' if standard.delay > 0 else '-'} {abs(standard.delay) * 1000:.0f}" * bool(standard.delay)
        duration = f"{standard.duration * 1000:.0f}" if standard.duration else "any"
        assert cells[3:6] == [standard.anchor + delay, duration, f"{standard.size:+g}" if standard.size else ""]


def test_the_citation_file_and_the_help_page_have_this_release_and_its_references():
    citation = (ROOT / "CITATION.cff").read_text(encoding="utf-8")
    help_page = (ROOT / "plugin_prosody" / "manual" / "Prosody.man").read_text(encoding="utf-8")
    assert f"\nversion: {praat_prosody.__version__}\n" in citation
    assert [paper.title for paper in FIVE_PAPERS if f"title: {paper.title}\n" not in citation] == []
    assert [work.title for work in (*FIVE_PAPERS, *FURTHER_WORKS) if work.title not in help_page] == []


def follow(page, command, tmp_path, monkeypatch):
    """Make the practice files in the newest Praat, and run the page's command and then its R code."""
    require("Rscript")
    praat = Praat.bare(tmp_path, PRAATS[-1])
    assert praat.run(ROOT / "examples" / "make_practice_files.praat", tmp_path / "prosody-practice").returncode == 0
    monkeypatch.chdir(tmp_path / "prosody-practice")
    ((arguments,), (code,)) = commands(ROOT / "docs" / page), blocks(ROOT / "docs" / page, "r")
    assert command(*arguments, "--jobs", 1)[0] == 0
    (tmp_path / "code.R").write_text(code.replace("~/", f"{tmp_path.as_posix()}/"))
    subprocess.run(["Rscript", tmp_path / "code.R"], check=True)
    return tmp_path / "prosody-practice"


def test_the_experiment_ends_in_a_table_of_all_trials_whose_questions_end_higher(command, tmp_path, monkeypatch):
    folder = follow("walkthrough-experiment.md", command, tmp_path, monkeypatch)
    targets = rows_in(folder / "targets.csv")
    final = {
        sentence_type: [float(row["f0_final_st"]) for row in targets if row["condition"] == sentence_type]
        for sentence_type in ("question", "statement")
    }
    assert len(targets) == 24
    assert min(final["question"]) > max(final["statement"])
    assert 5 < (sum(final["question"]) - sum(final["statement"])) / 12 < 6
    assert (
        len(
            {
                (row["speaker"], row["base_frequency_hz"])
                for row in rows_in(folder / "experiment" / "prosody-results" / "recordings.csv")
            }
        )
        == 4
    )


def test_the_dialogue_ends_in_a_table_of_both_speakers_phrase_ends(command, tmp_path, monkeypatch):
    ends = rows_in(follow("walkthrough-dialogue.md", command, tmp_path, monkeypatch) / "phrase-ends.csv")
    tones = {(row["speaker"], row["word"]): row["label"] for row in ends}
    assert tones["A", "left"].endswith("H%") and tones["B", "hurry"].endswith("L%")
    assert "NA" not in tones.values()


def test_every_option_that_a_page_or_a_message_names_exists():
    parsers = [module.parser() for module in (reference.analyse, reference.align, reference.train, reference.evaluate)]
    known = {flag for parser in parsers for action in parser._actions for flag in action.option_strings}
    of_other_programs = {"--version", "--run", "--force-reinstall", "--only-binary", "--editable", "--fail-on-warning"}
    of_other_programs |= {"--undefined", "--output", "--word", "--disable-pip-version-check", "--no-input", "--no-user"}
    for_developers = ("testing.md", "models.md", "figures.md")
    # The bridge has flags of its own, which only the menus give.
    sources = [path for path in (ROOT / "python_bridge").rglob("*.py") if path.parent.name != "bridge"]
    unknown = {
        (path.name, flag)
        for path in (*sources, *(page for page in PAGES if page.name not in for_developers))
        for flag in re.findall(r"(?<![\w-])--[a-z][a-z0-9-]*[a-z0-9]", path.read_text(encoding="utf-8"))
        if flag not in known | of_other_programs
    }
    assert unknown == set()
