"""What all analyses share, computed once per recording: F0, energy, pauses and syllables.

Start at `measuring`, which runs the steps in order and returns a `units.Speech`.

Input           `loading` opens a sound with its TextGrid and gives a `recording.Recording`; `options` has the options;
                `other_speakers` finds the channels, crosstalk and overlaps of a dialogue, and `sharing` holds what
                its speakers have in common.
Voice activity  `hum` removes steady tones; `voice_activity` runs the speech detector on the features from `spectra`;
                `energy` measures intensity; `condition` reports noise, echoes and bandwidth.
F0              `tracking` has the trackers. They work on the cleaned signal of `voice_band`, with `neural_pitch` for
                SwiftF0 and `pitch` for autocorrelation and octave errors. `creak` finds creaky voice; `contour` weights
                and interpolates F0; `endings` measures how a phrase ends; `psola` resynthesises with another contour.
Repeats         `repeats` measures a recording again with its frames elsewhere, for analyses that average.
Units           `pauses` and `syllables` find them; `segmentation` checks the user's tiers against the signal.
Model input     `junctures` has the cues to breaks; `melody_features` and `landmarks` have the frame features of the
                networks that `temporal_network` runs; `model_formats` measures speech as older models expect.
"""
