"""Rebuild the shipped models, by running `tools/shipped_models` of a checkout."""

import runpy
import sys
from pathlib import Path


def main() -> None:
    """Run `tools.shipped_models` of the checkout that this package, or the working folder, is in."""
    for checkout in (Path(__file__).resolve().parents[3], Path.cwd()):
        if (checkout / "tools" / "shipped_models").is_dir():
            sys.path.insert(0, str(checkout))
            runpy.run_module("tools.shipped_models", run_name="__main__")
            return
    sys.exit("The code that builds the shipped models is not installed. Run this command in a checkout of the project.")


if __name__ == "__main__":
    main()
