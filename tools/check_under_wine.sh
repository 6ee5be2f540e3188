#!/usr/bin/env bash
# Repeats the Windows checks with a Windows Python under Wine, in the folder $1 (default: build/wine).
# It needs wine and micromamba, and the internet. It installs as a user would, and then runs the tests that are about
# Windows; further arguments replace those. Wine is not Windows, and there is no Praat for Windows here.
set -euo pipefail
project=$(cd "$(dirname "$0")/.." && pwd)
mkdir -p "${1:-$project/build/wine}"
folder=$(cd "${1:-$project/build/wine}" && pwd)
shift || true
tests=("$@")
[ $# -gt 0 ] || tests=(
    tests/test_on_every_system.py tests/cli/test_install.py tests/bridge/test_supervisor.py
    tests/installer/test_choosing.py tests/installer/test_permanent.py
)

# Python 3.12 and NumPy 2 call functions that Wine 8 lacks. So this takes Python 3.11, and Microsoft's C library with it.
export WINEPREFIX="$folder/prefix" WINEDEBUG=-all WINEDLLOVERRIDES="winedbg.exe=d;ucrtbase=n,b" LANG=C.UTF-8
[ -e "$folder/python/python.exe" ] ||
    CONDA_OVERRIDE_WIN=10 micromamba create --yes --quiet --prefix "$folder/python" --platform win-64 \
        --override-channels --channel conda-forge python=3.11
trap 'wineserver --kill || true' EXIT
# rjieba does not load, since Wine 8 lacks bcryptprimitives.dll. The doctor's warning about it is expected.
# Wine's own programs must be running by now, or they would hold on to a pipe of the checks.
mkdir -p "$WINEPREFIX"
wineserver --persistent
wine winecfg -v win10 >/dev/null 2>&1
wine explorer /desktop >/dev/null 2>&1 &
export WINEPATH="Z:$folder/python"

# Python under Wine can write to a pipe, but not to a file.
windows() {
    wine "$@" </dev/null 2>&1 | cat
}

echo "== Installing from a download, which is then deleted"
download="$folder/Down load é"
rm -rf "$download"
mkdir "$download"
(cd "$project" && git ls-files -z --cached --others --exclude-standard | tar --null --files-from - -cf -) | tar -C "$download" -xf -
(cd "$download" && windows cmd /c 'installer\start.cmd' install && windows .venv/Scripts/praat-prosody.exe --version)
rm -rf "$download"
home="$WINEPREFIX/drive_c/users/$(id -un)"
grep -q status=0 "$home/.local/share/praat-prosody/status.txt"
windows "$home/.local/bin/praat-prosody.exe" doctor

echo "== Without Microsoft's C++ library, as on a new Windows"
said=$(WINEDLLOVERRIDES="$WINEDLLOVERRIDES;msvcp140=d" windows "$home/.local/bin/praat-prosody.exe" doctor || true)
grep vc_redist <<<"$said"

echo "== The tests"
python="$home/.local/share/praat-prosody/environment/Scripts/python.exe"
windows "$python" -m pip install --quiet --disable-pip-version-check pytest hypothesis
cd "$project"
windows "$python" -m pytest -p no:cacheprovider --capture=sys "${tests[@]}"
