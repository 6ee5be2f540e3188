"""Making a process that lives for one command start and end quickly. Most of a menu command's wait is spent there."""

import contextlib
import gc
import os
from collections.abc import Iterator


@contextlib.contextmanager
def short_lived() -> Iterator[None]:
    """Tune threads and garbage collection for a process that ends after one command.

    Use it around the whole of `main`, before NumPy is imported, and never in a process that goes on afterwards.
    """
    # The analyses use one thread anyway, and starting the others takes time.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # Imports make many objects and free none, so looking for garbage among them, now or at exit, is wasted.
    gc.set_threshold(100_000)
    try:
        yield
    finally:
        gc.freeze()
