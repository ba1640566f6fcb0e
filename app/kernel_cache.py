"""Where numba keeps compiled kernels."""

import hashlib
import os
from pathlib import Path

from platformdirs import user_cache_path

PREFIX = "kernels-"


def choose_kernel_cache() -> None:
    """Point NUMBA_CACHE_DIR at a folder named after the kernels' source.

    numba notices a change only in a kernel's own file, so an upgrade that changed a function it
    calls would otherwise run stale code. This must happen before numba is imported.
    """
    digest = hashlib.sha256()
    for path in sorted(Path(__file__).parent.glob("planning/search/*.py")):
        source = path.read_bytes()
        if b"kernel" in source or b"np.dtype" in source:
            digest.update(source)
    base = Path(os.environ.get("NUMBA_CACHE_DIR") or user_cache_path("rufbus"))
    if base.name.startswith(PREFIX):  # inherited from a parent process
        base = base.parent
    os.environ["NUMBA_CACHE_DIR"] = str(base / f"{PREFIX}{digest.hexdigest()[:16]}")
