"""Each row of a corpus's table of recordings is about its own file."""

from pytest import approx

from correcting import rows_in
from praat_prosody import analyse_corpus
from synthetic import even_syllables, save, voice


def test_each_recording_has_its_own_measures(tmp_path):
    for name, hertz in [("high", 220), ("low", 110)]:
        save(tmp_path / "in" / f"{name}.wav", voice(lambda t, hertz=hertz: hertz, 1.6, even_syllables(0.3, 1.3)))
    analyse_corpus(tmp_path / "in", tmp_path / "out", only="measures", tables=True, jobs=1)
    medians = {row["file"]: float(row["f0_median_hz"]) for row in rows_in(tmp_path / "out" / "recordings.csv")}
    assert medians == approx({"high": 220, "low": 110}, abs=0.5)
