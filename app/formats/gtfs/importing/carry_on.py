"""Lets the printed trips of a feed that has run out go on."""

from collections import Counter, defaultdict
from collections.abc import Mapping
from dataclasses import replace
from datetime import date, timedelta

from app.domain.shift import Calendar
from app.formats.gtfs.model import Feed
from app.formats.gtfs.service_hours import TYPICAL_WEEKS


def carried_on(feed: Feed) -> Feed:
    """The feed with each route's typical last week going on without end."""
    used: dict[str, set[str]] = defaultdict(set)
    for route, service in {(t.route, t.service) for t in feed.trips} | {
        (t.route, t.service) for t in feed.flex_trips
    }:
        used[route].add(service)
    assert feed.period
    end = feed.period[1]
    days = [end - timedelta(back) for back in range(min(1100, (end - feed.period[0]).days + 1))]
    running = {name: set(filter(own.runs_on, days)) for name, own in feed.services.items()}
    services, names = dict(feed.services), {}
    for route, own in used.items():
        week = _typical_week({name: running[name] for name in own}, days[-1])
        for name in own:
            weekdays = frozenset(day for day, usual in enumerate(week) if name in usual)
            names[route, name] = f"{name} {sorted(weekdays)}" if weekdays else name
            if weekdays:
                first = min(running[name])
                regular = {day for day in days if day >= first and day.weekday() in weekdays}
                added, removed = running[name] - regular, regular - running[name]
                services[names[route, name]] = Calendar(
                    weekdays, first, date.max, frozenset(added), frozenset(removed)
                )
    return replace(
        feed,
        services=services,
        trips=[t._replace(service=names[t.route, t.service]) for t in feed.trips],
        flex_trips=[t._replace(service=names[t.route, t.service]) for t in feed.flex_trips],
    )


def _typical_week(running: Mapping[str, set[date]], begins: date) -> list[frozenset[str]]:
    """Each weekday's commonest services in the last weeks in which any of them ran."""
    last = max((max(days) for days in running.values() if days), default=begins)
    recent = [last - timedelta(back) for back in range(7 * TYPICAL_WEEKS)]
    week = []
    for weekday in range(7):
        days = [day for day in recent if day.weekday() == weekday and day >= begins]
        each = (frozenset(name for name, own in running.items() if day in own) for day in days)
        served = Counter(filter(None, each))
        is_usual = served and 2 * served.total() >= len(days)
        week.append(served.most_common(1)[0][0] if is_usual else frozenset())
    return week
