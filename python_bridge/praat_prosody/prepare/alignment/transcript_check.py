"""Whether a speaker's transcript, or its language, is wrong as a whole."""

import unicodedata
from collections import Counter
from collections.abc import Sequence

from ...annotations.aligned_tiers import DOUBTFUL_BELOW
from ...errors import ProsodyError
from ...formats.audio.signal import FRAME_STEP
from .acoustics.frame_scores import FrameScores
from .confidence import WRONG_LANGUAGE, WRONG_TRANSCRIPT, Mismatch, fit_of, is_audible
from .decoding.phone_times import PlacedWord
from .decoding.viterbi import PathOptions, Word, best_path
from .passages import AlignedSpeech, Passage, frames_of
from .text.languages import Language, find_language
from .text.pronunciations import NOT_KNOWN, Pronouncer

# Other languages are tried below this fit, and always from this many words on, beside which the trial costs little.
SUSPICIOUS_FIT, MANY_WORDS = 0.5, 25
# A transcript is wrong as a whole if fewer of its words than this are confident, and they cover as little speech.
# Hurried or colloquial words can be all doubtful and yet right, so they must also fit worse than the second. For a few
# words of which something is reported anyway, the third will do.
LEAST_CONFIDENT_SHARE, HOPELESS_FIT, POOR_FIT = 0.5, 0.15, 0.25
# Of many words, more than this share are confident even in a standard spelling of colloquial speech.
_LEAST_CONFIDENT_OF_MANY = 0.3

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
_CLEAR_LEAD, _CLEAR_LEAD_PER_FRAME = 80.0, 0.3
# In fewer words than this, one odd pronunciation could decide, so the lead must be the second.
_FEW_WORDS, _CLEAR_LEAD_IN_FEW = 5, 110.0


def check_transcript(
    frame_scores: FrameScores, passages: Sequence[Passage], pronouncer: Pronouncer, speech: AlignedSpeech
) -> list[Mismatch]:
    """A list with one problem, a wrong language or a wrong transcript, or with none. `speech` is the alignment."""
    start, end = passages[0].span.start, passages[-1].span.end
    total = sum(not token.aside for passage in passages for token in passage.tokens)
    confident = [word.placed for word in speech.words if word.confidence >= DOUBTFUL_BELOW]
    is_sparse = len(confident) < LEAST_CONFIDENT_SHARE * total
    are_many = total >= MANY_WORDS
    placed = [word.placed for word in speech.words]
    fit = fit_of(placed)
    tries_other_languages = is_sparse or are_many or fit < SUSPICIOUS_FIT
    if tries_other_languages and (other := _better_language(frame_scores, passages, pronouncer)):
        text = f"the words fit better as {other.name} (--language {other.code}) than as {pronouncer.language.name}"
        return [Mismatch(WRONG_LANGUAGE, start, end, text)]
    is_hopeless = fit < (POOR_FIT if speech.problems and not are_many else HOPELESS_FIT) or not (
        confident or is_audible(placed)
    )
    is_very_sparse = are_many and len(confident) < _LEAST_CONFIDENT_OF_MANY * total
    if is_sparse and (is_very_sparse or is_hopeless) and _covers_little(frame_scores, passages, confident):
        return [Mismatch(WRONG_TRANSCRIPT, start, end)]
    return []


def _covers_little(frame_scores: FrameScores, passages: Sequence[Passage], words: Sequence[PlacedWord]) -> bool:
    """Whether these words last for no more than `LEAST_CONFIDENT_SHARE` of the speech in the passages."""
    speech = sum(
        frame_scores.speech[frame_scores.frames_between(passage.span.start, passage.span.end)].sum()
        for passage in passages
    )
    return bool(sum(word.end - word.start for word in words) <= LEAST_CONFIDENT_SHARE * speech * FRAME_STEP)


def _better_language(frame_scores: FrameScores, passages: Sequence[Passage], pronouncer: Pronouncer) -> Language | None:
    """A language with the same script in which the start of the transcript fits clearly better, if there is one."""
    given = pronouncer.language
    trial, frames = list[Passage](), 0
    for passage in passages:
        if passage.tokens and frames < _TRIAL_FRAMES:
            trial.append(passage._replace(tokens=passage.tokens[:_TRIAL_WORDS]))
            frames += len(frames_of(frame_scores, passage, has_other_speakers=False))
    letters = (letter for passage in trial for token in passage.tokens for letter in token.text if letter.isalpha())
    scripts = Counter(unicodedata.name(letter, "?").split()[0] for letter in letters)
    if not scripts or given.voice is None:
        return None
    script = "HIRAGANA" if "HIRAGANA" in scripts else scripts.most_common(1)[0][0]
    gains = {}
    for code in _BY_SCRIPT.get(script, "").split():
        try:
            if (language := find_language(code)).base_code != given.base_code:
                gains[code] = _gain(frame_scores, trial, Pronouncer(language))
        except ProsodyError:  # Japanese, without its extra
            continue
    best = max(gains, key=gains.__getitem__, default=None)
    speech = sum(
        frame_scores.speech[frames_of(frame_scores, passage, has_other_speakers=False)[:_TRIAL_FRAMES]].sum()
        for passage in trial
    )
    are_few = sum(len(passage.tokens) for passage in trial) < _FEW_WORDS
    lead = max(_CLEAR_LEAD_IN_FEW if are_few else _CLEAR_LEAD, _CLEAR_LEAD_PER_FRAME * float(speech))
    if best and gains[best] > max(_gain(frame_scores, trial, pronouncer), 0) + lead:
        return find_language(best)._replace(code=best)
    return None


def _gain(frame_scores: FrameScores, passages: Sequence[Passage], pronouncer: Pronouncer) -> float:
    """How much better than unknown speech the start of each passage scores, as this pronouncer reads it."""
    total = 0.0
    for passage in passages:
        frames = frames_of(frame_scores, passage, has_other_speakers=False)
        words = list(map(Word, passage.tokens, pronouncer.pronounce(passage.tokens)))
        path_options = PathOptions(free_end=len(frames) > _TRIAL_FRAMES or len(words) == _TRIAL_WORDS)
        readable = [word for word in words if word.pronunciations[0] != NOT_KNOWN]
        total += sum(step.gain for step in best_path(frame_scores, frames[:_TRIAL_FRAMES], readable, path_options))
    return total
