import pytest

from app.domain.errors import UpstreamError
from app.formats.network.network_builder import build_network
from app.formats.network.network_file import parse_network
from app.formats.roads.matrices import with_road_times
from app.formats.roads.services import Provider, RoadService
from tests.support.networks import vehicle
from tests.support.road_server import RoadServer

ORS, OSRM = Provider


@pytest.fixture
def server():
    with RoadServer() as running:
        yield running


@pytest.fixture
def fetch(server, tmp_path):
    """Road times for a line that runs east, a hundredth of a degree from stop to stop."""

    def fetch(provider, count=4, **options):
        stops = [{"id": str(n), "lat": 50, "lon": 10 + n / 100} for n in range(count)]
        line = {"id": "1", "stops": [stop["id"] for stop in stops]}
        content = {
            "timezone": "UTC",
            "stops": stops,
            "lines": [line],
            "vehicles": [vehicle("v", "1")],
        }
        service = RoadService(provider, server.url, **options)
        document, notes = with_road_times(parse_network(content), service, tmp_path / "cache")
        return build_network(document).lines["1"], notes

    return fetch


@pytest.mark.parametrize(("provider", "calls"), [(ORS, 9), (OSRM, 4)])
def test_a_long_line_is_fetched_in_blocks_and_only_once(server, fetch, provider, calls):
    for _ in range(2):
        line, _ = fetch(provider, 110)
        assert (line.drive_seconds("0", "109"), line.drive_seconds("109", "0")) == (9810, 6540)
        assert line.drive_km("0", "1") == 1.35
        assert server.calls == calls


@pytest.mark.parametrize("provider", Provider)
def test_a_lower_limit_is_found_by_halving(server, fetch, provider):
    server.most_cells = 9
    assert fetch(provider, 7)[0].drive_seconds("0", "6") == 540


@pytest.mark.parametrize("provider", Provider)
@pytest.mark.parametrize("fault", ["no road", "null"])
def test_a_stop_that_cannot_be_reached_keeps_its_estimate(server, fetch, provider, fault):
    if fault == "null":
        server.is_cut_off = lambda lon, _: lon == 10
    else:
        server.has_road = lambda lon, _: lon != 10
    line, notes = fetch(provider)
    assert (line.drive_seconds("0", "1"), line.drive_seconds("1", "2")) == (67, 90)
    assert "6 ways are unknown" in notes[1]


@pytest.mark.parametrize(("provider", "radiuses"), [(ORS, True), (OSRM, True), (OSRM, False)])
def test_a_server_with_the_wrong_map_is_noticed_and_not_cached(server, fetch, provider, radiuses):
    right, server.has_road, server.heeds_radiuses = server.has_road, lambda *_: False, radiuses
    with pytest.raises(UpstreamError, match="a map of this region"):
        fetch(provider, 9)
    server.has_road = right
    assert fetch(provider, 9)[0].drive_seconds("0", "1") == 90


def test_the_minutes_quota_is_waited_out(server, fetch):
    server.key, server.refusals, waits = "secret", dict.fromkeys(range(1, 5), 429), []
    assert fetch(ORS, key="secret", sleep=waits.append)[0].drive_seconds("0", "1") == 90
    assert sum(waits) > 60


def test_the_days_quota_stops_the_run_and_the_next_goes_on_from_there(server, fetch):
    server.refusals = {3: 403}
    with pytest.raises(UpstreamError, match="daily quota"):
        fetch(ORS, 60)
    fetch(ORS, 60)
    assert server.calls == 5


@pytest.mark.parametrize(("cell", "seconds"), [(-0.05, range(2)), (-40, range(60, 180))])
def test_a_negative_cell_is_no_time_at_all_or_keeps_its_estimate(server, fetch, cell, seconds):
    server.odd_cell = cell
    line, _ = fetch(OSRM)
    assert line.drive_seconds("0", "1") in seconds
    assert line.drive_seconds("1", "2") == 90
