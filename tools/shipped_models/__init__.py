"""Rebuilds the shipped models from openly licensed data: `python -m praat_prosody.training.shipped -h`.

`__main__` has the steps of each command, and `everything` runs them all. The code of each model is in one place:

    detector/          detector.json
    phrasing/          boundaries.json, breaks.json, wording.json
    ipo/               ipo-network.json, ipo-polynomial.json
    certainty          certainty.json
    accents/           listener.json, prominence.json

The other modules serve several models, and `tools.phone_network` too:

    voices             the open recordings and their texts
    label_corpora      break labels without audio; `rhapsodie` reads the French ones
    degrading          rooms, noises, microphones and codecs
    splicing           changes of pauses, stop closures and speed
    temporal_training  the training loop of all networks

Only `temporal_training` and the modules named `network` or `networks` need PyTorch.
"""
