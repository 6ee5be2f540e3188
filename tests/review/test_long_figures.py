import gc
import weakref
from dataclasses import replace

import pytest

from praat_prosody.formats.source import Source
from praat_prosody.formats.tiers import Segment
from praat_prosody.options import Options
from praat_prosody.pipeline import run_analyses
from praat_prosody.review import figure
from synthetic import EXAMPLE, EXAMPLE_GRID


@pytest.fixture(scope="module")
def analysis():
    return run_analyses(Source(EXAMPLE, EXAMPLE_GRID), Options())


def test_a_contour_is_made_once_for_all_the_figures_of_a_recording(analysis):
    made, outcome = [], analysis.outcomes["ipo"]

    def close_copy():
        made.append(1)
        return outcome.contours["close-copy"]()

    counting = replace(analysis, outcomes={"ipo": replace(outcome, contours={"close-copy": close_copy})})
    for start in (0, 1):
        figure.figure_bytes(counting, "svg", Segment(start, start + 1))
    assert len(made) == 1
    drawn = weakref.ref(counting)
    del counting
    assert drawn() is None


def test_a_long_figure_is_freed_once_it_is_written(analysis, monkeypatch):
    figures, draw = weakref.WeakSet(), figure.draw

    def noted(*arguments, **keywords):
        figures.add(drawn := draw(*arguments, **keywords))
        return drawn

    monkeypatch.setattr(figure, "draw", noted)
    monkeypatch.setattr(figure, "PAGE_SECONDS", 0.5)
    gc.disable()
    try:
        figure.figure_bytes(analysis, "svg", Segment(0, 1))
        assert not figures
    finally:
        gc.enable()
