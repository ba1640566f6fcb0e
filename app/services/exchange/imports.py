"""An operator's uploads that make or change a network."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field

from pydantic import BaseModel, Field

from app.domain.errors import NotFoundError
from app.formats.gtfs.feed import read_feed
from app.formats.gtfs.importer import Fleet, import_feed
from app.formats.network.feed_update import has_trips_of, update_from_feed
from app.formats.network.network_changes import Changes
from app.formats.network.network_edit import Edited
from app.formats.network.network_file import parse_network
from app.formats.network.network_schema import NetworkDocument
from app.formats.network.shift_warnings import ShiftWarning, of_vehicles
from app.formats.table.tables import Upload
from app.services.auth.caller import Caller
from app.services.core.context import Context
from app.services.day.impact import AffectedRide
from app.services.exchange.road_times import road_times_from
from app.services.network.network_edits import Content, Edit, edit_network
from app.services.network.networks import read_document

ApplyTable = Callable[[NetworkDocument, bytes, str, str | None], Edited]


@dataclass(frozen=True)
class FeedOptions:
    routes: list[str] = field(default_factory=list)
    fleet: Fleet = field(default_factory=Fleet)
    keep_dates: bool = False
    road_times: bool = False
    timezone: str | None = None
    update: bool = False  # keep what the feed does not hold
    timetabled: bool = False  # lines keep their trips


class ImportedLine(BaseModel):
    id: str
    name: str
    stops: int
    circular: bool


class ImportResult(Changes):
    dry_run: bool
    rides: list[AffectedRide] = Field(description="The accepted rides that the change affects.")
    revision: int = Field(default=0, description="After a dry run, send it as If-Match.")


class ImportedFeed(ImportResult):
    lines: list[ImportedLine]
    stops: int
    vehicles: int
    assumed: list[str]
    skipped: list[str]


class ImportedTable(ImportResult):
    rows: int
    notes: list[str]
    warnings: list[ShiftWarning] = Field(default=[], description="Of the shifts that it changes.")


def import_gtfs(
    context: Context,
    caller: Caller,
    network_id: str,
    upload: Upload,
    options: FeedOptions,
    *,
    dry_run: bool,
    force: bool,
    based_on: int | None = None,
) -> ImportedFeed:
    add_road_times = road_times_from(context.settings) if options.road_times else None
    feed = read_feed(
        upload.data,
        upload.source,
        routes=options.routes,
        encoding=upload.encoding,
        timezone=options.timezone,
    )
    today = context.now().astimezone(feed.zone).date()
    timetabled = options.timetabled
    if options.update and not timetabled:
        with suppress(NotFoundError):
            timetabled = has_trips_of(
                parse_network(read_document(context, network_id)), feed.routes
            )
    imported = import_feed(
        feed, options.fleet, today, keep_dates=options.keep_dates, timetabled=timetabled
    )
    document, travel = imported.document, imported.travel
    if add_road_times:
        document, travel = add_road_times(document)
    results: list[tuple[NetworkDocument, list[str]]] = []  # again if the network changes meanwhile

    def change(stored: Content | None) -> NetworkDocument:
        if stored and options.update:
            updated, notes = update_from_feed(parse_network(stored), document)
            results.append((updated, notes + travel))
        else:
            replaced = f"The stops, lines, vehicles and rules of {network_id!r} are all replaced."
            results.append((document, [replaced] * bool(stored) + travel + imported.assumed))
        return results[-1][0]

    action = "network.updated" if options.update else "network.stored"
    edit = Edit(change, action, network_id, force=force, based_on=based_on)
    _, impact = edit_network(context, caller, network_id, edit, preview=dry_run)
    result, assumed = results[-1]
    return ImportedFeed(
        dry_run=dry_run,
        **dict(impact),
        lines=[
            ImportedLine(id=line.id, name=line.name, stops=len(line.stops), circular=line.circular)
            for line in result.lines
        ],
        stops=len(result.stops),
        vehicles=len(result.vehicles),
        assumed=assumed,
        skipped=imported.skipped,
    )


def import_table(
    context: Context,
    caller: Caller,
    network_id: str,
    upload: Upload,
    apply: ApplyTable,
    *,
    dry_run: bool,
    force: bool,
    based_on: int | None = None,
) -> ImportedTable:
    results: list[Edited] = []  # the edit is made again if the network changes meanwhile

    def change(stored: Content | None) -> NetworkDocument:
        if stored is None:
            raise NotFoundError(f"there is no network {network_id!r}")
        results.append(apply(parse_network(stored), *upload))
        return results[-1].document

    edit = Edit(change, "network.imported", upload.source, force=force, based_on=based_on)
    _, impact = edit_network(context, caller, network_id, edit, preview=dry_run)
    document, rows, notes = results[-1]
    differences = impact.added + impact.changed + impact.removed
    touched = {one.id for one in differences if one.kind == "vehicles"}
    warnings = of_vehicles(vehicle for vehicle in document.vehicles if vehicle.id in touched)
    return ImportedTable(dry_run=dry_run, **dict(impact), rows=rows, notes=notes, warnings=warnings)
