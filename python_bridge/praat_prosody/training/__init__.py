"""Learning models from labelled recordings. Only this package imports scikit-learn."""
