"""Where a transcript fits badly: would it fit better if it were read as another language?"""

import unicodedata
from collections import Counter
from collections.abc import Sequence

from ...errors import ProsodyError
from .evidence import Evidence
from .languages import Language, find_language
from .passages import Passage, frames_of
from .pronouncing import NOT_KNOWN, Pronouncer
from .viterbi import Freedom, Word, best_path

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


def better_language(evidence: Evidence, passages: Sequence[Passage], pronouncer: Pronouncer) -> Language | None:
    given, trial, frames = pronouncer.language, list[Passage](), 0
    for passage in (own for own in passages if own.tokens):
        if frames < _TRIAL_FRAMES:
            trial.append(passage._replace(tokens=passage.tokens[:_TRIAL_WORDS]))
            frames += len(frames_of(evidence, passage, has_company=False))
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
    speech = sum(evidence.speech[frames_of(evidence, own, has_company=False)[:_TRIAL_FRAMES]].sum() for own in trial)
    lead = max(_CLEAR_LEAD, _CLEAR_LEAD_PER_FRAME * float(speech))
    if best and gains[best] > max(_gain(evidence, trial, pronouncer), 0) + lead:
        return find_language(best)._replace(code=best)
    return None


def _gain(evidence: Evidence, passages: Sequence[Passage], pronouncer: Pronouncer) -> float:
    total = 0.0
    for passage in passages:
        frames = frames_of(evidence, passage, has_company=False)
        words = [Word(*own) for own in zip(passage.tokens, pronouncer.pronounce(passage.tokens), strict=True)]
        freedom = Freedom(free_end=len(frames) > _TRIAL_FRAMES or len(words) == _TRIAL_WORDS)
        readable = [word for word in words if word.pronunciations[0] != NOT_KNOWN]
        total += sum(step.gain for step in best_path(evidence, frames[:_TRIAL_FRAMES], readable, freedom))
    return total
