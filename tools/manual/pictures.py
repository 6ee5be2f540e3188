"""Draw the manual's explanatory pictures, from the example and from the model's and the inventory's own numbers.

python -m tools.manual.pictures
"""

from collections.abc import Callable
from pathlib import Path
from typing import Literal

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

import praat_prosody
from praat_prosody import Commands
from praat_prosody.analyses.drawing import BLACK, BLUE, GREEN, GREY, LIGHT, ORANGE
from praat_prosody.analyses.ipo.inventory import Standard, read_inventory
from praat_prosody.formats.pitch import pitch_of
from praat_prosody.review.figure import figure_style

ROOT = Path(__file__).resolve().parents[2]
PICTURES = ROOT / "docs" / "pictures"
_SHADE = "#eeeeee"


def _example(only: str | None = None) -> praat_prosody.Result:
    return praat_prosody.analyse(ROOT / "examples" / "austen.wav", ROOT / "examples" / "austen.TextGrid", only=only)


def _key(label: str, colour: str, line: Literal["-", "--", ":", ""] = "-", marker: str = "") -> Line2D:
    return Line2D([], [], label=label, color=colour, linestyle=line, marker=marker, markerfacecolor="none")


def _with_legends(figure: Figure, legends: dict[int, list[Line2D]], notes: dict[int, str]) -> Figure:
    """The figure widened, with legends and notes beside the panels of these numbers, counted from the top."""
    width, height = figure.get_size_inches()
    figure.set_size_inches(width + 2.4, height)
    for axis in figure.axes:
        box = axis.get_position()
        axis.set_position((box.x0 * width / (width + 2.4), box.y0, box.width * width / (width + 2.4), box.height))
    for number, keys in legends.items():
        figure.axes[number].legend(handles=keys, loc="center left", bbox_to_anchor=(1, 0.5), frameon=False)
    for number, note in notes.items():
        figure.axes[number].text(1.012, 0.5, note, transform=figure.axes[number].transAxes, va="center")
    return figure


_DOTS = Line2D([], [], label="measured F0", color=GREY, linestyle="", marker=".")
_PHRASING_KEYS = [_DOTS, _key("smoothed F0", BLUE), _key("phrase boundary,\nwith its strength", ORANGE, "--")]
_BREAK_NOTE, _IPO_NOTE = "break indices, 0 to 3", "a-g rises, 1-5 falls,\nD declination, P pause"


def example() -> Figure:
    """A default analysis of the example recording."""
    legends = {
        1: [_DOTS, _key("Fujisaki model", BLUE), _key("its phrase component", GREEN, "--")],
        2: [_key("phrase commands", GREEN, "", "^"), _key("accent commands", BLUE, "", "s")],
        4: _PHRASING_KEYS,
        6: [_DOTS, _key("close copy", ORANGE)],
    }
    notes = {3: "the ToBI labels that were given", 5: _BREAK_NOTE, 7: _IPO_NOTE, 8: "the words that were given"}
    return _with_legends(_example().plot(), legends, notes)


def phrasing() -> Figure:
    """The example's phrase boundaries and break indices."""
    return _with_legends(_example("boundaries,breaks").plot(), {1: _PHRASING_KEYS}, {2: _BREAK_NOTE})


def close_copy() -> Figure:
    """The example's close copy, standardised contour and IPO movements."""
    result = _example("ipo")
    figure = result.plot()
    standardised = pitch_of(result.pitch_tier("standardised"))
    figure.axes[1].plot(standardised.times, np.log(standardised.f0), color=BLUE, linestyle=":")
    keys = [_DOTS, _key("close copy", ORANGE), _key("standardised contour", BLUE, ":")]
    return _with_legends(figure, {1: keys}, {2: _IPO_NOTE})


def _point_out(
    axis: Axes, text: str, at: tuple[float, float], offset: tuple[float, float], colour: str = BLACK
) -> None:
    arrow = {"arrowstyle": "-", "color": colour, "linewidth": 0.6}
    axis.annotate(text, at, offset, textcoords="offset points", color=colour, va="center", arrowprops=arrow)


def _draw_commands(axis: Axes, commands: Commands) -> None:
    axis.axhline(0, color=LIGHT, linewidth=0.8)
    for phrase in commands.phrases:
        arrow = {"arrowstyle": "->", "color": GREEN, "linewidth": 1.5, "shrinkA": 0, "shrinkB": 0}
        axis.annotate("", (phrase.onset, phrase.magnitude), (phrase.onset, 0), arrowprops=arrow)
    for accent in commands.accents:
        height = accent.amplitude
        axis.plot([accent.onset, accent.onset, accent.offset, accent.offset], [0, height, height, 0], color=BLUE)


def fujisaki() -> Figure:
    """A made-up Fujisaki contour above its commands, with its parts named."""
    model = Commands(
        90, phrases=[(0.0, 0.5), (1.9, 0.3)], accents=[(0.6, 0.85, 0.35), (1.25, 1.45, 0.2), (2.4, 2.7, 0.4)]
    )
    times, figure = np.linspace(-0.3, 3.4, 600), Figure((9, 5), layout="constrained")
    above, below = figure.subplots(2, sharex=True, height_ratios=(2, 1.2))
    whole, phrased = model.f0(times), model.with_changes(accents=[]).f0(times)
    above.fill_between(times, phrased, whole, color=BLUE, alpha=0.12, linewidth=0)
    above.fill_between(times, model.base_frequency, phrased, color=GREEN, alpha=0.12, linewidth=0)
    above.plot(times, phrased, "--", color=GREEN)
    above.plot(times, whole, color=BLUE)
    above.axhline(model.base_frequency, color=BLACK, linewidth=0.8)
    above.set(yscale="log", ylim=(78, 225), ylabel="F0 (Hz)")
    above.set_yticks([90, 120, 150, 200], ["90", "120", "150", "200"])
    above.minorticks_off()
    _point_out(above, "Fb, the base frequency", (0.3, 90), (15, -14))
    _point_out(above, "phrase component:\nalpha sets how quickly\nit rises and decays", (0.25, 130), (-75, 62), GREEN)
    _point_out(above, "accent component: beta sets\nhow quickly it rises and falls", (0.8, 160), (45, 28), BLUE)
    _point_out(above, "the model's F0", (2.72, 153), (25, 25), BLUE)
    _draw_commands(below, model)
    below.set(ylim=(-0.16, 0.62), yticks=[0, 0.25, 0.5], ylabel="Amplitude", xlabel="Time (s)", xlim=(-0.3, 3.4))
    for time, name, colour in ((0.0, "T0", GREEN), (0.6, "T1", BLUE), (0.85, "T2", BLUE)):
        below.text(time, -0.08, name, color=colour, ha="center", va="center")
    below.text(0.04, 0.53, "phrase command, Ap = 0.5", color=GREEN, va="center")
    below.text(0.88, 0.36, "accent command, Aa = 0.35", color=BLUE, va="center")
    return figure


# Each with its accent commands, and its intonemes at their times. The accented syllables are shaded.
_TUNES = {
    "A statement": ([(0.25, 0.6, 0.3), (0.72, 0.98, 0.3)], [(0.33, "N"), (1.03, "I")]),
    "A question that only rises": (
        [(0.25, 0.6, 0.3), (0.95, 1.35, 0.3), (1.35, 1.7, 0.7)],
        [(0.33, "N"), (1.03, "C"), (1.45, "Bcat")],
    ),
    "A question that falls, then rises": (
        [(0.25, 0.6, 0.3), (0.72, 0.98, 0.3), (1.35, 1.7, 0.6)],
        [(0.33, "N"), (1.03, "I"), (1.45, "Bnocat")],
    ),
}


def intonemes() -> Figure:
    """A statement and two questions, each with its accent commands and intonemes."""
    figure, times = Figure((9, 3.2), layout="constrained"), np.linspace(0, 1.55, 300)
    panels = figure.subplots(2, len(_TUNES), sharex=True, sharey="row", height_ratios=(2, 1))
    for (above, below), (title, (accents, labels)) in zip(panels.T, _TUNES.items(), strict=True):
        model = Commands(90, phrases=[(-0.25, 0.25)], accents=accents)
        for axis in (above, below):
            for start in (0.23, 0.93):
                axis.axvspan(start, start + 0.2, color=_SHADE)
        above.plot(times, np.log(model.f0(times)), color=BLUE)
        for time, label in labels:
            above.text(time, 5.27, label, ha="right" if label.startswith("B") else "center", weight="bold")
        above.set(title=title, ylim=(4.45, 5.4), yticks=[], xticks=[], xlim=(0, 1.55))
        _draw_commands(below, model.with_changes(phrases=[]))
        below.set(yticks=[], xlabel="Time; accented syllables are shaded")
    panels[0, 0].set_ylabel("F0")
    panels[1, 0].set_ylabel("Accent\ncommands")
    return figure


# The picture's syllable is voiced for this long from its vowel onset, and a movement of any duration takes this long.
_VOICED, _ANY_DURATION = 0.3, 0.4


def _draw_movement(axis: Axes, standard: Standard) -> None:
    axis.set(xlim=(-0.3, 0.78), ylim=(-1.5, 14), xticks=[0, _VOICED], xticklabels=["vo", "evp"], yticks=[0, 5, 10])
    if standard.shape == "pause":
        axis.text(0.24, 6, "no speech", ha="center", color=GREY)
        axis.set_xticks([])
    else:
        axis.axvspan(0, _VOICED, color=_SHADE)
    if standard.shape == "level":
        axis.plot([-0.3, 0.78], [6.5, 5], color=ORANGE, linewidth=2.2)
    elif standard.shape in ("rise", "fall"):
        start = standard.delay + (_VOICED if standard.anchor == "evp" else 0)
        end, size = start + (standard.duration or _ANY_DURATION), abs(standard.size)
        first, last = (0.0, size) if standard.shape == "rise" else (size, 0.0)
        axis.plot([-0.3, start, np.nan, end, 0.78], [first, first, np.nan, last, last], color=LIGHT)
        axis.plot([start, end], [first, last], "-" if standard.duration else "--", color=ORANGE, linewidth=2.2)
    kind = "declination" if standard.shape == "level" else standard.shape
    functions = " or\n".join(function for function in standard.functions if standard.shape != "level")
    axis.set_title(standard.label, loc="left", weight="bold", fontsize=13)
    axis.set_title(f"{kind}\n{functions}".strip(), loc="right", fontsize=8)


def ipo_movements() -> Figure:
    """The standard shape of each label of the German IPO inventory."""
    figure = Figure((10, 4), layout="constrained")
    panels = figure.subplots(2, 7, sharey=True)
    for axis, standard in zip(panels.flat, read_inventory("german").standards, strict=True):
        _draw_movement(axis, standard)
    for axis in panels[:, 0]:
        axis.set_ylabel("Semitones")
    return figure


DRAWINGS: tuple[Callable[[], Figure], ...] = (example, fujisaki, intonemes, phrasing, close_copy, ipo_movements)

if __name__ == "__main__":
    for drawing in DRAWINGS:
        with figure_style():
            drawing().savefig(PICTURES / f"{drawing.__name__.replace('_', '-')}.png", dpi=110)
