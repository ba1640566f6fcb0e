import json
from xml.etree import ElementTree

import pytest
from click.testing import CliRunner

from app.cli.main import main
from app.formats.gtfs.feed import read_feed
from tests.support.networks import DAY, cross_document
from tests.support.timetables import LINTIM, NEAR_MISS, feed_zip, lintim_zip

EVENTS, TRIPS = "delay-management/Events-expanded.giv", "delay-management/Trips.giv"
ACTIVITIES = "delay-management/Activities-expanded.giv"


def run(*arguments):
    return CliRunner().invoke(main, list(map(str, arguments)), catch_exceptions=False)


def report(*arguments):
    result = run(*arguments, "--json")
    assert result.exit_code == 0, result.output
    return json.loads(result.stdout)


@pytest.fixture
def saved(tmp_path):
    def save(content, name="input.zip"):
        (tmp_path / name).write_bytes(content)
        return tmp_path / name

    return save


def trips_of(result):
    return [[trip["id"] for trip in block["trips"]] for block in result["blocks"]]


@pytest.mark.parametrize(
    ("flags", "vehicles"),
    [
        ([], 2),
        (["--date", DAY, "--turnaround-seconds", 0], 1),
        (["--turnaround-seconds", 0, "--no-deadheads"], 2),
        (["--turnaround-seconds", 0, "--speed-kmh", 10], 2),
        (["--turnaround-seconds", 0, "--vehicle-cost", 5], 2),
        (["--turnaround-seconds", 0, "--vehicle-cost", 5, "--fleet-limit", 1], 1),
        (["--retime"], 1),
        (["--retime", "--fleet-limit", 1], 1),
        (["--retime", "--max-shift-minutes", 0], 2),
        (["--retime", "--max-extra-percent", 0], 2),
        (["--retime", "--turnaround-seconds", 360], 1),
        (["--retime", "--turnaround-seconds", 361], 2),
    ],
)
def test_vehicles_of_a_feed(saved, flags, vehicles):
    result = report("blocks", saved(feed_zip(NEAR_MISS)), *flags)
    assert result["vehicles"] == len(result["blocks"]) == vehicles
    assert sorted(trip for block in trips_of(result) for trip in block) == list(NEAR_MISS)


def test_retiming_for_cost_saves_empty_runs_where_it_saves_no_vehicle(saved):
    # As given, the first vehicle just misses trip 3, so the two vehicles change places.
    trips = {"bus.1": "c 08:00 a 08:30", "bus.2": "d 08:00 b 08:10", "bus.3": "a 08:30 d 09:30"}
    trips["bus.4"] = "b 09:00 c 09:30"
    result = report("blocks", saved(feed_zip(trips)), "--retime", "--objective", "cost")
    assert (result["given"]["vehicles"], round(result["given"]["empty_km"])) == (2, 13)
    assert (result["vehicles"], result["empty_km"]) == (2, 0)


def test_the_depot_adds_its_runs(saved):
    result = report("blocks", saved(feed_zip({"bus.1": "a 08:00 b 08:30"})), "--depot", "c")
    assert result["empty_km"] == pytest.approx(1.3 * (10 + 5), abs=0.05)


def test_a_tram_does_not_go_on_as_a_bus(saved):
    feed = saved(feed_zip({"tram.1": "a 08:00 b 08:30", "bus.1": "b 09:00 a 09:30"}))
    assert report("blocks", feed)["vehicles"] == 2
    assert report("blocks", feed, "--mix-modes")["vehicles"] == 1


def test_retiming_keeps_a_connection_to_a_rare_trip(saved):
    # The tram must leave early to make its next trip, so the bus that feeds it must too.
    trams = {"tram.1": "b 08:32 c 09:00", "tram.2": "c 08:54 d 09:30"}
    flags = ("--retime", "--turnaround-seconds", 0)
    assert report("blocks", saved(feed_zip(trams)), *flags)["vehicles"] == 1
    result = report("blocks", saved(feed_zip(trams | {"bus.1": "a 08:00 b 08:30"})), *flags)
    trips = {trip["id"]: trip for block in result["blocks"] for trip in block["trips"]}
    assert (trips["bus.1"]["arrive"], trips["tram.1"]["depart"]) == ("08:27:00", "08:29:00")


def test_a_retimed_feed_is_written_back_with_its_blocks_and_chart(saved, tmp_path):
    out, chart = tmp_path / "out.zip", tmp_path / "chart.svg"
    flags = ("--retime", "--exact", "--out", out, "--chart", chart)
    result = report("blocks", saved(feed_zip(NEAR_MISS)), *flags)
    points = [(point["vehicles"], point["passenger_minutes"]) for point in result["trade_off"]]
    assert points == [(2, 1200), (1, 1210)] and result["trade_off_proven"]
    assert {trip.block for trip in read_feed(out).trips} == {result["blocks"][0]["id"]}
    assert report("blocks", out)["vehicles"] == 1
    assert {"as given", "chosen", "Vehicles"} <= set(ElementTree.parse(chart).getroot().itertext())


def test_each_run_of_a_frequency_gets_its_own_block(saved, tmp_path):
    every = {"trip_id": "bus.1", "start_time": "09:00:00", "end_time": "09:15:00"}
    feed = feed_zip({"bus.1": "a 08:00 b 08:30"}, frequencies=[every | {"headway_secs": 600}])
    report("blocks", saved(feed), "--out", tmp_path / "out")
    written = [(trip.departures[0], trip.block) for trip in read_feed(tmp_path / "out").trips]
    assert written == [(32400, "20300506-1"), (33000, "20300506-2")]


def test_lintim_is_blocked_retimed_and_written_back(saved, tmp_path):
    source, out = saved(lintim_zip()), tmp_path / "out"
    assert report("blocks", source)["vehicles"] == 2
    result = report("blocks", source, "--retime", "--out", out)
    assert trips_of(result) == [["1", "2", "3"]]
    assert (result["empty_km"], result["passenger_minutes"]) == (5, 2.5 * 8 + 4 * 10 + 5)
    assert report("blocks", out)["vehicles"] == 1
    schedule = (out / "vehicle-scheduling/Vehicle_Schedules.vs").read_text().splitlines()
    assert schedule[1] == '1; 1; 1; "trip"; 1; 1; 1; 28800; 2; 2; 2; 29280; 7'
    assert schedule[4] == '1; 1; 4; "empty"; 4; 4; 1; 29940; 5; 5; 3; 30240; -1'


def test_lintim_saved_on_windows_reads_the_same(saved):
    files = {name: text.replace("\n", "\r\n").encode("utf-16") for name, text in LINTIM.items()}
    assert report("blocks", saved(lintim_zip(files))) == report("blocks", saved(lintim_zip()))


@pytest.mark.parametrize(
    ("name", "old", "new", "message"),
    [
        (EVENTS, "29400", "soon", "Events-expanded.giv, row 3: time: 'soon' is not a number"),
        (EVENTS, "6; 6;", "5; 6;", "row 7: the event 5 appears twice"),
        (TRIPS, "; 4; 4;", "; 9; 4;", "Trips.giv, row 3: end-ID: there is no event 9"),
        (TRIPS, "28800", "28860", "row 2: start-time: is 28860, but its event is at 28800"),
        (TRIPS, "; 8\n", "\n", "row 4: has 8 columns"),
        (ACTIVITIES, "3; 3;", "# 3; 3;", "Trips.giv, row 4: no drive and wait activities"),
        (ACTIVITIES, "480; 600", "480; 540", "row 2: lasts 600 s as given, outside 480 to 540 s"),
    ],
)
def test_bad_lintim_names_file_row_and_cause(saved, name, old, new, message):
    source = saved(lintim_zip(LINTIM | {name: LINTIM[name].replace(old, new)}))
    result = run("blocks", source, "--retime")
    assert (result.exit_code, result.stdout) == (2, "")
    assert message in result.stderr


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (["--date", "2031-01-01"], "no trip runs on 2031-01-01; its calendars run from 2030-05-06"),
        (["--date", "20300506x"], "--date: "),
        (["--turnaround-seconds", -1], "--turnaround-seconds: "),
        (["--km-cost", "nan"], "--km-cost: "),
        (["--fleet-limit", 1], "1 vehicles are too few: the trips need 2"),
        (["--depot", "x"], "there is no stop 'x'"),
        (["--exact"], "ask for retime too"),
    ],
)
def test_bad_flags_are_refused(saved, flags, message):
    result = run("blocks", saved(feed_zip(NEAR_MISS)), *flags)
    assert result.exit_code == 2 and message in result.stderr


def test_size_fleet_shows_scheduled_and_on_demand_side_by_side(saved):
    network = saved(json.dumps(cross_document()).encode(), "network.json")
    bookings = saved(
        b"origin,destination,depart_after,passengers\n" + b"a,d,08:00,4\n" * 2, "b.csv"
    )
    arguments = ("size-fleet", network, bookings, "--iterations", 20)
    arguments += ("--feed", saved(feed_zip({"bus.1": "a 08:00 b 08:30"})))
    result = report(*arguments)
    assert (result["smallest"]["split"], result["smallest"]["km"]) == ({"east": 2, "south": 0}, 60)
    assert result["scheduled"] == {
        "vehicles": 1,
        "km": pytest.approx(6.5, abs=0.01),
        "date": str(DAY),
    }
    assert "2 vehicles are the fewest found that accept 95%" in run(*arguments).stdout


def test_size_fleet_reads_the_history_of_the_service(harness, database_url, servers, monkeypatch):
    harness.load()
    statuses = [harness.book("a", "d", "08:00", passengers=4).status for _ in range(2)]
    assert statuses == ["accepted", "rejected"]
    monkeypatch.setenv("RUFBUS_DATABASE_URL", database_url)
    monkeypatch.setenv("RUFBUS_REDIS_URL", servers.redis_url)
    result = report("size-fleet", "cross", "--date", DAY, "--iterations", 20)
    assert (result["present"]["accepted"], result["smallest"]["accepted"]) == (1, 2)
