"""Limits on size. They lie well above real use, so that a damaged header is refused before it exhausts the machine."""

MAX_AUDIO_HOURS = 12
MAX_CHANNELS = 64
SAMPLE_RATES_HZ = (4_000, 768_000)
MAX_TEXT_BYTES = 256 * 2**20
MAX_TIERS = 1_000
