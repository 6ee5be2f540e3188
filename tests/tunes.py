"""Made-up sentences of two-syllable words, whose accents and final tone are known."""

import numpy as np

from praat_prosody.formats.textgrid.files import to_parselmouth
from synthetic import grid_of, save, sound_of, voice

WORD, START, COUNT = 0.4, 0.3, 6
END = START + COUNT * WORD
DURATION = END + 0.3
WORDS = [(round(START + i * WORD, 2), round(START + (i + 1) * WORD, 2), f"w{i}") for i in range(COUNT)]
PHONES = [
    (round(start + a, 2), round(start + b, 2), label)
    for start, *_ in WORDS
    for a, b, label in [(0, 0.06, "m"), (0.06, 0.2, "a"), (0.2, 0.26, "n"), (0.26, 0.4, "a")]
]


def sentence(accented=(1, 4), *, syllable=0, rises=False, base=120.0, size=6.0):
    """A peak of `size` semitones, and more loudness, on that syllable of each accented word."""
    peaks = [WORDS[index][0] + 0.14 + 0.2 * syllable for index in accented]

    def bumps(t):
        return sum((np.exp(-(((t - peak) / 0.1) ** 2)) for peak in peaks), np.zeros(len(t)))

    def hertz(t):
        ending = np.clip((t - END + 0.22) / 0.22, 0, 1) * (10 if rises else -2)
        return base * 2 ** ((size * bumps(t) - 0.6 * t + ending) / 12)

    syllables = [(start + a, start + a + 0.2) for start, *_ in WORDS for a in (0, 0.2)]
    samples = voice(hertz, DURATION, syllables)
    return samples * (0.6 + 0.4 * bumps(np.linspace(0, DURATION, len(samples))))


def with_tiers(samples, **tiers):
    """The arguments of `analyse`."""
    return sound_of(samples), to_parselmouth(grid_of(DURATION, **{"words": WORDS, "phones": PHONES} | tiers))


def own_dialect_corpus(folder, count=12):
    """Large peaks are labelled Big*, and small ones Wee*; a final rise is Up%, and a fall Down%."""
    for number in range(count):
        accented, is_large, rises = (number % 2, 3 + number % 3 // 2), number % 4 < 2, number % 3 == 0
        samples = sentence(accented, rises=rises, size=9 if is_large else 3.5, base=110 + 5 * number)
        labels = [(WORDS[index][0] + 0.14, "Big*" if is_large else "Wee*") for index in accented]
        tune = [*labels, (WORDS[-1][1], "Up%" if rises else "Down%")]
        # This labeller also hears every last word as prominent.
        marks = [(*word[:2], "x") for index, word in enumerate(WORDS) if index in (*accented, COUNT - 1)]
        save(folder / f"s{number % 3}_{number}.wav", samples, words=WORDS, phones=PHONES, tune=tune, marks=marks)
    return folder


def experiment(folder, speakers=("ann", "bob", "cy"), items=(1, 2)):
    """Trials named like ann_question_1. Questions end in a rise, and the tier "tune" says so."""
    folder.mkdir(parents=True, exist_ok=True)
    for number, speaker in enumerate(speakers):
        for condition, tune in (("question", "rise"), ("statement", "fall")):
            for item in items:
                samples = sentence((item % 2, 3), rises=tune == "rise", base=110 + 40 * number, size=4 + item)
                tiers = {"words": WORDS, "phones": PHONES, "tune": [(START, END, tune)]}
                save(folder / f"{speaker}_{condition}_{item}.wav", samples, **tiers)
    return folder
