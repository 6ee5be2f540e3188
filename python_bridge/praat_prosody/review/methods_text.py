"""The methods paragraph of a run: what was used, in words for a paper, with its references."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

import parselmouth

from ..analyses.contract import MethodUse
from ..analyses.references import (
    BOERSMA,
    FIVE_PAPERS,
    FURTHER_WORKS,
    NIERADZIK,
    PARSELMOUTH,
    PRAAT,
    RADFORD_ET_AL,
    Reference,
)
from ..analyses.registry import ANALYSES
from ..formats.reviews import CHECKED, REJECTED, REVIEW
from ..option_fields import OptionField, fields_of
from ..options import Options
from ..pipeline import AnalysedSpeakers
from ..pipeline.analysed import provenance_of
from ..version import VERSION

METHODS_FILE = "praat-prosody-methods.txt"
# The paragraph says these in other words, or they do not bear on the results.
_UNLISTED: tuple[str, ...] = (
    "only",
    "also",
    "existing_tiers",
    "encoding",
    "text",
    "transcript",
    "pitch",
    "pac",
    "write_syllables",
)
_UNLISTED += ("doubts_per_minute", "name_tiers_by_speaker")
_WHO_CHECKED = "Say who checked the labels and the input tiers, and how. The program cannot know that."
_DID_NOT_RUN = ("left out", "no voice")
_UNIT_TIERS = ("word", "syllable", "phone")
_AUTOCORRELATION = f"Praat's autocorrelation method {BOERSMA.in_brackets}"
_CLEANING = "after hum and noise had been reduced; octave errors were corrected automatically"
_TRACKERS = {
    "combined": f"F0 was tracked every 10 ms with SwiftF0 {NIERADZIK.in_brackets} combined with {_AUTOCORRELATION}, "
    f"the latter with {{range}}, {_CLEANING}, and frames in creak were given no weight.",
    "autocorrelation": f"F0 was tracked every 10 ms with {_AUTOCORRELATION}, with {{range}}, {_CLEANING}.",
    "praat": f"F0 was tracked every 10 ms with {_AUTOCORRELATION}, with {{range}} and otherwise its standard settings.",
    None: "F0 was taken from a pitch track that was made beforehand.",
}
# What `provenance_of` gives, and the voice's `speaker`.
VoiceSummary = Mapping[str, Any]


class Methods(NamedTuple):
    """A methods paragraph with the works that it cites."""

    paragraph: str
    cited: list[Reference]
    to_check: list[str]  # what is particular to this run

    def text(self, remarks: Sequence[str] = ()) -> str:
        """The paragraph, its references, and what the author has yet to check."""
        caveats = (f"{work}: {work.caveat}" for work in self.cited if work.caveat)
        to_check = (f"- {line}" for line in (*remarks, _WHO_CHECKED, *self.to_check, *caveats))
        parts = [
            [self.paragraph],
            ["References", *(work.entry for work in self.cited)],
            ["Before you publish", *to_check],
        ]
        return "\n\n".join("\n".join(lines) for lines in parts) + "\n"


def voice_summaries(analysed: AnalysedSpeakers, group: str = "") -> list[VoiceSummary]:
    """A summary of each voice for `methods_of`, for results that are not in a folder.

    `group` is the speaker, where several recordings are taken together.
    """
    return [
        provenance_of(voice) | {"speaker": group or voice.recording.selection.voice.speaker}
        for voice in analysed.voices
    ]


def methods_of(voices: Sequence[VoiceSummary], given: Mapping[str, Any]) -> Methods:
    """Write the methods paragraph for the analysis of these voices. `given` are the options that were set."""
    opening = (
        f"Prosody was analysed with praat-prosody {VERSION}, which runs Praat {parselmouth.PRAAT_VERSION} "
        f"{PRAAT.in_brackets} through Parselmouth {parselmouth.VERSION} {PARSELMOUTH.in_brackets}."
    )
    sentences = [opening, *_pitch_sentences(voices), *_segmentation_sentences(voices)]
    sentences += _recognition_sentences(voices, given)
    for name in ANALYSES:
        sentences += _analysis_sentences(name, voices, given)
    sentences += [*_review_sentences(voices), *_option_sentences(voices, given)]
    paragraph = " ".join(sentences)
    cited = [work for work in (*FIVE_PAPERS, *FURTHER_WORKS) if work.is_cited_in(paragraph)]
    cited.sort(key=lambda work: work.entry.removeprefix("'t "))
    return Methods(paragraph, cited, list(_to_check(voices)))


def _of_some(sentence: str, count: int, total: int) -> str:
    """The sentence for `count` of `total` voices: plain if true of all, empty if of none, and else with the count."""
    if count in (0, total):
        return sentence if count else ""
    return f"[{count} of {total} recordings or speakers:] {sentence}"


def _pitch_sentences(voices: Sequence[VoiceSummary]) -> Iterator[str]:
    """A sentence for each tracker that was used, and one for F0 that the user gave."""
    by_tracker = defaultdict(list)
    for voice in voices:
        inputs = voice["inputs"]
        # The first releases had one tracker, and did not record its name.
        is_given = inputs.get("has_own_pitch") and not inputs.get("is_mended")
        by_tracker[None if is_given else inputs.get("pitch_method", "autocorrelation")].append(voice)
    for tracker, template in _TRACKERS.items():
        tracked = MethodUse.of("", by_tracker[tracker], None)
        floors, ceilings = (tracked.span_of(f"pitch_{edge}_hz", digits=0) for edge in ("floor", "ceiling"))
        sentence = template.format(range=f"a floor of {floors} Hz and a ceiling of {ceilings} Hz")
        if by_tracker[tracker]:
            yield _of_some(sentence, len(by_tracker[tracker]), len(voices))


def _segmentation_sentences(voices: Sequence[VoiceSummary]) -> Iterator[str]:
    """Say where the times of the words, syllables and phones came from."""
    counts: dict[str, int] = defaultdict(int)
    for voice in voices:
        kinds = _joined([f"{kind}s" for kind in _UNIT_TIERS if kind in voice["tiers_used"]])
        if not kinds:
            counts["Syllables and pauses were found in the signal."] += 1
        elif voice["inputs"].get("is_aligned"):
            counts[f"The times of the {kinds} came from the program's forced alignment of a transcript."] += 1
        else:
            counts[f"The times of the {kinds} came from existing tiers."] += 1
    return (_of_some(sentence, count, len(voices)) for sentence, count in counts.items())


def _recognition_sentences(voices: Sequence[VoiceSummary], given: Mapping[str, Any]) -> list[str]:
    """Say if Whisper has written the transcript. Only the run that did so knows with which model."""
    count = sum(bool(voice["inputs"].get("is_recognised")) for voice in voices)
    model = f", model {Path(given.get('whisper_model', Options.whisper_model)).name}" if "transcribe" in given else ""
    sentence = f"That transcript was recognised automatically by Whisper{model} {RADFORD_ET_AL.in_brackets}."
    return [_of_some(sentence, count, len(voices))] if count else []


def _joined(words: Sequence[str]) -> str:
    """A list as in a sentence: a, b and c."""
    return " and ".join(filter(None, [", ".join(words[:-1]), *words[-1:]]))


def _is_from_earlier_run(name: str, voice: VoiceSummary) -> bool:
    """Whether this analysis's tiers were kept, and this run's method is not among those that made them."""
    return name in voice["kept"] and voice["methods"][name] not in voice["kept"][name]["methods"]


def _has_earlier_tiers(voices: Sequence[VoiceSummary]) -> bool:
    return any(_is_from_earlier_run(name, voice) for voice in voices for name in voice["methods"])


def _analysis_sentences(name: str, voices: Sequence[VoiceSummary], given: Mapping[str, Any]) -> Iterator[str]:
    """A few sentences for each method that made this analysis's labels, and one on the changes since."""
    analysed = [voice for voice in voices if voice["methods"].get(name, "left out") not in _DID_NOT_RUN]
    by_method: dict[tuple[str, bool], list[VoiceSummary]] = defaultdict(list)
    for voice in analysed:
        is_earlier = _is_from_earlier_run(name, voice)
        # The empty method stands for tiers with no record of how they were made.
        methods = (voice["kept"][name]["methods"] or [""]) if is_earlier else [voice["methods"][name]]
        for method in methods:
            by_method[method, is_earlier].append(voice)
    methods_text = ANALYSES[name].methods_text
    for (method, is_earlier), method_voices in by_method.items():
        if not method:
            sentence = f"The labels of the analysis {name} were taken from existing tiers, of unrecorded origin."
        elif methods_text:
            sentence = methods_text.load()(MethodUse.of(method, method_voices, None if is_earlier else given))
        else:
            sentence = f"The analysis {name} used the method {method}."
        yield _of_some(sentence, len(method_voices), len(voices))
    kept = [voice["kept"][name] for voice in analysed if voice["kept"].get(name, {}).get("methods")]
    if edits := sum(tiers["edits"] for tiers in kept):
        yield f"Afterwards {edits} of these labels {'was' if edits == 1 else 'were'} changed, added or deleted."


def _review_sentences(voices: Sequence[VoiceSummary]) -> Iterator[str]:
    """How many recordings of a results folder were checked, corrected and rejected."""

    def count(is_counted: Callable[[VoiceSummary], Any]) -> int:
        return len({voice["file"] for voice in voices if "file" in voice and is_counted(voice)})

    checked, rejected = count(lambda voice: voice[REVIEW] == CHECKED), count(lambda voice: voice[REVIEW] == REJECTED)
    mended = count(lambda voice: voice["inputs"].get("has_corrected_pitch"))
    edited = count(lambda voice: any(kept["methods"] and kept["edits"] for kept in voice["kept"].values()))
    if checked or rejected or mended:
        kept, left_out = (f"{number} {'was' if number == 1 else 'were'}" for number in (checked, rejected))
        yield (
            f"Of the {count(bool)} recordings, {kept} checked and kept, and {left_out} rejected and left out "
            f"of the statistics. F0 was corrected by hand in {mended}, and labels in {edited}."
        )


def _option_sentences(voices: Sequence[VoiceSummary], given: Mapping[str, Any]) -> Iterator[str]:
    listed = (declared for name, declared in fields_of(Options).items() if name in given and name not in _UNLISTED)
    flags = _joined([_as_typed(declared, given[declared.name]) for declared in listed])
    if _has_earlier_tiers(voices):
        if flags:
            yield f"The last run had the options {flags}."
    elif flags:
        yield f"Options and models were otherwise this release's defaults, but for {flags}."
    else:
        yield "Options and models were otherwise this release's defaults."


def _as_typed(declared: OptionField, value: Any) -> str:
    """An option as on the command line, with a file's name in place of its path."""
    if declared.kind is bool:
        return declared.flag
    if declared.names_file(value):
        return f"{declared.flag} {Path(value).name}"
    return f"{declared.flag} {value:g}" if declared.kind is float else f"{declared.flag} {value}"


def _to_check(voices: Sequence[VoiceSummary]) -> Iterator[str]:
    """What the author of a paper must add about this particular run."""
    if _has_earlier_tiers(voices):
        yield (
            "Some tiers were made by an earlier run. The TextGrid records their method, but not that run's release, "
            "models or other options. Add those from its own methods paragraph."
        )
    if any(voice["inputs"].get("is_recognised") for voice in voices):
        yield "Whisper mishears some words, and leaves out most fillers. Say whether you corrected its text."
    if doubtful := sum(bool(voice["doubts"]) for voice in voices):
        yield f"There are doubts about {doubtful} of {len(voices)} recordings or speakers. Say what you did about them."
