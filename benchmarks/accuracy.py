"""Every method and baseline on the test corpora, by their own scorer.

python -m benchmarks.accuracy FOLDER [TASK ...]

FOLDER holds score.py and corpora/. The corpora's terms do not allow them to be distributed with this project.
"""

import functools
import importlib.util
import os
import shlex
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from benchmarks.baselines import RULES
from praat_prosody.speech.options import PITCH_METHODS

# The tiers that seed a fit, under each corpus's own names.
SEEDS = {
    "known-commands": "phones,tones",
    "dutch-todi": "words,tones",
    "english-derry": "ortho,syllable,phono",
    "english-emu": "Text,Phoneme,Tone",
    "german-gtobi": "Wort,Ton",
    "japanese-jsut": "phones,accent-phrases",
}
# dutch-todi is small, so these figures get a 95% bootstrap interval over its recordings.
WITH_INTERVAL = {"boundaries": "f1", "breaks": "major_f1", "prominence": "f1", "tones": "type_accuracy"}

CONDITIONS = ("no-gaps", "noise10", "telephone", "room")


class Run(NamedTuple):
    """One way to score a task. `give` names the tiers that the analysis may see; None gives the scorer's default.

    `flags` that start with --rule choose a baseline. `condition` is the scorer's name for a degraded copy of the
    corpus.
    """

    corpus: str
    give: str | None
    flags: str
    condition: str | None = None


def runs(task: str) -> Iterator[Run]:
    """Every corpus, method and baseline that is scored for this task."""
    baselines = [f"--rule {rule}" for rule in RULES.get(task, ())]
    if task == "pitch":
        for flags in (f"--pitch-method {method}" for method in PITCH_METHODS):
            yield from (Run("laryngograph", None, flags, condition) for condition in (None, *CONDITIONS[1:]))
    elif task == "prominence":
        yield from (Run("dutch-todi", None, flags) for flags in ("", "--prominence-cues acoustic"))
        yield Run("dutch-todi", "", "")
        yield from (Run("dutch-todi", None, "", condition) for condition in CONDITIONS)
    elif task == "tones":
        for corpus, flags in (("dutch-todi", "--tones-dialect todi"), ("english-bestiary", ""), ("english-tunes", "")):
            yield from (Run(corpus, give, flags) for give in (None, ""))
            yield from (Run(corpus, None, flags, condition) for condition in CONDITIONS)
        for flags in ("--pitch-method autocorrelation", "--pitch-method praat", r"--speaker-from _(\d+)_"):
            yield Run("english-tunes", None, flags)
    elif task == "fujisaki":
        for corpus in ("varied-commands", "russian-read", *SEEDS):
            yield from (Run(corpus, "", flags) for flags in ("", "--fujisaki-method derivative", *baselines))
            if corpus in SEEDS:
                paper = "linguistic" if corpus == "japanese-jsut" else "tobi"
                yield from (Run(corpus, SEEDS[corpus], flags) for flags in ("", f"--fujisaki-method {paper}"))
        yield Run("varied-commands", "", "--per-speaker --speaker-from prefix")
        yield Run("russian-read", "", "--per-speaker")
    elif task == "phrases":
        for corpus in ("dutch-todi", "mandarin-magicdata", "english-tunes"):
            yield from (Run(corpus, None, flags) for flags in ("", "--fujisaki-method derivative"))
            yield Run(corpus, "", "")
            yield from (Run(corpus, None, f"--rule {rule}") for rule in list(RULES["fujisaki"])[:1])
    elif task == "ipo":
        methods = [f"--ipo-method {method}" for method in ("network", "polynomial", "stylisation")]
        for corpus in ("varied-movements", "known-movements", "dutch-todi", "english-bestiary", "english-tunes"):
            yield from (Run(corpus, give, flags) for flags in methods for give in (None, ""))
            yield from (Run(corpus, None, f"{flags} --ipo-check none") for flags in methods)
            yield from (Run(corpus, None, flags) for flags in baselines[: 1 if "movements" in corpus else None])
    elif task == "breaks":
        methods = ["", "--breaks-method kang", "--breaks-method kang --break-index weighted", *baselines]
        for corpus in ("dutch-todi", "mandarin-magicdata"):
            yield from (Run(corpus, None, flags, condition) for flags in methods for condition in ("no-gaps", None))
    else:
        methods = [f"--boundaries-method {m}" for m in ("cues", "lowpass", "lowpass --lowpass-corner 7", "lowpass-abs")]
        for corpus in ("dutch-todi", "mandarin-magicdata"):
            yield from (Run(corpus, None, flags) for flags in (*methods, *baselines))
            yield Run(corpus, "words", "", "no-gaps")


def scored(scorer: Any, task: str, folder: Path, run: Run) -> dict[str, Any]:
    """The scorer's figures for one run."""
    program = "benchmarks.baselines" if run.flags.startswith("--rule") else "praat_prosody"
    os.environ["PRAAT_PROSODY"] = shlex.join([sys.executable, "-m", program])
    return scorer.score(task, folder / "corpora" / run.corpus, run.give, run.flags.split(), run.condition)


def with_interval(measure: Any, figure: str, pairs: list[Any]) -> dict[str, Any]:
    """The figures of `measure`, with a 95% bootstrap interval over the recordings for one of them."""
    random = np.random.default_rng(0)
    samples = [measure([pairs[i] for i in random.integers(len(pairs), size=len(pairs))])[figure] for _ in range(1000)]
    return measure(pairs) | {f"{figure}_95": np.percentile(samples, [2.5, 97.5])}


def load_script(path: Path) -> Any:
    """Import a script that is no part of this project."""
    specification = importlib.util.spec_from_file_location(path.stem, path)
    assert specification and specification.loader
    script = importlib.util.module_from_spec(specification)
    specification.loader.exec_module(script)
    return script


def load_scorer(folder: Path) -> Any:
    """Import score.py from `folder`, with its reading of tiers cached."""
    scorer = load_script(folder / "score.py")
    scorer.tier = functools.cache(scorer.tier)
    return scorer


def main(folder: Path, tasks: list[str]) -> None:
    scorer = load_scorer(folder)
    measures = dict(scorer.TASKS)
    for task in tasks or ("pitch", "fujisaki", "phrases", "boundaries", "breaks", "ipo", "prominence", "tones"):
        for run in runs(task):
            scorer.TASKS[task] = measures[task]
            if run.corpus == "dutch-todi" and task in WITH_INTERVAL:
                scorer.TASKS[task] = functools.partial(with_interval, measures[task], WITH_INTERVAL[task])
            tiers = run.condition or (scorer.DEFAULT_TIERS.get(task, "") if run.give is None else run.give)
            figures = scorer.show(scored(scorer, task, folder, run))
            print(task, run.corpus, run.flags or "default", f"[{tiers or 'audio only'}]", figures, flush=True)


if __name__ == "__main__":
    main(Path(sys.argv[1]), sys.argv[2:])
