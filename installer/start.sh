# Runs quickstart.py with the arguments given, on macOS or Linux, even if there is no Python.
# After a first argument --background it returns at once; install.praat then follows messages.txt and status.txt.
here=$(cd "$(dirname "$0")" && pwd)
installation="$HOME/.local/share/praat-prosody"
mkdir -p "$installation" || exit 1

if [ "${1:-}" = --background ]; then
    shift
    (/bin/sh "$here/start.sh" "$@"; echo "status=$?" >"$installation/status.txt") </dev/null >/dev/null 2>"$installation/errors.txt" &
    exit 0
fi

say() {
    echo "$1" | tee -a "$installation/messages.txt"
}

# Any Python from 3.8 on can run the installer, which then looks for a suitable one.
run_if_there_is_a_python() {
    for python in "$installation"/python/cpython-*/bin/python3 \
        python3 python3.14 python3.13 python3.12 python3.11 python3.10 \
        /Library/Frameworks/Python.framework/Versions/3.*/bin/python3 /opt/homebrew/bin/python3; do
        python=$(command -v "$python") || continue
        # On a Mac without Apple's developer tools, this one only offers to install them.
        if [ "$python" = /usr/bin/python3 ] && [ "$(uname -s)" = Darwin ] && ! xcode-select -p >/dev/null 2>&1; then
            continue
        fi
        if "$python" -I -c "import sys; sys.exit(sys.version_info < (3, 8))" 2>/dev/null; then
            exec "$python" -I "$here/../quickstart.py" "$@"
        fi
    done
}

download_python() {
    "$installation/uv/uv" python install --no-config --no-cache --reinstall --install-dir "$installation/python" \
        --no-bin --no-registry cpython-3.13
}

run_if_there_is_a_python "$@"
say "No Python was found. Downloading Python 3.13 through uv, for praat-prosody alone ..."
if /bin/sh "$here/get_uv.sh" "$installation/uv"; then
    # Behind a proxy, uv may need the system's certificates.
    download_python || (export UV_SYSTEM_CERTS=1 UV_NATIVE_TLS=1 && download_python)
fi
run_if_there_is_a_python "$@"

say "NOT INSTALLED. Python could not be downloaded. Check the internet connection, or get Python yourself:"
if [ "$(uname -s)" = Darwin ]; then
    say "Open https://www.python.org/downloads/release/python-31210/, and download the macOS installer."
    say "Run that file, and then install again."
else
    say "On Debian or Ubuntu, run: sudo apt install python3-venv python3-tk"
    say "Then install again."
fi
exit 1
