"""Turns a feed's routes into a network of on-demand lines that can be used as it is."""

from dataclasses import dataclass
from datetime import date

from app.domain.errors import InvalidInputError
from app.formats.gtfs.importing import notes
from app.formats.gtfs.importing.carry_on import carried_on
from app.formats.gtfs.importing.fleet import Fleet as Fleet
from app.formats.gtfs.importing.parts import NetworkParts
from app.formats.gtfs.model import Feed, Notes
from app.formats.gtfs.own_export import join_copies
from app.formats.gtfs.route_lines import Drafter
from app.formats.gtfs.service_hours import ServiceDays
from app.formats.gtfs.terms_io.deadline_import import FeedDeadlines
from app.formats.gtfs.terms_io.unusable_lines import unusable_line_warnings
from app.formats.network.network_builder import build_network
from app.formats.network.network_schema import (
    NetworkDocument,
)


@dataclass(frozen=True)
class Imported:
    document: NetworkDocument
    assumed: list[str]
    skipped: list[str]
    travel: list[str]  # where the travel times come from


def import_feed(
    feed: Feed, fleet: Fleet, today: date, *, keep_dates: bool = False, timetabled: bool = False
) -> Imported:
    """Unless `keep_dates`, the lines of a feed that has run out by `today` carry on.

    With `timetabled`, the lines keep their trips.
    """
    period = feed.period or (today, today)
    carry_on = period[1] < today and not keep_dates
    skipped = Notes()
    deadlines = FeedDeadlines(feed, skipped)  # they differ between the copies of a trip
    feed, barred = join_copies(feed) if timetabled else (feed, {})
    if timetabled and carry_on:
        feed = carried_on(feed)
    drafter = Drafter(feed, skipped, keep_trips=timetabled)
    days = ServiceDays(feed.services, feed.period or period, today, carry_on)
    parts = NetworkParts(feed, fleet, drafter.stations, days, deadlines, barred)
    for draft in drafter.drafts():
        for piece in parts.within_limit(draft):
            parts.add(piece, skipped)
    for route in feed.routes:
        if route not in parts.lines_of_route:
            skipped.add("routes.txt", "no usable trip on any day", f"route {route}")
    left_out = [str(note) for note in (*feed.skipped, *skipped.listed())]
    if not parts.lines:
        raise InvalidInputError(feed.files.source, "; ".join(["gives no line", *left_out[:3]]))
    if fleet.shared:
        parts.add_shared_fleet(fleet.shared)
    document = parts.document()
    assumed = [
        *([notes.feed_ended(period[1])] if carry_on else ()),
        *notes.about_network(document, feed, fleet, parts.platforms),
        *parts.assumed,
        *map(str, feed.repaired),
        *unusable_line_warnings(build_network(document)),
        *notes.about_ended_lines(document, today),
        *(() if timetabled else notes.about_phone_ahead(feed)),
    ]
    return Imported(document, assumed, left_out, list(notes.about_travel(document)))
