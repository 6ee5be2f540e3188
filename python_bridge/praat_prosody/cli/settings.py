"""The choices that Prosody > Settings remembers, and writing them into the installed forms as defaults.

Only the plugin's forms get the settings; no run reads their file. Praat cannot tell a script whether a menu or another
script has run it. But only a menu shows the form's defaults. So the settings stand in the last field, as
[words-tier=ortho] [alpha=2]; a script, which fills in every field itself, never gets them.
"""

import codecs
import json
import os
import re
from pathlib import Path

from ..errors import FormatError
from ..formats.atomic import write_atomically

FORMAT, VERSION = "praat-prosody-settings", 1
# By the option's keyword. A value is the text that would follow the flag, or "yes" for a flag that takes none.
Settings = dict[str, str]


SETTINGS_SCRIPT = "settings.praat"
# The settings that have a field of their own in that form.
_FIELDS = {
    "words_tier": "Word_tier",
    "syllables_tier": "left_Syllable_and_phone_tier",
    "phones_tier": "right_Syllable_and_phone_tier",
    "tones_tier": "Tone_tier",
    "speaker": "Speaker",
    "channel": "Channel",
    "base_frequency": "Fb_(Hz)",
    "alpha": "left_Alpha_and_beta_(1/s)",
    "beta": "right_Alpha_and_beta_(1/s)",
}
_MODEL_FIELDS = ("Model_file", "Second_model_file")
_LAST_FIELD = "Further_options"
_ANALYSES_SOUND = re.compile(r'@beginWithSelection|@beginInEditor|@argument: "(analyse|train|align)"')
_SETTING = re.compile(r"\[([a-z0-9-]+)=(.*)\]", re.DOTALL)


def settings_path() -> Path:
    """The file in which the settings are kept."""
    return Path(os.environ.get("XDG_CONFIG_HOME") or Path.home() / ".config", "praat-prosody", "settings.json")


def read_settings() -> Settings:
    """The stored settings; none if there is no file. Raises FormatError if it is damaged or too new."""
    path = settings_path()
    remedy = "Choose New > Prosody > Settings and click OK; the old file is then kept beside it."
    try:
        stored = json.loads(path.read_bytes())
        if stored["format"] == FORMAT and stored["version"] > VERSION:
            raise FormatError(f"{path} is from a later release of praat-prosody, and is not used. {remedy}")
        if stored["format"] == FORMAT and all(isinstance(value, str) for value in stored["options"].values()):
            return dict(stored["options"])
    except FileNotFoundError:
        return {}
    except (OSError, ValueError, KeyError, TypeError, AttributeError, RecursionError):
        pass
    raise FormatError(f"{path} is damaged or cannot be read, and is not used. {remedy}")


def write_settings(settings: Settings) -> None:
    """Store the settings. A file that cannot be read is first renamed to settings-old.json."""
    path = settings_path()
    try:
        read_settings()
    except FormatError:
        path.replace(path.with_name("settings-old.json"))
    stored = {"format": FORMAT, "version": VERSION, "options": settings}
    write_atomically(path, json.dumps(stored, indent=1, ensure_ascii=False) + "\n")


def as_words(settings: Settings) -> str:
    """The settings as they stand in a form's last field: [words-tier=ortho] [alpha=2]."""
    return " ".join(f"[{name.replace('_', '-')}={quoted(value)}]" for name, value in settings.items())


def setting_in(word: str) -> tuple[str, str] | None:
    """The keyword and the value, if this word of a form's last field is a setting."""
    match = _SETTING.fullmatch(word)
    return (match[1].replace("-", "_"), match[2]) if match else None


def quoted(value: str) -> str:
    """The value, in quotes if `split_words` needs them to read it as one word."""
    return '"' + value.replace('"', '"\'"\'"') + '"' if re.search(r"""[\s"']|^$""", value) else value


def with_settings(name: str, script: bytes, settings: Settings) -> bytes:
    """The plugin's file of this name with these settings, in place of any that it had."""
    text = script.decode("utf-16" if script.startswith(codecs.BOM_UTF16) else "utf-8", errors="replace")
    if name == SETTINGS_SCRIPT:
        models = [keyword for keyword in settings if keyword.endswith("_model") and keyword != "whisper_model"]
        fields = _FIELDS | dict(zip(models, _MODEL_FIELDS, strict=False))
        defaults = dict.fromkeys(_MODEL_FIELDS, "") | {field: settings.get(key, "") for key, field in fields.items()}
        defaults[_LAST_FIELD] = as_words({key: value for key, value in settings.items() if key not in fields})
    elif _ANALYSES_SOUND.search(text):
        defaults = {_LAST_FIELD: as_words(settings)}
    else:
        return script

    def filled(field: re.Match[str]) -> str:
        return f"{field[1]} {defaults[field[2]]}".rstrip() if field[2] in defaults else field[0]

    changed = re.sub(r"(?m)^( +(?:sentence|infile) (\S+))[^\r\n]*", filled, text)
    # With a byte-order mark, Praat reads it rightly whatever its text preferences are.
    return script if changed == text else changed.encode("ascii" if changed.isascii() else "utf-16")
