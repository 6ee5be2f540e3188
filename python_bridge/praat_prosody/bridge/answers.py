"""Doing what the plugin asks: analysing Praat's objects, or running a command."""

import contextlib
import io
import os
from collections import defaultdict
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from ..analyses.fujisaki.options import StimulusOptions
from ..analyses.registry import ANALYSES
from ..batch.options import CorpusOptions, read_options_file
from ..batch.summary import charts_of, joined_tables, table_notices
from ..batch.workers import Failure, guarded
from ..cli.flags import Parser, split_words
from ..cli.main import run_command
from ..cli.printing import once_each
from ..corrections.recorded_grid import RecordedGrid
from ..errors import ProsodyError
from ..formats.atomic import write_atomically
from ..formats.corpus import speaker_of
from ..formats.source import Source
from ..formats.tables import Table, shown_tables
from ..formats.textgrid.files import textgrid_bytes
from ..option_fields import changed_options, some_of, take
from ..options import OPTION_GROUPS, Options
from ..pipeline import AnalysedRecording, AnalysedSpeakers, RunPurpose, analyse_speakers
from ..review.methods_text import VoiceSummary, methods_of, voice_summaries
from ..review.picture import chart_table
from ..speech.loading import read_labelling
from .messages import Reply, Request, sources_in_turn, sources_of

LONGEST_DRAWING = 120  # seconds
_MOST_REPORTS = 4
_STIMULI = "product:stimuli"


def answer(request: Request, reply: Reply) -> None:
    """Do what the request wants, and put the results into `reply`.

    A request that has no sound and wants nothing special is run as a terminal command, and gets what that prints.
    """
    os.chdir(request["folder"][0] if Path(request["folder"][0]).is_dir() else Path.home())
    arguments = [*request["argument"], *split_words(" ".join(request["further"]))]
    if request["want"] == ["restored"]:
        from .editor import restore_in_editor

        restore_in_editor(request, reply)
    elif request["results"]:
        from .folders import answer_about_folder

        answer_about_folder(request, arguments, reply)
    elif request["want"] == ["by speaker"]:
        from .speaker_tiers import copy_by_speaker

        copy_by_speaker(request, reply)
    elif request["want"] == ["model"]:
        from .training import train_on_objects

        train_on_objects(sources_of(request), arguments, reply)
    elif request["want"] in (["aligned"], ["aligned changes"]):
        from .aligning import align_objects

        align_objects(request, arguments, reply)
    elif request["sound"]:
        _analyse_objects(request, arguments, reply)
    elif request["want"] == ["estimate"]:
        from .estimate import estimate

        reply.text.append(estimate(arguments))
    else:
        out, err = io.StringIO(), io.StringIO()
        with contextlib.redirect_stdout(out), contextlib.redirect_stderr(err), contextlib.suppress(SystemExit):
            if run_command(arguments):
                reply.errors.append(err.getvalue().strip() or "See the Info window.")
        reply.add_output(out.getvalue())


def _analyse_objects(request: Request, arguments: list[str], reply: Reply) -> None:
    """Analyse each recording of the request, and add what is wanted of it and a report to the reply."""
    parser = Parser(prog="praat-prosody analyse", usage="Further options", add_help=False)
    parser.add_argument("--options", type=Path, metavar="FILE", help="take options from a TOML file or a run's record")
    stimulus_groups = [StimulusOptions] if _STIMULI in request["want"] else []
    joined = [want for want in request["want"] if want.startswith("joined")]
    corpus_groups = [some_of(CorpusOptions, "speaker_from")] if joined else []
    parser.add_options(*OPTION_GROUPS, *corpus_groups, *stimulus_groups)
    if "--help" in arguments:
        reply.text.append(parser.format_help())
        return
    if request["model"]:
        from .training import flags_for_model

        arguments = [*flags_for_model(Path(request["model"][0]).expanduser()), *arguments]
    given = parser.parse(arguments)
    from_file = read_options_file(given.options, vars(given).get("encoding")) if given.options else {}
    options = take(Options, from_file | vars(given))
    wants_tables = bool({"tables", "joined tables"} & set(request["want"]))
    purpose = RunPurpose(
        needs_tables=wants_tables,
        must_align=request["align"] == ["1"],
        prefers_record=bool(request["prefers record"]),
    )
    recordings: list[AnalysedSpeakers] = []
    voices: list[VoiceSummary] = []
    reports: list[tuple[str, list[str]]] = []
    speaker_from = vars(given).get("speaker_from") or "".join(request["speakers"]) or None

    def analyse(source: Source) -> None:
        source_options = _with_present_results(source, options) if wants_tables else options
        analysed = analyse_speakers(source, source_options, purpose)
        if joined:
            recordings.append(analysed)
        for want in request["want"]:
            if want not in joined:
                _deliver(analysed, want, vars(given), reply)
        reports.extend(_described(voice, analysed.is_dialogue) for voice in analysed.voices)
        voices.extend(voice_summaries(analysed, speaker_from or ""))

    for source in sources_in_turn(request):
        if isinstance(failure := guarded(analyse, source), Failure):
            reply.errors.append(failure.message)
    _add_reports(reports, reply)
    # A picture cannot show that it lacks a recording, as the column "file" of a table does.
    if recordings and not (reply.errors and ":" in joined[0]):
        _deliver_together(recordings, joined[0], speaker_from, reply)
    if not reply.errors and {"textgrid", "tables", "joined", "joined tables"} & set(request["want"]):
        methods = methods_of(voices, changed_options(options))
        lines = [methods.paragraph, *methods.to_check, "The references are in Prosody help."]
        reply.add_report("this run, as a methods paragraph", lines, with_closing_lines=False)


def _with_present_results(source: Source, options: Options) -> Options:
    """The options, with every analysis added that has left a tier in the TextGrid, so that its tables are made too.

    If the user has named analyses, the options stay as they are.
    """
    if options.only or options.also or (grid := read_labelling(source, options).grid) is None:
        return options
    names = {origin.analysis for tier in RecordedGrid.of(grid, source.name).tiers for origin in tier.origins}
    return options.with_changes(
        also=",".join(name for name, analysis in ANALYSES.items() if name in names and analysis.tiers) or None
    )


def _deliver(analysed: AnalysedSpeakers, want: str, given: Mapping[str, Any], reply: Reply) -> None:
    """Add one wanted result to the reply: textgrid, changes (for the editor), tables, or one of a single voice."""
    name = analysed.voices[0].recording.name
    if want == "textgrid":
        reply.add_text_object(f"{name}_prosody", textgrid_bytes(analysed.grid, Path(name)).decode())
    elif want == "changes":
        from .editor import add_changes

        add_changes(analysed, reply)
    elif not (speaking := [voice for voice in analysed.voices if voice.recording.selected.has_voice]):
        raise ProsodyError(f'"{name}" has too little voiced speech for this. Choose another sound or time range.')
    elif want == "tables":
        for title, table in analysed.tables.items():
            reply.add_table(f"{name}_{title}", table)
    elif len(speaking) > 1:
        flag = "--speaker" if speaking[0].recording.selection.voice.speaker else "--channel"
        raise ProsodyError(
            f'In "{name}", {" and ".join(voice.name for voice in speaking)} speak in this time range, and this command '
            f"is for one voice. Choose a part where one speaks, or add {flag} to the further options."
        )
    elif want == _STIMULI:
        from ..analyses.fujisaki.stimuli import save_stimuli

        voice = speaking[0]
        table, lines = save_stimuli(voice.recording, voice.outcomes["fujisaki"], take(StimulusOptions, given))
        reply.add_table(f"{name}_stimuli", table)
        reply.add_report(f'"{name}"', lines)
    else:
        _deliver_of_voice(speaking[0], want, reply)


def _deliver_of_voice(analysis: AnalysedRecording, want: str, reply: Reply) -> None:
    """Deliver a voice's picture:VIEW or contour:NAME, or write the result file SUFFIX:FILE, such as pac:FILE."""
    kind, _, detail = want.partition(":")
    recording = analysis.recording
    name, sound = recording.name, recording.sound
    if kind == "picture":
        if recording.span.duration > LONGEST_DRAWING:
            raise ProsodyError(f'"{name}" is too long to draw. Choose a time range of at most {LONGEST_DRAWING} s.')
        from ..review.panels import figure_panels
        from ..review.picture import picture_table

        reply.add_table("picture", picture_table(figure_panels(analysis, recording.span, [detail]), recording.span))
    elif kind == "contour":
        reply.add_text_object(f"{name}_{detail}", analysis.contour(detail).pitch_tier_text(sound.start, sound.end))
        speech = recording.speech
        reply.values |= {"floor": speech.pitch_floor, "ceiling": speech.pitch_ceiling, "channel": speech.signal.channel}
    elif text := analysis.files.get(f".{kind.upper()}"):
        write_atomically(Path(detail), text)


def _deliver_together(
    recordings: Sequence[AnalysedSpeakers], want: str, speaker_from: str | None, reply: Reply
) -> None:
    """Add the tables or a chart of all the selected objects together, as if they were a corpus.

    `want` is "joined" or "joined tables" for the tables, or "joined:NAME" for a chart. `speaker_from` is as
    --speaker-from, or "one" if all objects are of one speaker.
    """
    voices: list[tuple[str, str, dict[str, Table]]] = []
    for analysed in recordings:
        name = analysed.voices[0].recording.name
        group = "all" if speaker_from == "one" else speaker_of(name, speaker_from)
        # Praat lets two objects have one name.
        is_taken = any(name == earlier for earlier, *_ in voices)
        file = f"{name} ({len(voices) + 1})" if is_taken else name
        for voice in analysed.voices:
            speaker = voice.name if analysed.is_dialogue else voice.recording.selection.voice.speaker
            voices.append((file, "/".join(filter(None, [group, speaker])), voice.tables))
    tables = joined_tables(voices)
    chart_name = want.partition(":")[2]
    if notices := table_notices(tables):
        reply.add_report("the selection", [f"Notice: {notice}" for notice in notices])
    if not chart_name:
        prefix = f"{voices[0][0]}_" if len(recordings) == 1 else ""
        for title, table in shown_tables(tables).items():
            reply.add_table(prefix + title, table)
    elif chart := charts_of(tables).get(chart_name):
        reply.add_table("picture", chart_table(chart))
    else:
        subject = f'"{voices[0][0]}"' if len(recordings) == 1 else f"the {len(recordings)} selected Sounds"
        raise ProsodyError(
            f"There is nothing to draw for {subject}: no labelled interval has enough voice. "
            "Choose another tier, time range or sound."
        )


def _add_reports(reports: Sequence[tuple[str, list[str]]], reply: Reply) -> None:
    """Add each voice's report. Of many, say each thing once, and leave out the numbers that are each one's own."""
    if len(reports) <= _MOST_REPORTS:
        for title, lines in reports:
            reply.add_report(title, lines)
        return
    titles_of = defaultdict(list)
    for title, lines in reports:
        for line in lines:
            if line.startswith(("Method for", "Tiers used", "Notice", "The results of")):
                titles_of[line].append(title)
    reply.add_report(f"{len(reports)} recordings or speakers", once_each(titles_of, len(reports)))


def _described(analysis: AnalysedRecording, is_of_dialogue: bool) -> tuple[str, list[str]]:
    """The title and the lines of one voice's report for the Info window: methods, tiers, pitch range and notices."""
    recording, measures = analysis.recording, analysis.measures
    lines = [f"Method for {what}: {how}" for what, how in analysis.methods.items()]
    if recording.annotation.used:
        lines.append("Tiers used: " + ", ".join(f'{role} "{tier}"' for role, tier in recording.annotation.used.items()))
    if is_of_dialogue or recording.selection.has_other_speakers:
        lines.append(f"The results of {analysis.name} are in the tiers {', '.join(analysis.tier_names)}")
    lines.append("Pitch range: {pitch_floor_hz:.0f} to {pitch_ceiling_hz:.0f} Hz".format(**measures))
    lines += [outcome.description for outcome in analysis.outcomes.values() if outcome.description]
    lines += [f"Notice: {notice}" for notice in analysis.notices]
    whose = f", {analysis.name}" if is_of_dialogue else ""
    return f'"{recording.name}"{whose}', lines
