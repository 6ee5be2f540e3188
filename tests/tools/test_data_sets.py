import hashlib
import re
import tarfile
from dataclasses import replace

import pytest

from tools.data_sets import data_sets, present


@pytest.fixture
def stories(tmp_path):
    """A data folder with two files in the place of persian-stories, and the entry that has their checksum."""
    folder = tmp_path / "corpora" / "persian-stories"
    folder.mkdir(parents=True)
    (folder / "b.eaf").write_bytes(b"two")
    (folder / "a.mp3").write_bytes(b"one")
    listing = f"{hashlib.sha256(b'one').hexdigest()}  a.mp3\n{hashlib.sha256(b'two').hexdigest()}  b.eaf\n"
    return replace(data_sets()["persian-stories"], sha256=hashlib.sha256(listing.encode()).hexdigest())


def test_every_entry_says_all_that_an_outsider_needs():
    for entry in data_sets().values():
        assert re.fullmatch("[0-9a-f]{64}", entry.sha256), entry.name
        assert all((entry.source, entry.version, entry.terms, entry.preparation)), entry.name


def test_a_changed_file_is_noticed_and_a_hidden_one_is_not(stories, tmp_path):
    (tmp_path / stories.path / ".DS_Store").write_bytes(b"x")
    assert stories.fault(tmp_path) is None
    (tmp_path / stories.path / "a.mp3").write_bytes(b"One")
    assert "is not the same as ours" in stories.fault(tmp_path)


@pytest.mark.parametrize("mode", ["w", "w:xz"])
def test_an_archive_has_the_checksum_of_its_files(stories, tmp_path, mode):
    with tarfile.open(tmp_path / "packed", mode) as archive:
        for name in ("b.eaf", "a.mp3"):
            archive.add(tmp_path / stories.path / name, name)
    assert replace(stories, path="packed").fault(tmp_path) is None


def test_a_missing_corpus_is_named_once_with_its_source_and_the_others_are_used(stories, tmp_path, capsys):
    names = ["english-emu", "persian-stories", "known-commands", "english-emu"]
    assert list(present(tmp_path, names)) == [tmp_path / stories.path]
    emu, changed, synthetic = capsys.readouterr().err.splitlines()
    assert "english-emu is missing" in emu and "IPS-LMU/emuR" in emu and "docs/data.md" in emu
    assert "not the same as ours" in changed
    assert "outsiders cannot make it" in synthetic
