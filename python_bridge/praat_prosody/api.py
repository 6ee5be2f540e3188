"""The Python API."""

import os
from pathlib import Path
from typing import Any

import parselmouth
from parselmouth.praat import call

from .errors import OptionError, OutputError
from .formats.atomic import write_atomically
from .formats.textgrid import to_parselmouth, write_textgrid
from .options import Options, make_options
from .pipeline import Analysis, run_analyses
from .recording import Source


class Result:
    """What `analyse` found. Its attributes are:

    - `textgrid`: a `parselmouth.TextGrid` with your tiers unchanged, then the new ones.
    - `tables`: "boundaries", "commands", "breaks" and "movements", each a list of dicts, one per row.
    - `measures`: the pitch range, and the Fujisaki fit's RMSE, correlation, Fb, alpha and beta.
    - `methods`, `tiers_used`: the method of each analysis, and the name of the tier in each role.
    - `notices`: what was left out or assumed, and reasons for doubt.
    """

    def __init__(self, analysis: Analysis) -> None:
        self._analysis = analysis
        self.textgrid: parselmouth.TextGrid = to_parselmouth(analysis.grid)
        self.tables = {name: table.records() for name, table in analysis.tables.items()}
        self.measures = analysis.measures
        self.methods = analysis.methods
        self.tiers_used = dict(analysis.recording.annotation.used)
        self.notices = analysis.notices

    def to_tgt(self) -> Any:
        """The TextGrid as a `tgt.TextGrid`. tgt strips the labels' white space and leaves out empty intervals."""
        return self.textgrid.to_tgt()

    def pitch_tier(self, name: str) -> parselmouth.Data:
        """A contour: fujisaki, phrase-component, accent-component, filtered, close-copy or standardised."""
        if name not in self._analysis.contour_names:
            known = ", ".join(self._analysis.contour_names) or "none"
            raise OptionError(f'This result has no contour "{name}". Its contours are: {known}.')
        contour, sound = self._analysis.contour(name), self._analysis.recording.sound
        tier = call("Create PitchTier", name, sound.start, sound.end)
        for time, hertz in zip(contour.times.tolist(), contour.hertz.tolist(), strict=True):
            call(tier, "Add point", time, hertz)
        return tier

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the TextGrid; or the Fujisaki commands, if `path` ends in .PAC."""
        path = Path(path).expanduser()
        if path.suffix.lower() != ".pac":
            write_textgrid(self._analysis.grid, path)
        elif pac := self._analysis.pac():
            write_atomically(path, pac)
        else:
            raise OutputError(f'{path} was not written, because there is no Fujisaki fit. Include "fujisaki" in only.')


def analyse(sound: Any, textgrid: Any = None, **options: Any) -> Result:
    """Find the phrase boundaries, Fujisaki commands, break indices and IPO movements of one recording.

    `sound` is a file name or a `parselmouth.Sound`; `textgrid` is a file name, a `parselmouth.TextGrid` or a
    `tgt.TextGrid`. Neither is changed. The keywords are the command's flags with underscores. `pitch` may also be a
    Parselmouth Pitch or PitchTier, and `only` a list. Bad input raises `ProsodyError`.

    >>> result = analyse("talk.wav", "talk.TextGrid", only=["fujisaki"], alpha=2.0)
    >>> result.save("talk-analysed.TextGrid")
    """
    pitch = options.pop("pitch") if isinstance(options.get("pitch"), parselmouth.Data) else None
    return Result(run_analyses(Source(sound, textgrid, pitch), make_options(Options, options)))
