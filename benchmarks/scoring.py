"""Running the program on a corpus without its answers, and scoring the files that it writes."""

import contextlib
import functools
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import NamedTuple

import numpy as np

import praat_prosody
from benchmarks import corpora, measures
from benchmarks.degrading import DEGRADATIONS, Degradation
from praat_prosody.analyses.evaluation import Comparison
from praat_prosody.annotations.tier_finder import Annotation
from praat_prosody.batch.evaluation import EVALUATIONS
from praat_prosody.learning.measures import Figures

GAPLESS = "gapless"
# Where a task is not an analysis of the same name, its command.
_COMMANDS = {
    "pitch": "analyse --only fujisaki --f0-ascii",
    "phrases": "analyse --only fujisaki",
    "align": "align",
    "transcribe": "align --transcribe",
}
# The tasks that `evaluate` does not know.
_MEASURES: dict[str, Callable[[Path, Path], Figures]] = {
    "pitch": measures.f0_errors,
    "phrases": measures.phrase_commands,
    "align": measures.aligned_words,
    "transcribe": measures.transcribed_words,
}
_BOOTSTRAP_SAMPLES = 300


class Run(NamedTuple):
    """One way to do a task on a corpus.

    `tiers` names, between commas, the tiers that the program may see; `GAPLESS` gives it only gapless words. `flags`
    that start with --rule choose one of `benchmarks.baselines`. `condition` degrades the sound: a function, or the name
    of one of the `DEGRADATIONS`.
    """

    task: str
    corpus: str
    tiers: str = ""
    flags: str = ""
    condition: str | Degradation | None = None

    def __str__(self) -> str:
        given = ", ".join(filter(None, (self.tiers or "audio only", str(self.condition or ""))))
        return f"{self.task} {self.corpus} {self.flags or 'default'} [{given}]"


@contextlib.contextmanager
def results_of(run: Run, corpus: Path) -> Iterator[Path]:
    """Do the run. Gives its results folder, which lasts until the block ends."""
    program = "benchmarks.baselines" if run.flags.startswith("--rule") else "praat_prosody"
    verb, *flags = f"{_COMMANDS.get(run.task, f'analyse --only {run.task}')} {run.flags}".split()
    with tempfile.TemporaryDirectory() as scratch:
        inputs, results = Path(scratch, "in"), Path(scratch, "out")
        inputs.mkdir()
        degrade = DEGRADATIONS[run.condition] if isinstance(run.condition, str) else run.condition
        corpora.copy_sounds(corpus, inputs, degrade)
        if run.task == "align":
            corpora.write_transcripts(corpus, inputs)
        elif run.tiers == GAPLESS:
            corpora.copy_gapless_words(corpus, inputs)
        else:
            corpora.copy_tiers(corpus, inputs, run.tiers.split(","))
        command = [sys.executable, "-m", program, verb, inputs, "-o", results, *flags]
        done = subprocess.run(command, capture_output=True, text=True, errors="replace", check=False)
        if done.returncode:
            sys.exit(f"{run} failed:\n{done.stderr}")
        yield results


def figures_of(task: str, corpus: Path, results: Path) -> Figures:
    """The figures of `praat-prosody evaluate` for the task, or those of `benchmarks.measures`."""
    if task in _MEASURES:
        return _MEASURES[task](corpus, results)
    figures = praat_prosody.evaluate(corpus, results, task=task).figures
    return figures | measures.edge_tones(corpus, results) if task == "tones" else figures


def scored(run: Run, corpus: Path) -> Figures:
    """Do the run, and give its figures."""
    with results_of(run, corpus) as results:
        return figures_of(run.task, corpus, results)


def bootstrap_interval(task: str, figure: str, corpus: Path, results: Path) -> Figures:
    """The ends of a 95% interval for one of `evaluate`'s figures, from samples of the recordings."""
    evaluation = EVALUATIONS[task]
    pairs = [(path, results / path.name) for path in sorted(corpus.glob("*.TextGrid"))]
    read = functools.cache(Comparison(pairs, evaluation.tolerance).annotation)

    class ReadOnce(Comparison):
        def annotation(self, path: Path) -> Annotation:
            return read(path)

    values = []
    for sample in np.random.default_rng(0).integers(len(pairs), size=(_BOOTSTRAP_SAMPLES, len(pairs))):
        comparison = ReadOnce([pairs[index] for index in sample], evaluation.tolerance)
        values.append(evaluation.compare.load()(comparison).figures[figure])
    low, high = np.percentile(np.array(values, float), [2.5, 97.5]).tolist()
    return {f"{figure}_low": low, f"{figure}_high": high}


def shown(figures: Figures) -> str:
    """The figures that have a value, rounded, on one line."""
    return ", ".join(f"{name} {round(value, 3):g}" for name, value in figures.items() if value is not None)
