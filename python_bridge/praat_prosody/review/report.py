"""The corpus report: static pages that work offline, the doubtful recordings first."""

import os
from collections.abc import Mapping
from html import escape
from pathlib import Path
from string import Template
from typing import Any
from urllib.parse import quote

from ..analyses.drawing import Chart
from ..analyses.registry import ANALYSES
from ..formats.atomic import write_atomically
from ..formats.corpus import REPORT_FOLDER
from .figure import LONGEST_PICTURE, chart_bytes, time_axis
from .media import RESYNTHESES, part_suffixes
from .panels import colour_key

_MEASURES = {"duration": ("Duration (s)", 1)} | {
    key: how for analysis in ANALYSES.values() if analysis.view for key, how in analysis.view.measures.items()
}
_KEY = "Grey dots are measured F0. {} The red line shows where playback is; click in a figure to go there."
Summary = Mapping[str, Any]


def write_report(
    folder: Path,
    summaries: Mapping[str, Summary],
    failures: Mapping[str, str],
    passed_over: Mapping[str, str],
    charts: Mapping[str, Chart],
) -> None:
    """Write index.html, the charts and a page for each recording into the report's folder within `folder`.

    `summaries`, the messages of `failures` and the reasons of `passed_over` are each by the recording's name.
    """
    page = Template((Path(__file__).parent / "data" / "report.html").read_text(encoding="utf-8"))

    def doubtful_then_worst_fit(name: str) -> tuple[bool, float]:
        return not summaries[name]["doubts"], -summaries[name]["measures"].get("rmse_semitones", 0)

    names = sorted(summaries, key=doubtful_then_worst_fit)
    for i, name in enumerate(names):
        neighbours = {"Previous": names[i - 1] if i else None, "Next": names[i + 1] if i + 1 < len(names) else None}
        body = _recording_html(name, summaries[name], neighbours)
        write_atomically(
            folder / REPORT_FOLDER / "files" / f"{name}.html", page.substitute(title=escape(name), body=body)
        )
    body = _index_html(names, summaries, failures) + _passed_over_html(passed_over)
    for name, chart in charts.items():
        write_atomically(folder / REPORT_FOLDER / f"{name}.svg", chart_bytes(chart))
        body += f'\n<h2>{escape(chart.title)}</h2>\n<img src="{name}.svg" alt="{escape(chart.title)}">'
    write_atomically(folder / REPORT_FOLDER / "index.html", page.substitute(title="Prosody report", body=body))


def _link(path: str) -> str:
    return quote(os.fsencode(path))


def _index_html(names: list[str], summaries: Mapping[str, Summary], failures: Mapping[str, str]) -> str:
    """The table of all recordings: the failed ones, and then `names` in their order."""
    measures = {key: how for key, how in _MEASURES.items() if any(key in s["measures"] for s in summaries.values())}
    has_speakers = any(summary["speaker"] for summary in summaries.values())
    head = "<th><button>Recording</button></th>"
    if has_speakers:
        head += "<th><button>Speaker</button></th>"
    head += "".join(f'<th class="number"><button>{title}</button></th>' for title, _ in measures.values())
    blanks = "<td></td>" * (len(measures) + int(has_speakers))
    rows = [
        f'<tr class="failed"><td>{escape(name)}</td>{blanks}<td>{escape(message)}</td></tr>'
        for name, message in failures.items()
    ]
    for name in names:
        summary, values = summaries[name], summaries[name]["measures"]
        cells = f'<td><a href="files/{_link(name)}.html">{escape(name)}</a></td>'
        if has_speakers:
            cells += f"<td>{escape(summary['speaker'])}</td>"
        for key, (_, digits) in measures.items():
            cells += f'<td class="number">{format(values[key], f".{digits}f") if key in values else ""}</td>'
        kind = "doubtful" if summary["doubts"] else "plain"
        rows.append(f'<tr class="{kind}">{cells}<td>{escape(" ".join(summary["doubts"]))}</td></tr>')
    doubtful = sum(bool(summary["doubts"]) for summary in summaries.values())
    return (
        f"<h1>Prosody report</h1>\n<p>{len(names)} analysed, {doubtful} doubtful, {len(failures)} failed. "
        "Doubtful recordings come first, then the worst fits. "
        "Click a heading to sort, and a name to look and listen.</p>\n"
        f"<table><thead><tr>{head}<th><button>Reason to check</button></th></tr></thead>\n<tbody>\n"
        + "\n".join(rows)
        + "\n</tbody></table>"
    )


def _passed_over_html(reasons: Mapping[str, str]) -> str:
    items = "".join(f"<li>{escape(name)}: {escape(reason)}</li>\n" for name, reason in reasons.items())
    return f"\n<h2>Passed over</h2>\n<ul>\n{items}</ul>" if reasons else ""


def _recording_html(name: str, summary: Summary, neighbours: Mapping[str, str | None]) -> str:
    """The body of one recording's page. `neighbours` names the recordings that Previous and Next lead to."""
    up = "../" * name.count("/")
    stem = _link(name.rpartition("/")[2])
    links = [f'<a href="{up}../index.html">All recordings</a>']
    links += [f'<a href="{up}{_link(other)}.html">{word}</a>' for word, other in neighbours.items() if other]
    facts = [f"{what}: {how}" for what, how in summary["methods"].items()]
    facts += [f'{role} tier: "{tier}"' for role, tier in summary["tiers_used"].items()]
    notices = "".join(f'<p class="doubtful">{escape(notice)}</p>' for notice in summary["notices"])
    return (
        f"<nav>{''.join(links)}</nav>\n<h1>{escape(name)}</h1>\n{notices}\n"
        f"{_parts_html(name, stem, summary)}\n"
        f'<p class="key">{_KEY.format(colour_key(summary["methods"]))}</p>\n'
        f'<p class="key">{escape("; ".join(facts))}</p>'
    )


def _parts_html(name: str, stem: str, summary: Summary) -> str:
    """Each part's players over its figure. A script moves the playhead between `data-left` and `data-right`."""
    count = sum(suffix.endswith(".svg") for suffix in summary["files"])
    seconds = min(summary["measures"]["duration"] / count, LONGEST_PICTURE)
    left, right = time_axis(seconds)
    sections = []
    for number in range(1, count + 1):
        part, kind = part_suffixes(number)
        # A browser opens only so many sounds and pictures at once.
        preload, loading = ("metadata", "eager") if number == 1 else ("none", "lazy")
        players = [
            f'<figure><figcaption>{title}</figcaption><audio controls preload="{preload}" data-sound="{key}" '
            f'src="{stem}{part}.{key}{kind}"></audio></figure>'
            for key, title in {"original": "Original", **RESYNTHESES}.items()
            if f"{part}.{key}{kind}" in summary["files"]
        ]
        heading = f"<h2>Part {number} of {count}</h2>\n" if count > 1 else ""
        sections.append(
            f'<section data-seconds="{seconds}" data-left="{left}" data-right="{right}">\n{heading}'
            f'<div class="players">{"".join(players)}</div>\n<div class="figure"><div class="sheet">'
            f'<img loading="{loading}" src="{stem}{part}.svg" alt="Contours and tiers of {escape(name)}">'
            '<div class="playhead" hidden></div></div></div>\n</section>'
        )
    return "\n".join(sections)
