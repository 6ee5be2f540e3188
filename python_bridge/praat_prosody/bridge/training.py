"""Training a model on the objects that are selected in Praat, and analysing others with it."""

import json
from collections.abc import Sequence
from pathlib import Path

from ..batch.corpus import Item
from ..batch.training import TRAINING_GROUPS, TRAININGS, run_training
from ..cli.flags import Parser
from ..cli.train import describe
from ..errors import ModelError, TierError
from ..formats.corpus import speaker_of
from ..formats.source import Source
from ..formats.text import read_text
from .messages import Reply


def train_on_objects(sources: Sequence[Source], arguments: Sequence[str], reply: Reply) -> None:
    """Train and write a model from these recordings and their TextGrids, and add the report to the reply."""
    parser = Parser(prog="praat-prosody train", usage="Further options", add_help=False)
    parser.add_argument("task", choices=list(TRAININGS))
    parser.add_argument("--output", type=Path, required=True)
    parser.add_options(*TRAINING_GROUPS)
    if "--help" in arguments:
        reply.text.append(parser.format_help())
        return
    given = parser.parse(arguments)
    if bare := [f'"{source.name}"' for source in sources if source.textgrid is None]:
        raise TierError(f"There is no TextGrid to learn from for {', '.join(bare)}. Select each Sound's TextGrid too.")
    rule = vars(given).get("speaker_from")
    items = [Item(source.name, source, speaker_of(source.name, rule)) for source in sources]
    reply.add_output(describe(given.task, run_training(given.task, items, given.output, vars(given))))
    reply.text.append("To use it, select other Sounds and TextGrids, and choose Prosody > Analyse with a model.")


def flags_for_model(path: Path) -> list[str]:
    """The flags that run the analysis which a model file is for, with that model."""
    if not path.is_file():
        raise ModelError(f"There is no model {path}. Choose the file that Train a model has written.")
    try:
        kind = json.loads(read_text(path, "latin-1", ModelError))["kind"]
    except (ValueError, KeyError, TypeError, RecursionError):
        kind = None
    if not isinstance(kind, str) or kind not in TRAININGS:
        raise ModelError(f"{path} is damaged or is no model. Choose the file that Train a model has written.")
    return [f"--only={kind}", f"--{kind}-model={path}"]
