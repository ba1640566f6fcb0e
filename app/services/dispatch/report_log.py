"""The reports that the dispatcher reads: those of a day, or those that wait for a person."""

from datetime import date, timedelta
from itertools import groupby
from operator import attrgetter

from app.services.core.context import Context
from app.services.day.days import read_day
from app.services.driver.report_views import ReportView, report_views
from app.services.driver.visit_lookup import require_vehicle, working_day
from app.store.day import reports
from app.store.day.plans import DayKey
from app.store.db.database import snapshot


def vehicle_reports(
    context: Context, network_id: str, vehicle: str, on: date | None
) -> list[ReportView]:
    """List a vehicle's reports, by default of the day that it is working."""
    with snapshot(context.engine) as connection:
        require_vehicle(context.catalogue.current(connection, network_id), vehicle)
        on = on or working_day(context, connection, network_id, vehicle, context.now())
        key = DayKey(network_id, on)
        day = read_day(context, connection, key, vehicle=vehicle)
        return report_views(day, reports.of_day(connection, key, vehicle_id=vehicle))


def open_reports(context: Context, network_id: str, on: date | None = None) -> list[ReportView]:
    """List the held and the failed reports, oldest first: by default, from yesterday on."""
    found: list[ReportView] = []
    with snapshot(context.engine) as connection:
        zone = context.catalogue.current(connection, network_id).zone
        first = on or context.now().astimezone(zone).date() - timedelta(1)
        rows = reports.of_unsettled_vehicles(connection, network_id, first)
        day_of = attrgetter("service_date")
        for service_date, own in groupby(sorted(rows, key=day_of), day_of):
            if on in (None, service_date):
                day = read_day(context, connection, DayKey(network_id, service_date))
                found += [view for view in report_views(day, list(own)) if view.open]
    return found
