"""The FastAPI application."""

import asyncio
import importlib
import pkgutil
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager, suppress
from importlib.metadata import version
from typing import Any, cast

from fastapi import FastAPI
from starlette.types import ASGIApp
from uvicorn.middleware.proxy_headers import ProxyHeadersMiddleware

from app.api import problems, routes
from app.api.bodies import InputLimits
from app.api.document import for_generators
from app.api.intake import EarlyRefusal, Intake
from app.api.open_streams import OpenStreams
from app.api.polls import RepeatedPolls
from app.api.rates import RateLimits, planning_rate
from app.api.request_log import RequestLog
from app.services.core.context import Context
from app.store.db.notifications import Listener
from app.web.pages import install_pages


class _Guarded(FastAPI):
    def build_middleware_stack(self) -> ASGIApp:
        """Around FastAPI's own, so that the answer to a crash has a request id too."""
        settings = self.state.context.settings
        limited = RateLimits(InputLimits(super().build_middleware_stack()), settings)
        proxied: Any = ProxyHeadersMiddleware(cast(Any, limited), settings.trusted_proxies)
        return RequestLog(proxied)

    def openapi(self) -> dict[str, Any]:
        return for_generators(super().openapi())


def create_app(context: Context) -> FastAPI:
    app = _Guarded(
        title="Rufbus",
        summary="On-demand rides on bus lines",
        version=version("rufbus"),
        lifespan=_listening,
        responses=problems.DOCUMENTED,
        generate_unique_id_function=lambda route: route.name,
        docs_url=None,
        redoc_url=None,
    )
    app.state.context = context
    app.state.listener = Listener(context.engine)
    app.state.intake = Intake()
    app.state.open_streams = OpenStreams(context.settings)
    app.state.planning_rate = planning_rate(context.settings)
    app.add_middleware(RepeatedPolls)
    app.add_middleware(EarlyRefusal)
    problems.install_handlers(app)
    for module in pkgutil.iter_modules(routes.__path__, f"{routes.__name__}."):
        app.include_router(importlib.import_module(module.name).router)
    install_pages(app, context.settings)
    return app


@asynccontextmanager
async def _listening(app: FastAPI) -> AsyncIterator[None]:
    task = asyncio.create_task(app.state.listener.run())
    yield
    task.cancel()
    with suppress(asyncio.CancelledError):
        await task
