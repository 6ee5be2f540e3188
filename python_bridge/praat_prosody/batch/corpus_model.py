"""A first pass over a corpus, for an analysis that makes its model from all of the recordings."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import Any

from ..analyses.contract import CorpusLearning, Deferred, Outcome
from ..errors import ProsodyError
from ..formats.models import write_model
from ..formats.tables import write_csv_files
from ..speech.recording import Recording
from ..version import VERSION
from .job import Job
from .options import CorpusOptions
from .pooling import remembered_measure
from .records import checksum
from .workers import Failure, run_each

# The quickest analysis, which is run only to have each voice measured as the main pass will measure it.
_CARRIER = "boundaries"


def with_corpus_model(
    name: str, learning: CorpusLearning, jobs: Sequence[Job], corpus: CorpusOptions, notices: list[str]
) -> list[Job]:
    """The jobs with the model that the analysis `name` learns from those that are not rejected.

    The model and its tables are written into the folder. What there is to say is added to `notices`.
    """
    folder, options = jobs[0].folder, jobs[0].options
    first = {"only": _CARRIER, "also": None, "existing_tiers": "add", learning.switch: None}
    trials = [replace(job, options=job.options.with_changes(**first)) for job in jobs if not job.is_rejected]
    measure = partial(remembered_measure, partial(_examples, learning.measure), suffix=f".{name}")
    # A recording that fails here fails again in the main pass, which reports it.
    results = sorted(run_each(measure, trials, jobs=corpus.jobs, scheduler=corpus.scheduler), key=lambda pair: pair[0])
    voices = [examples for _, result in results if not isinstance(result, Failure) for examples in result.values()]
    if not voices and (failure := next((result for _, result in results if isinstance(result, Failure)), None)):
        raise ProsodyError(failure.message)
    examples = [example for of_voice in voices for example in of_voice]
    path = folder / f"{name}-model.json"
    learned = learning.learn.load()(examples, options, path if path.is_file() else None)
    write_model(path, name, learned.model, {"release": VERSION, "examples": len(examples)})
    notices += [learned.notice, *write_csv_files(folder, learned.tables)]
    changes, checksums = {learning.switch: None, learning.model_option: path}, {f"{name} model": checksum(path)}
    return [
        replace(job, options=job.options.with_changes(**changes), corpus_models=job.corpus_models | checksums)
        for job in jobs
    ]


def _examples(measure: Deferred, recording: Recording, outcome: Outcome) -> Any:
    return measure.load()(recording)
