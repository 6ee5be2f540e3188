"""Seeded sequences of what people do in Praat and in a file manager, with batch runs in between.

After each run, every edit must still be in its file, and be either in the tables or named in what the run says.
"""

import random
import re
from dataclasses import dataclass

import pytest

from correcting import (
    BOOKKEEPING,
    change_tiers,
    duplicate,
    join_words,
    remove,
    rename,
    rename_speaker,
    retype,
    rows_in,
    save_dialogue,
    save_monologue,
)
from praat_prosody.batch import recording_run
from praat_prosody.formats.textgrid.files import read_textgrid

# Each kind of tier with the table and the column that show its labels, and the label for a number.
KINDS = {
    "phrase-boundary": ("boundaries", "strength", "{}"),
    "fujisaki-phrase": ("commands", "amplitude", "Ap={}"),
    "fujisaki-accent": ("commands", "amplitude", "Aa={}"),
    "pbi": ("breaks", "index", "{}"),
    "ipo": ("movements", "label", "{}"),
    "prominence": ("prominence", "prominence", "{}"),
    "auto-tones": ("tones", "label", "{}"),
}


@dataclass
class Edit:
    """A label that was retyped as a number that no other has, and that lies outside the usual range."""

    kind: str
    value: str

    @property
    def text(self):
        return KINDS[self.kind][2].format(self.value)


class Project:
    """A recording with its results, as a phonetician works on them."""

    def __init__(self, root, seed, command, monkeypatch):
        self.random, self.command, self.monkeypatch = random.Random(seed), command, monkeypatch
        self.in_place, is_dialogue = seed % 2 == 1, seed % 3 == 0
        self.corpus, self.out, self.name = root / "corpus", root / "results", "take"
        (save_dialogue if is_dialogue else save_monologue)(self.corpus / "take.wav")
        self.options = ["--tables", *["--in-place"] * self.in_place, *["--all-speakers"] * is_dialogue]
        self.edits, self.kinds, self.log, self.count = [], {}, [], 0
        self.may_hide_edits = False  # until then, every edit must be in the tables
        self.resume()

    @property
    def path(self):
        return (self.corpus if self.in_place else self.out) / f"{self.name}.TextGrid"

    def number(self):
        self.count += 1
        return self.count

    def result_tier(self):
        tiers = [tier for tier in read_textgrid(self.path).tiers if tier.name in self.kinds and tier.labelled]
        return self.random.choice(tiers)

    def forget_what_is_gone(self):
        """The user may overwrite or remove their own edits."""
        self.edits = [edit for edit in self.edits if self.holders(edit)]

    def holders(self, edit):
        tiers = read_textgrid(self.path).tiers
        return [tier.name for tier in tiers if any(mark.text == edit.text for mark in tier.marks)]

    def edit(self):
        tier = self.result_tier()
        edit = Edit(self.kinds[tier.name], f"2.{self.number():02}7")
        retype(self.path, tier.name, self.random.randrange(len(tier.labelled)), edit.text)
        self.edits.append(edit)
        self.forget_what_is_gone()

    def new_name(self, old):
        pattern = self.random.choice(["{kind}-checked{n}", "Anna{n} - {kind}", "mine{n}"])
        name = pattern.format(kind=self.kinds[old], n=self.number())
        self.kinds[name] = self.kinds[old]
        self.may_hide_edits |= name.startswith("mine")
        return name

    def rename_tier(self):
        old = self.result_tier().name
        rename(self.path, old, self.new_name(old))

    def duplicate_tier(self):
        old = self.result_tier().name
        duplicate(self.path, old, self.new_name(old), self.random.choice([0, 5, 99]))
        self.may_hide_edits = True

    def reorder_tiers(self):
        change_tiers(self.path, lambda tiers: self.random.sample(tiers, len(tiers)))

    def delete_tier(self):
        remove(self.path, self.random.choice([self.result_tier().name, BOOKKEEPING[0]]))
        self.forget_what_is_gone()
        self.may_hide_edits = True

    def word_tier(self):
        return self.random.choice([tier for tier in read_textgrid(self.path).tiers if tier.name.endswith("words")]).name

    def join_two_words(self):
        join_words(self.path, self.word_tier(), 0)
        self.may_hide_edits = True

    def respell_a_word(self):
        retype(self.path, self.word_tier(), 0, f"word{self.number()}")

    def rename_a_speaker(self):
        rename_speaker(self.path, self.word_tier().partition(" - ")[0], f"speaker{self.number()}")

    def rename_recording(self):
        name = f"take{self.number()}"
        for path in list(self.corpus.glob(f"{self.name}.*")):
            path.rename(path.with_name(path.name.replace(self.name, name)))
        self.name = name
        self.resume()

    def move_corpus(self):
        self.corpus = self.corpus.rename(self.corpus.with_name(f"corpus{self.number()}"))

    def move_results(self):
        self.out = self.out.rename(self.out.with_name(f"results{self.number()}"))

    def edit_during_a_run(self):
        analyse, waiting = recording_run.analyse_speakers, [self.edit]

        def interrupted(*arguments):
            analysed = analyse(*arguments)
            if waiting:
                waiting.pop()()
            return analysed

        with self.monkeypatch.context() as patch:
            patch.setattr(recording_run, "analyse_speakers", interrupted)
            self.run("--only", "measures")

    def analyse_again(self):
        self.may_hide_edits = True
        self.run("--only", self.random.choice(["tones", "breaks,ipo", "fujisaki"]))

    def resume(self):
        self.run("--resume", "--also", "prominence,tones")

    def run(self, *options):
        status, output, errors = self.command("analyse", self.corpus, "-o", self.out, *self.options, *options)
        said = output + errors
        story = f"{self.edits} {self.log} {options}\n{[tier.name for tier in read_textgrid(self.path).tiers]}\n{said}"
        assert "has a fault" not in said, story
        assert status == 0 or re.search("was edited or made elsewhere|with different corrections", errors), story
        for tier in read_textgrid(self.path).tiers:
            if (kind := re.sub("-[0-9]+$", "", tier.name)) in KINDS:
                self.kinds[tier.name] = kind
        recordings = rows_in(self.out / "recordings.csv")
        said += " ".join(row["doubts"] for row in recordings)
        tabulated = 0
        for edit in self.edits:
            table, column, _ = KINDS[edit.kind]
            assert self.holders(edit), f"{edit} in {self.holders(edit)}: {story}"
            rows = rows_in(self.out / f"{table}.csv") if recordings else []
            if any(row[column] == edit.value for row in rows):
                tabulated += 1
            else:
                assert self.may_hide_edits or status != 0, f"{edit} in {self.holders(edit)}: {story}"
                is_named = any(f'"{name}"' in said for name in self.holders(edit))
                assert is_named or (status != 0 and not recordings), f"{edit} in {self.holders(edit)}: {story}"
        stated = re.search(r"(\d+) correction\(s\) were read", output)
        if status == 0 and not self.may_hide_edits:
            assert int(stated[1] if stated else 0) == tabulated, story


STEPS = [
    *("rename_tier", "duplicate_tier", "reorder_tiers", "delete_tier", "join_two_words", "respell_a_word"),
    *("rename_a_speaker", "rename_recording", "move_corpus", "move_results", "edit_during_a_run", "analyse_again"),
]


@pytest.mark.parametrize("seed", range(8))
def test_each_edit_stays_in_its_file_and_is_tabulated_or_named(tmp_path, command, monkeypatch, seed):
    project = Project(tmp_path, seed, command, monkeypatch)
    for name in project.random.sample(STEPS, 6):
        for step in ("edit", name, "edit"):
            project.log.append(step)
            getattr(project, step)()
        if project.random.random() < 0.6:
            project.log.append("resume")
            project.resume()
    project.resume()
