"""What must hold after any sequence of runs, edits and selections, for any speaker. The sequences are seeded."""

import math
import random
import shutil

import pytest

from correcting import (
    BOOKKEEPING,
    DURATION,
    PHRASES,
    comparable,
    dialogue,
    dialogue_grid,
    grid_in,
    retype,
    save_dialogue,
    save_monologue,
    tier_in,
    with_change,
)
from praat_prosody import ProsodyError, analyse, analyse_corpus
from praat_prosody.corrections.recorded_grid import RecordedGrid
from praat_prosody.formats.textgrid.files import read_textgrid, to_parselmouth
from praat_prosody.formats.tiers import Mark
from synthetic import sound_of

SOUND = sound_of(sum(dialogue()[0]) / 2)
# Each kind of tier with its analysis, its table, and the column that has a label's start.
KINDS = {
    "phrase-boundary": ("boundaries", "boundaries", "time"),
    "fujisaki-phrase": ("fujisaki", "commands", "onset"),
    "fujisaki-accent": ("fujisaki", "commands", "onset"),
    "pbi": ("breaks", "breaks", "end"),
    "ipo": ("ipo", "movements", "start"),
}
NEW_LABELS = {
    "phrase-boundary": "0.123",
    "fujisaki-phrase": "Ap=0.777",
    "fujisaki-accent": "Aa=0.777",
    "pbi": "2?",
    "ipo": "x",
}
SETTINGS = [{}, {}, {"pitch_floor": 70, "pitch_ceiling": 420}, {"breaks_method": "kang"}, {"ipo_inventory": "dutch"}]
SETTINGS += [{"fujisaki_method": "derivative"}, {"sensitivity": 0.9}]


class Study:
    """One dialogue's TextGrid, as a phonetician works on it."""

    def __init__(self, seed):
        self.random, self.grid = random.Random(seed), dialogue_grid()
        self.owners = {}  # of each result tier, as the runs' options and the new tiers' order tell
        self.run(who=self.random.choice(list(PHRASES)), existing_tiers="add")

    def analyse(self, **options):
        return analyse(SOUND, to_parselmouth(self.grid), **options)

    def random_options(self):
        choose = self.random.choice
        options = {"existing_tiers": choose(["add", "fill", "fill", "replace", "replace"]), **choose(SETTINGS)}
        options["only"] = choose([None, None, "fujisaki", "breaks,ipo", "boundaries,fujisaki"])
        if self.random.random() < 0.75:
            start = round(self.random.uniform(0, DURATION - 2.5), 2)
            options |= {"start_time": start, "end_time": round(start + self.random.uniform(1.5, 3), 2)}
        return {"who": choose(list(PHRASES)), **options}

    def run(self, who, **options):
        try:
            result = self.analyse(speaker=who, **options)
        except ProsodyError as refusal:
            assert "cannot share a tier" in str(refusal)
            result = self.analyse(speaker=who, **options | {"ipo_inventory": None})
        self.grid = grid_in(result)
        self.owners = dict.fromkeys((tier.name for tier in self.grid.tiers[4:-2]), who) | self.owners
        return result

    def edit(self):
        """Retype, move, delete or add a label in a speaker's latest tier of a kind. Gives the tier and both marks."""
        latest = {(self.owners[t.name], t.kind): t for t in RecordedGrid.of(self.grid, "").tiers if t.kind in KINDS}
        tier = self.random.choice([recorded for recorded in latest.values() if recorded.tier.labelled])
        old, text = self.random.choice(tier.tier.labelled), NEW_LABELS[tier.kind]
        action = self.random.choice(["retype", "retype", "move", "delete", "add"])
        if action == "delete":
            new = None
        elif action == "move" and tier.kind != "pbi" and 0 < old.start < DURATION - 0.1:
            shift = min(0.013, (old.end - old.start) / 2 or 1)
            new = Mark(old.start + shift, max(old.end, old.start + shift), old.text)
        elif action == "add" and tier.kind in ("phrase-boundary", "fujisaki-phrase"):
            time = self.random.uniform(0.1, DURATION - 0.1)
            old, new = None, Mark(time, time, text)
        else:
            new = old._replace(text=text)
        self.grid = with_change(self.grid, tier.name, old, new)
        return tier, old, new


@pytest.mark.parametrize("seed", range(6))
def test_tables_from_unedited_results_equal_those_of_the_run_that_made_them(seed):
    study = Study(seed)
    for _ in range(4):
        options = study.random_options()
        made = study.run(**options)
        scope = {name: options.get(name) for name in ("only", "start_time", "end_time")}
        kept = study.analyse(speaker=options["who"], existing_tiers="keep", **scope)
        assert comparable(kept.tables) == comparable(made.tables), options
        assert kept.commands == made.commands
        assert grid_in(kept) == study.grid


@pytest.mark.parametrize("seed", range(3))
def test_rows_stay_those_of_their_run_whatever_is_done_elsewhere(seed):
    """Each part has its own settings, and all are tabulated at once with none."""
    study, expected = Study(seed), []
    study.grid, cut = dialogue_grid(), study.random.uniform(0.9, 5.5)
    parts = [(who, start, end) for who in PHRASES for start, end in ((0, cut), (cut, DURATION))]
    for who, start, end in study.random.sample(parts, 4):
        settings = study.random.choice(SETTINGS[1:4])
        made = study.run(who, existing_tiers="fill", only="breaks", start_time=start, end_time=end, **settings)
        expected += comparable(made.tables).get("breaks", [])
    together = comparable(study.analyse(existing_tiers="keep", only="breaks").tables)["breaks"]
    assert sorted(together, key=lambda row: row["end"]) == sorted(expected, key=lambda row: row["end"])
    assert len(together) == 14


@pytest.mark.parametrize("seed", range(6))
def test_an_edit_changes_only_its_own_rows(seed):
    study = Study(100 + seed)
    study.run(who=next(who for who in PHRASES if who not in study.owners.values()))
    study.run(**study.random_options() | {"existing_tiers": "replace"})
    before = comparable(study.analyse(existing_tiers="keep").tables)
    for _ in range(4):
        tier, old, new = study.edit()
        after = comparable(study.analyse(existing_tiers="keep").tables)
        _, table, column = KINDS[tier.kind]
        times = [mark.start for mark in (old, new) if mark]

        def is_its_own(row, tier=tier, column=column, times=times):
            return row["speaker"] == study.owners[tier.name] and max(row[column], 0) in times

        others_before, others_after = (
            {name: [row for row in rows if name != table or not is_its_own(row)] for name, rows in tables.items()}
            for tables in (before, after)
        )
        assert others_after == others_before, (tier.name, old, new)
        if new != old and "P" not in [mark.text for mark in (old, new) if mark]:
            assert after[table] != before[table], (tier.name, old, new)
        before = after


@pytest.mark.parametrize("seed", range(8))
def test_no_edit_is_lost_unless_replacing_that_speakers_tier_in_that_range_was_asked_for(seed):
    study = Study(200 + seed)
    edits = []
    for _ in range(5):
        for _ in range(4):
            tier, old, new = study.edit()
            edits = [edit for edit in edits if edit[:2] != (tier.name, old)]
            edits.append((tier.name, new or old, new is not None))
        options, before = study.random_options(), study.grid
        study.run(**options)
        start, end = options.get("start_time", -math.inf), options.get("end_time", math.inf)

        def was_asked(name, mark, options=options, start=start, end=end):
            analysis = KINDS[name.rstrip("-0123456789")][0]
            is_tier = study.owners[name] == options["who"] and analysis in (options["only"] or analysis)
            return options["existing_tiers"] == "replace" and is_tier and start <= mark.start and mark.end <= end

        edits = [edit for edit in edits if not was_asked(*edit[:2]) and tier_in(before, edit[0]).labelled]
        for name, mark, is_there in edits:
            marks = tier_in(study.grid, name).labelled
            if is_there:
                assert mark in marks, (name, options)
            else:
                assert mark not in marks, (name, options)
        untouched = [
            t for t in before.tiers if t.name not in BOOKKEEPING and study.owners.get(t.name) != options["who"]
        ]
        assert all(tier in study.grid.tiers for tier in untouched)


def results_in(folder):
    files = (path for path in folder.rglob("*") if path.suffix in (".csv", ".TextGrid", ".PAC"))
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in files}


@pytest.mark.parametrize("in_place", [False, True], ids=["folder", "in place"])
@pytest.mark.parametrize("seed", range(2))
def test_resume_ends_as_a_fresh_run_would(tmp_path, monkeypatch, seed, in_place):
    """The pristine corpus gets the same changes to its input tiers, and is analysed once, at the end."""
    from praat_prosody.batch import pooling, run

    def here(function, tasks, **_):
        return enumerate(map(function, tasks))

    for module in (run, pooling):  # starting a worker would take longer than its work
        monkeypatch.setattr(module, "run_each", here)
    chance, used, pristine = random.Random(seed), tmp_path / "used", tmp_path / "pristine"
    save_dialogue(pristine / "in" / "a_1.wav")
    save_monologue(pristine / "in" / "b_1.wav", 110)
    save_monologue(pristine / "in" / "b_2.wav", 125)
    shutil.copytree(pristine, used)
    options = {"all_speakers": True, "tables": True, "in_place": in_place, "speaker_from": "prefix"}
    options |= {"base_per_speaker": seed == 1}

    def change_a_word():
        name, tier = chance.choice([("a_1", "Bob - words"), ("b_1", "words"), ("b_2", "words")])
        index, text = chance.randrange(4), f"new{chance.randrange(99)}"
        for corpus in (used, pristine):
            retype(corpus / "in" / f"{name}.TextGrid", tier, index, text)

    def lose_a_file():
        chance.choice(sorted(used.rglob("*.PAC"))).unlink()

    def run_one_file():
        analyse_corpus(chance.choice(sorted(used.rglob("*.wav"))), used / "out", resume=True, **options)

    def run_with_other_options():
        other = chance.choice([{"only": "ipo", "ipo_inventory": "dutch"}, {"only": "fujisaki", "alpha": 2}])
        analyse_corpus(
            used / "in" / "b_2.wav", used / "out", resume=True, **options | other | {"base_per_speaker": False}
        )

    steps = [change_a_word, change_a_word, lose_a_file, run_one_file, run_with_other_options]
    analyse_corpus(used / "in", used / "out", resume=True, **options)
    for step in chance.sample(steps, len(steps)):
        step()
    analyse_corpus(used / "in", used / "out", resume=True, **options)
    analyse_corpus(pristine / "in", pristine / "out", **options)
    assert results_in(used) == results_in(pristine)
    assert b"new" in results_in(used)["out/breaks.csv"]


@pytest.mark.parametrize("seed", range(2))
def test_resume_tabulates_corrections_as_a_fresh_run_over_the_corrected_textgrids_would(tmp_path, seed):
    chance, sound = random.Random(seed), save_dialogue(tmp_path / "in" / "talk.wav")
    runs = [{"speaker": who, "only": only} for who in PHRASES for only in ("boundaries,fujisaki", "breaks,ipo")]
    for options in chance.sample(runs, len(runs)):
        analyse_corpus(sound, tmp_path / "out", **options)
        path = tmp_path / "out" / "talk.TextGrid"
        tier = chance.choice(
            [t for t in RecordedGrid.of(read_textgrid(path), "").tiers if t.kind in KINDS and t.labels]
        )
        retype(path, tier.name, chance.randrange(len(tier.labels)), NEW_LABELS[tier.kind])
    analyse_corpus(sound, tmp_path / "out", resume=True, tables=True, **chance.choice(runs))
    analyse_corpus(sound, tmp_path / "fresh", textgrid=path, existing_tiers="keep", tables=True)
    for name in ("boundaries", "commands", "breaks", "movements", "command-summary"):
        assert (tmp_path / "out" / f"{name}.csv").read_text() == (tmp_path / "fresh" / f"{name}.csv").read_text()
