"""The example's real speech, and what a room, a background or a whisper makes of it."""

import numpy as np
import soundfile
from scipy import signal

from praat_prosody.formats.textgrid.files import read_textgrid
from synthetic import EXAMPLE, EXAMPLE_GRID, RATE

SPEECH = soundfile.read(EXAMPLE)[0]
WORDS, PHONES = ([tuple(mark) for mark in tier.labelled] for tier in read_textgrid(EXAMPLE_GRID).tiers[:2])
# The example with a second of its own room tone after "selfish", which ends at 3.59 s.
CUT = 3.61
PAUSED = np.insert(SPEECH, round(CUT * RATE), np.resize(SPEECH[:2400], RATE))
PAUSED_WORDS = [(start + (start > CUT), end + (end > CUT), label) for start, end, label in WORDS]


def beside(samples, other, below_db):
    return samples + other / other.std() * SPEECH.std() * 10 ** (-below_db / 20)


def in_noise(samples, below_db):
    noise = signal.lfilter([1], [1, -0.9], np.random.default_rng(0).standard_normal(len(samples)))
    return beside(samples, noise, below_db)


def in_room(samples, seconds, direct_db):
    t = np.arange(round(seconds * RATE)) / RATE
    response = np.random.default_rng(0).standard_normal(len(t)) * np.exp(-6.9 * t / seconds) * (t > 0.008)
    response /= np.linalg.norm(response) * 10 ** (direct_db / 20)
    response[0] = 1
    return signal.fftconvolve(samples, response)[: len(samples)]


def tones(length, *hertz):
    return sum(np.sin(2 * np.pi * f * np.arange(length) / RATE + f) for f in hertz)


def tune(length):
    notes = np.array([147, 175, 220, 196, 165])[np.arange(length) * 2 // RATE % 5]
    return sum(np.sin(2 * np.pi * k * np.cumsum(notes) / RATE) / k for k in range(1, 6))


def whispered(samples):
    """Noise under the spectrum's envelope, with little below the first formant."""
    spectra = signal.stft(samples, nperseg=96, noverlap=72)[2]
    noise = signal.stft(np.random.default_rng(0).standard_normal(len(samples)), nperseg=96, noverlap=72)[2]
    envelope = signal.convolve2d(np.abs(spectra), np.hanning(21)[None], "same")
    shaped = signal.istft(noise * envelope, nperseg=96, noverlap=72)[1][: len(samples)]
    shaped = signal.sosfilt(signal.butter(4, 450, "high", fs=RATE, output="sos"), shaped)
    return shaped / shaped.std() * samples.std() / 2
