"""Queries on a network-day that the service no longer makes."""

from datetime import date

import sqlalchemy as sa

from app.store.day.plans import DayKey, heads_from


def versions_from(
    connection: sa.Connection, network_id: str, first: date, *, lock: bool = False
) -> dict[DayKey, int]:
    heads = heads_from(connection, network_id, first, lock=lock)
    return {day: head.version for day, head in heads.items()}
