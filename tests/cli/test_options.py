import json
import subprocess
import sys

import pytest

from praat_prosody.cli.flags import split_words
from synthetic import EXAMPLE


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["--sensitivty", "1"], "Did you mean --sensitivity?"),
        (["--sensitivity", "2"], "a number from 0 to 1"),
        (["--sensitivity", "0,5"], "with a decimal point"),
        (["--alpha", "nan"], "--alpha cannot be"),
        (["--only", "fujisake"], "boundaries, fujisaki, breaks, ipo"),
        (["--ipo-method", "hmm"], "one of network, polynomial, stylisation"),
        (["--pitch-floor", "300", "--pitch-ceiling", "100"], "must be less than"),
        (["--ipo-inventory", "french"], "german, dutch or the name of a file"),
    ],
)
def test_a_wrong_option_says_what_is_right(command, tmp_path, arguments, message):
    status, _, error = command("analyse", EXAMPLE, "-o", tmp_path / "out", *arguments)
    assert status == 2
    assert message in error


def test_options_come_from_a_file_and_flags_win(command, tmp_path):
    (tmp_path / "o.toml").write_text(
        'only = ["fujisaki"]\r\nalpha = 2\r\nbase-frequency = 60\r\ntables = true', "utf-16"
    )
    command("analyse", EXAMPLE, "-o", tmp_path, "--options", tmp_path / "o.toml", "--base-frequency", 65)
    measures = json.loads((tmp_path / "praat-prosody-run.json").read_text())["recordings"]["austen"]["measures"]
    assert (measures["alpha"], measures["base_frequency_hz"]) == pytest.approx((2, 65))
    assert (tmp_path / "commands.csv").is_file()


def test_an_unknown_key_is_an_error(command, tmp_path):
    (tmp_path / "o.toml").write_text("alhpa = 2")
    assert (
        'o.toml: "alhpa" is no option. Did you mean "alpha"?'
        in command("analyse", EXAMPLE, "--options", tmp_path / "o.toml")[2]
    )


def test_the_record_of_a_run_repeats_it(command, tmp_path):
    command("analyse", EXAMPLE, "-o", tmp_path / "a", "--beta", 25, "--ipo-inventory", "dutch")
    command("analyse", EXAMPLE, "-o", tmp_path / "b", "--options", tmp_path / "a" / "praat-prosody-run.json")
    for name in ("austen.TextGrid", "austen.PAC", "praat-prosody-run.json"):
        assert (tmp_path / "a" / name).read_bytes() == (tmp_path / "b" / name).read_bytes()
    record = json.loads((tmp_path / "a" / "praat-prosody-run.json").read_text(encoding="utf-8"))
    assert record["recordings"]["austen"]["tiers_used"] == {"word": "words", "phone": "phones", "tone": "tones"}
    assert len(record["models"]["breaks model"]["sha256"]) == 64
    assert "parselmouth" in record["versions"]


def test_a_forms_free_text_keeps_backslashes_and_quoted_spaces():
    assert split_words(r'--pac "C:\my data\x.PAC" --speaker O#1') == ["--pac", r"C:\my data\x.PAC", "--speaker", "O#1"]


def test_a_default_analysis_loads_no_heavy_library(tmp_path):
    code = "import sys; from praat_prosody.cli.main import main; main(sys.argv[1:]); print(*sys.modules)"
    run = subprocess.run(
        [sys.executable, "-c", code, "analyse", EXAMPLE, "-o", tmp_path], capture_output=True, text=True
    )
    assert "Analysed 1 of 1" in run.stdout
    assert not {"scipy", "sklearn", "matplotlib", "joblib"} & set(run.stdout.split())
