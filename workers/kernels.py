"""Compiles the kernels before a worker takes its first message."""

import fcntl
import os
from pathlib import Path

from app.planning.warmup import warm_up


def compile_kernels() -> None:
    """Workers that start together wait for the first, and then load what it compiled."""
    folder = Path(os.environ["NUMBA_CACHE_DIR"])
    folder.mkdir(parents=True, exist_ok=True)
    handle = os.open(folder, os.O_RDONLY)
    try:
        fcntl.flock(handle, fcntl.LOCK_EX)
        warm_up()
    finally:
        os.close(handle)
