"""Major breaks by the method whisper, and how much of Whisper's evidence is syntax.

All words are gapless. Every third recording was set aside while the weights were chosen.
"""

from pathlib import Path

import numpy as np
import parselmouth
import soundfile
from joblib import Parallel, delayed
from sklearn.metrics import average_precision_score, f1_score

from benchmarks.corpora import arguments, gapless, labels, recordings, word_grid
from praat_prosody import analyse
from praat_prosody.arrays import FloatArray
from praat_prosody.formats.audio.signal import SAMPLE_RATE, Signal
from praat_prosody.formats.pitch import Contour
from praat_prosody.formats.textgrid.files import to_parselmouth
from praat_prosody.formats.tiers import Mark
from praat_prosody.speech.measuring import analyse_speech
from praat_prosody.speech.options import WhisperOptions
from praat_prosody.speech.psola import with_contour
from tools.data_sets import present

CORPORA = ("dutch-todi", "english-emu", "mandarin-magicdata")
Columns = dict[str, FloatArray]


def reference(path: Path) -> tuple[list[Mark], list[bool]]:
    """The words, and whether a major break follows each. In english-emu that is the end of an intermediate phrase."""
    if path.parent.name != "english-emu":
        return labels(path, "words"), [label.text >= "2" for label in labels(path, "breaks")]
    words = [word for word in labels(path, "Text") if word.text != "*"]
    return words, [any(abs(word.end - end) < 0.01 for _, end, _ in labels(path, "Intermediate")) for word in words]


def flattened(samples: FloatArray, words: list[Mark]) -> tuple[FloatArray, list[Mark]]:
    """The sound on one pitch and without its inner pauses, and the words at their new times."""
    speech = analyse_speech(Signal(samples / np.abs(samples).max()))
    level = np.full(2, np.median(speech.f0[speech.voiced]))
    sound, contour = parselmouth.Sound(samples, SAMPLE_RATE), Contour(speech.times[[0, -1]], level)
    monotone = with_contour(sound, contour, speech.pitch_floor, speech.pitch_ceiling).values[0]
    times, is_kept = np.arange(len(monotone)) / SAMPLE_RATE, np.ones(len(monotone), bool)
    for pause in speech.silences:
        if words[0].end <= pause.end and pause.start <= words[-1].start:
            is_kept &= (times < pause.start) | (times >= pause.end)
    moved = np.interp([word[:2] for word in words], times, np.cumsum(is_kept) / SAMPLE_RATE)
    return monotone[is_kept], [Mark(start, end, word.text) for (start, end), word in zip(moved, words, strict=True)]


def measured(samples: FloatArray, words: list[Mark], model: str) -> Columns:
    """Some columns of the table of breaks, for all words but the last."""
    sound = parselmouth.Sound(samples, SAMPLE_RATE)
    grid = to_parselmouth(word_grid(sound.xmax, gapless(words)))
    rows = analyse(sound, grid, only="breaks", breaks_method="whisper", whisper_model=model).tables["breaks"]
    by_end = {round(row["end"], 4): row for row in rows}
    names = ("p2", "p3", "p_major_own", "whisper_log_odds", "text_log_odds", "heard_pause_time")
    return {name: np.array([by_end.get(round(w.end, 4), {}).get(name) for w in words[:-1]], float) for name in names}


def recording_columns(path: Path, model: str) -> Columns:
    """The columns of one recording, with the `truth` and with Whisper's evidence in the `flat` sound."""
    samples, (words, is_major) = soundfile.read(path)[0], reference(path)
    flat = measured(*flattened(samples, words), model)["whisper_log_odds"]
    return measured(samples, words, model) | {"flat": flat, "truth": np.array(is_major[:-1], float)}


def corpus_columns(corpus: Path, model: str) -> Columns:
    """The columns of all recordings together, and whether each row was `set_aside`."""
    parts = Parallel(-1)(delayed(recording_columns)(path, model) for path in recordings(corpus))
    parts = [part | {"set_aside": np.full(len(part["truth"]), n % 3 == 2)} for n, part in enumerate(parts)]
    return {name: np.concatenate([part[name] for part in parts]) for name in parts[0]}


def report(columns: Columns) -> None:
    """Print the F1 and the average precision of each kind of evidence, and how well the probabilities hold."""
    truth, combined = columns["truth"] > 0, columns["p2"] + columns["p3"]
    probabilities = {"pauses": 1.0 * (columns["heard_pause_time"] >= 0.15), "trees": columns["p_major_own"]}
    evidence = {"Whisper alone": "whisper_log_odds", "flattened": "flat", "no speech": "text_log_odds"}
    subsets = {
        "all": np.ones(len(truth), bool),
        "set aside": columns["set_aside"],
        "no pause": probabilities["pauses"] == 0,
    }
    for title, rows in subsets.items():
        figures = [
            f"{name} {f1_score(truth[rows], p[rows] > 0.5):.2f} / {average_precision_score(truth[rows], p[rows]):.2f}"
            for name, p in (probabilities | {"whisper": combined}).items()
        ]
        figures += [
            f"{name} {average_precision_score(truth[rows], np.nan_to_num(columns[column][rows], nan=-5)):.2f}"
            for name, column in evidence.items()
        ]
        print(f"  {title}, {truth[rows].sum()} breaks in {rows.sum()}:", "; ".join(figures))
    bins = np.digitize(combined, (0.1, 0.5, 0.9))
    shares = (
        f"{combined[bins == n].mean():.2f}: {truth[bins == n].mean():.2f} of {np.sum(bins == n)}" for n in set(bins)
    )
    print("  mean probability and share of breaks:", "; ".join(shares))
    print(f"  words that Whisper could not follow: {np.isnan(columns['whisper_log_odds']).mean():.1%}", flush=True)


def main() -> None:
    parser = arguments(__doc__, CORPORA)
    parser.add_argument("--model", default=WhisperOptions().whisper_model)
    given = parser.parse_intermixed_args()
    for corpus in present(given.folder, given.parts):
        print(given.model, corpus.name)
        report(corpus_columns(corpus, given.model))


if __name__ == "__main__":
    main()
