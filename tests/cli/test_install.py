import shlex
import subprocess
import sys
from pathlib import Path

import pytest

from praat_prosody.batch.workers import explain
from praat_prosody.cli.plugin import path_warning, praat_folders
from praat_prosody.dependencies import extra_advice, require_parselmouth
from praat_prosody.errors import ProsodyError
from programs import home_variables


@pytest.fixture(autouse=True)
def home(tmp_path, monkeypatch):
    for name, value in home_variables(tmp_path).items():
        monkeypatch.setenv(name, value)
    monkeypatch.delenv("XDG_CONFIG_HOME")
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


def test_the_doctors_remedy_can_be_followed_as_written(command):
    remedy = next(line for line in command("doctor")[1].splitlines() if "not installed in" in line).partition("run: ")[
        2
    ]
    subprocess.run(remedy if sys.platform == "win32" else shlex.split(remedy), check=True, capture_output=True)
    assert command("doctor")[0] == 0


def test_without_the_library_for_chinese_all_else_is_well(command, monkeypatch):
    monkeypatch.setitem(sys.modules, "rjieba", None)
    command("install")
    status, printed, _ = command("doctor")
    assert status == 0 and "warning  rjieba does not load" in printed


def test_the_advice_for_an_extra_names_the_installer_that_was_kept(home, monkeypatch):
    source = home / "my place" / "source"
    monkeypatch.setattr(sys, "prefix", str(source.with_name("environment")))
    assert extra_advice("cluster").endswith('-m pip install ".[cluster]"')
    source.mkdir(parents=True)
    (source / "install.praat").touch()
    assert extra_advice("cluster").endswith(f'"{source / "quickstart.py"}" install cluster')


def test_parselmouth_without_microsofts_runtime_says_what_to_download(monkeypatch):
    def refusing(name):
        raise ImportError(f"DLL load failed while importing {name}: The specified module could not be found.")

    monkeypatch.setattr("importlib.import_module", refusing)
    with pytest.raises(ProsodyError, match=r"vc_redist\.x64\.exe"):
        require_parselmouth()


def test_signs_that_some_windows_praats_cannot_pass_on_are_warned_of():
    for path in (r"C:\Program Files (x86)\python.exe", r"C:\R&D\python.exe"):
        assert path in path_warning(path, "win32")
        assert "6.4.44" in path_warning(path, "win32")
        assert path_warning(path, "darwin") == ""
    assert path_warning(r"C:\Users\Zoë Smith\python.exe", "win32") == ""


def test_a_python_without_tkinter_is_warned_of(command, monkeypatch):
    monkeypatch.setitem(sys.modules, "tkinter", None)
    assert "lacks tkinter" in command("install")[1]
    assert (praat_folders()["Praat 6"] / "plugin_prosody" / "no-window.txt").exists()
    command("uninstall")
    assert not (praat_folders()["Praat 6"] / "plugin_prosody").exists()


def test_an_espeak_that_does_not_load_is_a_warning_and_stops_no_installation():
    code = (
        "import sys, espeakng_loader; espeakng_loader.get_library_path = lambda: 'built-for-a-later-macOS'\n"
        "from praat_prosody.cli.doctor import check_environment; sys.exit(check_environment())"
    )
    checked = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True)
    assert checked.returncode == 0, checked.stdout
    assert "warning  eSpeak does not load" in checked.stdout and "aligned by its spelling" in checked.stdout


def test_any_library_that_windows_cannot_load_points_to_microsofts_runtime():
    assert "vc_redist" in explain(ImportError("DLL load failed while importing onnxruntime_pybind11_state"))
    assert "vc_redist" not in explain(ImportError("No module named 'tgt'"))
