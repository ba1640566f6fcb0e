"""How a call from outside names a visit, and the service day that a vehicle is working."""

from datetime import date, datetime, timedelta

import sqlalchemy as sa

from app.domain.errors import NotFoundError
from app.domain.marks import Mark
from app.domain.network import Network
from app.domain.times import to_seconds
from app.services.context import Context
from app.store import plans
from app.store.plans import DayKey

VISIT_ID = r"^[0-9]{8}-[0-9]{1,19}-[0-9]{1,9}$"


def visit_id(day: date, mark: Mark) -> str:
    return f"{day.isoformat().replace('-', '')}-{mark.id}"


def split_visit_id(text: str) -> tuple[date, str]:
    day, mark = text.split("-", 1)
    return date.fromisoformat(day), mark


def require_vehicle(network: Network, vehicle: str) -> None:
    if vehicle not in network.vehicles:
        raise NotFoundError(f"there is no vehicle {vehicle!r}")


def working_day(
    context: Context, connection: sa.Connection, network_id: str, vehicle: str, at: datetime
) -> date:
    """Yesterday, until the vehicle's night shift and its overtime have ended."""
    network = context.catalogue.current(connection, network_id)
    yesterday = at.astimezone(network.zone).date() - timedelta(1)
    state = plans.read_conditions(connection, DayKey(network_id, yesterday)).of_vehicle(vehicle)
    if state.stints and state.stints[-1].end > to_seconds(at, yesterday, network.zone):
        return yesterday
    return network.working_day(vehicle, at)
