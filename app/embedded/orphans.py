"""A child that is killed leaves orphans. Not every container has an init that buries them."""

import ctypes
import os
import sys
from collections.abc import Container
from contextlib import suppress

PR_SET_CHILD_SUBREAPER = 36


def adopt_orphans() -> None:
    if sys.platform == "linux":
        ctypes.CDLL(None).prctl(PR_SET_CHILD_SUBREAPER, 1, 0, 0, 0)


def bury_orphans(sparing: Container[int] = ()) -> None:
    """Collect every dead child of this process, up to one that somebody else waits for."""
    with suppress(ChildProcessError):
        while dead := os.waitid(os.P_ALL, 0, os.WEXITED | os.WNOHANG | os.WNOWAIT):
            if dead.si_pid in sparing:
                return
            os.waitpid(dead.si_pid, 0)
