"""A rise is a question's (C, Bcat) at the end of an utterance, and a continuation (N) inside one."""

import pytest

from praat_prosody import analyse
from praat_prosody.analyses.fujisaki.paper_methods.tobi import find_intonemes
from praat_prosody.analyses.fujisaki.tiers.input_labels import read_tones
from praat_prosody.formats.textgrid.files import to_parselmouth
from praat_prosody.formats.tiers import Segment, Tier
from synthetic import even_syllables, grid_of, sound_of, tiers_of, voice

TONES = [(0.8, "L*+H"), (1.4, "H-H%"), (2.7, "H*"), (3.2, "L-L%")]
QUESTION = [(0.8, "C"), (1.4, "Bcat"), (2.7, "I")]
CONTINUATION = [(0.8, "N"), (2.7, "I")]


@pytest.mark.parametrize(
    ("pause", "expected"),
    [((1.4, 2.2), QUESTION), ((1.4, 1.6), CONTINUATION), ((0, 0.6), CONTINUATION), ((3.2, 4), CONTINUATION)],
    ids=["long", "short", "earlier", "later"],
)
def test_only_a_long_pause_at_the_boundary_ends_the_utterance(pause, expected):
    assert find_intonemes(read_tones(Tier.of_points("tones", TONES)).tones, [Segment(*pause)]) == expected


@pytest.mark.parametrize(("resumes", "expected"), [(2.2, QUESTION), (1.6, CONTINUATION)])
def test_the_recordings_pauses_decide_the_intoneme_tier(resumes, expected):
    sound = sound_of(voice(lambda t: 150 - 10 * t, 3.5, [*even_syllables(0.4, 1.4), *even_syllables(resumes, 3.2)]))
    grid = to_parselmouth(grid_of(3.5, words=[(0.4, 1.4, "ready"), (resumes, 3.2, "go")], tones=TONES))
    marks = tiers_of(analyse(sound, grid, only="fujisaki", fujisaki_method="tobi"))["intoneme"]
    assert [(mark.start, mark.text) for mark in marks] == expected
