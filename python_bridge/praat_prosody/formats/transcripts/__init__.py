"""Transcripts in files. Each reader gives `cues.TimedText`: what was said, and if the file tells, when and by whom.

`layouts` reads text as people type it, with `speaker_names` and `inline_turns`. `columns` reads tables, with
`exported_tiers`. `subtitles` reads SRT and WebVTT, `recognisers` the JSON of speech recognisers, `whisper_cpp` that
program's other output, and `lab` files of phones.
ELAN and CHAT files have tiers: see `formats.elan` and `formats.chat`.
"""

# The files that may hold a recording's transcript, in the order in which they are looked for. What users correct by
# hand comes before what programs write.
TRANSCRIPT_SUFFIXES = (".txt", ".lab", ".eaf", ".cha", ".srt", ".vtt", ".json", ".tsv", ".csv")
