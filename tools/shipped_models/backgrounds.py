"""Made-up background sounds: noises, clatter, babble and music."""

from collections.abc import Iterable, Sequence

import numpy as np
from scipy.fft import next_fast_len

from praat_prosody.arrays import FloatArray
from praat_prosody.formats.audio.signal import SAMPLE_RATE

Random = np.random.Generator


def coloured_noise(length: int, random: Random) -> FloatArray:
    """From rumble to hiss, with bumps in the spectrum; sometimes swelling and fading, as traffic does."""
    size = next_fast_len(length, real=True)
    octaves = np.log2(np.maximum(np.fft.rfftfreq(size, 1 / SAMPLE_RATE), random.uniform(20, 200)))
    bumps = np.interp(octaves, np.linspace(4, 13, 12), random.normal(0, random.uniform(0, 7), 12))
    gain = 10 ** ((bumps - random.uniform(-1, 7) * octaves) / 20)
    noise = np.fft.irfft(np.fft.rfft(random.standard_normal(size)) * gain, size)[:length]
    if random.random() < 0.35:
        noise *= 10 ** (wandering(length, random.uniform(0.3, 3), random) * random.uniform(1, 5) / 20)
    return noise


def wandering(length: int, per_second: float, random: Random) -> FloatArray:
    """A random line of unit spread, which turns this often."""
    turns = random.standard_normal(int(length / SAMPLE_RATE * per_second) + 2)
    return np.interp(np.linspace(0, len(turns) - 1, length), np.arange(len(turns)), turns)


def clatter(length: int, random: Random) -> FloatArray:
    """Knocks, clicks and ringing dishes."""
    out = np.zeros(length)
    for _ in range(1 + random.poisson(random.uniform(0.3, 4) * length / SAMPLE_RATE)):
        decay = np.exp(random.uniform(np.log(0.003), np.log(0.1)))
        t = np.arange(int(6 * decay * SAMPLE_RATE)) / SAMPLE_RATE
        if random.random() < 0.5:
            sound = coloured_noise(len(t), random)
        else:
            sound = np.sin(2 * np.pi * np.outer(t, np.exp(random.uniform(5, 8.7, 4)))) @ random.random(4)
        at = random.integers(length)
        out[at : at + len(t)] += (sound / sound.std() * np.exp(-t / decay) * random.lognormal(0, 0.7))[: length - at]
    return out


def babble(length: int, talkers: Sequence[FloatArray], random: Random) -> FloatArray:
    return np.sum([np.resize(np.roll(one, random.integers(len(one))), length) / one.std() for one in talkers], axis=0)


def periodic(hertz: FloatArray, harmonics: FloatArray) -> FloatArray:
    """A wave with these amplitudes of its harmonics, and this frequency at each sample."""
    audible = harmonics[: max(int(7000 / hertz.max()), 1)]
    cycle = np.fft.irfft(np.append(0, -1j * audible), 2048)
    return cycle[(np.cumsum(hertz) / SAMPLE_RATE % 1 * 2048).astype(int)] / cycle.std()


def music(length: int, random: Random) -> FloatArray:
    """One to four instruments that hold or pluck the notes of a scale."""
    out, beat, tuning = np.zeros(length), random.uniform(0.15, 0.8), random.uniform(55, 110)
    for _ in range(random.choice([1, 1, 2, 3, 4])):
        count = random.integers(1, random.choice([6, 16]))
        harmonics = np.arange(1, count + 1) ** -random.uniform(0.5, 2) * random.lognormal(0, 0.4, count)
        lowest, fading = tuning * 2 ** random.integers(0, 3), random.choice([0, 0, 1.5, 5])
        vibrato, at = random.choice([0, 0, 0.006]), -int(random.uniform(0, beat) * SAMPLE_RATE)
        while at < length:
            t = np.arange(int(beat * random.choice([1, 1, 2, 3]) * SAMPLE_RATE)) / SAMPLE_RATE
            hertz = lowest * 2 ** (random.choice([0, 2, 4, 5, 7, 9, 11, 12, 16, 19]) / 12)
            envelope = np.minimum(np.minimum(t, t[::-1]) / 0.005, 1) * np.exp(-fading * t)
            note = periodic(hertz * (1 + vibrato * np.sin(35 * t)), harmonics) * envelope
            out[max(at, 0) : max(at + len(t), 0)] += note[max(-at, 0) : length - at]
            at += len(t)
    if random.random() < 0.3:
        drums = clatter(length, random)
        out += drums / drums.std() * out.std() * random.uniform(0.1, 0.6)
    return out


def buzz(length: int, random: Random) -> FloatArray:
    """A motor whose speed drifts too much to be subtracted as hum."""
    hertz = np.exp(random.uniform(np.log(45), np.log(400))) * (1 + 0.004 * wandering(length, 1, random))
    count = random.integers(1, 25)
    return periodic(hertz, random.lognormal(0, 1, count) / np.arange(1, count + 1))


def breath(length: int, random: Random) -> FloatArray:
    """An intake of breath, of about unit amplitude: noise through a few broad resonances, which swells and fades."""
    hertz = np.maximum(np.fft.rfftfreq(length, 1 / SAMPLE_RATE), 1.0)
    gain = np.full(len(hertz), random.uniform(0.05, 0.5))
    for low, high in ((400, 900), (1200, 2000), (2300, 3200), (3400, 5000)):
        gain += random.uniform(0.2, 1) / np.hypot(1, (hertz - random.uniform(low, high)) / random.uniform(80, 400))
    gain /= np.hypot(1, (random.uniform(200, 1200) / hertz) ** 2) * np.hypot(
        1, (hertz / random.uniform(2500, 9000)) ** 2
    )
    noise = np.fft.irfft(np.fft.rfft(random.standard_normal(length)) * gain, length)
    swell = np.abs(np.sin(np.pi * np.linspace(0, 1, length) ** random.uniform(0.6, 1.6))) ** random.uniform(0.5, 2)
    return noise / noise.std() * swell


def with_breaths(samples: FloatArray, pauses: Iterable[tuple[int, int]], random: Random) -> FloatArray:
    """The open recordings have their breaths edited out. This puts some into the pauses, given in samples."""
    samples, level = samples.copy(), speech_amplitude(samples) * 10 ** (-random.uniform(12, 36) / 20)
    for first, stop in pauses:
        if stop - first >= 0.12 * SAMPLE_RATE and random.random() < 0.7:
            length = int(min(stop - first, 0.6 * SAMPLE_RATE) * random.uniform(0.55, 1))
            at = first + random.integers(stop - first - length + 1)
            samples[at : at + length] += level * breath(length, random)
    return samples


def bang(length: int, random: Random) -> FloatArray:
    """One loud event of unit amplitude, such as a knock on the microphone or a burst of static."""
    out, size = np.zeros(length), min(int(random.uniform(0.05, 1.0) * SAMPLE_RATE), length // 2)
    noise = coloured_noise(size, random) if random.random() < 0.6 else random.standard_normal(size)
    at = random.integers(length - size)
    out[at : at + size] = noise / noise.std() * np.exp(-np.linspace(0, random.choice([0, 2, 6]), size))
    return out


def speech_amplitude(samples: FloatArray) -> float:
    power = np.mean(samples[: len(samples) // 400 * 400].reshape(-1, 400) ** 2, axis=1)
    return float(np.sqrt(power[power >= power.max() / 400].mean()))
