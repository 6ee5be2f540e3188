"""Whether a speaker's transcript, or its language, is wrong as a whole."""

import unicodedata
from collections import Counter
from collections.abc import Sequence

from ...annotations.aligned_tiers import DOUBTFUL_BELOW
from ...errors import ProsodyError
from ...formats.audio.signal import FRAME_STEP
from .acoustics.frame_scores import FrameScores
from .confidence import WRONG_LANGUAGE, WRONG_TRANSCRIPT, Mismatch, fit_of
from .decoding.phone_times import PlacedWord
from .decoding.viterbi import Freedom, Word, best_path
from .passages import AlignedSpeech, Passage, frames_of
from .text.languages import Language, find_language
from .text.pronunciations import NOT_KNOWN, Pronouncer

# § Where a transcript fits badly: would it fit better if it were read as another language?


# The most spoken languages of each script, by the first word of its letters' Unicode names.
_BY_SCRIPT = {
    "LATIN": "en es fr de nl pt it pl sv tr fi",
    "CYRILLIC": "ru uk bg sr",
    "CJK": "cmn yue",
    "HIRAGANA": "ja",
    "KATAKANA": "ja",
    "HANGUL": "ko",
    "ARABIC": "ar fa ur",
    "DEVANAGARI": "hi mr ne",
    **{"GREEK": "el", "HEBREW": "he", "THAI": "th", "GEORGIAN": "ka", "ARMENIAN": "hy", "TAMIL": "ta", "BENGALI": "bn"},
}
# The trial is on this many frames and words from the start.
_TRIAL_FRAMES, _TRIAL_WORDS = 1200, 60
# Another language must gain this much more, in all and for each frame of speech.
_CLEAR_LEAD, _CLEAR_LEAD_PER_FRAME = 70.0, 0.3


def better_language(evidence: FrameScores, passages: Sequence[Passage], pronouncer: Pronouncer) -> Language | None:
    given, trial, frames = pronouncer.language, list[Passage](), 0
    for passage in (own for own in passages if own.tokens):
        if frames < _TRIAL_FRAMES:
            trial.append(passage._replace(tokens=passage.tokens[:_TRIAL_WORDS]))
            frames += len(frames_of(evidence, passage, has_other_speakers=False))
    letters = (letter for passage in trial for token in passage.tokens for letter in token.text if letter.isalpha())
    scripts = Counter(unicodedata.name(letter, "?").split()[0] for letter in letters)
    if not scripts or given.voice is None:
        return None
    script, gains = "HIRAGANA" if "HIRAGANA" in scripts else scripts.most_common(1)[0][0], {}
    for code in _BY_SCRIPT.get(script, "").split():
        try:
            if (language := find_language(code)).family != given.family:
                gains[code] = _gain(evidence, trial, Pronouncer(language))
        except ProsodyError:  # Japanese, without its extra
            continue
    best = max(gains, key=gains.__getitem__, default=None)
    speech = sum(
        evidence.speech[frames_of(evidence, own, has_other_speakers=False)[:_TRIAL_FRAMES]].sum() for own in trial
    )
    lead = max(_CLEAR_LEAD, _CLEAR_LEAD_PER_FRAME * float(speech))
    if best and gains[best] > max(_gain(evidence, trial, pronouncer), 0) + lead:
        return find_language(best)._replace(code=best)
    return None


def _gain(evidence: FrameScores, passages: Sequence[Passage], pronouncer: Pronouncer) -> float:
    total = 0.0
    for passage in passages:
        frames = frames_of(evidence, passage, has_other_speakers=False)
        words = [Word(*own) for own in zip(passage.tokens, pronouncer.pronounce(passage.tokens), strict=True)]
        freedom = Freedom(free_end=len(frames) > _TRIAL_FRAMES or len(words) == _TRIAL_WORDS)
        readable = [word for word in words if word.pronunciations[0] != NOT_KNOWN]
        total += sum(step.gain for step in best_path(evidence, frames[:_TRIAL_FRAMES], readable, freedom))
    return total


# § Whether a speaker's transcript, or its language, is wrong as a whole.


# Other languages are tried below this fit, and always from this many words on, beside which the trial costs little.
SUSPICIOUS_FIT, MANY_WORDS = 0.5, 25
# A transcript is wrong as a whole if fewer of its words than this are confident, and they cover as little speech.
# A few hurried words can be all doubtful and yet right, so they must also fit worse than the second.
LEAST_CONFIDENT_SHARE, HOPELESS_FIT = 0.5, 0.25


def check_transcript(
    evidence: FrameScores, passages: Sequence[Passage], pronouncer: Pronouncer, speech: AlignedSpeech
) -> list[Mismatch]:
    """One problem or none."""
    start, end = passages[0].span.start, passages[-1].span.end
    total = sum(not token.aside for passage in passages for token in passage.tokens)
    confident = [word.placed for word in speech.words if word.confidence >= DOUBTFUL_BELOW]
    is_sparse, are_many = len(confident) < LEAST_CONFIDENT_SHARE * total, total >= MANY_WORDS
    fit = fit_of([word.placed for word in speech.words])
    if (is_sparse or are_many or fit < SUSPICIOUS_FIT) and (other := better_language(evidence, passages, pronouncer)):
        text = f"the words fit better as {other.name} (--language {other.code}) than as {pronouncer.language.name}"
        return [Mismatch(WRONG_LANGUAGE, start, end, text)]
    if (
        is_sparse
        and (are_many or not confident or fit < HOPELESS_FIT)
        and _covers_little(evidence, passages, confident)
    ):
        return [Mismatch(WRONG_TRANSCRIPT, start, end)]
    return []


def _covers_little(evidence: FrameScores, passages: Sequence[Passage], words: Sequence[PlacedWord]) -> bool:
    speech = sum(evidence.speech[evidence.frames_between(own.span.start, own.span.end)].sum() for own in passages)
    return bool(sum(word.end - word.start for word in words) <= LEAST_CONFIDENT_SHARE * speech * FRAME_STEP)
