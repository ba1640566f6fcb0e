"""Decides what is worth a message, by comparing a ride with what its passenger was last told."""

from datetime import datetime, timedelta

from app.domain.booking import Status
from app.services.message.content import Kind, RideFacts

FIRST_DELAY = timedelta(minutes=5)
FURTHER_DELAY = timedelta(minutes=10)
# Until then the planner may still add and remove transfers, and no one needs to know.
TRANSFER_NOTICE = timedelta(hours=2)
# These are told only once they have lasted for a while.
MAY_FLICKER = frozenset(
    {Kind.DELAYED, Kind.EARLIER, Kind.TRANSFER, Kind.ATTENTION, Kind.RESOLVED, Kind.TIMETABLE}
)
_ENDINGS = {
    Status.CANCELLED: Kind.CANCELLED,
    Status.REJECTED: Kind.REJECTED,
    Status.TAXI_SENT: Kind.TAXI,
}


def news_of(told: RideFacts | None, ride: RideFacts, now: datetime) -> Kind | None:
    if ride.status in _ENDINGS:
        return None if told and told.status is ride.status else _ENDINGS[ride.status]
    if ride.status not in (Status.ACCEPTED, Status.ON_BOARD):
        return None
    if told is None or told.status in _ENDINGS:
        return Kind.CONFIRMED
    if ride.needs_dispatcher:
        return None if told.needs_dispatcher else Kind.ATTENTION
    if told.needs_dispatcher:
        return Kind.RESOLVED
    if (ride.wish, ride.latest_pickup) != (told.wish, told.latest_pickup):
        return Kind.CHANGED
    if ride.trip_changed and not told.trip_changed:
        return Kind.TIMETABLE
    if ride.transfers != told.transfers and now >= ride.be_at - TRANSFER_NOTICE:
        return Kind.TRANSFER
    return _news_of_times(told, ride)


def _news_of_times(told: RideFacts, ride: RideFacts) -> Kind | None:
    step = FURTHER_DELAY if told.shows_estimate else FIRST_DELAY
    arrives_later = ride.is_late and ride.arrival - told.arrival >= step
    if ride.status is Status.ON_BOARD:  # a rider sees the delay of the bus, but not of the next
        return Kind.DELAYED if arrives_later and ride.transfers else None
    moved = ride.pickup - told.pickup
    if ride.pickup < told.be_at or (told.shows_estimate and -moved >= FIRST_DELAY):
        return Kind.EARLIER
    if arrives_later or (moved >= step and (ride.is_late or told.is_firm)):
        return Kind.DELAYED
    return Kind.FIRM if ride.is_firm and not told.is_firm else None


def next_check(told: RideFacts | None, ride: RideFacts, now: datetime) -> datetime | None:
    """Find when the clock alone makes news of a ride that stays as it is."""
    if told is None or ride.status is not Status.ACCEPTED:
        return None
    moments = [
        None if told.is_firm else ride.firm_from,
        None if ride.transfers == told.transfers else ride.be_at - TRANSFER_NOTICE,
    ]
    return min((moment for moment in moments if moment and moment > now), default=None)
