"""Check that the installer finds a wheel of every dependency, on each system and with each Python that it may choose.

python -m tools.check_wheels        needs uv and the package index; nothing is installed
"""

import configparser
import itertools
import os
import re
import subprocess
import sys
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import NamedTuple

from installer.pythons import NEWEST, NEWEST_ON_OLDEST_MACOS, OLDEST, OLDEST_MACOS

SETUP = Path(__file__).resolve().parents[1] / "setup.cfg"
# By uv's names. Windows on ARM runs the x64 edition.
PLATFORMS = ("x86_64-pc-windows-msvc", "aarch64-apple-darwin", "x86_64-apple-darwin", "x86_64-manylinux_2_28")
# The extras that are installed by default, or that Praat offers to install.
EXTRAS = ("media", "whisper")


class Target(NamedTuple):
    platform: str
    python: str
    macos: int | None = None

    def __str__(self) -> str:
        return f"{self.platform}{f' {self.macos}' if self.macos else ''}, Python {self.python}"


def requirements() -> str:
    """The dependencies of the package and of `EXTRAS`, as a requirements file."""
    setup = configparser.ConfigParser()
    setup.read(SETUP, encoding="utf-8")
    return "\n".join([setup["options"]["install_requires"], *(setup["options.extras_require"][one] for one in EXTRAS)])


def targets() -> Iterator[Target]:
    """Each platform with each Python that the installer takes. A Mac has the oldest macOS that serves that Python."""
    for platform, minor in itertools.product(PLATFORMS, range(OLDEST[1], NEWEST[1] + 1)):
        macos = OLDEST_MACOS if minor <= NEWEST_ON_OLDEST_MACOS[1] else OLDEST_MACOS + 1
        yield Target(platform, f"3.{minor}", macos if "darwin" in platform else None)


def failure(target: Target) -> str:
    """Why the wheels cannot be resolved for this target; empty if they can."""
    flags = ["--python-platform", target.platform, "--python-version", target.python, "--only-binary", ":all:"]
    done = subprocess.run(
        [sys.executable, "-m", "uv", "pip", "compile", "--quiet", "--python", sys.executable, *flags, "-"],
        input=requirements(),
        env=os.environ | ({"MACOSX_DEPLOYMENT_TARGET": f"{target.macos}.0"} if target.macos else {}),
        capture_output=True,
        text=True,
        check=False,
    )
    return re.sub(r"\s+", " ", done.stderr) if done.returncode else ""


def main() -> int:
    with ThreadPoolExecutor(4) as threads:
        failures = dict(zip(targets(), threads.map(failure, targets()), strict=True))
    for target, cause in failures.items():
        print(f"{target}: {cause or 'all wheels are there'}")
    return int(any(failures.values()))


if __name__ == "__main__":
    sys.exit(main())
