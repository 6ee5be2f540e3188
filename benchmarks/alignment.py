"""The aligner on the test corpora: word edges, breaks from a transcript alone, faulty texts, and a telephone call.

`benchmarks.long_alignment` measures speed and an hour of speech.
"""

import tempfile
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from itertools import pairwise
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import parselmouth
import soundfile

from benchmarks.corpora import arguments, has_static, labels, recordings, word_grid
from benchmarks.degrading import by_telephone
from benchmarks.scoring import Run, scored, shown
from praat_prosody import Alignment, align, analyse
from praat_prosody.arrays import FloatArray
from praat_prosody.formats.audio.signal import SAMPLE_RATE
from praat_prosody.formats.textgrid.files import write_textgrid
from praat_prosody.formats.tiers import Mark
from praat_prosody.learning.measures import Detections
from tools.data_sets import present

LANGUAGES = {"english-timit": "en", "dutch-todi": "nl", "mandarin-magicdata": "zh"}
WRONG_LANGUAGES = {"en": "de", "nl": "en", "zh": "yue"}


class Sentence(NamedTuple):
    """A recording with the reference's `words`. One of them may be spelled as several."""

    path: Path
    samples: FloatArray
    words: list[Mark]

    @property
    def tokens(self) -> list[str]:
        return " ".join(word.text for word in self.words).split()


def sentences(corpus: Path) -> Iterator[Sentence]:
    """The corpus's recordings, in the order of their names."""
    for path in recordings(corpus):
        yield Sentence(path, soundfile.read(path)[0], labels(path, "words"))


def aligned(samples: FloatArray, tokens: Sequence[str], language: str) -> Alignment:
    """The result of `align` for these samples and words."""
    return align(parselmouth.Sound(samples, SAMPLE_RATE), text=" ".join(tokens), language=language)


def summary(errors: Sequence[float]) -> str:
    """The mean of errors given in seconds, and the share of them within 50 ms."""
    return f"mean {1000 * np.mean(errors):.0f} ms, {np.mean(np.less_equal(errors, 0.050001)):.1%} within 50 ms"


def spread_errors(words: Sequence[Mark]) -> list[float]:
    """The baseline: the words share the time from the reference's first to its last by their numbers of letters."""
    letters = np.cumsum([0, *(len(word.text) for word in words)])
    edges = words[0].start + (words[-1].end - words[0].start) * letters / letters[-1]
    return [abs(time - edge) for i, word in enumerate(words) for time, edge in zip(word[:2], edges[i:], strict=False)]


def measure_edges(corpus: Path) -> None:
    """Print the errors of word edges, clean and degraded, after those of the baseline."""
    baseline = [error for sentence in sentences(corpus) for error in spread_errors(sentence.words)]
    print(corpus.name, "spread by length:", summary(baseline))
    for condition in (None, "noise10", "telephone", "room"):
        run = Run("align", corpus.name, "", f"--language {LANGUAGES[corpus.name]}", condition)
        print(f"{run}: {shown(scored(run, corpus))}", flush=True)


def measure_breaks(corpus: Path) -> None:
    """Print the F1 of major breaks on Mandarin, from the corpus's tiers, from a transcript alone, and by gaps.

    The last word does not count. A recording that loses a word counts as having no major break.
    """
    counts: dict[str, Detections] = defaultdict(Detections)
    with tempfile.TemporaryDirectory() as scratch:
        for sentence in sentences(corpus):
            truth = np.array([mark.text >= "2" for mark in labels(sentence.path, "breaks")])[:-1]
            words, grid = sentence.words, Path(scratch, "words.TextGrid")
            write_textgrid(word_grid(len(sentence.samples) / SAMPLE_RATE, words), grid)
            results = {
                "the corpus's words and syllables": analyse(
                    sentence.path, sentence.path.with_suffix(".TextGrid"), only="breaks"
                ),
                "the corpus's words": analyse(sentence.path, grid, only="breaks"),
                "the transcript": analyse(sentence.path, only="breaks", text=" ".join(sentence.tokens), language="zh"),
            }
            guesses = {"a gap of 50 ms": [after.start - word.end >= 0.05 for word, after in pairwise(words)]}
            for source, result in results.items():
                levels = [point.text >= "2" for point in result.to_tgt().get_tier_by_name("pbi")]
                guesses[source] = levels[:-1] if len(levels) == len(words) else [False] * len(truth)
            for source, guess in guesses.items():
                counts[source] += Detections(np.sum(truth & guess), truth.sum(), np.sum(guess))
    for source, source_counts in counts.items():
        print(f"Major-break F1 on Mandarin from {source}: {source_counts.figures()['f1']:.3f}")


def faulty_texts(sentence: Sentence, other: Sentence, language: str) -> Iterator[tuple[str, list[str], str, set[str]]]:
    """Each fault's name, text and language, with the problems that count as reporting it."""
    tokens, middle = sentence.tokens, len(sentence.tokens) // 2
    longest = max(other.tokens, key=len)
    yield "none", tokens, language, set()
    yield "3 words missing", [*tokens[: middle - 1], *tokens[middle + 2 :]], language, {"not in the transcript"}
    added = [*tokens[:middle], *other.tokens[:3], *tokens[middle:]]
    yield "3 words added", added, language, {"not spoken", "does not fit"}
    replaced = [longest if token == max(tokens, key=len) else token for token in tokens]
    yield "the longest word replaced", replaced, language, {"does not fit", "not spoken"}
    # The word in the middle may be short, and so may the one that takes its place.
    any_word = next((token for token in other.tokens[len(other.tokens) // 2 :] if token not in tokens), longest)
    yield (
        "any word replaced",
        [*tokens[:middle], any_word, *tokens[middle + 1 :]],
        language,
        {"does not fit", "not spoken"},
    )
    yield "another transcript", other.tokens, language, {"wrong transcript", "wrong language"}
    yield "another language", tokens, WRONG_LANGUAGES[language], {"wrong transcript", "wrong language"}


def measure_faults(corpus: Path) -> None:
    """Print how often each fault of a text is reported, and how many words are right in each band of confidence."""
    name, language, usable = corpus.name, LANGUAGES[corpus.name], list(sentences(corpus))
    reported, words = defaultdict(list), []
    for number, sentence in enumerate(usable):
        others = [*usable[number + 7 :], *usable]
        other = next(
            one
            for one in others
            if max(one.tokens, key=len) not in sentence.tokens and len({*one.tokens} & {*sentence.tokens}) < 3
        )
        for fault, tokens, code, wanted in faulty_texts(sentence, other, language):
            if len(sentence.tokens) < 6 and wanted:
                continue
            result = aligned(sentence.samples, tokens, code)
            kinds = {row["problem"] for row in result.problems}
            reported[fault].append((bool(kinds & wanted), bool(kinds), number % 3 == 2))
            words += [(row["confidence"], is_right(row, sentence.words)) for row in result.words]
    for fault, outcomes in reported.items():
        as_such, at_all = np.mean([outcome[:2] for outcome in outcomes], axis=0)
        set_aside = np.mean([outcome[1] for outcome in outcomes if outcome[2]])
        print(f"{name}, {fault}: reported as such {as_such:.0%}, any report {at_all:.1%} of {len(outcomes)};", end=" ")
        print(f"of every third, which guided no setting, {set_aside:.1%}")
    confidence, right = np.array(words).T
    for low, high in ((0, 0.2), (0.2, 0.5), (0.5, 0.9), (0.9, 1.01)):
        chosen = (confidence >= low) & (confidence < high)
        print(f"{name}, confidence from {low}: {right[chosen].mean():.0%} of {chosen.sum()} words are right")


def is_right(row: dict[str, Any], reference: Sequence[Mark]) -> bool:
    """Whether the reference has this aligned word, with each edge within 0.1 s.

    Of a reference interval with several words, only the outer edges are known.
    """
    for start, end, text in reference:
        tokens = text.split()
        if row["word"] in tokens and start - 0.1 <= row["start"] and row["end"] <= end + 0.1:
            starts = row["word"] != tokens[0] or row["start"] <= start + 0.1
            if starts and (row["word"] != tokens[-1] or row["end"] >= end - 0.1):
                return True
    return False


def one_side_of_a_call(near: Sequence[Sentence], far: Sequence[Sentence], random: Any) -> tuple[FloatArray, list[Mark]]:
    """Sentences and single words with 2 to 25 s between them, in which the other speaker is heard 25 dB down."""
    parts, words, reached = [], [], 0.0
    echo = np.concatenate([one.samples / one.samples.std() for one in far]) * 10 ** (-25 / 20)
    for sentence in near:
        word = max(sentence.words, key=lambda word: word.end - word.start)
        whole = (0.0, len(sentence.samples) / SAMPLE_RATE, sentence.words)
        for start, end, said in ((word.start, word.end, [word]), whole):
            silence = np.resize(np.roll(echo, random.integers(len(echo))), int(random.uniform(2, 25) * SAMPLE_RATE))
            parts += [
                silence,
                sentence.samples[int(start * SAMPLE_RATE) : int(end * SAMPLE_RATE)] / sentence.samples.std(),
            ]
            shift = reached + len(silence) / SAMPLE_RATE - start
            words += [Mark(one.start + shift, one.end + shift, one.text) for one in said]
            reached += (len(parts[-2]) + len(parts[-1])) / SAMPLE_RATE
    samples = np.concatenate(parts)
    return samples + random.normal(0, 0.01, len(samples)), words


def measure_call(corpus: Path) -> None:
    """Print the errors of word edges on made-up telephone calls with long silences.

    Files with bursts of static are left out, since these would set the level.
    """
    random, speakers, errors, problems = np.random.default_rng(0), defaultdict(list), [], []
    for sentence in sentences(corpus):
        if not has_static(sentence.samples):
            speakers[sentence.path.stem.partition("_")[0]].append(sentence)
    for near, far in pairwise([*speakers.values(), next(iter(speakers.values()))]):
        samples, words = one_side_of_a_call(near, far, random)
        result = aligned(by_telephone(samples, random), [word.text for word in words], "en")
        errors += edge_errors(words, result.words)
        problems += [row["problem"] for row in result.problems]
    print(f"One side of {len(speakers)} calls: median {1000 * np.median(errors):.0f} ms, {summary(errors)};", end=" ")
    print(f"{np.mean(np.greater(errors, 0.5)):.1%} are over 0.5 s off; reports: {dict(Counter(problems))}")


def edge_errors(reference: Sequence[Mark], rows: Sequence[dict[str, Any]]) -> list[float]:
    """The error in seconds, at most 1, of each reference word's edges against the nearest word of its spelling."""
    found = defaultdict(list)
    for row in rows:
        found[row["word"]].append(np.array([row["start"], row["end"]], float))
    errors = []
    for word in reference:
        distances = (abs(edges - word[:2]) for edges in found[word.text])
        errors += [min(error, 1.0) for error in min(distances, key=sum, default=(1, 1))]
    return errors


def measure_elan(corpus: Path) -> None:
    """Print how many words of the Persian stories are placed, and how many of those with confidence."""
    for path in sorted(corpus.glob("*.mp3")):
        result = align(path, path.with_suffix(".eaf"), language="spelling")
        utterances = result.to_tgt().get_tier_by_name("utterance")
        total = sum(len(utterance.text.split()) for utterance in utterances)
        inside = [
            row
            for row in result.words
            if any(
                one.start_time <= row["start"] < row["end"] <= one.end_time and row["word"] in one.text
                for one in utterances
            )
        ]
        confident = sum(row["confidence"] >= 0.5 for row in inside)
        print(f"{path.stem}: {total} words, {len(inside)} placed in their utterance, {confident} of them confidently")
        print("  reports:", dict(Counter(row["problem"] for row in result.problems)))


# Each part of this benchmark, with its corpora.
PARTS = {
    "edges": (measure_edges, [*LANGUAGES]),
    "breaks": (measure_breaks, ["mandarin-magicdata"]),
    "faults": (measure_faults, [*LANGUAGES]),
    "call": (measure_call, ["english-timit"]),
    "elan": (measure_elan, ["persian-stories"]),
}


def main() -> None:
    given = arguments(__doc__, PARTS).parse_args()
    for measure, names in map(PARTS.__getitem__, given.parts):
        for corpus in present(given.folder, names):
            measure(corpus)


if __name__ == "__main__":
    main()
