"""The words with their punctuation, for --punctuation. Aligners drop it, ours too, but the transcript still has it."""

import re
from collections.abc import Sequence
from difflib import SequenceMatcher
from typing import cast

from ..annotations.tier_finder import Annotation, folded
from ..annotations.word_forms import plain_form, punctuation_of
from ..errors import ProsodyError
from ..prepare.options import AlignOptions
from ..speech.recording import Recording
from ..speech.units import Speech

# A word with what follows it. Chinese and Japanese are compared letter by letter, since they mark no words.
_UNIT = re.compile(r"[\u3040-\u30ff\u3400-\u9fff]\W*|\w[^\s\u3040-\u30ff\u3400-\u9fff,;!?—…]*\W*")
# A transcript is of other speech if it has less than this share of the words.
_LEAST_SHARED = 0.5


def written_words(recording: Recording, speech: Speech) -> list[str]:
    """The labels of the words. If those have no punctuation, each gets what follows it in the transcript, if any."""
    labels = [word.label for word in speech.words]
    return labels if any(map(punctuation_of, labels)) else with_punctuation(labels, _transcript_text(recording))


def with_punctuation(labels: Sequence[str], text: str) -> list[str]:
    """Each label with the marks that follow its word in a text. The two may differ here and there."""
    written = _UNIT.findall(text)
    own = [(number, unit) for number, label in enumerate(labels) for unit in _UNIT.findall(label)]
    forms = [plain_form(unit) for _, unit in own], list(map(plain_form, written))
    blocks = SequenceMatcher(None, *forms).get_matching_blocks()
    marks = {}
    if sum(size for _, _, size in blocks) >= _LEAST_SHARED * len(own):
        for first, first_written, size in blocks:
            for (number, _), unit in zip(own[first : first + size], written[first_written:], strict=False):
                marks[number] = "".join(re.split(r"\w", unit)[-1].split()).rstrip("¿¡([„“‘«")
    return [label + marks.get(number, "") for number, label in enumerate(labels)]


def _transcript_text(recording: Recording) -> str:
    """What the recording's transcript has of this voice in the measured time; empty if none can be found or read."""
    from ..corrections.aligned_tiers import input_tiers
    from ..prepare.alignment.text.transcripts import find_transcript

    annotation, span = recording.annotation, recording.selection.measured_span
    options = cast(AlignOptions, recording.options)  # those of a run include the aligner's
    try:
        transcript = find_transcript(
            recording.source, Annotation(annotation.grid, annotation.name), options, input_tiers
        )
    except ProsodyError:
        return ""
    if transcript is None:
        return ""
    speaker = folded(recording.selection.voice.speaker)
    cues = [cue for cue in transcript.cues if folded(cue.speaker) == speaker] or transcript.cues
    return " ".join(cue.text for cue in cues if not transcript.tiers or (cue.end > span.start and cue.start < span.end))
