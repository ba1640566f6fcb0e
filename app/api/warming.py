"""The API plans offers and cancellations. It loads the kernels while it already answers calls."""

import asyncio
import threading
from collections.abc import Callable

from fastapi import Depends, FastAPI, HTTPException, Request

from app.api.problems import RETRY_SOON

COMPILING = "the search is being compiled"
POLL_SECONDS, POLLS = 0.1, 100


def warm_up(app: FastAPI, compile_kernels: Callable[[], None], *later: Callable[[], None]) -> None:
    """Load the kernels in a thread. `later` compile what only some calls need."""

    def work() -> None:
        compile_kernels()
        app.state.cold = False
        for compile_more in later:
            compile_more()

    app.state.cold = True
    threading.Thread(target=work, name="kernels", daemon=True).start()


def is_cold(request: Request) -> bool:
    return bool(getattr(request.app.state, "cold", False))


async def _await_warmth(request: Request) -> None:
    """Hold a call until the kernels are loaded.

    Loading from the cache is worth waiting for. Compiling is not.
    """
    for _ in range(POLLS):
        if not is_cold(request):
            return
        await asyncio.sleep(POLL_SECONDS)
    raise HTTPException(503, COMPILING, RETRY_SOON)


Warm = Depends(_await_warmth)
