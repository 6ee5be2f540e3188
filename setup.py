"""Finds the packages, so that a new folder needs no entry anywhere. The metadata is in setup.cfg."""

from setuptools import find_packages, setup

setup(packages=[*find_packages("python_bridge"), "praat_prosody.plugin_prosody"])
