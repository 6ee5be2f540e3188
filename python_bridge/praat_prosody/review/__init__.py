"""Looking and listening: the panels of a recording, drawn by Praat or Matplotlib, and the corpus report."""
