"""Reading and writing files. Nothing here imports an analysis.

Sound       `audio` reads every kind of sound file into one 16 kHz channel.
TextGrids   `textgrid` reads, repairs and writes them; `tiers` is their form in memory.
Others      `pitch` has Pitch, PitchTier and .f0_ascii; `transcripts` has subtitles, Whisper's JSON and .lab files;
            `tables` has CSV and the tables that users edit; `models` has the trained models.
Recordings  `corpus` finds them in folders; `source` is one of them as the user gave it.
Shared      `text` decodes text files; `praat_values` splits Praat's files into values; `atomic` writes files safely;
            `limits` has the largest sizes that are accepted.
"""
