"""The FastAPI application."""

import asyncio
import importlib
import pkgutil
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager, suppress
from importlib.metadata import version

from fastapi import FastAPI

from app.api import problems, routes
from app.services.context import Context
from app.store.notifications import Listener
from app.web.pages import install_pages


def create_app(context: Context) -> FastAPI:
    app = FastAPI(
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
