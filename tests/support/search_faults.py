"""What compiled code may do to a process. A helper process can import these quickly."""

import ctypes
import faulthandler
import os
import resource


def crash(*_):
    faulthandler.disable()
    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    ctypes.string_at(0)


def hang(*_):
    ctypes.PyDLL(None).sleep(600)  # in C, with the GIL held


def parent(_):
    return os.getppid()
