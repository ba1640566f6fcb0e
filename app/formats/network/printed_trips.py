"""A line's printed trips in the network file, and how they are built from it."""

# ruff: noqa: RUF012 (pydantic copies a default)

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import replace
from datetime import date
from functools import lru_cache
from itertools import pairwise
from typing import Annotated, Self

from pydantic import Field, model_validator

from app.domain.errors import InvalidInputError
from app.domain.shift import Calendar
from app.domain.times import parse_clock
from app.domain.trips import PrintedTrip
from app.formats.network.schema_parts import Clock, Id, Name, Part

MAX_TRIPS_PER_LINE, MAX_CALLS = 10_000, 600

Calls = Annotated[list[Annotated[int, Field(ge=0)]], Field(max_length=MAX_CALLS)]
_seconds = lru_cache(maxsize=4096)(parse_clock)


class TripEntry(Part):
    """`times` are the departures from `stops`. `arrivals` is only needed where a trip waits."""

    id: Id
    calendar: Id | None = None
    headsign: Name = ""
    stops: Annotated[list[Id], Field(min_length=2, max_length=MAX_CALLS)]
    times: Annotated[list[Clock], Field(max_length=MAX_CALLS)]
    arrivals: Annotated[list[Clock], Field(max_length=MAX_CALLS)] | None = None
    no_boarding: Calls = []
    no_alighting: Calls = []

    @model_validator(mode="after")
    def _runs_forward(self) -> Self:
        count, arrivals = len(self.stops), self.arrivals or self.times
        if len(self.times) != count or len(arrivals) != count:
            raise ValueError(f"needs {count} times, one for each of its stops")
        clocks = [clock for call in zip(arrivals, self.times, strict=True) for clock in call]
        for earlier, later in pairwise(clocks):
            if later < earlier:
                raise ValueError(f"{later} follows {earlier}; write 00:10 on the next day as 24:10")
        if max([0, *self.no_boarding, *self.no_alighting]) >= count:
            raise ValueError(f"no_boarding and no_alighting count its stops from 0 to {count - 1}")
        return self


def trip_calendars(
    calendars: Mapping[str, Calendar], holidays: Collection[date]
) -> dict[str | None, Calendar]:
    """The calendars as trips run on them: not on a holiday, unless the calendar adds that day."""
    every: dict[str | None, Calendar] = {None: Calendar()}
    every.update(calendars.items())
    return {
        name: replace(days, removed=days.removed | (set(holidays) - days.added))
        for name, days in every.items()
    }


def require_forward(trips: Sequence[PrintedTrip], stops: Sequence[str], field: str) -> None:
    """Refuse a trip against the order of a one-way line, as no one could book it."""
    position = {stop: index for index, stop in enumerate(stops)}
    for index, trip in enumerate(trips):
        for here, there in pairwise(trip.stops):
            if position[there] < position[here]:
                cause = f"trip {trip.id} runs from {here!r} back to {there!r} on a one-way line"
                raise InvalidInputError(f"{field}.trips[{index}].stops", cause)


def build_trips(
    entries: Sequence[TripEntry],
    stops: Collection[str],
    calendars: Mapping[str | None, Calendar],
    field: str,
) -> Iterator[PrintedTrip]:
    """The trips of the line with these `stops`."""
    seen, on_line = set(), set(stops)
    for index, entry in enumerate(entries):
        where = f"{field}.trips[{index}]"
        if entry.id in seen:
            raise InvalidInputError(f"{where}.id", f"{entry.id!r} appears twice")
        seen.add(entry.id)
        if entry.calendar not in calendars:
            raise InvalidInputError(f"{where}.calendar", f"there is no calendar {entry.calendar!r}")
        if strays := [stop for stop in entry.stops if stop not in on_line]:
            cause = f"trip {entry.id} calls at {strays[0]!r}, which is not on the line"
            raise InvalidInputError(f"{where}.stops", cause)
        departures = tuple(map(_seconds, entry.times))
        yield PrintedTrip(
            id=entry.id,
            stops=tuple(entry.stops),
            departures=departures,
            arrivals=tuple(map(_seconds, entry.arrivals)) if entry.arrivals else departures,
            calendar=calendars[entry.calendar],
            headsign=entry.headsign,
            no_boarding=frozenset(entry.no_boarding),
            no_alighting=frozenset(entry.no_alighting),
        )
