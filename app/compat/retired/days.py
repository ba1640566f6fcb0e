"""The four ways to write a day, which `commit_day` replaced."""

from collections.abc import Collection, Mapping

import sqlalchemy as sa

from app.domain.plan import Plan, Visits
from app.planning.day_planner import DayPlanner
from app.services.core.context import Context
from app.services.core.day import Day
from app.services.day.writing import DayUpdate, commit_day


def commit_visits(
    context: Context,
    connection: sa.Connection,
    day: Day,
    changed: Plan,
    also_changed: Collection[str] = (),
) -> None:
    commit_day(context, connection, day, DayUpdate(changed, touched=also_changed))


def commit_dispatcher(
    context: Context,
    connection: sa.Connection,
    day: Day,
    dispatcher: DayPlanner,
    replaced: Collection[str] = (),
) -> None:
    commit_day(context, connection, day, DayUpdate.of(day, dispatcher, replaced))


def write_day(
    context: Context,
    connection: sa.Connection,
    day: Day,
    changed: Mapping[str, Visits],
    also_changed: Collection[str],
    *,
    disturbed: bool = False,
) -> None:
    update = DayUpdate(changed, touched=also_changed, may_change_past=True, is_delay=disturbed)
    commit_day(context, connection, day, update)
