"""The close copy of russian-read beside Praat's Stylize, given the same F0 and at least as many points.

The error is measured on the frames in each recording's .f0_ascii file, or else on the tracked frames.
"""

from pathlib import Path

import numpy as np
import parselmouth
from parselmouth.praat import call

from benchmarks.corpora import arguments
from praat_prosody.arrays import FloatArray
from praat_prosody.formats.corpus import AUDIO_SUFFIXES, find_files
from praat_prosody.formats.pitch import pitch_of, read_pitch
from praat_prosody.formats.source import Source
from praat_prosody.options import Options
from praat_prosody.pipeline import run_analyses
from tools.data_sets import find


def stylized(tier: parselmouth.Data, points: int) -> tuple[FloatArray, FloatArray]:
    """The times and F0 of Praat's stylisation, at the coarsest resolution that keeps `points` points."""
    low, high, best = 0.0, 12.0, tier
    for _ in range(14):
        trial = tier.copy()
        call(trial, "Stylize", (low + high) / 2, "Semitones")
        if call(trial, "Get number of points") >= points:
            low, best = (low + high) / 2, trial
        else:
            high = (low + high) / 2
    pitch = pitch_of(best)
    return pitch.times, pitch.f0


def main(folder: Path) -> None:
    errors: dict[str, list[FloatArray]] = {"close copy": [], "Stylize": []}
    points, seconds = dict.fromkeys(errors, 0), 0.0
    for entry in find_files([folder], AUDIO_SUFFIXES, "recordings"):
        analysis = run_analyses(Source(entry.path), Options(only="ipo"))
        speech, copy = analysis.recording.speech, analysis.contour("close-copy")
        times, hertz = speech.times[speech.weights > 0], speech.f0[speech.weights > 0]
        tier = call("Create PitchTier", "f0", 0, speech.end)
        for point in zip(times.tolist(), hertz.tolist(), strict=True):
            call(tier, "Add point", *point)
        if (reference := entry.path.with_suffix(".f0_ascii")).exists():
            pitch = read_pitch(reference)
            times, hertz = pitch.times[pitch.f0 > 0], pitch.f0[pitch.f0 > 0]
        seconds += speech.end
        for name, (x, y) in {
            "close copy": (copy.times, copy.hertz),
            "Stylize": stylized(tier, len(copy.times)),
        }.items():
            errors[name].append(12 * np.log2(np.interp(times, x, y) / hertz))
            points[name] += len(x)
    for name, parts in errors.items():
        rmse = np.sqrt(np.mean(np.concatenate(parts) ** 2))
        print(f"{name}: RMSE {rmse:.2f} semitones at {points[name] / seconds:.2f} points per second")
    closer = sum(np.mean(a**2) < np.mean(b**2) for a, b in zip(*errors.values(), strict=True))
    print(f"The close copy is closer in {closer} of {len(errors['Stylize'])} recordings.")


if __name__ == "__main__":
    if corpus := find(arguments(__doc__).parse_args().folder, "russian-read"):
        main(corpus)
