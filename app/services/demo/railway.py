"""An invented railway through the demo's valley, so that a ride can meet a train."""

from app.domain.times import DAY, format_clock
from app.formats.gtfs.archive import write_feed
from app.formats.gtfs.calendars import DAY_COLUMNS

# Id, name, latitude, longitude, and minutes from the first station.
STATIONS = (
    ("altenfurt", "Altenfurt Hauptbahnhof", 49.842, 10.335, 0),
    ("birkenau", "Birkenau", 49.899, 10.462, 11),
    ("erlenstadt", "Erlenstadt Bahnhof", 49.9506, 10.5492, 20),
    ("rothenfels", "Rothenfels", 50.028, 10.622, 31),
    ("koenigsbrueck", "Königsbrück Hauptbahnhof", 50.094, 10.741, 43),
)
HEADWAY_SECONDS = 1800
RAIL = 2  # GTFS route_type


def railway_feed() -> bytes:
    """A GTFS feed with a train each way every half hour, day and night."""
    trips, calls = [], []
    for direction, stations in enumerate((STATIONS, STATIONS[::-1])):
        for start in range(0, DAY, HEADWAY_SECONDS):
            trip = f"{direction}-{format_clock(start)}"
            known = {"route_id": "rb", "service_id": "daily", "trip_headsign": stations[-1][1]}
            trips.append({"trip_id": trip, **known})
            for sequence, (station, *_, minutes) in enumerate(stations):
                time = format_clock(start + 60 * abs(minutes - stations[0][4]))
                at = {"stop_id": station, "arrival_time": time, "departure_time": time}
                calls.append({"trip_id": trip, "stop_sequence": sequence, **at})
    period = {"start_date": 20200101, "end_date": 20991231}
    return write_feed(
        {
            "agency.txt": [{"agency_name": "Erlentalbahn", "agency_timezone": "Europe/Berlin"}],
            "stops.txt": [
                {"stop_id": station, "stop_name": name, "stop_lat": lat, "stop_lon": lon}
                for station, name, lat, lon, _ in STATIONS
            ],
            "routes.txt": [{"route_id": "rb", "route_short_name": "RB 7", "route_type": RAIL}],
            "calendar.txt": [{"service_id": "daily", **dict.fromkeys(DAY_COLUMNS, 1), **period}],
            "trips.txt": trips,
            "stop_times.txt": calls,
        }
    )
