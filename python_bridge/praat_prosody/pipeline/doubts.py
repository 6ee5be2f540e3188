"""Saying where a recording or its tiers make the analyses unreliable: which analyses, when, and what to do."""

from collections.abc import Iterable, Iterator, Mapping, Sequence

import numpy as np

from ..analyses.contract import Analysis
from ..formats.tiers import Segment
from ..speech.pauses import within
from ..speech.recording import Recording
from ..speech.tracking import installed_methods
from ..speech.units import Condition, Speech, TierMatch

# From this probability on, music is taken to be there.
MUSIC_FROM = 0.6
# With less of the loud speech voiced than this, the pitch track is probably broken.
LEAST_TRACKED_SHARE = 0.35
# Unlabelled speech raises a doubt from this length on, or if the tiers match the recording worse than this in all.
LONGEST_UNLABELLED = 1.0
LEAST_TIER_MATCH = 0.75
_LISTED = 6


def recording_doubts(recording: Recording, analyses: Sequence[Analysis]) -> list[str]:
    """The doubts about these analyses that do not depend on their results."""
    speech = recording.speech
    if not speech.has_voice:
        return [
            "Too little voiced speech was found (silence, whisper or a very short sound), so the new tiers are empty. "
            "If there is a voice, set --pitch-floor and --pitch-ceiling, or give your own Pitch."
        ]
    if not analyses:
        return []
    condition = speech.condition
    return [
        *_noise(condition, analyses),
        *_echoes(condition, analyses),
        *_music(condition, analyses),
        *_missing_voice(recording, analyses),
        *_masking(speech, analyses),
        *_tier_mismatch(speech.tier_match, analyses),
    ]


def recording_notices(recording: Recording) -> list[str]:
    """Notices of what gives no cause for doubt: hum, labelled silences, and the lack of the best tracker."""
    condition, notices = recording.speech.condition, []
    if "combined" not in installed_methods() and recording.options.pitch_method is None:
        notices.append(
            "SwiftF0 is not installed, so F0 is from autocorrelation alone, which loses more fast rises. "
            'Install it with "pip install swift-f0"; on a Mac that may need Python 3.13 or an earlier one.'
        )
    if condition.hum_db is not None and condition.hum_db > -30:
        notices.append(f"A steady hum at {condition.hum_hz:.0f} Hz was left out of the analysis.")
    if labels := list(
        dict.fromkeys(run[0].label for run in recording.speech.tier_match.silent_labels if len(run) == 1)
    ):
        listing = _listing([f'"{label}"' for label in labels])
        notices.append(f"Silent intervals labelled {listing} were taken for pauses.")
    return notices


def _noise(condition: Condition, analyses: Sequence[Analysis]) -> Iterator[str]:
    measured = [(stretch.span, stretch.snr_db) for stretch in condition.stretches]
    limits = {analysis.name: analysis.limits.least_snr_db for analysis in analyses}
    return _below_limits("Noise", "the speech is only {:.0f} dB above it", measured, limits)


def _echoes(condition: Condition, analyses: Sequence[Analysis]) -> Iterator[str]:
    measured = [(stretch.span, stretch.clarity_db) for stretch in condition.stretches]
    limits = {analysis.name: analysis.limits.least_clarity_db for analysis in analyses}
    return _below_limits("Reverberation", "the clarity (C50) is only {:.0f} dB", measured, limits)


def _below_limits(
    cause: str, finding: str, measured: Sequence[tuple[Segment, float]], limits: Mapping[str, float]
) -> Iterator[str]:
    """The doubt where a measure lies below some analysis's limit. `finding` is filled in with its worst value."""
    if bad := [(span, value) for span, value in measured if value < max(limits.values())]:
        worst = min(value for _, value in bad)
        yield (
            f"{cause} makes {_names(name for name in limits if worst < limits[name])} unreliable "
            f"{_times(span for span, _ in bad)}: {finding.format(worst)}. "
            "Check the tiers there by ear, or use a recording made nearer to the speaker."
        )


def _masking(speech: Speech, analyses: Sequence[Analysis]) -> Iterator[str]:
    """A doubt where a noise is louder than the speech. A cough does no harm where the tiers say that no one speaks."""
    labelled = speech.given_tiers.without_pause_labels().largest
    if bad := [span for span in speech.condition.masked if not labelled or within(labelled, span)]:
        yield (
            f"A noise louder than the speech makes {_all_names(analyses)} unreliable {_times(bad)}. "
            "Check the tiers there by ear, or drop those rows."
        )


def _music(condition: Condition, analyses: Sequence[Analysis]) -> Iterator[str]:
    if bad := [stretch.span for stretch in condition.stretches if stretch.music > MUSIC_FROM]:
        yield (
            f"Music or other tones in the background may have misled {_all_names(analyses)} {_times(bad)}. "
            "Check the pitch track there; if it follows them, give a corrected Pitch."
        )


def _missing_voice(recording: Recording, analyses: Sequence[Analysis]) -> Iterator[str]:
    speech = recording.speech
    if speech.condition.whispered:
        yield (
            f"The speech {_times(speech.condition.whispered)} has no F0 (whisper or strong creak), so "
            f"{_all_names(analyses)} cannot be trusted there. Leave it out, or give your own Pitch."
        )
    elif recording.options.speaker is None and (is_loud := speech.intensity > -15).any():
        share = float(np.mean(speech.voiced[is_loud]))
        if share < LEAST_TRACKED_SHARE:
            yield (
                f"Only {share:.0%} of the loud frames are voiced, which makes {_all_names(analyses)} unreliable "
                f"{_times([recording.span])}. Check the pitch range, or give your own Pitch."
            )


def _tier_mismatch(match: TierMatch, analyses: Sequence[Analysis]) -> Iterator[str]:
    silent = [Segment(run[0].start, run[-1].end) for run in match.silent_labels if len(run) > 1]
    is_poor = match.share is not None and match.share < LEAST_TIER_MATCH
    unlabelled = [span for span in match.unlabelled if silent or is_poor or span.duration > LONGEST_UNLABELLED]
    affected = [analysis for analysis in analyses if silent or analysis.limits.reads_words]
    causes = []
    if silent:
        causes.append(f"labels lie on silence {_times(silent)}")
    if unlabelled:
        causes.append(f"speech has no labels {_times(unlabelled)}")
    if causes and affected:
        yield (
            f"The words and the speech do not match: {', and '.join(causes)}. That makes {_all_names(affected)} "
            "unreliable there. Check that the TextGrid belongs to this sound, and align it again."
        )


def _all_names(analyses: Sequence[Analysis]) -> str:
    return _names(analysis.name for analysis in analyses)


def _names(names: Iterable[str]) -> str:
    return _listing([f'"{name}"' for name in names])


def _times(spans: Iterable[Segment]) -> str:
    """Spans in words, as in "from 1.0 to 2.5 s and from 7.0 to 9.0 s". Those that nearly meet are joined."""
    joined: list[Segment] = []
    for span in spans:
        start = joined.pop().start if joined and span.start - joined[-1].end < 0.5 else span.start
        joined.append(Segment(start, span.end))
    return _listing([f"from {span.start:.1f} to {span.end:.1f} s" for span in joined])


def _listing(items: Sequence[str]) -> str:
    shown = [*items[:_LISTED], f"{len(items) - _LISTED} more"] if len(items) > _LISTED else list(items)
    return " and ".join(filter(None, [", ".join(shown[:-1]), *shown[-1:]]))
