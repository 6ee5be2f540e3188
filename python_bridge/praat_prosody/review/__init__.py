"""Looking and listening: one scene per recording, drawn by Praat or Matplotlib, and the corpus report."""
