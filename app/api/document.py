"""Mends FastAPI's OpenAPI document, so that a generated client covers every route."""

import json
from typing import Any

BYTES = "application/octet-stream"
FILE_TYPES = ("application/zip", "application/x-protobuf", "text/csv")

# Classes of one name are listed by their modules, and all get that name as their title, which
# generators call them by. This gives each its name, as released if it was, and a title of its own.
_NAMESAKES = {
    "app__fleet__problem__Goal": ("app__fleet__problem__Goal", "Goal"),
    "app__services__journey__journey_search__Goal": (
        "app__services__journey_search__Goal",
        "JourneyGoal",
    ),
    "app__services__fleet__reports__TripView": ("TripView", "TripView"),
    "app__services__booking_view__trip_views__TripView": ("PrintedTrip", "PrintedTrip"),
    "app__services__journey__journey_models__PlaceView": ("PlaceView", "PlaceView"),
    "app__services__driver__schedule_views__PlaceView": ("SchedulePlace", "SchedulePlace"),
    "ServiceFigures": ("Figures", "Figures"),  # it took the place of the released class
}


def for_generators(document: dict[str, Any]) -> dict[str, Any]:
    text = json.dumps(document)
    for listed, (name, _) in _NAMESAKES.items():
        text = text.replace(f'{listed}"', f'{name}"')
    mended: dict[str, Any] = json.loads(text)
    for name, title in _NAMESAKES.values():
        mended["components"]["schemas"][name]["title"] = title
    for operations in mended["paths"].values():
        for operation in operations.values():
            _offer_as_bytes(operation.get("requestBody", {}), keep_type=False)
            for answer in operation["responses"].values():
                _offer_as_bytes(answer, keep_type=True)
    return mended


def _offer_as_bytes(message: dict[str, Any], *, keep_type: bool) -> None:
    """Generators know a file only as plain bytes. An upload's content type is never looked at."""
    content = message.get("content", {})
    for media_type in content.keys() & {*FILE_TYPES}:
        if keep_type and media_type.startswith("text/"):
            continue
        content[BYTES] = {"schema": {"type": "string", "format": "binary"}}
        if not keep_type:
            del content[media_type]
