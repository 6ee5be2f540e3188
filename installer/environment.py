"""A private Python environment: making it, filling it from wheels, and telling whether it works."""

from __future__ import annotations

import contextlib
import re
import shutil
from pathlib import Path
from typing import Iterator, Sequence

from .places import program_in
from .pythons import Python, examine, what_to_download
from .running import Finished, InstallError, run, say

# Each extra is known by a package that only it brings.
EXTRAS = {"media": "av", "japanese": "ja_ginza", "cluster": "distributed", "whisper": "tiktoken"}
_RUNTIME_ADVICE = (
    "Windows may lack Microsoft's Visual C++ Redistributable. Download https://aka.ms/vs/17/release/vc_redist.x64.exe, "
    "run it, and then install again.\n"
)


class NoWheelError(InstallError):
    """A package has no wheel for this Python. Another Python may do."""


class Environment:
    """A virtual environment in `folder`, which need not exist yet."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.python = program_in(folder, "python")
        self.command = program_in(folder, "praat-prosody")

    @property
    def flaw(self) -> str:
        """Why it must be made anew; empty if packages can be installed into it."""
        python = examine(self.python)
        if python is None or not (self.folder / "pyvenv.cfg").is_file():
            return "its Python is gone"
        if python.flaw:
            return f"its Python is unsuitable ({python.flaw})"
        return "its pip is broken" if run([self.python, "-I", "-m", "pip", "--version"]).status else ""

    @property
    def package_folder(self) -> Path | None:
        """Its site-packages folder, or None if it has none."""
        return next(
            (path for name in ("Lib", "lib/python*") for path in self.folder.glob(f"{name}/site-packages")), None
        )

    @property
    def extras(self) -> list[str]:
        """The extras that are installed in it, even if it no longer runs."""
        folder = self.package_folder
        return [extra for extra, package in EXTRAS.items() if folder and any(folder.glob(f"{package}-*.dist-info"))]

    @contextlib.contextmanager
    def made_anew(self, python: Python) -> Iterator[None]:
        """Replace it by an empty environment of `python`. If the block fails, what was there comes back."""
        aside = self.folder.with_name(self.folder.name + "-old")
        if self.folder.exists():
            shutil.rmtree(aside, ignore_errors=True)
            self.folder.rename(aside)
        try:
            finished = run([python.path, "-I", "-m", "venv", self.folder])
            if finished.status:
                raise InstallError(
                    f"{python} cannot make an environment in {self.folder}:\n{finished.last_lines}\n"
                    f"Check that the disk has room. If it has: {what_to_download()}"
                )
            yield
        except BaseException:
            shutil.rmtree(self.folder, ignore_errors=True)
            if aside.exists():
                aside.rename(self.folder)
            raise
        shutil.rmtree(aside, ignore_errors=True)

    def install(self, project: Path, extras: Sequence[str] = (), *, editable: bool = False) -> None:
        """Install the project with these extras. Only wheels are taken, so nothing is ever compiled."""
        requirement = f".[{','.join(extras)}]" if extras else "."
        pip = [str(self.python), "-I", "-X", "utf8", "-u", "-m", "pip", "install", "--disable-pip-version-check"]
        flags = ["--only-binary", ":all:", "--no-user", "--no-input", "--progress-bar", "off"]
        if editable:
            flags.append("--editable")
        finished = run([*pip, *flags, requirement], on_line=_show_progress, cwd=project)
        if finished.status and "CERTIFICATE_VERIFY_FAILED" in finished.output:
            # A proxy's certificate is known to the system, which an old pip asks only on request.
            again = run([*pip, *flags, "--use-feature", "truststore", requirement], on_line=_show_progress, cwd=project)
            finished = finished if again.status else again
        if finished.status:
            raise pip_failure(finished)

    def check(self) -> None:
        """Import every library, and analyse and align a test sound."""
        code = "import sys; from praat_prosody.cli.doctor import check_environment; sys.exit(check_environment())"
        finished = run([self.python, "-I", "-X", "utf8", "-c", code])
        if finished.status:
            runtime = _RUNTIME_ADVICE if "DLL load failed" in finished.output else ""
            raise InstallError(
                f"The packages were installed, but do not work:\n{finished.last_lines}\n{runtime}"
                f"If a virus scanner has removed files, allow this folder in it and install again: {self.folder}"
            )
        for warning in re.findall(r"(?m)^warning +(.*)", finished.output):
            say(f"  WARNING: {warning}")


def _show_progress(line: str) -> None:
    """Tell the user of each wheel that a line of pip's output names."""
    wheel = re.match(
        r"\s*(?:Downloading|Using cached|Processing) (?:\S*[/\\])?([\w.]+)-([^-\s]+)-\S+\.whl( \(.*\))?$", line
    )
    if wheel:
        say(f"  {wheel[1]} {wheel[2]}{wheel[3] or ''}")
    elif line.startswith("Installing collected packages"):
        say("  Unpacking ...")


def pip_failure(finished: Finished) -> InstallError:
    """The error that explains pip's output.

    Without a connection, pip also says that it found no package; so that cause comes first.
    """
    output = finished.output
    if "No space left" in output or "WinError 112" in output:
        return InstallError("The disk is full. Free 1 GB, and then install again.")
    if re.search("NewConnectionError|ConnectionError|Timeout|timed out|SSLError|ProxyError|connection broken", output):
        return InstallError(
            f"The packages could not be downloaded:\n{finished.last_lines}\n"
            "Check the internet connection, or try a network without a proxy, and then install again."
        )
    if re.search(r"WinError (5|32)\]", output):
        return InstallError("A file is in use. Let any analysis finish, quit other Praats, and then install again.")
    missing = re.search(r"No matching distribution found for ([\w.-]+)", output)
    if missing or "ResolutionImpossible" in output:
        package = missing[1] if missing else "One of the packages"
        return NoWheelError(f"{package} is not offered ready-made for this Python on this system")
    return InstallError(f"The packages could not be installed:\n{finished.last_lines}")
