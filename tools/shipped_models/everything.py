"""Rebuilding all shipped models in one run."""

import shlex
import subprocess
import sys
import time
from pathlib import Path

from praat_prosody.errors import ProsodyError

from ..data_sets import data_sets, find

_CHECKOUT = Path(__file__).resolve().parents[2]


def steps(folder: Path) -> list[list[str]]:
    """The arguments of `python -m` for each step, in the order in which the models depend on each other."""
    paths = {name: find(folder, name) for name, entry in data_sets().items() if entry.use == "training"}
    if missing := [name for name, path in paths.items() if path is None]:
        raise ProsodyError(f"No model was rebuilt, because these are missing: {', '.join(missing)}. See docs/data.md.")
    voices, french, japanese, slovenian = (str(paths[n]) for n in ("speechocean762", "rhapsodie", "jsut-label", "rog"))
    shipped = "tools.shipped_models"
    return [
        [shipped, "detector", voices],
        ["tools.phone_network", voices],
        [shipped, "phrasing", french, japanese, voices, "--rog", slovenian],
        [shipped, "ipo", voices],
        [shipped, "accents", french, voices],
        [shipped, "certainty", voices],
        ["tools.phone_network.confidence", voices],
    ]


def rebuild_all(folder: Path) -> None:
    """Run each step in a process of its own, since a process keeps the models that it has once read."""
    remaining = steps(folder.absolute())
    while remaining:
        print(f"== {shlex.join(remaining[0])}", flush=True)
        start = time.monotonic()
        if subprocess.run([sys.executable, "-m", *remaining[0]], cwd=_CHECKOUT, check=False).returncode:
            commands = "\n".join(f"python -m {shlex.join(step)}" for step in remaining)
            raise ProsodyError(f"This step failed. The earlier models are in the package. To go on, run:\n{commands}")
        print(f"That took {(time.monotonic() - start) / 60:.0f} minutes.", flush=True)
        remaining.pop(0)
