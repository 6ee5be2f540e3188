"""What the analyses' training and evaluation share: folds, boosting, networks and measures of agreement."""
