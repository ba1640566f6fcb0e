"""Lists a feed's routes to choose from, without reading its stop times."""

from collections import Counter

from pydantic import BaseModel

from app.formats.gtfs import cells
from app.formats.gtfs.archive import open_feed


class FeedRoute(BaseModel):
    id: str
    short_name: str
    long_name: str
    agency: str
    type: int | None
    trips: int


def list_routes(feed: bytes, source: str = "feed", encoding: str | None = None) -> list[FeedRoute]:
    files = open_feed(feed, source, encoding)
    agencies = {
        row.get("agency_id", ""): row.get("agency_name", "") for row in files.rows("agency.txt")
    }
    only_agency = next(iter(agencies.values())) if len(agencies) == 1 else ""
    trips = Counter(row.get("route_id") for row in files.rows("trips.txt"))
    routes = {row["route_id"]: row for row in files.rows("routes.txt") if row.get("route_id")}
    return [
        FeedRoute(
            id=id,
            short_name=row.get("route_short_name", ""),
            long_name=row.get("route_long_name", ""),
            agency=agencies.get(row.get("agency_id", ""), only_agency),
            type=cells.whole(row.get("route_type", "")),
            trips=trips[id],
        )
        for id, row in routes.items()
    ]
