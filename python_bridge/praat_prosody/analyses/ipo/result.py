"""What other analyses may use of this one: the part of its model that finds vowels."""

from ...speech.temporal_network import TemporalNetwork
from .analysis import load_model
from .classifiers import TemporalClassifier
from .options import IpoOptions


def shipped_landmark_finder() -> TemporalNetwork:
    """The network for `speech.landmarks.detected_landmarks`. It is stored in the shipped IPO model."""
    model = load_model(IpoOptions())
    assert model is not None
    assert isinstance(model.classifier, TemporalClassifier)
    return model.classifier.landmark_finder
