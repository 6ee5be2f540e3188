"""The sections of a recording's record: making them, and reading them as one summary per voice."""

import json
from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

from ..analyses.registry import analysis_of
from ..annotations.speakers import VoiceIdentity
from ..corrections.matching import renamed_options
from ..corrections.recorded_grid import Ownership, RecordedGrid
from ..formats.corpus import comparable, speaker_infix
from ..option_fields import changed_options
from ..pipeline import AnalysedRecording
from ..pipeline.analysed import provenance_of, with_name
from .job import REPORT_KEY, Job
from .records import TEXTGRID_KEY, Record, Section, checksum, record_path


class VoiceResults(NamedTuple):
    """What a record holds of one voice. `infix` is in the names of that voice's files."""

    infix: str
    summary: dict[str, Any]
    tables: dict[str, Any]


def summary_of(analysis: AnalysedRecording, job: Job, keys: Collection[str]) -> dict[str, Any]:
    """What the run record says of a voice: methods, measures, notices, and the names of its files with these `keys`."""
    files = {key: job.path_of(key).name for key in keys}
    return provenance_of(analysis) | {
        "notices": analysis.notices,
        "notices_of_the_run": analysis.run_notices,
        "files": files,
    }


def tables_of(analysis: AnalysedRecording) -> dict[str, Any]:
    """A voice's tables as JSON data: by name, the columns and the rows."""
    return {name: [table.columns, table.rows] for name, table in analysis.tables.items()}


def stored_options(options: Any) -> dict[str, Any]:
    """The options that are not at their defaults, as JSON data."""
    return {name: str(value) if isinstance(value, Path) else value for name, value in changed_options(options).items()}


def common_settings(job: Job) -> str:
    """A checksum of what recordings must share to be compared: the models, and the options that single out no voice or
    part.
    """
    particular = {"speaker", "channel", "all_speakers", "only", "also", "start_time", "end_time", "existing_tiers"}
    particular |= job.learned_options - set(job.given_range)
    options = {
        name: value
        for name, value in (vars(job.options_but_pitch) | job.given_range).items()
        if not (name in particular or isinstance(value, Path))
    }
    return checksum(json.dumps([options, job.model_checksums]).encode())[:16]


def infix_for(voice: VoiceIdentity, is_of_dialogue: bool, sections: Sequence[Section], ownership: Ownership) -> str:
    """What a voice's file names have before the suffix, such as ".Anna".

    A voice keeps the infix that it has in `sections`. The first one to be analysed alone has none.
    """
    for section in sections:
        if ownership.are_one(section.whose, voice):
            return section.infix
    if not (sections or is_of_dialogue):
        return ""
    return _free_infix(voice, [section.infix for section in sections])


def _free_infix(voice: VoiceIdentity, taken: Sequence[str]) -> str:
    """The voice's name as an infix that Windows and macOS can tell from those `taken`."""
    infix = speaker_infix(voice.name or "all")
    while comparable(infix) in map(comparable, taken):
        infix += "_"
    return infix


def with_renamed_voices(sections: Sequence[Section], renamed: Mapping[VoiceIdentity, VoiceIdentity]) -> list[Section]:
    """The sections with the names that their speakers and word tiers have now, also in the keys of their files.

    Those that change are marked as to be read again, which makes their files.
    """
    taken = [section.infix for section in sections if section.whose not in renamed]
    infixes: dict[str, str] = {}
    changed = []
    for section in sections:
        if (voice := renamed.get(section.whose)) is None:
            changed.append(section)
            continue
        if section.infix not in infixes:
            infixes[section.infix] = section.infix and _free_infix(voice, [*taken, *infixes.values()])
        infix = infixes[section.infix]
        keys = (
            key if key == TEXTGRID_KEY else key.replace(section.infix, infix, 1) for key in section.summary["files"]
        )
        summary = section.summary | {"files": dict(zip(keys, section.summary["files"].values(), strict=True))}
        options = renamed_options(section.options, section.whose, voice)
        changed.append(replace(section, voice=list(voice), infix=infix, options=options, summary=summary, read_from=""))
    return changed


def keys_given_up(before: Sequence[Section], after: Sequence[Section]) -> list[str]:
    """The files, by key, that the sections had `before` their speakers were renamed, and have not `after`."""
    kept = {key for section in after for key in section.summary["files"]}
    return [key for section in before for key in section.summary["files"] if key not in kept]


def whose_tiers(analysis: AnalysedRecording, recorded_grid: RecordedGrid, keys: Sequence[str]) -> str:
    """A notice that names a speaker's tiers, which are only numbered; and their files, which have these `keys`."""
    voice, ownership = analysis.recording.selection.voice, Ownership(recorded_grid.source)
    results = [tier for tier in recorded_grid.tiers if analysis_of(tier) in analysis.outcomes]
    latest = {tier.kind: tier.name for tier in results if ownership.owns(voice, tier, results)}
    beside = [key for key in keys if not key.startswith(REPORT_KEY)]
    files = f", and in files named like x{beside[0]}" if beside else ""
    return f"The results of {analysis.name or 'this run'} are in the tiers {', '.join(latest.values())}{files}."


def correction_count(record: Record) -> int:
    """How many labels that the user has changed, added or deleted the record's rows were read with."""
    return sum(
        kept["edits"]
        for section in record.sections
        for name, kept in section.summary.get("kept", {}).items()
        if kept["methods"] and name in section.summary["methods"]
    )


def still_standing(old: Sequence[Section], new: Sequence[Section], ownership: Ownership) -> list[Section]:
    """The old sections without the analyses and files that the new ones have taken over."""
    standing, broken = [], set()
    for section in old:
        successors = [successor for successor in new if ownership.are_one(successor.whose, section.whose)]
        summary = dict(section.summary)
        for part in ("methods", "files"):
            taken = {key for successor in successors for key in successor.summary[part]}
            summary[part] = {key: value for key, value in summary[part].items() if key not in taken}
        if summary["methods"] != section.summary["methods"]:
            broken.add(section.settings)
            summary |= {"notices": [], "doubts": []}
            section = replace(section, read_from="")
        if summary["methods"]:
            standing.append(replace(section, summary=summary))
    return [replace(section, settings="") if section.settings in broken else section for section in standing]


def voices_of(record: Record, settings: Collection[str] | None = None) -> list[VoiceResults]:
    """One summary and set of tables per voice: of the runs with these settings, or of all runs."""
    by_name = sorted(record.sections, key=lambda section: section.whose.name.casefold())
    infixes = list(dict.fromkeys(section.infix for section in by_name))
    voices = []
    for infix in infixes:
        sections = [
            section
            for section in record.sections
            if section.infix == infix and (settings is None or section.settings in settings)
        ]
        if sections:
            last = sections[-1]
            name = last.whose.name if len(infixes) > 1 or last.is_of_dialogue else ""
            # A later run of one more analysis need not say again who the speakers are.
            group = next((section.group for section in reversed(sections) if section.group), "")
            speaker = "/".join(filter(None, [group, name])) or last.whose.speaker
            summary = {
                "speaker": speaker,
                **_merged([section.summary for section in sections]),
                "input_checksums": last.inputs,
            }
            voices.append(
                VoiceResults(infix, summary, {k: v for section in sections for k, v in section.tables.items()})
            )
    return voices


def _merged(summaries: Sequence[dict[str, Any]]) -> dict[str, Any]:
    merged: dict[str, Any] = {}
    # The records of releases before 0.4 lack the last two.
    for part in ("methods", "tiers_used", "measures", "kept", "inputs"):
        merged[part] = {key: value for summary in summaries for key, value in summary.get(part, {}).items()}
    pooling = [doubt for summary in summaries if (doubt := summary.get("pooling_doubt"))]
    for part in ("notices", "doubts"):
        merged[part] = list(dict.fromkeys([*(line for summary in summaries for line in summary[part]), *pooling]))
    return merged | {"files": {key: name for summary in summaries for key, name in summary["files"].items()}}


def run_summary(record: Record, settings: str | None) -> dict[str, Any]:
    """The summary of the run with these settings, or of all runs. A dialogue has each speaker's under "speakers"."""
    summaries = [voice.summary for voice in voices_of(record, None if settings is None else [settings])]
    if len(summaries) == 1:
        return summaries[0]
    named = [
        summary
        | {part: [with_name(summary["speaker"], line) for line in summary[part]] for part in ("notices", "doubts")}
        for summary in summaries
    ]
    return summaries[0] | _merged(named) | {"speaker": "", "tiers_used": {}, "measures": {}, "speakers": summaries}


def report_pages(folder: Path, names: Sequence[str]) -> dict[str, dict[str, Any]]:
    """The summary of each voice that has report files, by the stem of those files. Its "files" are their suffixes."""
    pages = {}
    for name in names:
        for infix, summary, _ in voices_of(Record.load(record_path(folder, name))):
            prefix = REPORT_KEY + infix
            if suffixes := [key.removeprefix(prefix) for key in summary["files"] if key.startswith(prefix)]:
                pages[name + infix] = summary | {"files": suffixes}
    return pages
