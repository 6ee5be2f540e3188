"""Praat's real windows on a virtual screen, worked by mouse and keyboard. Everything is found by its name."""

import contextlib
import os
import re
import subprocess
import sys
import time

import pytest

from programs import quoted, require, wait_for

if sys.platform != "linux":
    pytest.skip("the virtual screen needs Linux", allow_module_level=True)

import psutil
from jeepney import DBusErrorResponse

from widgets import Widget

CONSENT = "Praat Trust window"
FULL_CONSENT = "CONTROL MY COMPUTER"
_REGISTRY = next(filter(os.path.exists, (f"/usr/{name}/at-spi2-registryd" for name in ("libexec", "lib"))), "at-spi2")


class Desktop:
    """In Praat 7, `confirm` and `wait_until_idle` give consent when it is asked for, and count that in `consents`."""

    def __init__(self, praat, folder, env):
        self.praat, self.folder, self.env = praat, folder, env
        self.consents = 0

    @classmethod
    @contextlib.contextmanager
    def started(cls, praat, folder):
        require("Xvfb", "xdotool", "openbox", "dbus-daemon", _REGISTRY)
        with contextlib.ExitStack() as stack:

            def start(*command, **settings):
                process = stack.enter_context(subprocess.Popen(command, stderr=subprocess.DEVNULL, **settings))
                stack.callback(process.kill if command[0] == praat.program else process.terminate)
                return process

            def first_line_of(*command):
                return start(*command, stdout=subprocess.PIPE).stdout.readline().decode().strip()

            display = first_line_of("Xvfb", "-displayfd", "1", "-screen", "0", "1400x1000x24", "-nolisten", "tcp")
            bus = first_line_of("dbus-daemon", "--session", "--nofork", "--print-address")
            env = {name: value for name, value in praat.env.items() if name not in ("NO_AT_BRIDGE", "WAYLAND_DISPLAY")}
            env |= {"DISPLAY": f":{display}", "AT_SPI_BUS_ADDRESS": bus, "DBUS_SESSION_BUS_ADDRESS": "disabled:"}
            desktop = cls(praat, folder, env | {"GSETTINGS_BACKEND": "memory"})
            start(_REGISTRY, env=desktop.env, stdout=subprocess.DEVNULL)
            start(
                "openbox",
                "--startup",
                f"touch {quoted(folder / 'managed')}",
                env=desktop.env,
                stdout=subprocess.DEVNULL,
            )
            wait_for((folder / "managed").exists, "the window manager")
            connection = stack.enter_context(Widget.bus(bus))
            # Praat would take one that was killed in this home folder for still running.
            for name in (".praat-dir/pid", ".config/praat/pid.txt"):
                (praat.home / name).unlink(missing_ok=True)
            desktop.process = start(praat.program, env=desktop.env)
            desktop.window("Praat Objects")
            desktop.root = wait_for(lambda: Widget.application(connection, desktop.process.pid), "Praat's widgets")
            desktop.wait_until_idle()
            desktop.send(asks_for_consent=True)
            desktop.consents = 0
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
        return window

    def widget(self, title, name, roles=("push button", "button", "menu", "menu item")):
        """Wait for the widget whose whole name matches, in a window whose title has a match."""

        def search():
            with contextlib.suppress(DBusErrorResponse):
                for window in self.root.children:
                    if window.is_showing and re.search(title, window.name):
                        for widget in window.showing():
                            if re.fullmatch(name, widget.name, re.DOTALL) and widget.role in roles:
                                return widget
            return None

        return wait_for(search, f'"{name}" in the window "{title}"')

    def point_at(self, widget, has_noticed=lambda: True):
        """A new window may still be moved, so this goes on until the widget stays under the pointer."""

        def is_there():
            left, top, width, height = box = widget.box
            for nudge in (1, 0):
                self.xdotool("mousemove", left + width // 2 + nudge, top + height // 2)
            time.sleep(0.1)
            return widget.box == box and has_noticed()

        wait_for(is_there, "the pointer")

    def click(self, widget):
        self.point_at(widget)
        self.xdotool("click", 1)

    def open_menu(self, title, menu, *submenus):
        self.window(title)
        widget = self.widget(title, re.escape(menu))
        if widget.role == "menu":
            self.click(widget)
        else:
            widget = self.root.opened_menu(lambda: self.click(widget))
        for name in submenus:
            widget = self._select(widget, name)
        return widget

    def _select(self, menu, name):
        item = wait_for(
            lambda: next((element for element in menu.showing() if element.name == name), None), f'the item "{name}"'
        )
        self.point_at(item, lambda: item.is_selected)
        return item

    def choose(self, title, *names):
        """Click through a window's menus, such as "New", "Prosody", "Settings..."."""
        self.open_menu(title, *names)
        self.xdotool("key", "Return")

    def press(self, title, button):
        self.window(title)
        self.click(self.widget(title, button))

    def field(self, form, label):
        """The text field to the right of a label, or below it."""
        _, top, _, height = self.widget(form, re.escape(label) + ":?", ["label"]).box
        window = next(window for window in self.root.children if window.is_showing and re.search(form, window.name))
        fields = [
            element
            for element in window.showing()
            if element.role == "text" and element.box[1] + element.box[3] > top + height / 2
        ]
        return min(fields, key=lambda field: (field.box[1], field.box[0]))

    def send(self, *lines, asks_for_consent=False):
        """Run script lines in the open Praat, to set a scene or to look at one, and wait until they are done."""
        done, script = self.folder / "done", self.folder / "sent.praat"
        done.unlink(missing_ok=True)
        script.write_text("\n".join([*lines, f'writeFile: {quoted(done)}, ""']), encoding="utf-8")
        subprocess.run([self.praat.program, "--send", script], env=self.env, capture_output=True, timeout=60)
        wait_for(lambda: (asks_for_consent and self.consent_if_asked()) or done.exists(), f"the script {lines}")

    def info(self):
        """The text of the Info window."""
        self.send(f"writeFile: {quoted(self.folder / 'info')}, info$ ()")
        content = (self.folder / "info").read_bytes()
        return content.decode("utf-16" if content[:2] in (b"\xfe\xff", b"\xff\xfe") else "utf-8")

    def wait_for_info(self, text):
        """Wait until the Info window shows this. Unlike `info`, that sends no script into one that still runs."""

        def is_shown():
            self.consent_if_asked()
            windows = (element for element in self.root.children if element.name == "Praat Info")
            return any(
                text in widget.text for element in windows for widget in element.showing() if widget.role == "text"
            )

        wait_for(is_shown, f'"{text}" in the Info window')

    def wait_for_window(self, title):
        """Of a script that may first ask for consent."""
        wait_for(lambda: self.consent_if_asked() or self.find(title), f'the window "{title}"')

    def consent_if_asked(self):
        if self.praat.is_7 and (asking := self.find(CONSENT)):
            self.press(CONSENT, f".*{FULL_CONSENT}.*")
            wait_for(lambda: self.find(CONSENT) != asking, "the question to close")
            self.consents += 1

    def confirm(self, form):
        """Click OK, and wait for the form to close, which it does only on success."""
        self.press(form, "OK")
        wait_for(lambda: self.consent_if_asked() or not self.find(form), f'the form "{form}" to close')
        self.wait_until_idle()

    def wait_until_idle(self):
        """Praat takes sent scripts even while another runs, so wait until it has no request open and uses no CPU."""
        process = psutil.Process(self.process.pid)

        def is_idle():
            self.consent_if_asked()
            before, was_waiting = sum(process.cpu_times()[:2]), self.praat.temporary_files()
            time.sleep(0.4)
            is_quiet = sum(process.cpu_times()[:2]) - before < 0.015 and process.status() == psutil.STATUS_SLEEPING
            return is_quiet and not (was_waiting or self.praat.temporary_files() or self.find(CONSENT))

        wait_for(is_idle, "Praat to finish")

    def read_message(self):
        """Wait for an error window, close it, and give its text."""

        def alert():
            self.consent_if_asked()
            with contextlib.suppress(DBusErrorResponse):
                return next(
                    (element for element in self.root.children if element.role == "alert" and element.is_showing), None
                )

        widgets = list(wait_for(alert, "an error message").showing())
        text = "\n".join(widget.name for widget in widgets if widget.role == "label")
        self.click(next(widget for widget in widgets if widget.role in ("push button", "button")))
        wait_for(lambda: not alert(), "the message to close")
        return text

    def screenshot(self, path, title=None):
        """Of the screen, or of one window."""
        from PIL import ImageGrab

        picture = ImageGrab.grab(xdisplay=self.env["DISPLAY"])
        if title:
            window = next(
                element for element in self.root.children if element.is_showing and re.search(title, element.name)
            )
            left, top, width, height = window.box
            picture = picture.crop((left, top, left + width, top + height))
        picture.save(path)
