"""Runs `bridge.supervisor`. Some installed plugins start it as `python -m praat_prosody.cli.supervisor`."""

import runpy

if __name__ == "__main__":
    runpy.run_module("praat_prosody.bridge.supervisor", run_name="__main__")
