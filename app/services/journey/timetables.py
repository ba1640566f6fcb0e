"""Storing and removing a network's timetable and its settings."""

import hashlib
from uuid import uuid4

from app.domain.errors import InvalidInputError
from app.formats.gtfs.feed import read_feed
from app.formats.gtfs.timetable import timetable_of
from app.formats.network.timetable_settings import TimetableSettings
from app.services.auth import audit
from app.services.auth.caller import Caller
from app.services.core.context import Context
from app.services.core.live_timetable import (
    head_of,
    load,
    remember,
)
from app.store.network import timetables
from app.timetable.planner import JourneyPlanner


def put_timetable(context: Context, caller: Caller, network_id: str, data: bytes) -> bool:
    """Store a network's timetable.

    Returns whether it is the network's first. Settings and reports stay.
    """
    with context.engine.connect() as connection:
        context.catalogue.current(connection, network_id)
    feed, digest = read_feed(data, "body"), hashlib.sha256(data).digest()
    if not feed.trips:
        raise InvalidInputError("body", "the feed has no trip with times")
    planner = JourneyPlanner(timetable_of(feed))
    notes = [str(note) for note in (*feed.skipped, *feed.repaired)]
    remember(digest, planner)
    with context.engine.begin() as connection:
        old = timetables.head(connection, network_id, lock=True)
        timetables.put(connection, network_id, feed=data, digest=digest, notes=notes)
        audit.record(context, connection, caller, network_id, "timetable.loaded", network_id)
    return old is None


def put_settings(
    context: Context, caller: Caller, network_id: str, settings: TimetableSettings
) -> None:
    live = load(context, network_id)
    for number, hub in enumerate(settings.hubs):
        for field, known in (("stop", live.network), ("timetable_stop", live.timetable)):
            if (stop := getattr(hub, field)) not in known.stops:
                raise InvalidInputError(f"hubs[{number}].{field}", f"there is no stop {stop!r}")
    with context.engine.begin() as connection:
        document = settings.model_dump(mode="json")
        timetables.update(connection, network_id, settings=document, stamp=uuid4())
        audit.record(context, connection, caller, network_id, "timetable.set", network_id)


def delete_timetable(context: Context, caller: Caller, network_id: str) -> None:
    """Remove a network's timetable.

    Booked journeys stay as they are, and follow no train any more.
    """
    with context.engine.begin() as connection:
        head_of(connection, network_id, lock=True)
        timetables.delete(connection, network_id)
        audit.record(context, connection, caller, network_id, "timetable.deleted", network_id)
