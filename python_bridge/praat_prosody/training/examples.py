"""Reading one labelled recording for training. This runs in the workers, so it imports no learner."""

from dataclasses import dataclass, replace

from ..arrays import BoolArray, FloatArray
from ..boundaries.cues import signal_junctures
from ..breaks.kang import syllable_tones
from ..errors import ProsodyError, TierError
from ..formats.break_labels import BREAKS
from ..formats.roles import MOVEMENTS, WORDS
from ..formats.tiers import Tier
from ..ipo.features import NetworkView, paper_features, spoken_frames
from ..options import Options
from ..pipeline import one_thread
from ..recording import Source, load_recording
from ..speech import Speech, analyse_speech
from ..speech.junctures import Junctures, word_junctures


@dataclass(frozen=True)
class Request:
    source: Source
    options: Options
    task: str
    method: str
    tier: str | None


@dataclass(frozen=True)
class Frames:
    """The features that a movement recogniser learns from."""

    times: FloatArray
    features: FloatArray
    spoken: BoolArray

    @classmethod
    def of(cls, speech: Speech, method: str) -> "Frames":
        features = NetworkView(speech).features(slice(None)) if method == "network" else paper_features(speech)
        return cls(speech.times, features, spoken_frames(speech))


@dataclass(frozen=True)
class Observed:
    """A recording's labelled tier, and whichever measurements its task needs."""

    tier: Tier
    words: Junctures | None = None
    tones: FloatArray | None = None
    syllables: Junctures | None = None
    frames: Frames | None = None


def observe(request: Request) -> Observed:
    with one_thread():
        recording = load_recording(request.source, request.options)
        speech, annotation = recording.speech, recording.annotation
        role = replace(MOVEMENTS if request.task == "ipo" else BREAKS, flag="--tier")
        tier = recording.in_span(annotation.require(role, request.tier))
        if not speech.has_voice or len(speech.syllables) < 1:
            raise ProsodyError(f"{request.source.path} has too little voiced speech to learn from. Take it out.")
        if request.task == "ipo":
            return Observed(tier, frames=Frames.of(speech, request.method))
        words = word_junctures(speech) if speech.words else None
        if request.task == "breaks":
            if words is None:
                raise annotation.missing(WORDS)
            if not tier.labelled:
                raise TierError(f'{annotation.name}: tier "{tier.name}" is empty. Label it, or take the recording out.')
            return Observed(tier, words, syllable_tones(speech, words))
        bare = analyse_speech(speech.signal, request.options) if annotation.used.keys() - {role.noun} else speech
        return Observed(tier, words, syllables=signal_junctures(bare) if len(bare.syllables) > 1 else None)
