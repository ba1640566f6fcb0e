"""Where numba keeps compiled kernels."""

import hashlib
import os
import re
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any

from numba.core.caching import UserProvidedCacheLocator, _CacheLocator
from platformdirs import user_cache_path

_IS_COMPILED = re.compile(rb"^@\w*kernel$|np\.dtype\(", re.MULTILINE)


def cache_folder() -> Path:
    return Path(os.environ.get("NUMBA_CACHE_DIR") or user_cache_path("rufbus"))


@cache
def _fingerprint(package: Path) -> str:
    digest = hashlib.sha256(Path(__file__).with_name("jit.py").read_bytes())
    for path in sorted(package.glob("*.py")):
        if _IS_COMPILED.search(source := path.read_bytes()):
            digest.update(source)
    return f"{package.name}-{digest.hexdigest()[:16]}"


class KernelLocator(UserProvidedCacheLocator):  # type: ignore[misc]
    """Files a kernel under the source of all the kernels in its folder.

    numba notices a change only in a kernel's own file, so after an upgrade that changed a function
    it calls, it would run stale code. Kernels must therefore call only kernels of their folder.
    """

    def get_cache_path(self) -> str:
        return str(cache_folder() / _fingerprint(Path(self._py_file).parent))

    @classmethod
    def from_function(cls, py_func: Callable[..., Any], py_file: str) -> _CacheLocator | None:
        # The parent's own method would insist on NUMBA_CACHE_DIR.
        return super(UserProvidedCacheLocator, cls).from_function(py_func, py_file)
