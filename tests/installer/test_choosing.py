"""Which Python is taken, and what the user is told when there is none or pip fails."""

import configparser
import re
import sys
from pathlib import Path

import pytest

from installer import choosing, main, pythons
from installer.environment import Environment, NoWheelError, pip_failure
from installer.pythons import Python, examine, what_to_download
from installer.running import Finished, InstallError
from installer.uv import python_request
from synthetic import ROOT

GOOD = Python(Path("good"), (3, 13), "win-amd64", r"C:\Python313", True, [], True)


@pytest.mark.parametrize(
    ("facts", "flaw"),
    [
        ({"version": (3, 9)}, "too old"),
        ({"version": (3, 15)}, "too new"),
        ({"platform": "win-arm64"}, "the x64 edition"),
        ({"is_64_bit": False}, "32-bit"),
        ({"is_standard": False}, "free-threaded"),
        ({"home": r"C:\Program Files\WindowsApps\Python"}, "Microsoft Store"),
        ({"missing": ["ssl"]}, "lacks ssl"),
        ({"missing": ["ensurepip"]}, "apt install python3-venv"),
    ],
)
def test_a_python_that_would_have_to_compile_or_cannot_install_is_unsuitable(facts, flaw):
    assert flaw in GOOD._replace(**facts).flaw


def test_the_pythons_that_setup_cfg_promises_are_the_suitable_ones():
    setup = configparser.ConfigParser()
    setup.read(ROOT / "setup.cfg")
    first, beyond = map(int, re.fullmatch(r">=3\.(\d+),<3\.(\d+)", setup["options"]["python_requires"]).groups())
    assert [minor for minor in range(30) if not GOOD._replace(version=(3, minor)).flaw] == list(range(first, beyond))


def test_a_python_is_examined_by_running_it(tmp_path):
    assert examine(Path(sys.executable)).version == sys.version_info[:2]
    assert examine(tmp_path / "gone") is None


def test_a_python_is_downloaded_only_when_none_with_tkinter_has_served(monkeypatch, capsys):
    too_new, plain = GOOD._replace(version=(3, 15)), GOOD._replace(path=Path("plain"), missing=["tkinter"])
    downloads = [GOOD._replace(path=Path("downloaded"))]
    monkeypatch.setattr(choosing, "installed_pythons", lambda: [too_new, plain, GOOD])
    monkeypatch.setattr(choosing, "download_python", downloads.pop)
    choices = choosing.suitable_pythons()
    assert next(choices) == GOOD and downloads
    assert [python.path.name for python in choices] == ["downloaded", "plain"]
    assert "Passing over Python 3.15 (good): it is too new" in capsys.readouterr().out


def test_windows_on_arm_gets_the_x64_python():
    assert "x86_64" in python_request("win32")
    assert '"Windows installer (64-bit)", also on an ARM computer' in what_to_download("win32")
    assert "python.org/downloads/macos" in what_to_download("darwin")


def test_with_no_suitable_python_and_no_network_the_user_is_told_what_to_download(computer, monkeypatch, capsys):
    monkeypatch.setattr(main, "PROJECT", computer.download())
    monkeypatch.setattr(pythons, "_candidates", lambda: [Path(sys.executable)])
    monkeypatch.setattr(pythons, "NEWEST", (3, sys.version_info.minor - 1))
    assert main.main(["install"], "usage") == 1
    printed = capsys.readouterr().out
    assert "too new for Parselmouth" in printed and "through uv" in printed
    assert f"NOT INSTALLED. No suitable Python was found. {what_to_download()}" in printed
    assert what_to_download() in (computer.installation / "messages.txt").read_text(encoding="utf-8")


def test_a_misspelt_extra_gets_the_usage():
    assert main.main(["install", "japanes"], "usage") == "usage"


def test_a_rebuild_that_fails_puts_the_old_environment_back(tmp_path):
    environment = Environment(tmp_path / "environment")
    environment.folder.mkdir()
    (environment.folder / "old").touch()
    with (
        pytest.raises(InstallError, match="cannot make an environment"),
        environment.made_anew(GOOD._replace(path=tmp_path / "gone")),
    ):
        pass
    assert list(tmp_path.rglob("*")) == [environment.folder, environment.folder / "old"]


@pytest.mark.parametrize(
    ("output", "advice"),
    [
        ("OSError: [Errno 28] No space left on device", "The disk is full"),
        ("Retrying after NewConnectionError\nERROR: No matching distribution found for numpy", "internet connection"),
        ("OSError: [WinError 5] Access is denied: 'parselmouth.pyd'", "A file is in use"),
        ("ERROR: No matching distribution found for praat-parselmouth>=0.4.7", "praat-parselmouth is not offered"),
        ("ERROR: something new", "something new"),
    ],
)
def test_pips_failure_is_explained_and_only_a_missing_wheel_calls_for_another_python(output, advice):
    error = pip_failure(Finished(1, output))
    assert advice in str(error)
    assert isinstance(error, NoWheelError) == ("not offered" in advice)


def test_a_library_that_windows_cannot_load_points_to_microsofts_runtime(tmp_path, monkeypatch):
    failed = Finished(1, "ImportError: DLL load failed while importing parselmouth")
    monkeypatch.setattr("installer.environment.run", lambda command: failed)
    with pytest.raises(InstallError, match=r"(?s)importing parselmouth.*vc_redist\.x64\.exe"):
        Environment(tmp_path).check()
