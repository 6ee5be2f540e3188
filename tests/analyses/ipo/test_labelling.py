import numpy as np
import pytest

from praat_prosody import analyse
from praat_prosody.analyses.ipo.confirmation import confirmed
from praat_prosody.analyses.ipo.inventory import Movement, read_inventory
from praat_prosody.analyses.ipo.matching import Glide, label_glides
from praat_prosody.formats.textgrid.files import to_parselmouth
from praat_prosody.speech.pauses import speech_stretches
from synthetic import even_syllables, grid_of, sound_of, speech_of, tiers_of, voice

SYLLABLES = even_syllables(0.3, 2.7, 0.3)
PHONES = [phone for a, b in SYLLABLES for phone in ((a, a + 0.08, "m"), (a + 0.08, b, "a"))]
# A rise b on the third syllable (vowel onset 0.98 s) and a fall 1 on the sixth (1.88 s).
SAMPLES = voice(lambda t: 110 * 2 ** ((np.interp(t, [0.92, 1.1, 1.88, 2.06], [0, 7, 7, 0]) - t) / 12), 3, SYLLABLES)


def labelled(**options):
    return analyse(sound_of(SAMPLES), to_parselmouth(grid_of(3, phones=PHONES)), only="ipo", **options)


def labels(result):
    return " ".join(mark.text for mark in tiers_of(result)["ipo"])


@pytest.mark.parametrize("method", ["network", "stylisation"])
def test_a_hat_pattern_is_labelled_and_the_tier_covers_the_sound(method):
    result = labelled(ipo_method=method)
    assert labels(result) == "P D b D 1 D P"
    assert sum(mark.end - mark.start for mark in tiers_of(result)["ipo"]) == pytest.approx(3)


@pytest.mark.parametrize("grammar", ["bigram", "none"])
def test_the_papers_recogniser_finds_the_rise_and_the_fall(grammar):
    marks = tiers_of(labelled(ipo_method="polynomial", ipo_grammar=grammar))["ipo"]
    rise, fall = (next(mark.text for mark in marks if mark.start <= t < mark.end) for t in (1.01, 1.97))
    assert rise in "abd"
    assert fall in "1245"


def test_the_dutch_inventory_has_low_and_high_declination():
    assert labels(labelled(ipo_inventory="dutch")) == "P 0 1 Ø A 0 P"


def test_users_supply_their_own_inventory(tmp_path):
    rows = ["label;shape;anchor;delay;duration;size;function", "↑;rise;;;;6;accent", "↓;fall;;;;6;accent", "→;level"]
    (tmp_path / "mine.csv").write_text("\n".join(rows), encoding="utf-8-sig")
    assert labels(labelled(ipo_inventory=tmp_path / "mine.csv")) == "→ ↑ → ↓ →"


@pytest.mark.parametrize("label", "abcdefg124")
def test_each_standard_movement_is_its_own_nearest(label):
    inventory, speech = (
        read_inventory("german"),
        speech_of(voice(lambda t: 120, 2, [(0.5, 1.2)]), phones=[(0.5, 0.75, "m"), (0.75, 1.2, "a")]),
    )
    standard = inventory.get(label)
    start = standard.onset_in(speech.syllables[0])
    glide = Glide(start, start + standard.duration, 0.8 * standard.size, ends_phrase=label in "efg")
    assert [movement.label for movement in label_glides([glide], speech, inventory)] == [label]


def test_table_2_gives_the_functions():
    inventory = read_inventory("german")
    assert [inventory.get(label).function(ends_phrase=False) for label in "b2e3D"] == ["accent"] * 2 + ["boundary"] + [
        "connecting"
    ] * 2
    assert inventory.get("5").function(ends_phrase=True) == "boundary"


def test_the_table_measures_each_movement():
    rise = next(row for row in labelled().tables["movements"] if row["label"] == "b")
    assert rise["function"] == "accent"
    assert (rise["vowel_onset"], rise["start_delay"], rise["duration"]) == pytest.approx((0.98, -0.06, 0.18), abs=0.035)
    assert rise["size_semitones"] == pytest.approx(6.8, abs=1)
    assert rise["slope_semitones_per_s"] == rise["size_semitones"] / rise["duration"]
    assert 0.3 < rise["confidence"] <= 1


def test_movements_that_the_contour_lacks_go_and_those_that_were_missed_come():
    speech = speech_of(SAMPLES, phones=PHONES)

    def checked(*movements):
        return [
            m.label
            for m in confirmed(
                [Movement(*m) for m in movements], speech, speech_stretches(speech), read_inventory("german")
            )
        ]

    assert checked((0.92, 1.1, "b"), (1.3, 1.5, "4"), (1.88, 2.06, "1"), (2.5, 2.7, "e")) == ["b", "1"]
    assert checked((0.92, 1.1, "b")) == ["b", "1"]


def test_a_rise_hidden_in_a_voiceless_onset_is_labelled(example_result):
    row = next(row for row in example_result.tables["movements"] if row["start"] < 2.9 < row["end"])
    assert row["label"] in "abd"
