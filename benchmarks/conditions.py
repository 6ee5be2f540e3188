"""The defaults on degraded copies of the test corpora, and how often a doubt is raised there.

python -m benchmarks.conditions FOLDER [CONDITION ...]

FOLDER is as for `benchmarks.accuracy`. None of these noises, rooms or talkers was used in training. The music is
Debian's asterisk-moh-opsound-wav.
"""

import functools
import io
import json
import statistics
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
import soundfile
import soxr

from benchmarks.accuracy import Run, load_scorer, scored

MUSIC = Path("/usr/share/asterisk/moh")
# The task, its corpus, the figure, and the analysis that a doubt must name.
MEASURES = (
    ("boundaries", "mandarin-magicdata", "f1", "boundaries"),
    ("breaks", "mandarin-magicdata", "major_f1", "breaks"),
    ("fujisaki", "known-commands", "accent_f1", "fujisaki"),
    ("ipo", "known-movements", "movement_f1", "ipo"),
    ("pitch", "laryngograph", "frame_errors", "fujisaki"),
)


def further_conditions(scorer: Any, folder: Path) -> dict[str, Callable[..., np.ndarray]]:
    """More ways to degrade a sound than the scorer has, by name. Each takes samples and a random generator."""
    made = scorer.conditions

    @functools.cache
    def sound(path: Path) -> np.ndarray:
        return soxr.resample(*soundfile.read(path), made.RATE)

    def behind(
        paths: list[Path], count: int, below_db: float, x: np.ndarray, random: np.random.Generator
    ) -> np.ndarray:
        sounds = [sound(paths[i]) for i in random.choice(len(paths), count, replace=False)]
        parts = [np.resize(np.roll(one, -random.integers(len(one) // 2)), len(x)) / one.std() for one in sounds]
        return made.mixed(x, np.sum(parts, axis=0), below_db)

    def mp3(x: np.ndarray, random: np.random.Generator) -> np.ndarray:
        soundfile.write(file := io.BytesIO(), 0.7 * x / abs(x).max(), made.RATE, format="MP3", compression_level=0.95)
        return np.resize(soundfile.read(io.BytesIO(file.getvalue()))[0], len(x))

    talkers = sorted((folder / "corpora" / "dutch-todi").glob("*.flac"))
    return {
        "noise5": functools.partial(made.noisy, below_db=5),
        "noise0": functools.partial(made.noisy, below_db=0),
        "small-room": functools.partial(made.reverberant, t60=0.3, direct_over_room_db=6),
        "large-room": functools.partial(made.reverberant, t60=0.8, direct_over_room_db=0),
        "hall": functools.partial(made.reverberant, t60=1.3, direct_over_room_db=-4),
        "babble15": functools.partial(behind, talkers, 6, 15),
        "babble5": functools.partial(behind, talkers, 6, 5),
        "music15": functools.partial(behind, sorted(MUSIC.glob("*.wav")), 1, 15),
        "mp3": mp3,
    }


def with_doubts(measure: Any, analysis: str, pairs: list[tuple[Path, Path]]) -> dict[str, Any]:
    """The figures of `measure`, the share of recordings where `analysis` is doubted, and the median SNR and C50."""
    record = pairs[0][1].parent / "praat-prosody-run.json"
    if not record.exists():  # a baseline
        return measure(pairs)
    recordings = json.loads(record.read_text(encoding="utf-8"))["recordings"].values()
    found = {"doubted": np.mean([any(f'"{analysis}"' in doubt for doubt in one["doubts"]) for one in recordings])}
    for name in ("snr_db", "clarity_db"):
        found[name] = statistics.median(one["measures"][name] or 0 for one in recordings)
    return measure(pairs) | found


def main(folder: Path, names: list[str]) -> None:
    scorer = load_scorer(folder)
    scorer.conditions.SOUNDS |= further_conditions(scorer, folder)
    for task, _, _, analysis in MEASURES:
        scorer.TASKS[task] = functools.partial(with_doubts, scorer.TASKS[task], analysis)
    tasks = ", ".join(task for task, *_ in MEASURES)
    print(f"condition: boundaries by pauses alone; figure (share doubted) for {tasks}; measured SNR and C50")
    for name in names or ("clean", *scorer.conditions.SOUNDS):
        results = [scored(scorer, task, folder, Run(corpus, None, "", name)) for task, corpus, _, _ in MEASURES]
        cells = [
            f"{one[measure[2]]:.3f} ({one['doubted']:.0%})" for one, measure in zip(results, MEASURES, strict=True)
        ]
        paused = scored(scorer, "boundaries", folder, Run(MEASURES[0][1], None, "--rule pauses", name))["f1"]
        print(f"{name}:", f"{paused:.3f}", *cells, results[0]["snr_db"], results[0]["clarity_db"], sep="  ", flush=True)


if __name__ == "__main__":
    main(Path(sys.argv[1]), sys.argv[2:])
