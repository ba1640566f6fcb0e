"""A network's fares, and the price of a ride. Amounts are whole minor units, such as cents."""

from bisect import bisect_left
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date, datetime, timedelta
from enum import StrEnum
from typing import Literal, NamedTuple

from app.domain.deadlines import HOLIDAY
from app.domain.errors import InvalidInputError
from app.domain.times import DAY, HOUR


class FareKind(StrEnum):
    FLAT = "flat"
    DISTANCE = "distance"
    ZONES = "zones"


@dataclass(frozen=True)
class PassengerType:
    """`prices` go by fare stage, and the last holds for all higher ones. A pass has none."""

    id: str
    name: str
    prices: tuple[int, ...] = ()
    per_km: int = 0


@dataclass(frozen=True)
class Surcharge:
    """`start` and `end` are seconds on the local clock. A night belongs to the day it begins."""

    name: str
    amount: int
    days: frozenset[int]
    start: int
    end: int


@dataclass(frozen=True)
class PriceItem:
    """`count` passengers pay `amount` each."""

    kind: Literal["fare", "pass", "surcharge"]
    name: str
    count: int
    amount: int


@dataclass(frozen=True)
class Price:
    """What a whole party pays, in minor units of the currency: 250 is 2.50 EUR."""

    amount: int
    currency: str
    items: tuple[PriceItem, ...] = ()


class DirectRoute(NamedTuple):
    """The fastest way between two stops. A fare goes by it, whatever way the plan takes."""

    metres: int = 0
    stops: Sequence[str] = ()


@dataclass(frozen=True, eq=False)
class Fares:
    kind: FareKind
    currency: str
    passenger_types: tuple[PassengerType, ...]  # the first is for those who name none
    stage_metres: tuple[int, ...] = ()  # where each stage but the last ends
    zones: Mapping[str, int] = field(default_factory=dict)  # by stop; the others form one more
    surcharges: tuple[Surcharge, ...] = ()
    holidays: frozenset[date] = frozenset()

    def price(
        self, route: DirectRoute, local_time: datetime, passengers: int, types: Mapping[str, int]
    ) -> Price:
        """Price a ride. Passengers whom `types` does not count are of the first type."""
        items = list(self._fare_items(route, passengers, types))
        if paying := sum(item.count for item in items if item.kind == "fare"):
            items += [
                PriceItem("surcharge", surcharge.name, paying, surcharge.amount)
                for surcharge in self.surcharges
                if self._applies(surcharge, local_time)
            ]
        return Price(sum(item.count * item.amount for item in items), self.currency, tuple(items))

    def _fare_items(
        self, route: DirectRoute, passengers: int, types: Mapping[str, int]
    ) -> Iterator[PriceItem]:
        counts = [types.get(kind.id, 0) for kind in self.passenger_types]
        counts[0] += passengers - sum(counts)
        stage, started_km = self._stage(route), -(-route.metres // 1000)
        for kind, count in zip(self.passenger_types, counts, strict=True):
            if count and kind.prices:
                base = kind.prices[min(stage, len(kind.prices) - 1)]
                yield PriceItem("fare", kind.name, count, base + kind.per_km * started_km)
            elif count:
                yield PriceItem("pass", kind.name, count, 0)

    def _stage(self, route: DirectRoute) -> int:
        if self.kind is FareKind.ZONES:
            return max(0, len({self.zones.get(stop) for stop in route.stops}) - 1)
        return bisect_left(self.stage_metres, route.metres)

    def _applies(self, surcharge: Surcharge, local_time: datetime) -> bool:
        clock = local_time.hour * HOUR + local_time.minute * 60 + local_time.second
        for days_back in (0, 1):
            day = local_time.date() - timedelta(days_back)
            kind_of_day = HOLIDAY if day in self.holidays else day.weekday()
            is_within = surcharge.start <= clock + days_back * DAY < surcharge.end
            if is_within and kind_of_day in surcharge.days:
                return True
        return False


def check_passenger_types(fares: Fares | None, passengers: int, types: Mapping[str, int]) -> None:
    known = [kind.id for kind in fares.passenger_types] if fares else []
    for name in types:
        if name not in known:
            hint = f"the network has {', '.join(known)}" if known else "the network has no fares"
            raise InvalidInputError("passenger_types", f"there is no type {name!r}; {hint}")
    if (named := sum(types.values())) > passengers:
        cause = f"count {named} people, but passengers is {passengers}"
        raise InvalidInputError("passenger_types", cause)
