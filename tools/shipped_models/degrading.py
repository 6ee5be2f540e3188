"""What rooms, backgrounds, microphones and codecs do to clean speech. All of it is made up here, at random.

`degrade` combines it all. The background sounds follow it: noises, clatter, babble, music and breaths. Sounds are
arrays of samples at `SAMPLE_RATE`, and each `length` is a number of samples.
"""

import io
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np
import soundfile
import soxr
from scipy import signal as dsp
from scipy.fft import next_fast_len

from praat_prosody.arrays import FloatArray
from praat_prosody.formats.audio.signal import SAMPLE_RATE

Random = np.random.Generator
# A recording with no added room counts as this clear.
DRY_CLARITY_DB = 30.0
_DIRECT_SAMPLES = SAMPLE_RATE * 12 // 1000


@dataclass(frozen=True)
class Degraded:
    """A degraded sound with its parts: the `voice` without its echoes, and the `background`, both after the microphone.

    `clarity_db` is the room's C50: the energy of the first 50 ms of its response over that of the rest.
    """

    samples: FloatArray
    voice: FloatArray
    background: FloatArray
    clarity_db: float
    has_music: bool


def degrade(clean: FloatArray, talkers: Sequence[FloatArray], random: Random, *, severity: float = 1.0) -> Degraded:
    """The speech as a random room, background, microphone and codec would give it.

    `talkers` supply babble. `severity` scales the chance of each kind of damage.
    """
    voice = reverberant = clean
    clarity = DRY_CLARITY_DB
    if random.random() < 0.45 * severity:
        response = room_response(random)
        voice, reverberant = (
            dsp.fftconvolve(clean, part)[: len(clean)] for part in (response[:_DIRECT_SAMPLES], response)
        )
        early, late = (np.sum(part**2) for part in np.split(response, [SAMPLE_RATE // 20]))
        clarity = min(float(10 * np.log10(early / late)), DRY_CLARITY_DB)
    background, has_music = _background(len(clean), talkers, random, severity)
    background *= speech_amplitude(reverberant)
    if random.random() < 0.06 * severity:
        # A video call or an editor shuts the background out where no one speaks.
        is_open = dsp.fftconvolve(np.abs(voice), np.ones(2000) / 2000, "same") > 0.02 * speech_amplitude(voice)
        background *= dsp.fftconvolve(is_open, np.ones(200) / 200, "same")
    reverberant, voice, background = _through_microphone(np.stack([reverberant, voice, background]), random, severity)
    samples = reverberant + background
    scale = 0.9 / np.abs(samples).max()
    samples = _through_codec(samples * scale, random) if random.random() < 0.15 * severity else samples * scale
    return Degraded(samples, voice * scale, background * scale, clarity, has_music)


def room_response(random: Random) -> FloatArray:
    """The direct sound, a few early reflections, and a diffuse tail whose high frequencies may die sooner."""
    decay_time = np.exp(random.uniform(np.log(0.18), np.log(1.2)))
    t = np.arange(int(decay_time * SAMPLE_RATE)) / SAMPLE_RATE
    noise = random.standard_normal(len(t))
    low = dsp.lfilter(*dsp.butter(1, random.uniform(500, 4000), fs=SAMPLE_RATE), noise)
    tail = low * 10 ** (-3 * t / decay_time) + (noise - low) * 10 ** (-3 * t / (decay_time * random.uniform(0.4, 1.1)))
    tail *= np.clip((t - random.uniform(0.002, 0.02)) / random.uniform(0.001, 0.03), 0, 1)
    reflections = random.integers(0, 9)
    places = random.integers(20, SAMPLE_RATE // 25, reflections)
    tail[places] += random.normal(0, 0.25, reflections) * np.linalg.norm(tail)
    response = tail / np.linalg.norm(tail) * 10 ** (-random.uniform(-5, 14) / 20)
    response[0] = 1.0
    return response


def _background(length: int, talkers: Sequence[FloatArray], random: Random, severity: float) -> tuple[FloatArray, bool]:
    """A background for speech of unit amplitude, and whether it holds audible music."""

    def below_speech(sound: FloatArray, least_db: float, most_db: float) -> FloatArray:
        return sound / (sound.std() + 1e-12) * 10 ** (-random.uniform(least_db, most_db) / 20)

    is_noisy = random.random() < 0.5 * severity
    total = below_speech(coloured_noise(length, random), *((2, 30) if is_noisy else (30, 75)))
    if random.random() < 0.14 * severity:
        chosen = [talkers[i] for i in random.integers(len(talkers), size=random.integers(4, 12))]
        total += below_speech(babble(length, chosen, random), 6, 30)
    if random.random() < 0.12 * severity:
        total += below_speech(clatter(length, random), 8, 35)
    if random.random() < 0.06 * severity:
        total += below_speech(buzz(length, random), 12, 40)
    if random.random() < 0.06 * severity:
        total += bang(length, random) * 10 ** (random.uniform(0, 32) / 20)
    has_music = False
    if random.random() < 0.18 * severity:
        tune = below_speech(music(length, random), 8, 32)
        has_music = bool(tune.std() > 0.5 * np.median(np.abs(total)))
        total += tune
    return total, has_music


def _through_microphone(rows: FloatArray, random: Random, severity: float) -> FloatArray:
    """An uneven frequency response, often with the band of a laptop or a telephone line."""
    size = next_fast_len(rows.shape[1] + 1000, real=True)
    hertz = np.maximum(np.fft.rfftfreq(size, 1 / SAMPLE_RATE), 1.0)
    gain = 10 ** (np.interp(np.log2(hertz), np.linspace(6, 13, 7), random.normal(0, random.uniform(0, 5), 7)) / 20)
    draw = random.random()
    if draw < 0.2 * severity:
        low, high = random.uniform(200, 400), random.uniform(3000, 3800)
    elif draw < 0.45 * severity:
        low, high = random.uniform(40, 250), random.uniform(3700, 8000)
    else:
        low, high = 20, 20_000
    low_cut = 1 + (low / hertz) ** random.choice([4, 8, 16])
    high_cut = 1 + (hertz / high) ** random.choice([12, 24, 80])
    gain /= np.sqrt(low_cut * high_cut)
    return np.fft.irfft(np.fft.rfft(rows, size) * gain, size)[:, : rows.shape[1]]


def _through_codec(samples: FloatArray, random: Random) -> FloatArray:
    """The samples encoded and decoded by a telephone codec or Opus, or else clipped."""
    kind = random.choice(["GSM610", "ULAW", "IMA_ADPCM", "OPUS", "clipping"], p=[0.35, 0.15, 0.1, 0.25, 0.15])
    if kind == "clipping":
        limit = random.uniform(0.3, 0.8)
        return np.clip(samples, -limit, limit)
    rate, file = SAMPLE_RATE if kind == "OPUS" else 8000, io.BytesIO()
    settings = (
        {"format": "OGG", "compression_level": random.uniform(0.93, 0.99)} if kind == "OPUS" else {"format": "WAV"}
    )
    soundfile.write(file, np.clip(soxr.resample(samples, SAMPLE_RATE, rate), -1, 1), rate, kind, **settings)
    file.seek(0)
    decoded = soxr.resample(soundfile.read(file)[0], rate, SAMPLE_RATE)
    return np.pad(decoded, (0, len(samples)))[: len(samples)]


def whispered(samples: FloatArray, random: Random) -> FloatArray:
    """Noise under the speech's spectral envelope, with sharp formants and a weak low band."""
    spectra = dsp.stft(dsp.lfilter([1, -random.uniform(0.7, 1)], 1, samples), nperseg=384, noverlap=288)[2].T
    # The envelope of each frame is that of linear prediction, by the autocorrelation method.
    order = int(random.integers(12, 22))
    correlation = np.fft.irfft(np.abs(spectra) ** 2)[:, : order + 1]
    places = np.abs(np.subtract.outer(np.arange(order), np.arange(order)))
    matrices = correlation[:, places] + np.eye(order) * (1e-5 * correlation[:, :1, None] + 1e-20)
    predictor = np.linalg.solve(matrices, correlation[:, 1:, None])[..., 0]
    envelope = 1 / np.abs(np.fft.rfft(np.column_stack([np.ones(len(spectra)), -predictor]), 384))
    envelope *= np.sqrt(correlation[:, :1] / np.mean(envelope**2, axis=1, keepdims=True))
    hertz = np.maximum(np.fft.rfftfreq(384, 1 / SAMPLE_RATE), 1)
    low_cut = np.hypot(1, (random.uniform(150, 700) / hertz) ** 3)
    high_cut = np.hypot(1, (hertz / random.uniform(1200, 9000)) ** 3)
    envelope /= low_cut * high_cut
    noise = dsp.stft(random.standard_normal(len(samples)), nperseg=384, noverlap=288)[2]
    return dsp.istft(noise * envelope.T, nperseg=384, noverlap=288)[1][: len(samples)]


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
    """A random broken line with corners of unit spread, about `per_second` of them in each second."""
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
    """The sum of the `talkers` at equal levels, each starting at a random place and repeated to fill `length`."""
    return np.sum([np.resize(np.roll(one, random.integers(len(one))), length) / one.std() for one in talkers], axis=0)


def periodic(hertz: FloatArray, harmonics: FloatArray) -> FloatArray:
    """A wave with these amplitudes of its harmonics, and this frequency at each sample."""
    audible = harmonics[: max(int(7000 / hertz.max()), 1)]
    cycle = np.fft.irfft(np.append(0, -1j * audible), 2048)
    return cycle[(np.cumsum(hertz) / SAMPLE_RATE % 1 * 2048).astype(int)] / cycle.std()


def music(length: int, random: Random) -> FloatArray:
    """One to four instruments that hold or pluck the notes of a scale."""
    out = np.zeros(length)
    beat = random.uniform(0.15, 0.8)
    tuning = random.uniform(55, 110)
    for _ in range(random.choice([1, 1, 2, 3, 4])):
        count = random.integers(1, random.choice([6, 16]))
        harmonics = np.arange(1, count + 1) ** -random.uniform(0.5, 2) * random.lognormal(0, 0.4, count)
        lowest = tuning * 2 ** random.integers(0, 3)
        fading = random.choice([0, 0, 1.5, 5])
        vibrato = random.choice([0, 0, 0.006])
        at = -int(random.uniform(0, beat) * SAMPLE_RATE)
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
    low_cut = np.hypot(1, (random.uniform(200, 1200) / hertz) ** 2)
    high_cut = np.hypot(1, (hertz / random.uniform(2500, 9000)) ** 2)
    gain /= low_cut * high_cut
    noise = np.fft.irfft(np.fft.rfft(random.standard_normal(length)) * gain, length)
    swell = np.abs(np.sin(np.pi * np.linspace(0, 1, length) ** random.uniform(0.6, 1.6))) ** random.uniform(0.5, 2)
    return noise / noise.std() * swell


def with_breaths(samples: FloatArray, pauses: Iterable[tuple[int, int]], random: Random) -> FloatArray:
    """The open recordings have their breaths edited out. This puts some into the pauses, given in samples."""
    samples = samples.copy()
    level = speech_amplitude(samples) * 10 ** (-random.uniform(12, 36) / 20)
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
    """The RMS amplitude of those 25 ms frames that are within 26 dB of the loudest."""
    power = np.mean(samples[: len(samples) // 400 * 400].reshape(-1, 400) ** 2, axis=1)
    return float(np.sqrt(power[power >= power.max() / 400].mean()))
