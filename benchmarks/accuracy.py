"""Every method and baseline on the test corpora."""

from collections.abc import Callable, Iterator

from benchmarks.baselines import RULES
from benchmarks.corpora import arguments
from benchmarks.scoring import GAPLESS, Run, bootstrap_interval, figures_of, results_of, shown
from praat_prosody.speech.options import PITCH_METHODS
from tools.data_sets import find

WORDS = "words,phones"
# The tiers that seed a fit, under each corpus's own names.
SEEDS = {
    "known-commands": "phones,tones",
    "dutch-todi": "words,tones",
    "english-derry": "ortho,syllable,phono",
    "english-emu": "Text,Phoneme,Tone",
    "german-gtobi": "Wort,Ton",
    "japanese-jsut": "phones,accent-phrases",
}
WITH_BREAKS = ("dutch-todi", "mandarin-magicdata")
CONDITIONS = ("noise10", "telephone", "room")
# dutch-todi is small, so these figures of the default methods get an interval.
WITH_INTERVAL = {
    Run("boundaries", "dutch-todi"): "f1",
    Run("boundaries", "dutch-todi", GAPLESS): "f1",
    Run("breaks", "dutch-todi", GAPLESS): "major_f1",
    Run("prominence", "dutch-todi", WORDS): "f1",
    Run("tones", "dutch-todi", WORDS, "--tones-dialect todi"): "type_accuracy",
}


def baselines(task: str) -> list[str]:
    """The flags that choose each of the task's trivial rules."""
    return [f"--rule {rule}" for rule in RULES[task]]


def pitch_runs() -> Iterator[Run]:
    for method in PITCH_METHODS:
        for condition in (None, *CONDITIONS):
            yield Run("pitch", "laryngograph", "", f"--pitch-method {method}", condition)


def fujisaki_runs() -> Iterator[Run]:
    for corpus in ("varied-commands", "russian-read", *SEEDS):
        for flags in ("", "--fujisaki-method derivative", *baselines("fujisaki")):
            yield Run("fujisaki", corpus, "", flags)
        if corpus in SEEDS:
            paper = "linguistic" if corpus == "japanese-jsut" else "tobi"
            yield from (Run("fujisaki", corpus, SEEDS[corpus], flags) for flags in ("", f"--fujisaki-method {paper}"))
    yield Run("fujisaki", "varied-commands", "", "--per-speaker --speaker-from prefix")
    yield Run("fujisaki", "russian-read", "", "--per-speaker")


def phrase_runs() -> Iterator[Run]:
    for corpus in (*WITH_BREAKS, "english-tunes"):
        yield Run("phrases", corpus)
        for flags in ("", "--fujisaki-method derivative", *baselines("fujisaki")):
            yield Run("phrases", corpus, WORDS, flags)


def boundary_runs() -> Iterator[Run]:
    methods = [f"--boundaries-method {method}" for method in ("lowpass", "lowpass --lowpass-corner 7", "lowpass-abs")]
    for corpus in WITH_BREAKS:
        yield from (Run("boundaries", corpus, "", flags) for flags in ("", *methods, *baselines("boundaries")))
        yield Run("boundaries", corpus, GAPLESS)


def break_runs() -> Iterator[Run]:
    for corpus in WITH_BREAKS:
        for flags in ("", "--breaks-method kang", "--breaks-method kang --break-index weighted", *baselines("breaks")):
            yield from (Run("breaks", corpus, tiers, flags) for tiers in (GAPLESS, "words,syllables"))


def ipo_runs() -> Iterator[Run]:
    for corpus in ("varied-movements", "known-movements", "dutch-todi", "english-bestiary", "english-tunes"):
        for flags in (f"--ipo-method {method}" for method in ("network", "polynomial", "stylisation")):
            yield from (Run("ipo", corpus, tiers, flags) for tiers in (WORDS, ""))
            yield Run("ipo", corpus, WORDS, f"{flags} --ipo-check none")
        for flags in baselines("ipo")[: 1 if "movements" in corpus else None]:
            yield Run("ipo", corpus, WORDS, flags)


def _with_every_input(task: str, corpus: str, flags: str = "") -> Iterator[Run]:
    yield from (Run(task, corpus, tiers, flags) for tiers in (WORDS, GAPLESS, ""))
    yield from (Run(task, corpus, WORDS, flags, condition) for condition in CONDITIONS)


def prominence_runs() -> Iterator[Run]:
    yield from _with_every_input("prominence", "dutch-todi")
    yield Run("prominence", "dutch-todi", WORDS, "--prominence-cues acoustic")


def tone_runs() -> Iterator[Run]:
    yield from _with_every_input("tones", "dutch-todi", "--tones-dialect todi")
    yield from _with_every_input("tones", "english-bestiary")
    yield from _with_every_input("tones", "english-tunes")
    for flags in ("--pitch-method autocorrelation", "--pitch-method praat", r"--speaker-from _(\d+)_"):
        yield Run("tones", "english-tunes", WORDS, flags)


TASKS: dict[str, Callable[[], Iterator[Run]]] = {
    "pitch": pitch_runs,
    "fujisaki": fujisaki_runs,
    "phrases": phrase_runs,
    "boundaries": boundary_runs,
    "breaks": break_runs,
    "ipo": ipo_runs,
    "prominence": prominence_runs,
    "tones": tone_runs,
}


def main() -> None:
    parser = arguments(__doc__, TASKS)
    parser.add_argument("--defaults", action="store_true", help="only the default methods, on the clean recordings")
    given = parser.parse_intermixed_args()
    for run in (run for task in given.parts for run in TASKS[task]()):
        is_default = run.flags in ("", "--pitch-method combined", "--ipo-method network", "--tones-dialect todi")
        if given.defaults and (run.condition or not is_default):
            continue
        if corpus := find(given.folder, run.corpus):
            with results_of(run, corpus) as results:
                figures = figures_of(run.task, corpus, results)
                if run in WITH_INTERVAL:
                    figures |= bootstrap_interval(run.task, WITH_INTERVAL[run], corpus, results)
            print(f"{run}: {shown(figures)}", flush=True)


if __name__ == "__main__":
    main()
