"""For each task: from observed recordings to a model, with its cross-validated figures and baselines."""

from .boundaries import learn_boundaries
from .breaks import learn_breaks
from .ipo import learn_ipo

LESSONS = {"breaks": learn_breaks, "boundaries": learn_boundaries, "ipo": learn_ipo}
