"""How much each vehicle worked on a service day, and what that is paid."""

import math
from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import astuple, dataclass
from itertools import chain
from typing import Literal

from pydantic import BaseModel, Field

from app.domain.plan import Leg, Plan
from app.domain.rates import Rates, divide_rounding
from app.domain.shift import Duty
from app.simulation.movements import Movements

Measure = Literal["runs", "loaded_metres", "empty_metres", "working_minutes", "shift_minutes"]


@dataclass(frozen=True)
class Work:
    """What a vehicle has worked.

    All are whole numbers, so that a statement adds up exactly as it is printed.
    """

    runs: int = 0
    loaded_metres: int = 0
    empty_metres: int = 0
    working_minutes: int = 0
    shift_minutes: int = 0

    def __add__(self, other: "Work") -> "Work":
        return Work(*map(sum, zip(astuple(self), astuple(other), strict=True)))


class Charge(BaseModel):
    kind: Measure
    quantity: int
    rate: int = Field(description="For a run, a kilometre or an hour, in minor units.")
    amount: int


def work_by_vehicle(duties: Sequence[Duty], plan: Plan, movements: Movements) -> dict[str, Work]:
    """Measure the work of every vehicle that had a shift or drove."""
    on_shift: Counter[str] = Counter()
    for duty in duties:
        on_shift[duty.vehicle.id] += duty.end - duty.start
    legs = defaultdict(list)
    for leg in chain.from_iterable(movements.legs.values()):
        legs[leg.vehicle].append(leg)
    work = {}
    for vehicle in dict.fromkeys([*on_shift, *movements.tours]):
        drives = list(chain.from_iterable(movements.tours.get(vehicle, ())))
        driving = sum(drive.arrive - drive.depart for drive in drives)
        at_stops = sum(visit.depart - visit.arrive for visit in plan.get(vehicle, ()))
        work[vehicle] = Work(
            runs=_count_runs(legs[vehicle]),
            loaded_metres=sum(round(drive.km * 1000) for drive in drives if drive.people),
            empty_metres=sum(round(drive.km * 1000) for drive in drives if not drive.people),
            working_minutes=divide_rounding(driving + at_stops, 60),
            shift_minutes=divide_rounding(on_shift[vehicle], 60),
        )
    return work


def _count_runs(legs: Sequence[Leg]) -> int:
    """Count a vehicle's runs. A run begins when someone boards a vehicle that everyone has left."""
    runs, empty_from = 0, -math.inf
    for leg in sorted(legs, key=lambda leg: (leg.depart, not leg.seated)):
        runs += leg.depart >= empty_from and not leg.seated
        empty_from = max(empty_from, leg.arrive)
    return runs


def charges_for(work: Work, rates: Rates) -> list[Charge]:
    """Price the work. Each charge is rounded once, to the nearest minor unit."""
    rate_and_unit: dict[Measure, tuple[int, int]] = {
        "runs": (rates.per_run, 1),
        "loaded_metres": (rates.per_loaded_km, 1000),
        "empty_metres": (rates.per_empty_km, 1000),
        "working_minutes": (rates.per_hour, 60),
        "shift_minutes": (rates.per_shift_hour, 60),
    }
    charges = []
    for kind, (rate, unit) in rate_and_unit.items():
        quantity = getattr(work, kind)
        amount = divide_rounding(quantity * rate, unit)
        charges.append(Charge(kind=kind, quantity=quantity, rate=rate, amount=amount))
    return charges
