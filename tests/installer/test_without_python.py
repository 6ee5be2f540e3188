"""start.sh on a computer that has no Python. A small script stands in for uv."""

import os
import platform
import shlex
import shutil
import sys
import tarfile

import pytest

from programs import require

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="elsewhere, a Python is found outside the PATH too")

# As behind a proxy, it needs the system's certificates.
UV = """#!/bin/sh
[ -n "$UV_SYSTEM_CERTS" ] || exit 2
while [ "$1" != --install-dir ]; do shift; done
mkdir -p "$2/cpython-3.13/bin"
ln -s {python} "$2/cpython-3.13/bin/python3"
"""


@pytest.fixture
def start(computer):
    tools, project = computer.folder / "tools", computer.download()
    tools.mkdir()
    for name in ("curl", "dirname", "gzip", "ln", "mkdir", "rm", "tar", "tee", "uname"):
        (tools / name).symlink_to(require(name))
    (project / "quickstart.py").write_text("import sys; print('started by', sys.executable, *sys.argv[1:])")
    command = ("/bin/sh", project / "installer" / "start.sh", "install")
    return lambda: computer.run(*command, env=os.environ | {"PATH": str(tools)})


def test_python_is_downloaded_through_uv_once(computer, start):
    name = f"uv-{platform.machine()}-unknown-linux-gnu"
    uv, releases = computer.folder / "uv", computer.releases / "astral-sh/uv/releases/latest/download"
    uv.write_text(UV.format(python=shlex.quote(os.path.realpath(sys.executable))))
    uv.chmod(0o755)
    releases.mkdir(parents=True)
    with tarfile.open(releases / f"{name}.tar.gz", "w:gz") as archive:
        archive.add(uv, f"{name}/uv")

    started = f"started by {computer.installation}/python/cpython-3.13/bin/python3 install\n"
    status, printed = start()
    assert status == 0 and printed.startswith("No Python was found") and printed.endswith(started)
    shutil.rmtree(computer.releases)
    assert start() == (0, started)


def test_a_python_that_has_only_its_versions_name_is_found(computer, start):
    (computer.folder / "tools" / "python3.12").symlink_to(os.path.realpath(sys.executable))
    assert start() == (0, f"started by {computer.folder}/tools/python3.12 install\n")


def test_without_a_network_the_user_is_told_what_to_get(computer, start):
    status, printed = start()
    assert status == 1 and "NOT INSTALLED" in printed
    assert "sudo apt install python3-venv" in (computer.installation / "messages.txt").read_text()
