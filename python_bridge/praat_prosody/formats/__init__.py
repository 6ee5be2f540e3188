"""Files: audio, TextGrids, pitch, tables and models, and finding tiers. Nothing here imports an analysis."""
