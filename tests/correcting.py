"""A made-up dialogue, and the edits that a phonetician makes to result tiers."""

import csv
from dataclasses import replace

import numpy as np

from praat_prosody.formats.textgrid.files import from_parselmouth, read_textgrid, write_textgrid
from praat_prosody.formats.tiers import Mark
from synthetic import even_syllables, grid_of, save, voice

BOOKKEEPING = ("prosody-doubts", "prosody-record")
DURATION = 7.2
# Each speaker's Fb, and their phrases. A word lasts 0.4 s, and every other one is accented.
BASES = {"Ann": 190, "Bob": 95}
PHRASES = {"Ann": [(0.3, 1.5), (1.7, 2.5), (4.7, 5.9)], "Bob": [(2.8, 4.4), (6.1, 6.9)]}


def words_of(phrases):
    return [(*span, f"w{span[0]:g}") for phrase in phrases for span in even_syllables(*phrase, 0.4)]


def speech(base, phrases, duration=DURATION):
    def hertz(t):
        since = [np.maximum(t - start + 0.2, 0) for start, _ in phrases]
        accents = [np.exp(-(((t - start - 0.2) / 0.12) ** 2)) for start, *_ in words_of(phrases)[::2]]
        return base * np.exp(sum(2.5 * age * np.exp(-3 * age) for age in since) + 0.3 * sum(accents))

    return voice(hertz, duration, [span for phrase in phrases for span in even_syllables(*phrase)])


def tiers_for(phrases, prefix=""):
    tones = [(start + 0.2, "H*") for start, *_ in words_of(phrases)[::2]] + [(end, "L-L%") for _, end in phrases]
    return {f"{prefix}words": words_of(phrases), f"{prefix}tones": sorted(tones)}


def dialogue(phrases=PHRASES):
    """Each speaker's samples, and the tiers of both."""
    tiers = {name: marks for who, spans in phrases.items() for name, marks in tiers_for(spans, f"{who} - ").items()}
    return [speech(BASES[who], spans) for who, spans in phrases.items()], tiers


def save_dialogue(path, phrases=PHRASES):
    voices, tiers = dialogue(phrases)
    return save(path, sum(voices) / 2, **tiers)


def save_monologue(path, base=120):
    phrases = PHRASES["Ann"][:2]
    return save(path, speech(base, phrases, 2.8), **tiers_for(phrases))


def dialogue_grid():
    return grid_of(DURATION, **dialogue()[1])


def grid_in(result):
    return from_parselmouth(result.textgrid)


def tier_in(grid, name):
    return next(tier for tier in grid.tiers if tier.name == name)


def names_in(grid):
    return [tier.name for tier in grid.tiers if tier.name not in BOOKKEEPING]


def with_marks(grid, name, marks):
    tier = replace(tier_in(grid, name), marks=tuple(marks)).fitted(grid.start, grid.end)
    return replace(grid, tiers=tuple(tier if other.name == name else other for other in grid.tiers))


def with_change(grid, name, old, new):
    """The mark `old` replaced by `new`. Either may be None."""
    marks = [mark for mark in tier_in(grid, name).labelled if mark != old]
    return with_marks(grid, name, [*marks, Mark(*new)] if new else marks)


def retype(path, name, index, text):
    """Change a label in a file, and give the new mark."""
    grid = read_textgrid(path)
    old = tier_in(grid, name).labelled[index]
    write_textgrid(with_change(grid, name, old, old._replace(text=text)), path)
    return old._replace(text=text)


def comparable(tables):
    """Tables that can be compared with ==, which NaN would spoil."""
    return {
        name: [{key: None if value != value else value for key, value in row.items()} for row in rows]
        for name, rows in tables.items()
    }


def rows_in(path):
    return list(csv.DictReader(path.read_text("utf-8-sig").splitlines()))


def change_tiers(path, change):
    """Save a file with `change(tiers)` as its tiers."""
    grid = read_textgrid(path)
    write_textgrid(replace(grid, tiers=tuple(change(list(grid.tiers)))), path)


def rename(path, old, new):
    change_tiers(path, lambda tiers: [replace(tier, name=new) if tier.name == old else tier for tier in tiers])


def rename_speaker(path, old, new):
    change_tiers(path, lambda tiers: [replace(t, name=t.name.replace(f"{old} - ", f"{new} - ")) for t in tiers])


def duplicate(path, name, copy_name, place=0):
    copy = replace(tier_in(read_textgrid(path), name), name=copy_name)
    change_tiers(path, lambda tiers: [*tiers[:place], copy, *tiers[place:]])


def remove(path, name):
    change_tiers(path, lambda tiers: [tier for tier in tiers if tier.name != name])


def join_words(path, name, index):
    """Join a word with the next, and give the joined one."""
    grid = read_textgrid(path)
    words = list(tier_in(grid, name).labelled)
    first, second = words[index : index + 2]
    words[index : index + 2] = [Mark(first.start, second.end, first.text + second.text)]
    write_textgrid(with_marks(grid, name, words), path)
    return words[index]
