"""Small GTFS feeds. Stops lie on a grid whose steps are about a kilometre."""

import io
import zipfile
from datetime import date

from app.domain.times import format_clock
from app.formats.gtfs.archive import open_feed, write_feed
from app.formats.gtfs.calendars import DAY_COLUMNS
from app.formats.gtfs.feed import read_feed
from app.formats.gtfs.importer import Fleet, import_feed

TODAY = date(2030, 5, 6)  # a Monday
GRID = {"a": (0, 0), "b": (2, 0), "c": (4, 0), "d": (6, 0), "e": (8, 0), "f": (10, 0)}
GRID |= {"n": (4, 3), "o": (4, 6), "s": (4, -3), "v": (5, 0.4)}


def stop_row(name, east, north, **more):
    position = {"stop_lat": round(50 + north / 111.2, 6), "stop_lon": round(10 + east / 71.5, 6)}
    return {"stop_id": name, "stop_name": f"Stop {name}", **position, **more}


def feed_files(*trips):
    """Each trip is `route: stop stop ...`. They leave hourly from 08:00, five minutes a hop."""
    runs = [(route, stops.split()) for route, stops in (trip.split(":") for trip in trips)]
    week = {name: int(day < 5) for day, name in enumerate(DAY_COLUMNS)}
    agency = {"agency_name": "Landbus", "agency_url": "https://example.org"}
    return {
        "agency.txt": [agency | {"agency_timezone": "Europe/Berlin"}],
        "stops.txt": [stop_row(name, *place) for name, place in GRID.items()],
        "routes.txt": [
            {"route_id": route, "route_short_name": f"L{route}", "route_type": 3}
            for route in dict(runs)
        ],
        "calendar.txt": [{"service_id": "w", **week, "start_date": 20300101, "end_date": 20301231}],
        "trips.txt": [
            {"trip_id": number, "route_id": route, "service_id": "w"}
            for number, (route, _) in enumerate(runs)
        ],
        "stop_times.txt": [
            {"trip_id": number, "stop_id": stop, "stop_sequence": index}
            | dict.fromkeys(
                ("arrival_time", "departure_time"), format_clock((8 + number) * 3600 + 300 * index)
            )
            for number, (_, stops) in enumerate(runs)
            for index, stop in enumerate(stops)
        ],
    }


def zipped(contents):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in contents.items():
            archive.writestr(name, content)
    return buffer.getvalue()


def texts(files):
    opened = open_feed(write_feed(files))
    return {name: opened.read(name).decode() for name in opened.names}


def imported(files, today=TODAY, **options):
    data = files if isinstance(files, bytes) else write_feed(files)
    return import_feed(read_feed(data), Fleet(), today, **options)


def courses(document):
    return {line.id: (" ".join(line.stops), line.circular, line.one_way) for line in document.lines}
