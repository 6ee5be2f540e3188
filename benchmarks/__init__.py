"""Measures the figures of docs/figures.md. Each benchmark is a module: `python -m benchmarks.accuracy FOLDER`.

FOLDER is a data folder, as docs/data.md describes it. A corpus that it lacks is named, and passed over.

The benchmarks share `corpora` (reading labels, copying inputs), `degrading` (noise, rooms and lines), `scoring`
(running the program, and scoring it with `evaluate`), `measures` (what `evaluate` does not measure) and `baselines`.
"""
