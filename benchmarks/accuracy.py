"""Every method on the test corpora, by their own scorer.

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
from typing import Any

import numpy as np

# The tiers that seed a fit, under each corpus's own names.
SEEDS = {
    "known-commands": "phones,tones",
    "dutch-todi": "words,tones",
    "english-derry": "ortho,syllable,phono",
    "english-emu": "Text,Phoneme,Tone",
    "german-gtobi": "Wort,Ton",
    "japanese-jsut": "phones,accent-phrases",
}
# dutch-todi has few boundaries, so these figures get a 95% bootstrap interval over its recordings.
WITH_INTERVAL = {"boundaries": "f1", "breaks": "major_f1"}


def runs(task: str) -> Iterator[tuple[str, str | None, str]]:
    """(corpus, the tiers that the analysis may see, method)."""
    if task == "fujisaki":
        for corpus in ("russian-read", *SEEDS):
            yield from ((corpus, "", method) for method in ("search", "derivative"))
            if corpus in SEEDS:
                paper = "linguistic" if corpus == "japanese-jsut" else "tobi"
                yield from ((corpus, SEEDS[corpus], method) for method in ("search", paper))
    elif task == "ipo":
        for corpus in ("known-movements", "dutch-todi", "english-bestiary"):
            yield from ((corpus, give, m) for m in ("network", "polynomial", "stylisation") for give in (None, ""))
    else:
        for corpus in ("mandarin-magicdata", "dutch-todi"):
            methods = ("trees", "kang") if task == "breaks" else ("cues", "lowpass", "lowpass-abs")
            yield from ((corpus, None, method) for method in methods)
            yield (corpus, "words", methods[0])


def with_interval(measure: Any, figure: str, pairs: list[Any]) -> dict[str, Any]:
    random = np.random.default_rng(0)
    samples = [measure([pairs[i] for i in random.integers(len(pairs), size=len(pairs))])[figure] for _ in range(1000)]
    return measure(pairs) | {f"{figure}_95": np.percentile(samples, [2.5, 97.5])}


def load_scorer(folder: Path) -> Any:
    specification = importlib.util.spec_from_file_location("score", folder / "score.py")
    assert specification and specification.loader
    scorer: Any = importlib.util.module_from_spec(specification)
    specification.loader.exec_module(scorer)
    scorer.tier = functools.cache(scorer.tier)
    os.environ["PRAAT_PROSODY"] = shlex.join([sys.executable, "-m", "praat_prosody"])
    return scorer


def main(folder: Path, tasks: list[str]) -> None:
    scorer = load_scorer(folder)
    measures = dict(scorer.TASKS)
    for task in tasks or ("fujisaki", "boundaries", "breaks", "ipo"):
        for corpus, give, method in runs(task):
            scorer.TASKS[task] = measures[task]
            if corpus == "dutch-todi" and task in WITH_INTERVAL:
                scorer.TASKS[task] = functools.partial(with_interval, measures[task], WITH_INTERVAL[task])
            figures = scorer.score(task, folder / "corpora" / corpus, give, [f"--{task}-method", method])
            tiers = scorer.DEFAULT_TIERS.get(task, "") if give is None else give
            print(task, corpus, method, f"[{tiers or 'audio only'}]", scorer.show(figures), flush=True)


if __name__ == "__main__":
    main(Path(sys.argv[1]), sys.argv[2:])
