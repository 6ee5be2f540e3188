"""Recognising what was said, for --transcribe. The aligner then times the words, as it does those of any transcript.

1. `voices` tells whose speech is on which channel, and when.
2. `stretches` cuts that speech at its pauses into stretches that Whisper can hear at once.
3. `decoding` has Whisper write each one's text, and `saved_texts` keeps that for a run that was stopped.
4. `transcript` runs those steps, and gives the aligner the texts.
5. `utterances` gives each aligned word Whisper's confidence too, and cuts the text into timed utterances.
"""
