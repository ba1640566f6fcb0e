"""What an operator can ask of the fleet planning, on the command line and in a job alike."""

import datetime
from typing import Annotated, Self

from pydantic import BaseModel, ConfigDict, Field, model_validator

from app.fleet.problem import Goal, Start, Terms
from app.formats.network.network_schema import PRINTABLE

FEED_SHIFT_MINUTES = 3
MAX_DAYS = 31

Day = Annotated[datetime.date, Field(ge=datetime.date(1970, 1, 1), le=datetime.date(9000, 1, 1))]
Text = Annotated[str, Field(min_length=1, max_length=2000, pattern=PRINTABLE)]
Seed = Annotated[int, Field(ge=0, lt=2**31)]
Seconds = Annotated[float, Field(gt=0, le=86_400)]
Vehicles = Annotated[int, Field(ge=1, le=2000)]


class _Options(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False)


class BlocksOptions(_Options):
    date: Day | None = Field(None, description="GTFS. Default: the day with the most trips.")
    routes: Text | None = Field(None, description="GTFS: only these, with commas between.")
    turnaround_seconds: int = Field(Terms.turnaround_seconds, ge=0, le=86_400)
    deadheads: bool = Field(True, description="Allow empty runs between stops.")
    speed_kmh: float = Field(30, ge=1, le=300, description="GTFS: of empty runs.")
    mix_modes: bool = Field(False, description="GTFS: let one vehicle serve tram and bus routes.")
    objective: Goal | None = Field(None, description="Default: cost if a cost is given.")
    vehicle_cost: float | None = Field(None, ge=0, le=1e6, description="A day. Default: 300.")
    km_cost: float | None = Field(None, ge=0, le=1000, description="An empty km. Default: 1.")
    depot: Text | None = Field(None, description="The stop where each block begins and ends.")
    fleet_limit: int | None = Field(None, ge=1, le=1_000_000)
    retime: bool = Field(False, description="Move times to save vehicles or cost.")
    max_shift_minutes: int | None = Field(
        None, ge=0, le=1440, description="Default: 3 for GTFS, and only the bounds for LinTim."
    )
    max_extra_percent: float | None = Field(
        None, ge=0, description="The most extra passenger time of the chosen result."
    )
    passengers_per_trip: float = Field(10, gt=0, le=10_000, description="GTFS: an assumption.")
    start: Start | None = Field(None, description="Only this kind of start for the heuristic.")
    exact: bool = Field(False, description="Prove the trade-off with SCIP. For small cases.")
    time_limit: Seconds = Field(60, description="Seconds for retiming.")
    seed: Seed = 0

    @model_validator(mode="after")
    def _needs_retime(self) -> Self:
        if not self.retime and (self.exact or self.start):
            raise ValueError("exact and start choose how to retime; ask for retime too")
        return self

    def terms(self) -> Terms:
        costs = {"vehicle_cost": self.vehicle_cost, "km_cost": self.km_cost}
        given = {name: cost for name, cost in costs.items() if cost is not None}
        goal = self.objective or (Goal.COST if given else Goal.VEHICLES)
        return Terms(
            self.turnaround_seconds, self.deadheads, goal, fleet_limit=self.fleet_limit, **given
        )


class SizeOptions(_Options):
    date: Day | None = Field(None, description="The day of the bookings.")
    until: Day | None = Field(None, description="The last day of the service's own bookings.")
    target_percent: float = Field(95, gt=0, le=100, description="The wanted acceptance.")
    min_vehicles: Vehicles | None = None
    max_vehicles: Vehicles | None = Field(None, description="Default: until the target is reached.")
    iterations: int = Field(20_000, ge=1, le=10**8, description="Of the search, for each plan.")
    time_limit: Seconds = Field(300, description="Seconds.")
    seed: Seed = 0

    @model_validator(mode="after")
    def _ranges_are_in_order(self) -> Self:
        if self.max_vehicles and self.max_vehicles < (self.min_vehicles or 1):
            raise ValueError("the most vehicles are fewer than the fewest")
        if self.until and not (self.date and 0 <= (self.until - self.date).days < MAX_DAYS):
            raise ValueError(f"until must lie within {MAX_DAYS} days from date")
        return self


class SizeJobOptions(SizeOptions):
    scheduled_job: Text | None = Field(None, description="A finished blocks job to show beside.")
