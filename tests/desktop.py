"""Praat's real windows on a virtual screen, worked by mouse and keyboard."""

import contextlib
import os
import subprocess
import time
from pathlib import Path

from programs import quoted, require

# Praat lays out the Objects window in fixed pixels. For a Sound with a TextGrid, Prosody is the button here.
PROSODY_BUTTON = (400, 272)
# The place of each menu in its menu bar, counted from 0.
NEW_MENU, TIER_MENU = 1, 7


def wait_for(condition, what):
    deadline = time.monotonic() + 60
    while not (value := condition()):
        assert time.monotonic() < deadline, f"gave up waiting for {what}"
        time.sleep(0.1)
    return value


class Desktop:
    def __init__(self, praat, folder, display):
        self.praat, self.folder = praat, folder
        self.env = praat.env | {"DISPLAY": display, "NO_AT_BRIDGE": "1"}

    @classmethod
    @contextlib.contextmanager
    def started(cls, praat, folder):
        require("Xvfb", "xdotool", "openbox")
        with contextlib.ExitStack() as stack:

            def start(*command, **settings):
                process = stack.enter_context(subprocess.Popen(command, stderr=subprocess.DEVNULL, **settings))
                stack.callback(process.terminate)
                return process

            screen = start(
                "Xvfb", "-displayfd", "1", "-screen", "0", "1400x1000x24", "-nolisten", "tcp", stdout=subprocess.PIPE
            )
            desktop = cls(praat, folder, ":" + screen.stdout.readline().decode().strip())
            start("openbox", "--startup", f"touch {quoted(folder / 'managed')}", env=desktop.env)
            wait_for((folder / "managed").exists, "the window manager")
            desktop.process = start("praat", env=desktop.env)
            desktop.window("Praat Objects")
            yield desktop

    def xdotool(self, *words):
        return subprocess.run(
            ["xdotool", *map(str, words)], env=self.env, capture_output=True, text=True, timeout=60
        ).stdout

    def find(self, title):
        return self.xdotool("search", "--onlyvisible", "--name", title).split()

    def window(self, title):
        """Wait for a window, and give it the keyboard."""
        window = wait_for(lambda: self.find(title), f'the window "{title}"')[0]
        self.xdotool("windowactivate", "--sync", window)
        time.sleep(0.4)
        return window

    def keys(self, *keys):
        time.sleep(0.5)
        self.xdotool("key", "--delay", 120, *keys)

    def send(self, *lines):
        """Run script lines in the open Praat, to set a scene or to look at one, and wait until they are done."""
        done, script = self.folder / "done", self.folder / "sent.praat"
        done.unlink(missing_ok=True)
        script.write_text("\n".join([*lines, f'writeFile: {quoted(done)}, ""']), encoding="utf-8")
        subprocess.run(["praat", "--send", os.fspath(script)], env=self.env, capture_output=True, timeout=60)
        wait_for(done.exists, f"the script {lines}")

    def choose_prosody(self, place):
        """Click Prosody in the Objects window, and choose the item at `place`, counted from 1."""
        self.xdotool("mousemove", "--window", self.window("Praat Objects"), *PROSODY_BUTTON, "click", 1)
        self.keys(*["Down"] * place, "Return")

    def choose_last(self, title, menu, from_the_end, *more):
        """Choose an item near the end of a menu: 1 is the last."""
        self.xdotool("mousemove", "--window", self.window(title), 20, 14, "click", 1)
        self.keys("Down", *["Right"] * menu, "End", *["Up"] * (from_the_end - 1), *more, "Return")

    def click_ok(self, form):
        window = self.window(form)
        size = dict(line.split("=") for line in self.xdotool("getwindowgeometry", "--shell", window).split())
        self.xdotool("mousemove", "--window", window, int(size["WIDTH"]) - 90, int(size["HEIGHT"]) - 32, "click", 1)
        return window

    def confirm(self, form):
        """Click OK with the form's defaults, and wait for it to close, which it does only on success."""
        self.click_ok(form)
        wait_for(lambda: not self.find(form), f'the form "{form}" to close')
        self.wait_until_idle()

    def wait_until_idle(self):
        """Praat takes sent scripts even while another runs, so wait until it has no request open and uses no CPU."""

        def state():
            process = Path("/proc", str(self.process.pid))
            ticks = (process / "stat").read_text().rpartition(")")[2].split()[11:13]
            return sum(map(int, ticks)), any(self.praat.home.glob(".praat-prosody-*"))

        def is_idle():
            before = state()
            time.sleep(1)
            after = state()
            return after[0] - before[0] < 3 and not (before[1] or after[1])

        wait_for(is_idle, "Praat to finish")

    def wait_for_message(self, form):
        """Wait for the error window that opens over a form, and close it."""
        wait_for(lambda: self.xdotool("getactivewindow").strip() not in (form, ""), "an error message")
        self.keys("Return")
