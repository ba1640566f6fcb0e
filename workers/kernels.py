"""Compiles the kernels before a worker takes its first message."""

import fcntl
import gc
import os

from app.kernel_cache import cache_folder
from app.planning.warmup import warm_up

# Reading a day makes thousands of objects, which Python's default of 700 would walk many times.
GC_THRESHOLDS = 20_000, 5, 5


def compile_kernels() -> None:
    """Compile the planner's kernels, or load them.

    Workers that start together wait for the first, and then load what it compiled.
    """
    folder = cache_folder()
    folder.mkdir(parents=True, exist_ok=True)
    handle = os.open(folder, os.O_RDONLY)
    try:
        fcntl.flock(handle, fcntl.LOCK_EX)
        warm_up()
    finally:
        os.close(handle)
    gc.freeze()  # else each full collection stops the process to walk all of numba's objects
    gc.set_threshold(*GC_THRESHOLDS)


def compile_journey_kernels() -> None:
    """Compile the journey search, for which no decision and no `rufbus solve` should wait."""
    from app.timetable.warmup import warm_up as warm_up_journeys

    warm_up_journeys()
