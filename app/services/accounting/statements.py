"""A company's monthly statement. An open month is worked out, and a closed one is read back."""

from calendar import monthrange
from collections.abc import Iterator, Sequence
from datetime import date, datetime

import sqlalchemy as sa
from pydantic import BaseModel, Field

from app.domain.errors import ConflictError, NotFoundError
from app.domain.network import Network
from app.domain.rates import Rates
from app.domain.shift import Vehicle
from app.domain.times import DAY, to_instant
from app.services.accounting.driven_days import DrivenDay, read_driven_day
from app.services.accounting.vehicle_work import Charge, Work, charges_for
from app.services.auth import audit
from app.services.auth.caller import Caller
from app.services.core.context import Context
from app.store.accounting import payments, statements
from app.store.day.plans import DayKey
from app.store.db.database import snapshot
from app.store.network import networks


class StatementDay(BaseModel):
    date: date
    vehicle: str
    work: Work
    cash: int


class StatementVehicle(BaseModel):
    id: str
    name: str
    plate: str
    charges: list[Charge]
    amount: int
    cash: int


class Statement(BaseModel):
    """Amounts are in minor units of the currency."""

    network: str
    company: str
    name: str
    month: str = Field(examples=["2030-05"])
    currency: str
    until: date | None = Field(description="The last day that is over, and so is counted.")
    is_over: bool = Field(description="All its days are counted, so it can be closed.")
    closed_at: datetime | None = None
    work: Work
    amount: int = Field(description="What the work earns at the rates.")
    cash: int = Field(description="The fares that the company's drivers hold.")
    balance: int = Field(description="What is due to the company: `amount` less `cash`.")
    vehicles: list[StatementVehicle]
    days: list[StatementDay]


def read_statement(context: Context, network_id: str, company: str, month: date) -> Statement:
    with snapshot(context.engine) as connection:
        if closed := statements.find(connection, network_id, company, month):
            return Statement.model_validate(closed.document)
        return _work_out(context, connection, network_id, company, month)


def close_month(
    context: Context, caller: Caller, network_id: str, company: str, month: date
) -> Statement:
    """Store a month's statement for good. Closing it again changes nothing."""
    with context.engine.begin() as connection:
        zone = context.catalogue.current(connection, network_id).zone
        networks.lock(connection, network_id)  # no fare is ticked, and no rate edited, meanwhile
        if closed := statements.find(connection, network_id, company, month):
            return Statement.model_validate(closed.document)
        statement = _work_out(context, connection, network_id, company, month)
        if not statement.is_over:
            raise ConflictError("a month can be closed only after its last shift has ended")
        statement.closed_at = now = context.now().astimezone(zone)
        document = statement.model_dump(mode="json")
        statements.add(connection, network_id, company, month, now, document)
        details = {"month": statement.month, "balance": statement.balance}
        audit.record(context, connection, caller, network_id, "month.closed", company, **details)
    return statement


def rates_now(current: Network, vehicle: Vehicle) -> Rates | None:
    """What a vehicle's past work is paid at: today's rates, so that a wrong one can be put right.

    A vehicle that has since left its company keeps the rates that it had.
    """
    same = current.vehicles.get(vehicle.id)
    if same and same.company == vehicle.company:
        return same.rates
    return vehicle.rates


def _work_out(
    context: Context, connection: sa.Connection, network_id: str, company: str, month: date
) -> Statement:
    current = context.catalogue.current(connection, network_id)
    last = month.replace(day=monthrange(month.year, month.month)[1])
    counted = list(_days_that_are_over(context, connection, network_id, last))
    named = (one.companies.get(company) for one in (current, *(day.network for day in counted)))
    if (known := next(filter(None, named), None)) is None:
        raise NotFoundError(f"there is no company {company!r}")
    days, owned = [], {}
    for day in counted:
        cash = payments.cash_by_vehicle(connection, DayKey(network_id, day.date))
        for name, vehicle in day.network.vehicles.items():
            if vehicle.company == company and (name in day.work or name in cash):
                work, held = day.work.get(name, Work()), cash.get(name, 0)
                days.append(StatementDay(date=day.date, vehicle=name, work=work, cash=held))
                owned[name] = vehicle
    vehicles = [_account_for(vehicle, current, days) for vehicle in owned.values()]
    amount, collected = sum(one.amount for one in vehicles), sum(one.cash for one in vehicles)
    until = counted[-1].date if counted else None
    has_passed_unworked = not counted and to_instant(2 * DAY, last, current.zone) <= context.now()
    return Statement(
        network=network_id,
        company=company,
        name=known.name,
        month=f"{month:%Y-%m}",
        currency=current.currency,
        until=until,
        is_over=until == last or has_passed_unworked,
        work=sum((day.work for day in days), Work()),
        amount=amount,
        cash=collected,
        balance=amount - collected,
        vehicles=vehicles,
        days=days,
    )


def _days_that_are_over(
    context: Context, connection: sa.Connection, network_id: str, last: date
) -> Iterator[DrivenDay]:
    zone = context.catalogue.current(connection, network_id).zone
    for on in (last.replace(day=number + 1) for number in range(last.day)):
        if to_instant(DAY, on, zone) > context.now():
            return
        if day := read_driven_day(context, connection, DayKey(network_id, on)):
            if day.ends_at > context.now():
                return
            yield day


def _account_for(
    vehicle: Vehicle, current: Network, days: Sequence[StatementDay]
) -> StatementVehicle:
    own = [day for day in days if day.vehicle == vehicle.id]
    work = sum((day.work for day in own), Work())
    charges = charges_for(work, rates_now(current, vehicle) or Rates())
    return StatementVehicle(
        id=vehicle.id,
        name=vehicle.name,
        plate=vehicle.plate,
        charges=charges,
        amount=sum(charge.amount for charge in charges),
        cash=sum(day.cash for day in own),
    )
