"""A statement as rows for a spreadsheet. Amounts stay in minor units."""

from collections.abc import Sequence
from dataclasses import astuple, fields

from app.services.accounting.statements import Statement
from app.services.accounting.vehicle_work import Work

Table = tuple[Sequence[str], list[Sequence[object]]]

_WORK = ("runs", "loaded_km", "empty_km", "working_minutes", "shift_minutes")
_RATES = ("per_run", "per_loaded_km", "per_empty_km", "per_hour", "per_shift_hour")


def table_by_vehicle(statement: Statement) -> Table:
    header = ("company", "month", "closed", "vehicle", "plate", *_WORK, *_RATES)
    rows: list[Sequence[object]] = [
        (
            *(statement.name, statement.month, statement.closed_at, vehicle.id, vehicle.plate),
            *_work_cells(Work(**{charge.kind: charge.quantity for charge in vehicle.charges})),
            *(charge.rate for charge in vehicle.charges),
            *(vehicle.amount, vehicle.cash, vehicle.amount - vehicle.cash, statement.currency),
        )
        for vehicle in statement.vehicles
    ]
    return (*header, "amount_minor", "cash_minor", "balance_minor", "currency"), rows


def table_by_day(statement: Statement) -> Table:
    rows: list[Sequence[object]] = [
        (day.date, day.vehicle, *_work_cells(day.work), day.cash, statement.currency)
        for day in statement.days
    ]
    return ("date", "vehicle", *_WORK, "cash_minor", "currency"), rows


def _work_cells(work: Work) -> list[float]:
    pairs = zip(fields(work), astuple(work), strict=True)
    return [value / 1000 if field.name.endswith("metres") else value for field, value in pairs]
