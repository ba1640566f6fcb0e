from datetime import timedelta
from pathlib import Path

import gtfs_guru
import pytest

from app.domain.errors import InvalidInputError
from app.domain.times import DAY
from app.formats.gtfs.archive import open_feed, write_feed
from app.formats.gtfs.flex_export import export_flex
from app.formats.gtfs.service_hours import united
from app.formats.network.network_builder import build_network
from app.formats.network.network_file import parse_network, read_network_file
from app.formats.network.network_schema import AgencyEntry
from app.services import demo
from tests.support.feeds import GRID, TODAY, courses, imported, stop_row
from tests.support.networks import cross, vehicle

AGENCY = AgencyEntry(name="Landbus", url="https://example.org", phone="0931 123456", language="de")


def awkward():
    """Loops, one-way lines, twin stops, a break, a night shift and a holiday."""
    rows = [stop_row(name, *place) for name, place in (GRID | {"twin": (0, 0.02)}).items()]
    late = {"start": "18:00", "end": "26:00", "calendar": "week"}
    split = {"start": "06:00", "end": "17:00", "breaks": [{"start": "12:00", "end": "13:00"}]}
    lines = [
        {"id": "line", "name": 'Markt, "Süd" – Klinik', "stops": ["twin", "a", "b", "c"]},
        {"id": "one way", "stops": ["f", "e", "d"], "one_way": True},
        {"id": "ring", "stops": ["b", "n", "d", "s"], "circular": True},
        {"id": "loop", "stops": ["c", "o", "f"], "circular": True, "one_way": True},
    ]
    return parse_network(
        {
            "timezone": "Europe/Berlin",
            "rules": {"notice_minutes": 30, "horizon_days": 14},
            "stops": [
                {"id": r["stop_id"], "lat": r["stop_lat"], "lon": r["stop_lon"]} for r in rows
            ],
            "lines": lines,
            "calendars": [{"id": "week", "weekdays": ["mon", "fri"], "removed": ["2030-05-10"]}],
            "vehicles": [vehicle(x["id"], x["id"]) | {"shifts": [split, late]} for x in lines],
        }
    )


def demo_document():
    return read_network_file(Path(demo.__file__).with_name("network.json"))[0]


def errors_in(data, folder):
    (folder / "feed.zip").write_bytes(data)
    result = gtfs_guru.validate(str(folder / "feed.zip"), date=TODAY.isoformat())
    return [notice.code for notice in result.errors()]


def service(network, line):
    """When the line is served in 60 days. A night may count to either of its two days."""
    return united(
        (offset * DAY + duty.start, min(offset * DAY + duty.end, 60 * DAY))
        for offset in range(60)
        for duty in network.duties(TODAY + timedelta(offset))
        if duty.vehicle.line == line
    )


@pytest.mark.parametrize("make", [awkward, demo_document])
def test_the_feed_is_valid_and_imports_back_to_the_same_lines(make, tmp_path):
    document = make()
    network = build_network(document)
    data = export_flex(network, AGENCY, TODAY)
    assert errors_in(data, tmp_path) == []
    back = imported(data).document
    assert courses(back) == courses(document)
    assert back.rules.notice_minutes == document.rules.notice_minutes
    again = build_network(back)
    assert [x.name for x in again.lines.values()] == [x.name for x in network.lines.values()]
    for line in network.lines:
        assert service(again, line) == service(network, line)


def test_every_row_has_a_window_and_no_time_and_the_validator_would_notice(tmp_path):
    files = open_feed(export_flex(build_network(awkward()), AGENCY, TODAY))
    rows = list(files.rows("stop_times.txt"))
    assert {(row["pickup_type"], row["drop_off_type"]) for row in rows} == {("2", "2")}
    assert all(row["start_pickup_drop_off_window"] and "arrival_time" not in row for row in rows)
    timed = [row | {"arrival_time": "08:00:00", "departure_time": "08:00:00"} for row in rows]
    assert errors_in(write_feed({"stop_times.txt": timed}, files), tmp_path)


def test_a_network_on_a_plane_cannot_be_published():
    with pytest.raises(InvalidInputError, match="needs lat and lon"):
        export_flex(cross(), AGENCY, TODAY)
