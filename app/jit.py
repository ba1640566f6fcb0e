"""The decorators of compiled code.

Kernels allocate nothing, so reference counting is off (`_nrt`): with it, every call that passes
a tuple of arrays pays for each array.
"""

from collections.abc import Callable
from typing import Any, TypeVar, cast

from numba import config, njit

Function = TypeVar("Function", bound=Callable[..., Any])

_INNER = {"_nrt": False, "no_cpython_wrapper": True, "no_cfunc_wrapper": True}


def entry_kernel(function: Function) -> Function:
    """Called from Python. It releases the GIL and is cached on disk with all that it calls."""
    others = config.CACHE_LOCATOR_CLASSES
    config.CACHE_LOCATOR_CLASSES = "app.kernel_cache.KernelLocator,InTreeCacheLocator"
    try:
        compiled = njit(cache=True, nogil=True, _nrt=False, error_model="numpy")(function)
    finally:
        config.CACHE_LOCATOR_CLASSES = others
    return cast(Function, compiled)


def kernel(function: Function) -> Function:
    """Called from other kernels only: calling it from Python crashes."""
    return cast(Function, njit(error_model="numpy", **_INNER)(function))


def inline_kernel(function: Function) -> Function:
    """A kernel that is too small or too hot for the cost of a call."""
    return cast(Function, njit(error_model="numpy", forceinline=True, **_INNER)(function))


def in_python(compiled: Function) -> Function:
    """The plain function behind a kernel that calls no other, for objects with the same fields."""
    return cast(Function, getattr(compiled, "py_func", compiled))
