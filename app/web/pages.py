"""Serves the pages and their assets. The pages get their data from the public API."""

import mimetypes
from collections.abc import Callable
from importlib.resources import files
from pathlib import Path
from typing import Any

from fastapi import APIRouter, FastAPI, Response
from fastapi.responses import FileResponse
from fastapi.staticfiles import StaticFiles
from starlette.middleware.gzip import GZipMiddleware

from app.settings import Settings
from app.web import icons
from app.web.policy import page_headers

STATIC = Path(__file__).with_name("static")
FILES = {
    "/": "passenger/index.html",
    "/driver": "driver/index.html",
    "/operator": "operator/index.html",
    "/contractor": "contractor/index.html",
    "/timetable": "trips/index.html",
    "/docs": "api-docs/index.html",
    # A service worker controls only the addresses at or below its own folder.
    "/driver-offline.js": "driver/service-worker.js",
}
FOLDERS = {
    "/assets": STATIC,
    "/vendor/leaflet": files("xstatic.pkg.leaflet") / "data",
    "/vendor/swagger": files("fastapi_offline") / "static",
}


class RevalidatedFiles(StaticFiles):
    """Browsers ask before each use, so that an upgrade never mixes old and new modules."""

    def file_response(self, *arguments: Any, **options: Any) -> Response:
        response = super().file_response(*arguments, **options)
        response.headers.update(page_headers(None))
        return response


def install_pages(app: FastAPI, settings: Settings) -> None:
    mimetypes.add_type("text/javascript", ".js")  # browsers refuse modules of another type
    router = APIRouter(include_in_schema=False)
    for path, name in FILES.items():
        router.add_api_route(path, _sender(name, settings), methods=["GET", "HEAD"])

    @router.get("/vendor/icons.svg")
    def read_icons() -> Response:
        return Response(icons.sprite(), media_type="image/svg+xml")

    @router.get("/map-settings.json")
    def read_map_settings() -> dict[str, str | None]:
        return {"tile_url": settings.tile_url, "attribution": settings.tile_attribution}

    app.include_router(router)
    for path, folder in FOLDERS.items():
        app.mount(path, GZipMiddleware(RevalidatedFiles(directory=str(folder)), compresslevel=5))


def _sender(name: str, settings: Settings) -> Callable[[], Response]:
    return lambda: FileResponse(STATIC / name, headers=page_headers(settings.tile_url))
