"""Reviewing results: figures drawn by Praat or Matplotlib, the corpus report, and the methods paragraph."""
