"""The package's shape: imports run one way, and an analysis lives in its own folder."""

import ast
import csv
import graphlib
import os
import shutil
import subprocess
import sys
from collections import Counter

import pytest

from praat_prosody import analyse
from praat_prosody.analyses.registry import FOLDERS
from praat_prosody.speech import junctures
from synthetic import EXAMPLE, EXAMPLE_GRID, ROOT

PACKAGE = ROOT / "python_bridge" / "praat_prosody"
FROM_THE_TOP = [
    {"__init__", "__main__", "training"},
    {"api", "results", "keywords"},
    {"bridge"},
    {"cli"},
    {"batch"},
    {"review"},
    {"pipeline", "options"},
    {"analyses"},
    {"corrections"},
    {"prepare"},
    {"learning"},
    {"speech"},
    {"annotations"},
    {"formats"},
    {"option_fields", "arrays", "dependencies", "errors", "progress", "version"},
]
PEAK_ANALYSIS = """
from dataclasses import dataclass

from ...formats.tables import Table
from ...formats.tiers import Tier
from ...option_fields import option
from ..contract import Analysis, Outcome


@dataclass(frozen=True, kw_only=True)
class PeakOptions:
    'Peaks'

    peak_label: str = option("top", "the label")


def run(work):
    largest = max(work.needed["fujisaki"].found.accents, key=lambda accent: accent.amplitude)
    tier = Tier.of_points("peak", [(largest.offset, work.options.peak_label)])
    return Outcome("largest", (tier,), tables={"peaks": Table(("amplitude",), [(largest.amplitude,)])})


ANALYSIS = Analysis(
    name="peak", options=PeakOptions, run=run, tiers=(Tier.of_points("peak", ()),),
    needs=("fujisaki",), by_default=False
)
"""


def imported_modules(path):
    """The package's modules that a file imports, each as the parts of its name."""
    folder = path.relative_to(PACKAGE).parts[:-1]
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.ImportFrom) and node.level:
            yield (*folder[: len(folder) - node.level + 1], *(node.module or node.names[0].name).split("."))


def test_imports_run_one_way():
    depth = {part: place for place, parts in enumerate(FROM_THE_TOP) for part in parts}
    upward = [
        (path.name, module)
        for path in PACKAGE.rglob("*.py")
        for module in imported_modules(path)
        if depth[module[0]] < depth[path.relative_to(PACKAGE).parts[0].removesuffix(".py")]
    ]
    assert upward == []


def test_no_modules_import_each_other_in_a_circle():
    graph = {
        path.relative_to(PACKAGE).with_suffix("").parts: set(imported_modules(path)) for path in PACKAGE.rglob("*.py")
    }
    assert len(list(graphlib.TopologicalSorter(graph).static_order())) >= len(graph)


def test_an_analysis_imports_only_the_result_module_of_another():
    imports = {
        module[1:]
        for folder in FOLDERS
        for path in (PACKAGE / "analyses" / folder).rglob("*.py")
        for module in imported_modules(path)
        if module[0] == "analyses" and module[1] in set(FOLDERS) - {folder}
    }
    assert {module[1:] for module in imports} == {("result",)}


def test_no_two_classes_have_one_name():
    modules = [ast.parse(path.read_text(encoding="utf-8")) for path in PACKAGE.rglob("*.py")]
    names = Counter(node.name for module in modules for node in module.body if isinstance(node, ast.ClassDef))
    assert [name for name, count in names.items() if count > 1] == []


def test_only_the_public_api_and_the_bridge_import_an_analysis_from_outside():
    outside = [path for path in PACKAGE.rglob("*.py") if path.relative_to(PACKAGE).parts[0] != "analyses"]
    importers = {
        path.name
        for path in outside
        for module in imported_modules(path)
        if module[0] == "analyses" and len(module) > 2
    }
    assert importers == {"api.py", "results.py", "answers.py"}


def test_a_new_analysis_takes_a_folder_and_a_registry_line_and_can_use_anothers_result(tmp_path, example_result):
    analyses = shutil.copytree(PACKAGE, tmp_path / "praat_prosody") / "analyses"
    (analyses / "peak").mkdir()
    (analyses / "peak" / "analysis.py").write_text(PEAK_ANALYSIS)
    registry = (analyses / "registry.py").read_text(encoding="utf-8")
    (analyses / "registry.py").write_text(
        registry.replace('    "ipo",\n', '    "ipo",\n    "peak",\n'), encoding="utf-8"
    )

    def run(*options):
        command = [sys.executable, "-m", "praat_prosody", "analyse", EXAMPLE, "-o", tmp_path / "out", *options]
        subprocess.run(command, env=os.environ | {"PYTHONPATH": str(tmp_path)}, cwd=tmp_path, check=True)
        return (tmp_path / "out" / "austen.TextGrid").read_text(encoding="utf-8")

    assert '"peak"' not in run()
    shutil.rmtree(tmp_path / "out")
    textgrid = run("--only", "peak", "--peak-label", "summit", "--tables", "--report")
    assert '"summit"' in textgrid
    assert "fujisaki" not in textgrid
    (row,) = csv.DictReader((tmp_path / "out" / "peaks.csv").read_text("utf-8-sig").splitlines())
    assert float(row["amplitude"]) == pytest.approx(max(a.amplitude for a in example_result.commands.accents), abs=1e-5)


@pytest.mark.parametrize(
    ("module", "step", "textgrid"), [(junctures, "rhythm_cues", None), (junctures, "word_cues", EXAMPLE_GRID)]
)
def test_what_two_analyses_share_is_computed_once(monkeypatch, module, step, textgrid):
    calls, original = [], getattr(module, step)
    monkeypatch.setattr(module, step, lambda *arguments: calls.append(step) or original(*arguments))
    analyse(EXAMPLE, textgrid)
    assert calls == [step]


def test_the_rebuild_command_runs_from_a_checkout(tmp_path):
    command = [sys.executable, "-m", "praat_prosody.training.shipped", "-o", tmp_path, "phrasing", "no.tar", "no.tar"]
    assert "no.tar cannot be read" in subprocess.run(command, cwd=ROOT, capture_output=True, text=True).stderr
