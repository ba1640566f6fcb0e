"""An operator's uploads that make or change a network."""

from collections.abc import Callable
from dataclasses import dataclass, field

from pydantic import BaseModel, Field

from app.domain.errors import NotFoundError
from app.formats.gtfs.feed import read_feed
from app.formats.gtfs.importer import Fleet, import_feed
from app.formats.network.network_edit import Edited
from app.formats.network.network_file import parse_network
from app.formats.network.network_schema import NetworkDocument
from app.formats.table.tables import Upload
from app.services.auth.caller import Caller
from app.services.core.context import Context
from app.services.day.impact import AffectedRide
from app.services.exchange.road_times import road_times_from
from app.services.network.network_edits import Content, Edit, edit_network
from app.services.network.networks import put_network
from app.store.network import networks

ApplyTable = Callable[[NetworkDocument, bytes, str, str | None], Edited]


@dataclass(frozen=True)
class FeedOptions:
    routes: list[str] = field(default_factory=list)
    fleet: Fleet = field(default_factory=Fleet)
    keep_dates: bool = False
    road_times: bool = False
    timezone: str | None = None


class ImportedLine(BaseModel):
    id: str
    name: str
    stops: int
    circular: bool


class ImportResult(BaseModel):
    dry_run: bool
    rides: list[AffectedRide] = Field(description="The accepted rides that the change affects.")


class ImportedFeed(ImportResult):
    lines: list[ImportedLine]
    stops: int
    vehicles: int
    assumed: list[str]
    skipped: list[str]


class ImportedTable(ImportResult):
    rows: int
    notes: list[str]


def import_gtfs(
    context: Context,
    caller: Caller,
    network_id: str,
    upload: Upload,
    options: FeedOptions,
    *,
    dry_run: bool,
    force: bool,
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
    imported = import_feed(feed, options.fleet, today, keep_dates=options.keep_dates)
    document, travel = imported.document, imported.travel
    if add_road_times:
        document, travel = add_road_times(document)
    replaced = []
    if _exists(context, network_id):
        replaced = [f"The stops, lines, vehicles and rules of {network_id!r} are all replaced."]
    stored = put_network(context, network_id, document, caller, preview=dry_run, force=force)
    return ImportedFeed(
        dry_run=dry_run,
        rides=stored.impact.rides,
        lines=[
            ImportedLine(id=line.id, name=line.name, stops=len(line.stops), circular=line.circular)
            for line in document.lines
        ],
        stops=len(document.stops),
        vehicles=len(document.vehicles),
        assumed=[*replaced, *travel, *imported.assumed],
        skipped=imported.skipped,
    )


def _exists(context: Context, network_id: str) -> bool:
    with context.engine.connect() as connection:
        return networks.current_revision(connection, network_id) is not None


def import_table(
    context: Context,
    caller: Caller,
    network_id: str,
    upload: Upload,
    apply: ApplyTable,
    *,
    dry_run: bool,
    force: bool,
) -> ImportedTable:
    results: list[Edited] = []  # the edit is made again if the network changes meanwhile

    def change(stored: Content | None) -> NetworkDocument:
        if stored is None:
            raise NotFoundError(f"there is no network {network_id!r}")
        results.append(apply(parse_network(stored), *upload))
        return results[-1].document

    edit = Edit(change, "network.imported", upload.source, force=force)
    _, impact = edit_network(context, caller, network_id, edit, preview=dry_run)
    _, rows, notes = results[-1]
    return ImportedTable(dry_run=dry_run, rides=impact.rides, rows=rows, notes=notes)
