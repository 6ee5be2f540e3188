"""Write the manual's pages that only repeat what the code declares: options, table columns, references and data.

python -m tools.manual.reference        run it after changing one of those, or a form
"""

import argparse
import re
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path

from praat_prosody.analyses.breaks.tables import CUES_GUIDE
from praat_prosody.analyses.references import FIVE_PAPERS, FURTHER_WORKS, Reference
from praat_prosody.analyses.registry import ANALYSES
from praat_prosody.batch.columns import SHARED, table_guides
from praat_prosody.cli import align, analyse, evaluate, train
from praat_prosody.cli.flags import Parser
from praat_prosody.formats.tables import TableGuide
from praat_prosody.prepare.alignment.reporting import PROBLEMS, WORDS
from tools.data_sets import data_sets

ROOT = Path(__file__).resolve().parents[2]
DOCS, PLUGIN = ROOT / "docs", ROOT / "plugin_prosody"
_START, _END = "<!-- Written by `python -m tools.manual.reference`. Do not edit from here on. -->", "<!-- End. -->"


def _table(head: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    lines = [head, ["---"] * len(head), *rows]
    return "\n".join("| " + " | ".join(cell.replace("|", "\\|") for cell in line) + " |" for line in lines)


def _option_row(parser: Parser, action: argparse.Action) -> tuple[str, str]:
    """The option as it is typed, and its meaning."""
    choices = "|".join(action.choices or ())
    value = "" if action.nargs == 0 else str(action.metavar or choices)
    typed = " ".join(filter(None, [", ".join(action.option_strings), value]))
    meaning = str(action.help or "what to learn") % {"default": action.default}
    meaning = re.sub(r"--[a-z0-9-]+|\*", r"`\g<0>`", meaning)
    if (declared := parser.declared.get(action.dest)) and declared.between:
        meaning += "; from {:g} to {:g}".format(*declared.between)
    return f"`{typed}`", meaning


def _command(parser: Parser, described: set[tuple[str, str]]) -> Iterator[str]:
    """The paragraphs on one command. An option that an earlier one has `described` in the same words is only named."""
    yield f"## {parser.prog}"
    yield str(parser.description)
    repeated = []
    for group in parser._action_groups:
        rows = [_option_row(parser, action) for action in group._group_actions if action.dest != "help"]
        repeated += [f"`{row[0].strip('`').split()[0].rstrip(',')}`" for row in rows if row in described]
        if new := [row for row in rows if row not in described]:
            if group not in (parser._positionals, parser._optionals):
                yield f"### {group.title}"
            yield _table(("Argument" if group is parser._positionals else "Option", "Meaning"), new)
        described.update(rows)
    if repeated:
        yield f"As above: {', '.join(repeated)}."


def form_fields(script: str) -> list[str]:
    """The names of a form's fields as Praat shows them, with the choices of each menu. A pair of fields is one item."""
    while re.search(r"(?m)^include ", script):
        script = re.sub(r"(?m)^include (\S+)", lambda line: (PLUGIN / line[1]).read_text(encoding="utf-8"), script)
    form = re.findall(r"(?ms)^form .*?^endform", script)[0]
    fields: list[tuple[str, list[str]]] = []
    for kind, rest in re.findall(r"(?m)^ +(\w+) (.*)", form):
        name = rest.split()[0].replace("_", " ").rstrip(":")
        if kind in ("option", "button"):
            fields[-1][1].append(f'`"{rest}"`')
        elif name.startswith("left "):
            fields.append((name.removeprefix("left "), ["two values"]))
        elif kind != "comment" and not name.startswith("right "):
            fields.append((name, ["0 or 1"] if kind == "boolean" else []))
    return [f"**{name}**: {', '.join(values)}" if values else f"**{name}**" for name, values in fields]


def _forms() -> Iterator[str]:
    setup = (PLUGIN / "setup.praat").read_text(encoding="utf-8")
    commands = re.findall(r'"(?:Prosody: )?([^"]+)\.\.\.", [^\n]*"(\w+\.praat)"', setup)
    titles = {script: title for title, script in commands}
    rows = [
        (title, f"`{script}`", "; ".join(form_fields((PLUGIN / script).read_text(encoding="utf-8"))))
        for script, title in titles.items()
    ]
    yield "## Praat's forms"
    yield "For [your own scripts](praat.md#your-own-scripts): `runScript:` takes a value for each field, in this order."
    yield _table(("Command", "Script", "Fields"), rows)


def options_part() -> Iterator[str]:
    """The paragraphs of options.md: each command's options, and Praat's forms."""
    described: set[tuple[str, str]] = set()
    for command in (analyse, align, train, evaluate):
        yield from _command(command.parser(), described)
    yield from _forms()


def _columns(guide: TableGuide, *, cues: bool = False) -> str:
    """The table of a guide's columns: those that are a model's `cues`, or the others."""
    chosen = ((name, meaning) for name, meaning in guide.columns.items() if (name in guide.cues) == cues)
    return _table(("Column", "Meaning"), ((f"`{name}`", meaning) for name, meaning in chosen))


def all_guides() -> dict[str, TableGuide]:
    """The description of every table, by its name."""
    return table_guides() | {"aligned-words": WORDS, "alignment-problems": PROBLEMS}


def columns_part() -> Iterator[str]:
    """The paragraphs of columns.md: the columns that tables share, and those of each table."""
    makers = {title: name for name, analysis in ANALYSES.items() for title in analysis.tables if title != "recordings"}
    yield " · ".join(f"[{title}](#{title})" for title in all_guides())
    yield _columns(SHARED)
    for title, guide in all_guides().items():
        yield f"## {title}"
        yield f"From the analysis `{makers[title]}`. {guide.rows}" if title in makers else guide.rows
        yield _columns(guide)
        if guide.cues:
            yield f"### The model's cues in {title}"
            yield f"The other {len(guide.cues)} columns show what the model weighs. You can ignore them. {CUES_GUIDE}"
            yield _columns(guide, cues=True)


def data_part() -> Iterator[str]:
    """The entries of data.md, from the manifest."""
    for use, heading in (("test", "Test corpora"), ("training", "Training sets")):
        yield f"## {heading}"
        for entry in (entry for entry in data_sets().values() if entry.use == use):
            yield f"### {entry.name}"
            yield entry.content + ("." if entry.can_be_made else ". **† Outsiders cannot make this data.**")
            fields = {"Source": entry.source, "Version": entry.version, "Terms": entry.terms}
            fields |= {"Place": f"`{entry.path}`", "Preparation": entry.preparation, "SHA-256": f"`{entry.sha256}`"}
            yield "\n".join(f"- **{name}:** {value}" for name, value in fields.items())


def _entries(works: Sequence[Reference]) -> str:
    return "\n".join(f"- {work.entry} *{work.caveat}*" if work.caveat else f"- {work.entry}" for work in works)


def references_part() -> Iterator[str]:
    """The lists of references in citing.md."""
    yield from ("## The five papers", _entries(FIVE_PAPERS), "## Further works", _entries(FURTHER_WORKS))


PARTS = {"options.md": options_part, "columns.md": columns_part, "citing.md": references_part, "data.md": data_part}


def page_text(name: str) -> str:
    """The page as it should be. What stands outside the marks is kept."""
    before, _, rest = (DOCS / name).read_text(encoding="utf-8").partition(_START)
    return before + "\n\n".join([_START, *PARTS[name](), _END]) + rest.partition(_END)[2]


if __name__ == "__main__":
    for page in PARTS:
        (DOCS / page).write_text(page_text(page), encoding="utf-8")
