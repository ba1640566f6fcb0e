"""A booking's history: who did what to it, and when."""

from datetime import datetime
from typing import Any

from pydantic import BaseModel, Field

from app.domain.booking import Status
from app.services.auth.audit import Actor, read_trail
from app.services.auth.caller import Caller, Role
from app.services.booking_view.booking_views import find_own_booking
from app.services.core.context import Context

MAX_EVENTS = 1000


class HistoryEvent(BaseModel):
    at: datetime
    actor: Actor
    action: str = Field(description="As in the audit trail.", examples=["booking.cancelled"])
    details: dict[str, Any] = {}
    before: dict[str, Any] = Field(
        default={}, description="For a change that was asked for: the values that it replaces."
    )


class History(BaseModel):
    events: list[HistoryEvent] = Field(description="Oldest first.")


def read_history(context: Context, caller: Caller, booking_id: str) -> History:
    with context.engine.connect() as connection:
        row = find_own_booking(connection, caller, booking_id)
        zone = context.catalogue.current(connection, row.network_id).zone
    trail = read_trail(context, row.network_id, 0, MAX_EVENTS, subject=row.id).entries
    events = [HistoryEvent(**dict(entry)) for entry in reversed(trail)]
    _add_earlier_values(events)
    if row.status == Status.NO_SHOW:  # it follows from a driver's report, and has no entry
        at = row.closed_at.astimezone(zone)
        driver = Actor(role=Role.DRIVER, id="", label="")
        events.append(HistoryEvent(at=at, actor=driver, action="booking.no_show"))
    return History(events=sorted(events, key=lambda event: event.at))


def _add_earlier_values(events: list[HistoryEvent]) -> None:
    current: dict[str, Any] = {}
    asked: dict[str, Any] = {}
    for event in events:
        if event.action == "booking.created":
            current = event.details
        elif event.action == "booking.change_requested":
            asked = event.details
            event.before = {k: current.get(k) for k, v in asked.items() if v != current.get(k)}
        elif event.action == "booking.changed":
            current = asked
