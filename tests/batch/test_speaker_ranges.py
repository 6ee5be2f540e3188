"""With --speaker-from, a speaker's short recordings share a pitch range."""

import csv
import shutil

import pytest

from synthetic import ROOT, even_syllables, save, voice


def record(folder, name, hertz, seconds=1.2):
    save(
        folder / f"{name}.wav",
        voice(lambda t: hertz * (1.1 - 0.15 * t / seconds), seconds, even_syllables(0.2, seconds - 0.2)),
    )


@pytest.fixture
def ranges(command, tmp_path):
    """Run the folder, and give each recording's floor and ceiling."""
    for name, hertz in {"ann_1": 200, "ann_2": 230, "ann_3": 260, "bob_1": 90, "bob_2": 100, "bob_3": 120}.items():
        record(tmp_path / "in", name, hertz)

    def run(*flags):
        arguments = ("analyse", tmp_path / "in", "-o", tmp_path / "out", "--only", "boundaries", "--jobs", 1)
        status, run.output, _ = command(*arguments, "--tables", *flags)
        assert status == 0
        with (tmp_path / "out" / "recordings.csv").open(encoding="utf-8-sig") as file:
            rows = list(csv.DictReader(file))
        return {row["file"]: (float(row["pitch_floor_hz"]), float(row["pitch_ceiling_hz"])) for row in rows}

    return run


def test_each_speaker_has_one_range_with_room_for_all_their_recordings(ranges):
    assert len(set(ranges().values())) == 6
    shared = ranges("--speaker-from", "prefix")
    (ann,), (bob,) = ({limits for name, limits in shared.items() if name.startswith(who)} for who in ("ann", "bob"))
    assert 100 < ann[0] < 190 and ann[1] > 500
    assert bob[0] < 85 and 240 < bob[1] < 350
    assert "Notice" not in ranges.output


def test_a_floor_of_the_users_stays(ranges):
    assert {floor for floor, _ in ranges("--speaker-from", "prefix", "--pitch-floor", 60).values()} == {60}


def test_a_new_recording_changes_no_earlier_result_on_resuming(ranges, tmp_path):
    before = ranges("--speaker-from", "prefix")
    record(tmp_path / "in", "bob_4", 150)
    assert ranges("--speaker-from", "prefix", "--resume") == before | {"bob_4": before["bob_1"]}
    assert "Analysed 1 of 7" in ranges.output
    assert ranges("--speaker-from", "prefix")["bob_1"] != before["bob_1"]


def test_a_long_recording_keeps_its_own_range(ranges, tmp_path):
    record(tmp_path / "in", "bob_story", 180, seconds=16)
    shared = ranges("--speaker-from", "prefix")
    assert shared["bob_story"][0] > 100 > shared["bob_1"][0]


def test_stored_ranges_of_format_1_are_used_on_resuming(ranges, tmp_path):
    ranges("--speaker-from", "prefix")
    (stored,) = (tmp_path / "out").rglob("speakers.ranges")
    shutil.copy(ROOT / "tests" / "stored" / "speakers-1.ranges", stored)
    assert ranges("--speaker-from", "prefix", "--resume")["ann_2"] == (131, 640)
