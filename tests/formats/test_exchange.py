"""PAC, f0_ascii, Pitch, lab and command tiers."""

import numpy as np
import pytest
from parselmouth.praat import call

from praat_prosody.analyses.fujisaki.model import AccentCommand, CommandSet, PhraseCommand
from praat_prosody.analyses.fujisaki.pac import pac_text, read_pac
from praat_prosody.analyses.fujisaki.tiers.commands import commands_in, mark_of
from praat_prosody.errors import FormatError, TierError
from praat_prosody.formats.pitch import pitch_of, read_pitch
from praat_prosody.formats.tables import Table
from praat_prosody.formats.tiers import Tier
from praat_prosody.formats.transcripts.lab import read_lab
from praat_prosody.speech.contour import f0_ascii_text
from synthetic import sound_of, speech_of, voice

COMMANDS = CommandSet(95.5, (PhraseCommand(-0.12, 0.41, 2.0),), (AccentCommand(0.5, 0.75, 0.32),))


def test_a_pac_file_has_mixdorffs_layout():
    lines = pac_text(COMMANDS, "talk", 0, 1.5).split("\n")
    assert lines[0] == "talk"
    assert lines[6:13] == ["150", "1", "1", "95.500000", "0.01", "0.0", "0"]
    assert lines[20:] == ["-0.1200  1.4900  0.4100  2.0000", " 0.5000  0.7500  0.3200 20.0000", ""]


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1251"])
def test_a_pac_file_is_read_back_however_it_was_saved(tmp_path, encoding):
    (tmp_path / "x").write_bytes(pac_text(COMMANDS, "речь", 0, 1.5).replace("\n", "\r\n").encode(encoding))
    assert read_pac(tmp_path / "x") == COMMANDS


@pytest.mark.parametrize(("count", "message"), [("0", "line 22 reads"), ("2", "line 23 is missing"), ("x", "line 9")])
def test_a_pac_file_with_a_wrong_count_is_refused(tmp_path, count, message):
    (tmp_path / "x").write_text(pac_text(COMMANDS, "talk", 0, 1.5).replace("1\n95", f"{count}\n95"))
    with pytest.raises(FormatError, match=message):
        read_pac(tmp_path / "x")


def test_f0_ascii_has_a_row_per_10_ms_and_is_read_back(tmp_path):
    speech = speech_of(voice(lambda t: 100 + 50 * t, 1, [(0.3, 0.8)]))
    (tmp_path / "x.f0_ascii").write_text(f0_ascii_text(speech, 0, 1))
    assert np.loadtxt(tmp_path / "x.f0_ascii")[[10, 50], :2].ravel() == pytest.approx([0, 0, 125, 1], abs=0.3)
    assert read_pitch(tmp_path / "x.f0_ascii").f0 == pytest.approx(speech.f0[:100], abs=1e-5)


@pytest.mark.parametrize("kind", ["TEXT", "SHORT_TEXT", "BINARY"])
@pytest.mark.parametrize("as_tier", [False, True])
def test_pitch_files_give_what_praat_has(tmp_path, kind, as_tier):
    pitch = sound_of(voice(lambda t: 100 + 50 * t, 1, [(0.3, 0.8)])).to_pitch()
    pitch = call(pitch, "Down to PitchTier") if as_tier else pitch
    pitch.save(str(tmp_path / "x"), kind)
    read, expected = read_pitch(tmp_path / "x"), pitch_of(pitch)
    assert np.allclose([read.times, read.f0], [expected.times, expected.f0])


@pytest.mark.parametrize(
    "text", ["0 3000000 xx^xx-sil+m=i/A:x\n3000000 3400000 xx^sil-m+i=z/A:-2+1", "0.0 0.3 sil\n0.3 0.34 m\n"]
)
def test_hts_and_julius_labels_give_the_same_phones(tmp_path, text):
    (tmp_path / "x").write_text(text)
    assert read_lab(tmp_path / "x").marks == ((0, 0.3, "sil"), (0.3, 0.34, "m"))


def test_a_phrase_command_before_the_sound_sits_at_its_start_and_comes_back():
    phrase = Tier("p", False, (mark_of(COMMANDS.phrases[0], 0, 1.5),)).fitted(0, 1.5)
    accent = Tier("a", True, (mark_of(COMMANDS.accents[0], 0, 1.5),)).fitted(0, 1.5)
    assert phrase.marks == ((0, 0, "Ap=0.41 T0=-0.12"),)
    assert accent.labelled == [(0.5, 0.75, "Aa=0.32")]
    assert commands_in(phrase.marks[0], phrase, "x") == [PhraseCommand(-0.12, 0.41)]
    assert commands_in(accent.labelled[0], accent, "x") == list(COMMANDS.accents)


def test_hand_typed_commands_are_understood_or_refused_with_their_place():
    def typed(tier):
        return commands_in(tier.marks[0], tier, "x")[0]

    assert [typed(Tier.of_intervals("a", [(1, 2, text)])).amplitude for text in ("0,25", "aa = .25")] == [0.25, 0.25]
    assert typed(Tier.of_points("p", [(0.3, "Ap=0.4 T0=-0.1")])).onset == 0.3
    with pytest.raises(TierError, match=r'"big" at 1\.000 s'):
        typed(Tier.of_intervals("a", [(1, 2, "big")]))


def test_labels_stay_text_in_a_spreadsheet():
    table = Table(("label", "value"), [("=1+1", -0.5), ("+H", None), ('a,"b"', float("nan"))])
    assert table.csv() == '\ufefflabel,value\n\'=1+1,-0.5\n\'+H,NA\n"a,""b""",NA\n'


def test_the_hz_file_of_sppas_has_a_value_for_every_10_ms(tmp_path):
    (tmp_path / "x.hz").write_text("0\n0.0\n120.5\n121\n0\n")
    pitch = read_pitch(tmp_path / "x.hz")
    assert (pitch.times.tolist(), pitch.f0.tolist()) == (
        pytest.approx([0, 0.01, 0.02, 0.03, 0.04]),
        [0, 0, 120.5, 121, 0],
    )
