"""Files: audio, TextGrids, pitch, tables, label conventions and models."""
