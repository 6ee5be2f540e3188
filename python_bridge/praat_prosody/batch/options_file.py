"""Options from a TOML file, or from the record of an earlier run."""

import json
import sys
from pathlib import Path
from typing import Any

from ..errors import OptionError
from ..formats.text import read_text
from ..option_fields import fields_of, unknown_option
from ..options import Options
from .options import CorpusOptions, OutputOptions


def read_options_file(path: Path) -> dict[str, Any]:
    """The options in a TOML file, or in the JSON record of an earlier run. File names count from the file's folder."""
    if sys.version_info >= (3, 11):
        import tomllib
    else:
        import tomli as tomllib

    text = read_text(path)
    declared = {name: d for kind in (Options, CorpusOptions, OutputOptions) for name, d in fields_of(kind).items()}
    try:
        values = json.loads(text) if text.lstrip().startswith("{") else tomllib.loads(text)
    except (ValueError, RecursionError) as cause:
        raise OptionError(f'{path} cannot be read ({cause}). Write lines like: words_tier = "ortho"') from None
    if values.get("format") == "praat-prosody-run" and isinstance(values.get("options"), dict):
        values = values["options"]
    options = {}
    for key, given in values.items():
        name = key.lstrip("-").replace("-", "_")
        if name not in declared:
            raise unknown_option(key, list(declared), f"{path}: ")
        try:
            value = declared[name].convert(given)
        except OptionError as cause:
            raise OptionError(f"{path}: {cause}") from None
        is_file = isinstance(value, Path) or (bool(declared[name].presets) and (path.parent / value).is_file())
        options[name] = path.parent / value if is_file else value
    return options
