"""What a service day hands on to the next: how long it keeps a vehicle, and the vehicle's troubles.

It is written into the next day's conditions, so that each day is still planned by itself.
"""

from collections.abc import Collection, Mapping
from dataclasses import replace
from datetime import timedelta

import sqlalchemy as sa

from app.domain.conditions import ON_SCHEDULE, Conditions, VehicleState
from app.domain.handover import ending_at, home_time, leaving_time, starting_at
from app.domain.plan import duties_by_vehicle
from app.domain.working_hours import day_length
from app.services.core.context import Context
from app.services.core.day import Day
from app.services.day.days import StalePlanError
from app.store.day import plans
from app.store.day.plans import DayKey

Overruns = dict[str, int]  # when vehicles are home, in the seconds of the next day


def overruns(day: Day, vehicles: Collection[str]) -> Overruns:
    """Find those of the vehicles that the day keeps past their last shift, into the next day."""
    network, on = day.network, day.key.service_date
    length = day_length(on, network.zone)
    homes = {own: home_time(network, own, day.plan.get(own, ())) or 0 for own in vehicles}
    if not (late := {own: home for own, home in homes.items() if home > length}):
        return {}
    ends = {duty.vehicle.id: duty.end for duty in network.duties(on)}
    return {own: home - length for own, home in late.items() if home > ends.get(own, 0)}


def claim_hours(
    context: Context, connection: sa.Connection, day: Day, before: Overruns, after: Overruns
) -> None:
    """Move the cut after the locked day for a new plan, which may take only time that is free."""
    if not (changed := [own for own in before | after if before.get(own) != after.get(own)]):
        return
    _fit_last_shifts(connection, day, changed)
    following = _NextDay(context, connection, day)
    for vehicle in changed:
        is_free = following.keep_until(vehicle, after.get(vehicle))
        if not is_free and after[vehicle] > before.get(vehicle, 0):
            raise StalePlanError
    following.store()


def _fit_last_shifts(connection: sa.Connection, day: Day, vehicles: Collection[str]) -> None:
    network, rostered = day.network, day.network.duties(day.key.service_date)
    own = duties_by_vehicle(rostered)
    states = {
        vehicle: ending_at(
            day.conditions.of_vehicle(vehicle),
            own.get(vehicle, ()),
            home_time(network, vehicle, day.plan.get(vehicle, ())),
        )
        for vehicle in vehicles
    }
    day.conditions = _with_states(day.conditions, states)
    day.duties = day.conditions.duties(network, rostered)
    plans.write_conditions(connection, day.key, day.conditions)


def hand_over(context: Context, connection: sa.Connection, before: Day, day: Day) -> None:
    """Pass the overtime, breakdowns and silences of a recovered and locked day on to the next.

    A day passes a breakdown on once it has begun. So a vehicle stays out until it is repaired,
    and only the rides of the next day lose it in advance.
    """
    disturbed = {**before.conditions.vehicles, **day.conditions.vehicles}
    overrun = overruns(day, disturbed)
    concerned = {*overrun, *overruns(before, disturbed)}
    concerned |= {
        vehicle
        for conditions in (before.conditions, day.conditions)
        for vehicle, state in conditions.vehicles.items()
        if state.broken_down
    }
    if not concerned:
        return
    following, has_begun = _NextDay(context, connection, day), day.now(context) >= 0
    for vehicle in concerned:
        state = day.conditions.of_vehicle(vehicle)
        if state.broken_down and not has_begun:
            plans.recover_by(connection, day.key, day.instant(0))
        following.inherit_breakdown(vehicle, is_broken=state.broken_down and has_begun)
        if state.overdue:  # more likely a forgotten tap than a late bus, so no ride is put off
            following.inherit_silence(vehicle, state.heard_at, overrun.get(vehicle, 0))
        else:
            following.end_silence(vehicle, before.conditions.of_vehicle(vehicle).heard_at)
            following.keep_until(vehicle, None if state.broken_down else overrun.get(vehicle))
    following.store()


def moved_on(connection: sa.Connection, day: Day) -> set[str]:
    """Find the vehicles that owe the day a report, but have reported a visit of the next."""
    if not (owing := [own for own, state in day.conditions.vehicles.items() if state.overdue]):
        return set()
    following = plans.read_conditions(connection, _day_after(day))
    states = {vehicle: following.of_vehicle(vehicle) for vehicle in owing}
    return {
        own for own, state in states.items() if state.steps and state.has_reported(state.steps - 1)
    }


class _NextDay:
    """The day after one that is locked. It is locked too, and changed vehicle by vehicle."""

    def __init__(self, context: Context, connection: sa.Connection, day: Day) -> None:
        self._context, self._connection, self._key = context, connection, _day_after(day)
        plans.ensure(connection, self._key)
        head = plans.head(connection, self._key, lock=True)
        assert head
        self._version = head.version
        self._stored = self._conditions = plans.conditions_of(head)
        self._network = context.catalogue.of_head(connection, self._key, head)
        self._rostered = duties_by_vehicle(self._network.duties(self._key.service_date))
        self._offset = day_length(day.key.service_date, day.network.zone)
        self._now = day.now(context) - self._offset

    def keep_until(self, vehicle: str, free: int | None) -> bool:
        """Note when the vehicle is free. False if rides of this day have to wait for it."""
        state = replace(self._conditions.of_vehicle(vehicle), busy_until=free)
        fits = free is None or not self._has_left(vehicle, free)
        if free is not None and fits:
            state = starting_at(state, self._rostered.get(vehicle, ()), free)
        self._set(vehicle, state)
        return fits

    def inherit_breakdown(self, vehicle: str, *, is_broken: bool) -> None:
        state = self._conditions.of_vehicle(vehicle)
        self._set(vehicle, replace(state, inherited_breakdown=is_broken))

    def inherit_silence(self, vehicle: str, heard_at: int, until: int) -> None:
        """Once silence reaches into this day's work, the clock no longer counts for its visits."""
        state, duties = self._conditions.of_vehicle(vehicle), self._rostered.get(vehicle)
        reaches = duties and duties[0].start < until
        heard_at -= self._offset
        heard_since = state.reporting and state.heard_at > heard_at
        if reaches and not heard_since and not self._has_left(vehicle, self._now):
            self._set(vehicle, replace(state, reporting=True, overdue=True, heard_at=heard_at))

    def end_silence(self, vehicle: str, heard_at: int) -> None:
        state = self._conditions.of_vehicle(vehicle)
        if state.overdue and state.heard_at <= heard_at - self._offset:
            self._set(vehicle, replace(state, overdue=False))

    def store(self) -> None:
        """Write the changed conditions.

        The new version stops every plan that was made without this. The sweep recovers.
        """
        if self._conditions != self._stored:
            plans.write_conditions(self._connection, self._key, self._conditions)
            plans.update(self._connection, self._key, version=self._version + 1)
            plans.recover_by(self._connection, self._key, self._context.now())

    def _has_left(self, vehicle: str, time: int) -> bool:
        """Whether this day's plan has the vehicle leave its depot before that time."""
        schedule = plans.read_schedules(self._connection, self._key, [vehicle]).get(vehicle)
        leaves = leaving_time(self._network, vehicle, schedule.visits if schedule else ())
        return leaves is not None and leaves < time

    def _set(self, vehicle: str, state: VehicleState) -> None:
        if vehicle in self._network.vehicles:
            self._conditions = _with_states(self._conditions, {vehicle: state})


def _day_after(day: Day) -> DayKey:
    return day.key._replace(service_date=day.key.service_date + timedelta(1))


def _with_states(conditions: Conditions, states: Mapping[str, VehicleState]) -> Conditions:
    merged = {**conditions.vehicles, **states}
    return replace(
        conditions, vehicles={own: state for own, state in merged.items() if state != ON_SCHEDULE}
    )
