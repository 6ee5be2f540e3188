"""Install praat-prosody, with any Python 3 to start from. To do without a terminal, run install.praat in Praat.

python3 quickstart.py                    install or upgrade it and the Praat plugin, and analyse the example
python3 quickstart.py install [EXTRA]    the same without the example; the extras are whisper, japanese and cluster
python3 quickstart.py test               run the tests, in .venv; further arguments go to pytest
"""

import os
import subprocess
import sys
from pathlib import Path

if __name__ == "__main__":
    folder = Path(__file__).resolve().parent
    if sys.version_info < (3, 8):  # noqa: UP036 - these scripts find or download a newer Python, and come back here
        start = folder / "installer" / "start"
        shell = [str(start.with_suffix(".cmd"))] if os.name == "nt" else ["/bin/sh", str(start.with_suffix(".sh"))]
        sys.exit(subprocess.call([*shell, *sys.argv[1:]]))
    sys.path.insert(0, str(folder))
    from installer.main import main

    sys.exit(main(sys.argv[1:], __doc__))
