"""Which rides a change affects, and how."""

from datetime import date
from enum import StrEnum

from pydantic import BaseModel

from app.domain.plan import legs_by_booking
from app.domain.standing import lateness
from app.services.day.recovery_writing import DayRecovery


class Effect(StrEnum):
    MOVED = "moved"  # another vehicle or time, and no later than it was against its promise
    LATE = "late"
    NEEDS_DISPATCHER = "needs_dispatcher"


class AffectedRide(BaseModel):
    booking: str
    date: date
    outcome: Effect
    late_seconds: int


def affected_rides(recovery: DayRecovery) -> list[AffectedRide]:
    before, after, affected = recovery.day, recovery.after, []
    old_legs, new_legs = legs_by_booking(before.plan), legs_by_booking(after.plan)
    for id_, ride in after.rides.items():
        old, new = old_legs.get(id_, []), new_legs.get(id_, [])
        late = lateness(after.network.rules, ride, new)
        if after.conditions.of_ride(id_).attention and not before.conditions.of_ride(id_).attention:
            outcome = Effect.NEEDS_DISPATCHER
        elif old == new:
            continue
        elif late > lateness(before.network.rules, before.rides.get(id_, ride), old):
            outcome = Effect.LATE
        else:
            outcome = Effect.MOVED
        day = before.key.service_date
        affected.append(AffectedRide(booking=id_, date=day, outcome=outcome, late_seconds=late))
    return affected
