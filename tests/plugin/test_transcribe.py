"""Transcribe, and the offer to install Whisper, in real Praat."""

import site
import sysconfig
import venv
from pathlib import Path

from desktop import Desktop
from praat_prosody import analyse
from praat_prosody.formats.textgrid.files import from_parselmouth, read_textgrid
from programs import quoted, wait_for
from synthetic import EXAMPLE

SOUND, SAVE = f"Read from file: {quoted(EXAMPLE)}", 'Save as text file: "result.TextGrid"'


def test_from_a_sound_alone_to_all_tiers(praat, script, tiny_whisper, tmp_path):
    further = f'--whisper-model "{tiny_whisper}" --only boundaries,breaks'
    script(SOUND, praat.call("transcribe", 0, 0, "detect", "", "yes", further), SAVE)
    methods = {"breaks_method": "whisper", "boundaries_method": "whisper", "only": "boundaries,breaks"}
    expected = analyse(EXAMPLE, transcribe=True, whisper_model=tiny_whisper, **methods).textgrid
    assert read_textgrid(tmp_path / "result.TextGrid").tiers[:-1] == from_parselmouth(expected).tiers[:-1]


def without_whisper(praat, folder):
    """Give the plugin a Python that cannot see the extra until its pip, a stand-in, has run. Gives that pip's log."""
    venv.create(folder, symlinks=True)
    packages, log = Path(sysconfig.get_path("purelib", vars={"base": folder})), folder / "pip.log"
    (packages / "ours.pth").write_text(f"import site; site.addsitedir({site.getsitepackages()[0]!r})\n")
    (packages / "sitecustomize_hiding.py").write_text(
        "import importlib.util, os\n"
        "find_spec = importlib.util.find_spec\n"
        f"is_hidden = lambda name: name == 'tiktoken' and not os.path.exists({str(log)!r})\n"
        "importlib.util.find_spec = lambda name, *more: None if is_hidden(name) else find_spec(name, *more)\n"
    )
    (packages / "hiding.pth").write_text("import sitecustomize_hiding\n")
    (packages / "pip.py").write_text(f"import sys; open({str(log)!r}, 'w').write(' '.join(sys.argv))")
    (praat.plugin / "interpreter.txt").write_text(str(folder / "bin" / "python"))
    return log


def test_the_menu_offers_to_install_whisper_and_then_goes_on(own_praat, tiny_whisper, tmp_path):
    log = without_whisper(own_praat, tmp_path / "python")
    call = own_praat.call("transcribe", 0, 0, "English", "", "no", f'--whisper-model "{tiny_whisper}"')
    with Desktop.started(own_praat, tmp_path) as desktop:
        (tmp_path / "batch.praat").write_text(f"{SOUND}\n{call}", encoding="utf-8")
        assert "needs Whisper" in own_praat.run(tmp_path / "batch.praat").stderr
        desktop.send(SOUND)
        desktop.choose("Praat Objects", "Prosody", "Transcribe...")
        desktop.click(desktop.widget("Prosody: Transcribe", "Analyse too", ["check box"]))
        desktop.click(desktop.field("Prosody: Transcribe", "Further options"))
        desktop.xdotool("type", f'--whisper-model "{tiny_whisper}"')
        desktop.press("Prosody: Transcribe", "OK")
        desktop.wait_for_window("Install Whisper")
        assert not log.exists()
        desktop.press("Install Whisper", "Install")
        wait_for(lambda: not desktop.find("Prosody: Transcribe"), "the command to end")
        assert "recognised as English" in " ".join(desktop.info().split())
    assert "tiktoken" in log.read_text()
    assert "hypothesis" not in log.read_text()
    assert own_praat.stray_files() == []
