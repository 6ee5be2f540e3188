import sys
from pathlib import Path

import pytest

from praat_prosody.cli.plugin import praat_folders


@pytest.fixture(autouse=True)
def home(tmp_path, monkeypatch):
    for name in ("HOME", "USERPROFILE"):
        monkeypatch.setenv(name, str(tmp_path))
    monkeypatch.delenv("XDG_CONFIG_HOME", raising=False)
    return tmp_path


@pytest.mark.parametrize(
    ("platform", "folders"),
    [
        ("linux", [".praat-dir", ".config/praat"]),
        ("darwin", ["Library/Preferences/Praat Prefs", "Library/Application Support/Praat"]),
        ("win32", ["Praat", "AppData/Roaming/Praat"]),
    ],
)
def test_the_plugin_goes_where_praat_6_and_7_look(home, platform, folders):
    assert list(praat_folders(platform).values()) == [home / folder for folder in folders]


def test_install_records_the_interpreter_and_uninstall_keeps_the_users_files(command):
    assert command("doctor")[0] == 1
    command("install")
    first, second = (folder / "plugin_prosody" for folder in praat_folders().values())
    assert Path((first / "interpreter.txt").read_text(encoding="utf-8")) == Path(sys.executable)
    assert command("doctor")[0] == 0

    (first / "analyse.praat").write_text("# from an earlier release")
    assert "not those of this release" in command("doctor")[1]
    (first / "mine.praat").write_text("# my own script")
    command("uninstall")
    assert [path.name for path in first.iterdir()] == ["mine.praat"]
    assert not second.exists()


def test_another_plugin_of_the_same_name_is_left_alone(command):
    other = praat_folders()["Praat 6"] / "plugin_prosody" / "setup.praat"
    other.parent.mkdir(parents=True)
    other.write_text("# someone else's")
    assert "another plugin" in command("install")[2]
    command("uninstall")
    assert other.read_text() == "# someone else's"
