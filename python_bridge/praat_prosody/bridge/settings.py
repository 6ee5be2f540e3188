"""Remembering the settings, and giving a request those of them that are meant for it."""

import os
from collections.abc import Collection, Sequence
from pathlib import Path

from ..analyses.registry import ANALYSES
from ..batch.workers import explain
from ..cli.flags import Parser, split_words
from ..cli.plugin import show_settings_in_forms
from ..cli.settings import Settings, quoted, setting_in, write_settings
from ..errors import OptionError
from ..option_fields import fields_of, take
from ..options import OPTION_GROUPS, Options
from ..pipeline import option_files
from .answers import answer
from .messages import Reply, Request

# These are about one recording, or are what a menu command itself decides.
_NEVER_REMEMBERED = ("only", "start_time", "end_time", "existing_tiers", "text", "transcript", "pitch", "pac", "tunes")


def answer_with_settings(request: Request, reply: Reply) -> None:
    """Answer a request with those settings in its form's last field that apply, and say which they were.

    The request of the Settings form itself stores them instead.
    """
    settings, further = _split(split_words(" ".join(request["further"])))
    if request["want"] == ["settings"]:
        _remember(
            [*_as_flags(settings), *_model_flags(request["model"]), *request["argument"], *further],
            request["folder"][0],
            reply,
        )
        return
    if not settings:
        answer(request, reply)
        return
    # Each flag that the form gives, with its value.
    given = dict(word.partition("=")[::2] for word in (*request["argument"], *further) if word.startswith("--"))
    used = {name: value for name, value in settings.items() if _applies(name, request, given)}
    request["argument"] += _as_flags(used)
    request["further"] = [" ".join(map(quoted, further))]
    # A remembered alpha is for new fits. It must not change what earlier results mean.
    recorded = [_flag(name) for analysis in ANALYSES.values() for name in analysis.rerunning.recorded_options]
    request["prefers record"] = [] if given.keys() & set(recorded) else ["1"]
    lines = [f"Settings: {_listed(used) or 'none'}"]
    if unused := {name: value for name, value in settings.items() if name not in used}:
        lines.append(f"Settings that this command has left out: {_listed(unused)}")
    reply.closing_lines = lines
    try:
        answer(request, reply)
    except Exception as error:
        reply.objects.clear()
        reply.errors.append(explain(error))
    if reply.errors and used:
        reply.errors.append(f"{lines[0]}. To change them, choose Prosody > Settings.")
    elif request["want"] != ["estimate"] and not any(text.startswith("Prosody of ") for text in reply.text):
        reply.text += lines


def _split(words: Sequence[str]) -> tuple[Settings, list[str]]:
    """The settings, and the other words."""
    declared = fields_of(Options)
    settings, others = {}, []
    for word in words:
        setting = setting_in(word)
        if setting and setting[0] in declared:
            settings[setting[0]] = setting[1]
        else:
            others.append(word)
    return settings, others


def _flag(name: str) -> str:
    return "--" + name.replace("_", "-")


def _as_flags(settings: Settings) -> list[str]:
    """The settings as command-line flags, first those that take no value."""
    declared = fields_of(Options)
    switches = [
        _flag(name) for name, value in settings.items() if declared[name].kind is bool and declared[name].convert(value)
    ]
    return [
        *switches,
        *(f"{_flag(name)}={value}" for name, value in settings.items() if declared[name].kind is not bool),
    ]


def _listed(settings: Settings) -> str:
    return ", ".join(f"{name.replace('_', ' ')} = {value}" for name, value in settings.items())


def _applies(name: str, request: Request, given: dict[str, str]) -> bool:
    """Whether a request gets this setting. The form's `given` flags go before it, and so does the command's purpose."""
    if _flag(name) in given or name not in _options_of(request):
        return False
    if "--all-speakers" in given and (name in ("speaker", "channel") or name.endswith("_tier")):
        return False
    if name == "also" and ("--only" in given or request["model"]):
        return False
    if name == "all_speakers" and given.keys() & {"--speaker", "--channel", "--words-tier"}:
        return False
    # Aligning makes these tiers.
    if request["align"] and name in ("words_tier", "syllables_tier", "phones_tier"):
        return False
    if name.endswith("_model") and name != "whisper_model":
        method = fields_of(Options).get(name.removesuffix("_model") + "_method")
        return not request["model"] and (
            method is None or given.get(method.flag, method.default) in (method.default, "whisper")
        )
    return True


def _options_of(request: Request) -> Collection[str]:
    """The keywords of the options that this request's command takes."""
    groups: Sequence[type] = (Options,)
    if request["results"] or request["want"] == ["by speaker"]:
        groups = ()  # these go by what the results were made with
    elif request["want"] == ["model"] or request["argument"][:1] == ["train"]:
        from ..batch.training import TRAINING_GROUPS as groups
    elif request["want"] in (["aligned"], ["aligned changes"]) or request["argument"][:1] == ["align"]:
        from ..prepare.options import ALIGN_GROUPS as groups
    return {name for group in groups for name in fields_of(group)}


def _model_flags(files: Sequence[str]) -> list[str]:
    """The flag for each model file, which itself says what analysis it is for."""
    from .training import flags_for_model

    flags = [flags_for_model(Path(file.strip()).expanduser())[-1] for file in files]
    if len({flag.partition("=")[0] for flag in flags}) < len(flags):
        raise OptionError(
            f"Two of these models are for the same analysis: {', '.join(files)}. Empty one of the fields."
        )
    return flags


def _remember(arguments: Sequence[str], folder: str, reply: Reply) -> None:
    """Store these flags as the settings. All are checked first, so that a bad value leaves the earlier ones."""
    parser = Parser(prog="praat-prosody analyse", usage="Further options", add_help=False)
    parser.add_options(*OPTION_GROUPS)
    if "--help" in arguments:
        reply.text.append(parser.format_help())
        return
    os.chdir(folder if Path(folder).is_dir() else Path.home())
    given = vars(parser.parse(arguments))
    declared = fields_of(Options)
    if refused := [declared[name].flag for name in given if name in _NEVER_REMEMBERED]:
        raise OptionError(f"{refused[0]} is about one run, and cannot be remembered. Give it in that command's form.")
    options = take(Options, given)
    option_files(options.with_changes(only=",".join(ANALYSES), existing_tiers="keep"))
    settings = {}
    for name in (name for name in declared if name in given):
        value = getattr(options, name)
        text = "yes" if value is True else given[name].strip()
        settings[name] = str(Path(value).expanduser().absolute()) if declared[name].names_file(value) else text
    write_settings(settings)
    show_settings_in_forms(settings)
    lines = [f"{name.replace('_', ' ')} = {value}" for name, value in settings.items()]
    closing = "These settings stand in the last field of each Prosody form. Scripts do not use them."
    reply.add_report("the menus, from now on", [*lines, closing] if settings else ["No settings; all is automatic."])
