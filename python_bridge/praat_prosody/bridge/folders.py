"""The menu commands that work on a results folder: reviewing it, drawing its conditions, and its tunes."""

from collections import Counter
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from ..batch.figures import write_contours
from ..batch.options import CorpusOptions, OutputOptions
from ..batch.review_plan import PLACE_FILE, plan_review
from ..batch.run import run_batch
from ..batch.summary import charts_of, corpus_tables
from ..batch.training import run_training
from ..batch.updating import has_pooled_values, last_run, results_folder, update_folder
from ..cli.flags import Parser
from ..cli.train import describe
from ..errors import OptionError, ProsodyError
from ..formats.reviews import REVIEW_FILE, STATES, Reviews
from ..formats.tables import Table
from ..option_fields import fields_of, some_of, take
from ..options import Options
from ..review.picture import chart_table
from ..speech.options import InputOptions, SpeechOptions
from .messages import Reply, Request

OWN_TUNES_MODEL = "my-tunes.json"
# What a run of the tunes takes over from the run before it, so that it measures the same speech.
_INPUT_OPTIONS = (*fields_of(InputOptions), *fields_of(SpeechOptions), "textgrid", "speaker_from", "in_place")
_MOST_CROSSED = 8


def answer_about_folder(request: Request, arguments: Sequence[str], reply: Reply) -> None:
    """Do what the request wants with the results folder that it names."""
    parser = Parser(prog="praat-prosody", usage="Further options", add_help=False)
    parser.add_options(some_of(CorpusOptions, "jobs"), some_of(Options, "tunes", "tunes_tier"))
    if "--help" in arguments:
        reply.text.append(parser.format_help())
        return
    given, folder = vars(parser.parse(arguments)), results_folder(Path(request["results"][0]).expanduser())
    (want,), (choice,) = request["want"], request["choice"] or [""]
    if want == "review":
        _begin_review(folder, choice, take(CorpusOptions, given), reply)
    elif want == "reviewed":
        _end_review(folder, reply)
    elif want == "contours":
        _draw_contours(folder, choice, reply)
    else:
        _find_tunes(folder, given, choice, reply)


def _begin_review(folder: Path, order: str, corpus: CorpusOptions, reply: Reply) -> None:
    """Give Praat the plan. The tables are brought up to date first, since Praat may have crashed in the last review."""
    updated = update_folder(folder)
    # A recording whose TextGrid cannot be tabulated is the very one that needs a look.
    plan = plan_review(folder, updated.with_failed, is_by_doubt=order == "doubt", jobs=corpus.jobs)
    if not plan.table.rows:
        raise ProsodyError("No recording can be opened.\n" + "\n".join(plan.problems))
    reply.add_table("plan", plan.table)
    reply.values |= {"first": plan.first, "log": folder / REVIEW_FILE, "place": folder / PLACE_FILE}
    if problems := list(dict.fromkeys([*updated.problems, *plan.problems])):
        reply.add_report(str(folder), problems)


def _end_review(folder: Path, reply: Reply) -> None:
    updated, reviews = update_folder(folder), Reviews(folder)
    counts = Counter(reviews[name].state for name in updated.with_failed)
    lines = [", ".join(f"{counts[state]} {state}" for state in STATES) + "."]
    lines.append("The tables and the methods paragraph now have your corrections, your F0 and your decisions.")
    if has_pooled_values(folder) and (counts["rejected"] or any(folder.rglob("*.Pitch"))):
        lines.append(
            "Each speaker's Fb does not yet follow your corrections and rejections. When you have finished the review, "
            "analyse the folder again: your corrections stay."
        )
    reply.add_report(str(folder), [*lines, *(f"Notice: {notice}" for notice in updated.notices)])
    reply.errors += updated.problems


def _draw_contours(folder: Path, by: str, reply: Reply) -> None:
    updated = update_folder(folder)
    chart, where = write_contours(folder, corpus_tables(folder, dict.fromkeys(updated.names)), by, reply.errors)
    reply.add_table("picture", chart_table(chart))
    reply.add_report(str(folder), [where, *(f"Notice: {notice}" for notice in updated.notices)])
    reply.errors += updated.problems


def _find_tunes(folder: Path, given: Mapping[str, Any], labelled_tier: str, reply: Reply) -> None:
    """Group the tunes, or learn them from `labelled_tier`; label the whole folder, and draw the kinds."""
    inputs, last = last_run(folder)
    values = {name: last[name] for name in _INPUT_OPTIONS if name in last} | dict(given)
    if labelled_tier:
        if len(inputs) > 1 or not inputs[0].is_dir():
            raise OptionError(f"The results in {folder} are not those of one folder. Use Train a model.")
        learning = values | {"tier": labelled_tier} | ({} if last.get("in_place") else {"textgrid": folder})
        reply.add_output(describe("tunes", run_training("tunes", inputs[0], folder / OWN_TUNES_MODEL, learning)))
        values["tunes_model"] = folder / OWN_TUNES_MODEL
    if values.get("tunes_tier"):  # it may be one that was aligned
        values["language"] = last.get("language")
    values |= {"only": "tunes", "resume": True}
    groups = take(Options, values), take(CorpusOptions, values), take(OutputOptions, values)
    batch = run_batch(inputs, folder, *groups, is_sequel=True)
    update_folder(folder)
    reply.errors += [*(f"{name}: {message}" for name, message in batch.failures.items()), *batch.unwritten]
    tables = corpus_tables(folder, dict.fromkeys(batch.summaries))
    if chart := charts_of(tables).get("tunes"):
        reply.add_table("picture", chart_table(chart))
        lines = [
            f"Tune {row['tune']}, {row['n']} times, as in {row['typical']}" for row in tables["tune-kinds"].records()
        ]
        lines += [f"Notice: {notice}" for notice in batch.notices]
        reply.add_report(str(folder), [*lines, "The tunes are in tunes.csv, and the picture in tunes.pdf."])
        reply.text += _crossed(tables["tunes-by-condition"])


def _crossed(by_condition: Table) -> list[str]:
    """For each condition with few values, a table of how often each has each tune."""
    counts: dict[Any, dict[Any, dict[Any, Any]]] = {}
    for row in by_condition.records():
        counts.setdefault(row["by"], {}).setdefault(row["group"], {})[row["tune"]] = row["n"]
    tables = [
        Table((by, *next(iter(groups.values()))), [(group, *of_tunes.values()) for group, of_tunes in groups.items()])
        for by, groups in counts.items()
        if 1 < len(groups) <= _MOST_CROSSED
    ]
    return ["\n".join(f"   {line}" for line in ["", *table.aligned().splitlines()]) for table in tables]
