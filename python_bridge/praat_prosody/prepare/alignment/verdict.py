"""Whether a speaker's transcript, or its language, is wrong as a whole."""

from collections.abc import Sequence

from ...formats.aligned_tiers import DOUBTFUL_BELOW
from ...formats.signal import FRAME_STEP
from .evidence import Evidence
from .judging import WRONG_LANGUAGE, WRONG_TRANSCRIPT, Problem, fit_of
from .other_languages import better_language
from .passages import AlignedSpeech, Passage
from .placing import PlacedWord
from .pronouncing import Pronouncer

# Other languages are tried below this fit, and always from this many words on, beside which the trial costs little.
SUSPICIOUS_FIT, MANY_WORDS = 0.5, 25
# A transcript is wrong as a whole if fewer of its words than this are confident, and they cover as little speech.
# A few hurried words can be all doubtful and yet right, so they must also fit worse than the second.
LEAST_CONFIDENT_SHARE, HOPELESS_FIT = 0.5, 0.25


def verdict(
    evidence: Evidence, passages: Sequence[Passage], pronouncer: Pronouncer, speech: AlignedSpeech
) -> list[Problem]:
    """One problem or none."""
    start, end = passages[0].span.start, passages[-1].span.end
    total = sum(not token.aside for passage in passages for token in passage.tokens)
    confident = [word.placed for word in speech.words if word.confidence >= DOUBTFUL_BELOW]
    is_sparse, are_many = len(confident) < LEAST_CONFIDENT_SHARE * total, total >= MANY_WORDS
    fit = fit_of([word.placed for word in speech.words])
    if (is_sparse or are_many or fit < SUSPICIOUS_FIT) and (other := better_language(evidence, passages, pronouncer)):
        text = f"the words fit better as {other.name} (--language {other.code}) than as {pronouncer.language.name}"
        return [Problem(WRONG_LANGUAGE, start, end, text)]
    if (
        is_sparse
        and (are_many or not confident or fit < HOPELESS_FIT)
        and _covers_little(evidence, passages, confident)
    ):
        return [Problem(WRONG_TRANSCRIPT, start, end)]
    return []


def _covers_little(evidence: Evidence, passages: Sequence[Passage], words: Sequence[PlacedWord]) -> bool:
    speech = sum(evidence.speech[evidence.frames_between(own.span.start, own.span.end)].sum() for own in passages)
    return bool(sum(word.end - word.start for word in words) <= LEAST_CONFIDENT_SHARE * speech * FRAME_STEP)
