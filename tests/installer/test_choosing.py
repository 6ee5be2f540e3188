"""Which Python is taken, and what the user is told when there is none or pip fails."""

import configparser
import re
import sys
from pathlib import Path

import pytest

from installer import choosing, main, pythons, uv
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
    assert "the macOS installer" in what_to_download("darwin")


@pytest.mark.parametrize(("macos", "python", "release"), [(12, "3.12", "31210"), (13, "3.13", "3137")])
def test_a_mac_gets_a_python_that_has_all_wheels_there_from_a_page_that_stays(monkeypatch, macos, python, release):
    monkeypatch.setattr(pythons, "macos_version", lambda: macos)
    assert python_request("darwin") == f"cpython-{python}"
    assert f"python.org/downloads/release/python-{release}/" in what_to_download("darwin")


def test_a_mac_that_is_too_old_is_told_so_and_not_sent_for_another_python(monkeypatch, tmp_path):
    monkeypatch.setattr(choosing, "macos_version", lambda: 11)
    monkeypatch.setattr(choosing, "suitable_pythons", list)
    with pytest.raises(InstallError, match=r"macOS 11\. Upgrade it to macOS 12"):
        choosing.provide(Environment(tmp_path / "environment"), print)


def test_a_failed_download_of_python_is_tried_again_with_the_systems_certificates(monkeypatch):
    tried = []

    def behind_a_proxy(command, variables=None):
        tried.append(variables)
        return Finished(0, "") if variables else Finished(2, "invalid peer certificate: UnknownIssuer")

    monkeypatch.setattr(uv, "_find_uv", lambda: Path("uv"))
    monkeypatch.setattr(uv, "run", behind_a_proxy)
    uv.download_python()
    assert tried[0] is None and tried[1]["UV_SYSTEM_CERTS"] == "1"


def test_an_old_pip_behind_a_proxy_is_tried_again_with_the_systems_certificates(monkeypatch, tmp_path):
    trusted = []

    def behind_a_proxy(command, **_):
        trusted.append("truststore" in command)
        return Finished(0, "") if trusted[-1] else Finished(1, "SSLError [SSL: CERTIFICATE_VERIFY_FAILED]")

    monkeypatch.setattr("installer.environment.run", behind_a_proxy)
    Environment(tmp_path).install(tmp_path)
    assert trusted == [False, True]


def test_a_warning_of_the_check_is_shown_and_stops_nothing(monkeypatch, tmp_path, capsys):
    monkeypatch.setattr("installer.environment.run", lambda command: Finished(0, "warning  eSpeak is old\nok  All"))
    Environment(tmp_path).check()
    assert capsys.readouterr().out == "  WARNING: eSpeak is old\n"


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
