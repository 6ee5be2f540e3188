"""The files that a batch makes for one voice, besides the TextGrid."""

from dataclasses import replace

from ..pipeline import AnalysedRecording
from ..speech.export import f0_ascii_text
from .job import REPORT_KEY
from .options import OutputOptions


def result_files(analysis: AnalysedRecording, output: OutputOptions, infix: str) -> dict[str, bytes]:
    recording = analysis.recording
    sound, texts = recording.sound, analysis.files
    if output.f0_ascii:
        # Its rows are counted from the signal's start, which must be the first frame's time.
        selected = recording.selected
        speech = replace(selected, signal=replace(selected.signal, start=float(selected.times[0])))
        texts[".f0_ascii"] = f0_ascii_text(speech, sound.start, sound.end)
    for name in analysis.contour_names if output.pitch_tiers else ():
        texts[f".{name}.PitchTier"] = analysis.contour(name).pitch_tier_text(sound.start, sound.end)
    files = {infix + key: text.encode(errors="replace") for key, text in texts.items()}
    if output.plot:
        from ..review.figure import figure_bytes

        files[f"{infix}.{output.plot_format}"] = figure_bytes(analysis, output.plot_format)
    if output.report:
        from ..review.media import report_files

        files |= {REPORT_KEY + infix + suffix: content for suffix, content in report_files(analysis).items()}
    return files
