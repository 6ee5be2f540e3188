"""From a recording, through the analyses, to its TextGrid with new tiers. `run.analyse_speakers` is the way in."""

from .analysed import AnalysedRecording, AnalysedSpeakers
from .measuring import one_thread
from .one_analysis import RunPurpose
from .run import analyse_speakers, option_files, run_analyses

__all__ = [
    "AnalysedRecording",
    "AnalysedSpeakers",
    "RunPurpose",
    "analyse_speakers",
    "one_thread",
    "option_files",
    "run_analyses",
]
