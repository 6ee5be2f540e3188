"""Speed and memory on Debian's festvox-ru, each beside its yardstick in the same run. Linux only.

python -m benchmarks.speed [--minutes 60]
"""

import argparse
import compileall
import itertools
import os
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Sequence
from pathlib import Path

import numpy as np
import parselmouth
import soundfile
import soxr

import praat_prosody
from praat_prosody.analyses.fujisaki.fit import extract_commands
from praat_prosody.formats.source import Source
from praat_prosody.formats.textgrid.files import write_textgrid
from praat_prosody.formats.tiers import Grid, Tier
from praat_prosody.options import Options
from praat_prosody.pipeline import one_thread, run_analyses
from tools.shipped_models.voices import TrainingRecording, festvox_recordings


def write_joined(recordings: Sequence[TrainingRecording], seconds: float, path: Path, rate: int, channels: int) -> Path:
    """Recordings end to end, cut to `seconds`, with their words and phones in a TextGrid."""
    words, phones, start = [], [], 0.0
    with soundfile.SoundFile(path, "w", rate, channels, "PCM_16") as file:
        for recording in itertools.cycle(recordings):
            samples = soxr.resample(*soundfile.read(recording.path), rate)[: round((seconds - start) * rate)]
            file.write(np.outer(samples, [0.9, 0.7][:channels]))
            words += [(start + word.start, start + word.end, word.label) for word in recording.words]
            phones += [(start + phone.start, start + phone.end, phone.label) for phone in recording.phones]
            start += len(samples) / rate
            if start >= seconds - 1e-3:
                break
    tiers = (Tier.of_intervals(name, marks).fitted(0, start) for name, marks in (("words", words), ("phones", phones)))
    write_textgrid(Grid(0, start, tuple(tiers)), path.with_suffix(".TextGrid"))
    return path


def cpu_time(work: Callable[[], object]) -> float:
    """The CPU seconds that a call of `work` takes."""
    start = time.process_time()
    work()
    return time.process_time() - start


def run_process(*arguments: object) -> tuple[float, float, float]:
    """Run Python with these arguments, and give its wall seconds, CPU seconds and peak megabytes."""
    start = time.perf_counter()
    process = subprocess.Popen([sys.executable, *map(str, arguments)], stdout=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    if status:
        sys.exit(f"{arguments} failed.")
    return time.perf_counter() - start, usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024


def measure_sentences(recordings: Sequence[TrainingRecording], folder: Path) -> None:
    """Print the CPU time of a default analysis beside Praat's To Pitch (ac), and that of the Fujisaki fit."""
    seconds = pitch = analysis = fitting = 0.0
    for recording in recordings:
        sound = parselmouth.Sound(str(recording.path))
        path = write_joined([recording], sound.duration, folder / "sentence.wav", 16_000, 1)
        source = Source(path, path.with_suffix(".TextGrid"))
        speech = run_analyses(source, Options()).recording.speech
        seconds += sound.duration
        pitch += cpu_time(sound.to_pitch_ac)
        analysis += cpu_time(lambda source=source: run_analyses(source, Options()))
        with one_thread():
            fitting += cpu_time(lambda speech=speech: extract_commands(speech))
    print(f"Default analysis over To Pitch (ac): {analysis / pitch:.1f} x", end=" ")
    print(f"({analysis / seconds:.4f} and {pitch / seconds:.4f} CPU s per s, on {seconds:.0f} s)")
    print(f"Fujisaki fitting: {fitting / seconds:.4f} CPU s per s")


def measure_start_up(recordings: Sequence[TrainingRecording], folder: Path) -> None:
    """Print the wall time of a whole process for 3 s of speech, beside that of importing Parselmouth."""
    path = write_joined(recordings, 3, folder / "short.wav", 16_000, 1)
    # Installing compiles the package, and so does the first menu command; an editable install may not have done so.
    compileall.compile_dir(Path(praat_prosody.__file__).parent, quiet=1)
    commands = (("-m", "praat_prosody", "analyse", path, "-o", folder / "out"), ("-c", "import parselmouth"))
    runs = [[run_process(*command)[0] for command in commands] for _ in range(11)]
    whole, bare = map(statistics.median, zip(*runs, strict=True))
    print(f"Whole process for 3 s over import parselmouth: {whole / bare:.1f} x ({whole:.2f} and {bare:.2f} s)")


def measure_length(recordings: Sequence[TrainingRecording], folder: Path, minutes: float) -> None:
    """Print the CPU time and peak memory for a recording of `minutes`, and for one a tenth as long."""
    costs = []
    for length in (minutes / 10, minutes):
        path = write_joined(recordings, 60 * length, folder / "long.wav", 44_100, 2)
        _, cpu, megabytes = run_process("-m", "praat_prosody", "analyse", path, "-o", folder / "out")
        costs.append(cpu / length / 60)
        print(f"{length:g} min at 44.1 kHz stereo: {costs[-1]:.4f} CPU s per s, peak memory {megabytes:.0f} MB")
    print(f"CPU time per second, {minutes:g} min over {minutes / 10:g} min: {costs[1] / costs[0]:.2f} x")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--minutes", type=float, default=60, help="the long recording's length; 0 leaves it out")
    minutes, recordings = parser.parse_args().minutes, festvox_recordings()
    with tempfile.TemporaryDirectory() as folder:
        measure_sentences(recordings[:40], Path(folder))
        measure_start_up(recordings, Path(folder))
        if minutes:
            measure_length(recordings, Path(folder), minutes)


if __name__ == "__main__":
    main()
