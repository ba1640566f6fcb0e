"""The terms of booking in a network file: deadlines, and which rides may be booked."""

# ruff: noqa: RUF012 (pydantic copies a default)

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from app.formats.network.schema_parts import Clock, Id, Name, Part, Period, Weekday

MAX_DEADLINES, MAX_DAYS_BEFORE, MAX_NOTICE_MINUTES = 50, 60, 60 * 24 * 60

Places = Annotated[list[Id], Field(max_length=20_000, description="Ids of stops or stop groups.")]


class DeadlineEntry(Part):
    """Either `minutes` ahead, or `at` a clock time `days_before` the day of the ride."""

    minutes: Annotated[int, Field(ge=0, le=MAX_NOTICE_MINUTES)] | None = None
    days_before: Annotated[int, Field(ge=0, le=MAX_DAYS_BEFORE)] | None = None
    at: Clock | None = None
    working_days: bool = Field(default=False, description="Count Monday to Friday, no holidays.")
    calendar: Id | None = Field(default=None, description="Count only this calendar's days.")
    days: Annotated[list[Weekday | Literal["holiday"]], Field(max_length=8)] = []
    rides_from: Clock | None = None
    rides_before: Clock | None = None

    @model_validator(mode="after")
    def _is_of_one_kind(self) -> Self:
        by_clock = self.at is not None and self.days_before is not None
        counts_days = self.at or self.days_before is not None or self.working_days or self.calendar
        if counts_days if self.minutes is not None else not by_clock:
            raise ValueError("give either minutes, or days_before and at")
        if self.working_days and self.calendar:
            raise ValueError("give either working_days or a calendar")
        if self.rides_before and self.rides_before <= (self.rides_from or "00:00:00"):
            raise ValueError("rides_before must be after rides_from")
        return self


class ForbiddenPairEntry(Part):
    """Without `destinations`, it forbids the rides among its `origins`."""

    origins: Annotated[Places, Field(min_length=1)]
    destinations: Places = []
    both_ways: bool = True


class StopGroupEntry(Part):
    id: Id
    name: Name = ""
    stops: Annotated[list[Id], Field(max_length=20_000)]


class HoursEntry(Period):
    """When a line takes passengers on."""

    calendar: Id | None = None


DeadlineEntries = Annotated[list[DeadlineEntry], Field(max_length=MAX_DEADLINES)]
ForbiddenPairs = Annotated[list[ForbiddenPairEntry], Field(max_length=1000)]
