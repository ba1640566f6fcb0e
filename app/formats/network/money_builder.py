"""Builds a network's fares and companies, and refuses those that do not fit together."""

from collections.abc import Container, Mapping
from dataclasses import replace

from app.domain.errors import InvalidInputError
from app.domain.fares import FareKind, Fares, PassengerType, Surcharge
from app.domain.rates import Company, Rates
from app.domain.shift import Vehicle
from app.domain.times import parse_clock
from app.formats.network.money_schema import FaresEntry, RatesEntry, SurchargeEntry
from app.formats.network.network_schema import NetworkDocument, VehicleEntry
from app.formats.network.terms_builder import KINDS_OF_DAY


def build_companies(document: NetworkDocument) -> dict[str, Company]:
    return {
        entry.id: Company(entry.id, entry.name or entry.id, _rates(entry.rates))
        for entry in document.companies
    }


def with_owners(
    vehicles: Mapping[str, Vehicle], document: NetworkDocument, companies: Mapping[str, Company]
) -> dict[str, Vehicle]:
    """Give each vehicle its company, its licence plate and its rates."""
    return {
        entry.id: replace(
            vehicles[entry.id],
            company=entry.company,
            plate=entry.plate or "",
            rates=_rates_of(entry, companies, f"vehicles[{index}]"),
        )
        for index, entry in enumerate(document.vehicles)
    }


def _rates_of(vehicle: VehicleEntry, companies: Mapping[str, Company], field: str) -> Rates | None:
    """A vehicle's own rates, or else those of its company."""
    if vehicle.company is None:
        return _rates(vehicle.rates)
    if vehicle.company not in companies:
        raise InvalidInputError(f"{field}.company", f"there is no company {vehicle.company!r}")
    return _rates(vehicle.rates) or companies[vehicle.company].rates


def _rates(entry: RatesEntry | None) -> Rates | None:
    return None if entry is None else Rates(**entry.model_dump())


def build_fares(document: NetworkDocument, stops: Container[str]) -> Fares | None:
    if (entry := document.fares) is None:
        return None
    _check_kind(entry)
    _check_passenger_types(entry)
    return Fares(
        kind=entry.kind,
        currency=document.currency,
        passenger_types=tuple(
            PassengerType(kind.id, kind.name or kind.id, tuple(kind.prices), kind.per_km)
            for kind in entry.passenger_types
        ),
        stage_metres=tuple(round(km * 1000) for km in entry.stages_km),
        zones=_zones(entry, stops),
        surcharges=tuple(map(_surcharge, entry.surcharges)),
        holidays=frozenset(document.holidays),
    )


def _check_kind(fares: FaresEntry) -> None:
    if fares.stages_km and fares.kind is not FareKind.DISTANCE:
        raise InvalidInputError("fares.stages_km", "are only for fares by distance")
    if fares.stages_km != sorted(set(fares.stages_km)):
        raise InvalidInputError("fares.stages_km", "must rise from each stage to the next")
    if bool(fares.zones) != (fares.kind is FareKind.ZONES):
        raise InvalidInputError("fares.zones", "are needed for fares by zones, and for no other")


def _check_passenger_types(fares: FaresEntry) -> None:
    seen, stages = set(), len(fares.stages_km) + 1
    for index, kind in enumerate(fares.passenger_types):
        field = f"fares.passenger_types[{index}]"
        if kind.id in seen:
            raise InvalidInputError(f"{field}.id", f"{kind.id!r} appears twice")
        seen.add(kind.id)
        if kind.per_km and fares.kind is not FareKind.DISTANCE:
            raise InvalidInputError(f"{field}.per_km", "is only for fares by distance")
        if fares.kind is not FareKind.ZONES and len(kind.prices) > stages:
            cause = f"are {len(kind.prices)}, but the fares have {stages} stage{'s' * (stages > 1)}"
            raise InvalidInputError(f"{field}.prices", cause)


def _zones(fares: FaresEntry, stops: Container[str]) -> dict[str, int]:
    zones: dict[str, int] = {}
    for number, zone in enumerate(fares.zones):
        for position, stop in enumerate(zone.stops):
            field = f"fares.zones[{number}].stops[{position}]"
            if stop not in stops:
                raise InvalidInputError(field, f"there is no stop {stop!r}")
            if zones.setdefault(stop, number) != number:
                raise InvalidInputError(field, f"{stop!r} is already in another zone")
    return zones


def _surcharge(entry: SurchargeEntry) -> Surcharge:
    days = frozenset(map(KINDS_OF_DAY.index, entry.days or KINDS_OF_DAY))
    return Surcharge(entry.name, entry.amount, days, *map(parse_clock, (entry.start, entry.end)))
