"""Whatever the bytes, readers return a value or raise one of our own errors."""

import contextlib
import json
import re
import subprocess
import sys

import pytest
from hypothesis import given
from hypothesis import strategies as st

from praat_prosody import ProsodyError
from praat_prosody.analyses.boundaries.analysis import SHIPPED_BOUNDARY_MODEL
from praat_prosody.analyses.boundaries.cues import BoundaryModel
from praat_prosody.analyses.breaks.analysis import SHIPPED_BREAK_MODEL, build_model
from praat_prosody.analyses.fujisaki.model import AccentCommand, CommandSet, PhraseCommand
from praat_prosody.analyses.fujisaki.pac import pac_text, read_pac
from praat_prosody.analyses.fujisaki.tiers.input_labels import read_tones
from praat_prosody.analyses.ipo.analysis import SHIPPED_IPO_MODELS
from praat_prosody.analyses.ipo.inventory import inventory_path, read_inventory
from praat_prosody.analyses.ipo.recogniser import Recogniser
from praat_prosody.annotations.tones import read_tone_table
from praat_prosody.errors import ModelError
from praat_prosody.formats.models import read_model, write_model
from praat_prosody.formats.pitch import read_pitch
from praat_prosody.formats.textgrid.files import long_text, read_textgrid
from praat_prosody.formats.tiers import Tier
from praat_prosody.formats.transcripts.lab import read_lab
from synthetic import EXAMPLE, grid_of, save, voice

READERS = {
    "textgrid": (read_textgrid, long_text(grid_of(1, w=[(0.2, 0.5, "é")], p=[(0.3, "H*")]))),
    "pac": (read_pac, pac_text(CommandSet(90, (PhraseCommand(0, 0.3),), (AccentCommand(0.2, 0.4, 0.3),)), "x", 0, 1)),
    "pitch": (read_pitch, '"ooTextFile" "Pitch 1" 0 1 2 0.01 0.1 600 2  1 1 100 0.9  1 1 0 0'),
    "tones": (read_tone_table, "label\tkind\tswitches\tedge\nM*\taccent\trise -0.1\n"),
    "inventory": (lambda path: read_inventory(str(path)), inventory_path("dutch").read_text(encoding="utf-8")),
    "lab": (read_lab, "0.0 0.3 sil\n0.3 0.4 a\n"),
    "model": (
        lambda path: read_model(path, "breaks", build_model),
        '{"format":"praat-prosody-model","version":1,"kind":"breaks"}',
    ),
}
edits = st.lists(
    st.tuples(
        st.floats(0, 1),
        st.integers(0, 6),
        st.binary(max_size=4) | st.sampled_from([b"-1", b"1e999", b'"', b"nan", b"\n"]),
    ),
    max_size=3,
)


@pytest.mark.parametrize("kind", READERS)
@given(edits)
def test_readers_raise_only_our_errors_and_name_the_file(tmp_path, kind, edits):
    reader, text = READERS[kind]
    data = text.encode()
    for place, length, insertion in edits:
        data = data[: int(place * len(data))] + insertion + data[int(place * len(data)) + length :]
    (tmp_path / "sample").write_bytes(data)
    try:
        assert reader(tmp_path / "sample") is not None
    except ProsodyError as error:
        assert "sample" in str(error)


@given(st.lists(st.text("HL*+-%!^?()\\ aB39\n", min_size=1, max_size=9).filter(str.strip), max_size=5))
def test_any_tone_label_is_understood_or_reported(labels):
    reading = read_tones(Tier.of_points("t", enumerate(labels)))
    assert not {tone.time for tone in reading.tones} & {mark.start for mark in reading.unknown}


SHIPPED = {
    "breaks": SHIPPED_BREAK_MODEL,
    "boundaries": SHIPPED_BOUNDARY_MODEL,
    "ipo-polynomial": SHIPPED_IPO_MODELS / "ipo-polynomial.json",
}
BUILDERS = {"breaks": build_model, "boundaries": BoundaryModel.from_json, "ipo-polynomial": Recogniser.from_json}


@pytest.mark.parametrize("name", BUILDERS)
@given(st.data())
def test_a_model_with_any_part_replaced_loads_or_is_refused(tmp_path, name, data):
    model = part = json.loads(SHIPPED[name].read_text(encoding="utf-8"))["model"]
    while True:
        key = data.draw(st.sampled_from(sorted(part) if isinstance(part, dict) else range(min(len(part), 5))))
        if not isinstance(part[key], dict | list) or data.draw(st.booleans()):
            break
        part = part[key]
    part[key] = data.draw(st.sampled_from([None, "x", [], {}, -1, 1e300, [[1]]]))
    with contextlib.suppress(ModelError):
        path = tmp_path / f"{len(list(tmp_path.iterdir()))}.json"
        write_model(path, "any", model, {})
        assert read_model(path, "any", BUILDERS[name]) is not None


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda text: text[:500], "damaged or is no model"),
        (lambda text: "[]", "not a praat-prosody model"),
        (lambda text: re.sub('"version":[0-9]', '"version":3', text), "Upgrade"),
        (lambda text: text.replace('"kind":"breaks"', '"kind":"ipo"'), "a model for ipo, not for breaks"),
        (lambda text: text.replace('"roots":[0', '"roots":[1', 1), "checksum"),
    ],
)
def test_a_wrong_or_damaged_model_is_explained(tmp_path, command, change, message):
    (tmp_path / "m.json").write_text(change(SHIPPED_BREAK_MODEL.read_text(encoding="utf-8")), encoding="utf-8")
    status, _, error = command("analyse", EXAMPLE, "-o", tmp_path / "out", "--breaks-model", tmp_path / "m.json")
    assert status == 1
    assert "m.json" in error
    assert message in error
    assert not (tmp_path / "out").exists()


@pytest.mark.skipif(sys.platform != "linux", reason="needs resource limits")
def test_absurd_headers_and_sizes_are_refused_under_a_cap_on_memory_and_time(tmp_path):
    import resource

    for name in ("count", "binary", "huge", "pitch", "long"):
        save(tmp_path / "in" / f"{name}.flac", voice(lambda t: 120, 1))
        (tmp_path / "in" / f"{name}.PitchTier").write_text('"ooTextFile" "PitchTier" 0 1 1 0.5 120')
    folder = tmp_path / "in"
    (folder / "count.TextGrid").write_text('"ooTextFile" "TextGrid" 0 1 <exists> 1 "TextTier" "t" 0 1 2000000000')
    (folder / "binary.TextGrid").write_bytes(
        b"ooBinaryFile\x08TextGrid" + bytes(8) + b"?\xf0" + bytes(6) + b"\x01\x7f\xff\xff\xff"
    )
    (folder / "pitch.PitchTier").write_text('"ooTextFile" "PitchTier" 0 1 2000000000 0.5 120')
    with (folder / "huge.TextGrid").open("wb") as file:
        file.truncate(2**30)
    flac = bytearray((folder / "long.flac").read_bytes())
    flac[21] |= 0x0F  # the top bits of the sample count
    (folder / "long.flac").write_bytes(flac)

    def cap():
        resource.setrlimit(resource.RLIMIT_DATA, (2**30, 2**30))
        resource.setrlimit(resource.RLIMIT_CPU, (30, 30))

    arguments = ["analyse", folder, "-o", tmp_path / "out", "--pitch", folder, "--jobs", "1"]
    run = subprocess.run(
        [sys.executable, "-m", "praat_prosody", *arguments], preexec_fn=cap, capture_output=True, text=True
    )
    for cause in (
        "5 failed",
        "claims 2000000000 items",
        "claims 2147483647 tiers",
        "limit is 256 MB",
        "hours; the limit is 12",
    ):
        assert cause in run.stderr
    assert "pitch.PitchTier is not a whole" in run.stderr
