"""The forced aligner: from a recording and its text to tiers of words, syllables and phones.

`pipeline/alignment.py` runs these steps, and `passages` joins steps 2 and 4 to 6:

1. Find the text. `text.transcripts` takes it from the options, from `text.transcript_tiers` or from
   `text.transcript_files`, and `speakers` settles who says what, when, and on which channel.
2. Cut it into words and pronounce them. `text.reading` settles the language and the convention. `text.tokens` finds the
   words, with `text.marks` for the marks of `text.conventions`, and `text.unspaced` for Chinese and Japanese.
   `text.pronunciations` reads them by `text.word_lists`, by `text.espeak` or by `text.spelling`, in one of
   `text.languages`, and gives the phones of `text.ipa`. `text.numbers` spells out numbers, and `text.nuclei` mends
   eSpeak's syllables.
3. Score the sound. `acoustics.features` computes spectra, from which the phone network in `acoustics.frame_scores`
   scores each 10 ms frame. `acoustics.sphinx` is a second acoustic model, and `acoustics.states` turns a
   pronunciation into the HMM states that both models score.
4. Find roughly where each word is. `decoding.search` goes through the recording window by window, with
   `decoding.viterbi`.
5. Find the exact edges. `decoding.phone_times` does so phrase by phrase, with `decoding.forward_backward`.
   `unspoken` tells comments from speech, and `overlaps` where to look for words that two people say at once.
6. Estimate what can be trusted. `confidence` rates each word and finds where text and speech disagree, and
   `transcript_check` tests whether the transcript or its language is wrong as a whole.
7. Give the results. `tiers` makes the labels, with syllables, and `reporting` the notices, doubts and tables.
   `corrections/aligned_tiers.py` puts the labels into the user's TextGrid.

After a change to `acoustics.features` or to `acoustics.states.model_phones`, rebuild the phone network as
docs/aligning.md describes.
"""
