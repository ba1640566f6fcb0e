import json

import pytest
from click.testing import CliRunner

from app.cli.main import main
from tests.support.scheduled_services import feed_of

CHANGE = {
    "R.1": "A 08:00, B 08:20",
    "S.1": "B 08:23, C 08:40",
    "S.2": "B 08:53, C 09:10",
    "D.1": "A 08:05, E 08:30, C 09:30",
}


@pytest.fixture
def run(tmp_path):
    def run(feed, *more, at="2030-05-06T07:00", ends=("A", "C")):
        (path := tmp_path / "feed.zip").write_bytes(feed)
        asked = ["--from", ends[0], "--to", ends[1], "--at", at]
        return CliRunner().invoke(main, ["journey", str(path), *asked, *more])

    return run


@pytest.fixture
def journeys(run):
    def journeys(*arguments, **options):
        result = run(*arguments, "--json", **options)
        assert result.exit_code == 0, result.output
        return json.loads(result.stdout)["journeys"]

    return journeys


def clocks(journeys):
    return [f"{j['depart'][11:16]} {j['arrive'][11:16]}" for j in journeys]


def test_it_lists_the_best_journey_for_each_number_of_transfers(journeys):
    fast, direct = journeys(feed_of(CHANGE), ends=("a TOWN", "C"))
    assert fast["depart"] == "2030-05-06T08:00:00+02:00"
    assert fast["arrive"] == "2030-05-06T08:40:00+02:00"
    assert [leg["trip"] for leg in fast["legs"]] == ["R.1", "S.1"]
    assert (fast["transfers"], direct["transfers"]) == (1, 0)


@pytest.mark.parametrize(
    ("flags", "best"),
    [
        (["--min-change-seconds", "180"], "08:00 08:40"),
        (["--min-change-seconds", "181"], "08:00 09:10"),
        (["--max-transfers", "0"], "08:05 09:30"),
        (["--exclude", "tram"], "08:05 09:30"),
        (["--via", "E"], "08:05 09:30"),
        (["--by", "safe"], "08:00 09:10"),
        (["--by", "safe", "--delay", "rail=1,1,0"], "08:00 08:40"),
        (["--by", "latest", "--at", "2030-05-06T09:29"], "08:00 08:40"),
        (["--by", "expected", "--minutes-per-transfer", "60"], "08:05 09:30"),
    ],
)
def test_options_change_the_best_journey(journeys, flags, best):
    assert clocks(journeys(feed_of(CHANGE, route_types={"S": 900}), *flags))[0] == best


@pytest.mark.parametrize(
    ("rows", "best"),
    [
        ([{"transfer_type": 2, "min_transfer_time": 300}], "08:00 09:10"),
        ([{"transfer_type": 3}], "08:05 09:30"),
        ([{"transfer_type": 3, "from_route_id": "S"}], "08:00 08:40"),
        ([{"transfer_type": 3}, {"from_route_id": "R", "to_route_id": "S"}], "08:00 08:40"),
        ([{"transfer_type": 3, "to_trip_id": "S.1"}], "08:00 09:10"),
    ],
)
def test_the_most_specific_row_of_transfers_txt_decides(journeys, rows, best):
    transfers = [{"from_stop_id": "B", "to_stop_id": "B", **row} for row in rows]
    assert clocks(journeys(feed_of(CHANGE, transfers=transfers)))[0] == best


def test_footpaths_keep_to_the_limit_and_the_speed(journeys):
    trips = {"R.1": "A 08:00, B 08:20", "S.1": "X 08:25, C 08:40", "S.2": "X 08:55, C 09:10"}
    feed = feed_of(trips, stops=[{"stop_id": "X", "stop_lat": 50.103}])  # 334 m from B
    assert [leg["kind"] for leg in journeys(feed)[0]["legs"]] == ["scheduled", "walk", "scheduled"]
    assert clocks(journeys(feed)) == ["08:00 08:40"]
    assert clocks(journeys(feed, "--walk-kmh", "3")) == ["08:00 09:10"]
    assert journeys(feed, "--max-walk-metres", "300") == []


@pytest.mark.parametrize(
    ("trip", "at", "depart"),
    [
        ("A 24:30, C 25:00", "2030-05-07T00:10", "2030-05-07T00:30:00+02:00"),
        ("A 26:30, C 27:00", "2030-03-31T01:00", "2030-03-31T03:30:00+02:00"),
        ("A 08:00, C 09:00", "2030-10-26T22:00", "2030-10-27T08:00:00+01:00"),
        ("B 08:00, A, C 09:00", "2030-05-06T05:00Z", "2030-05-06T08:20:00+02:00"),
        ("A 08:00, B 08:10, A 08:20, C 08:30", "2030-05-06T07:00", "2030-05-06T08:20:00+02:00"),
        ("A 08:00 no-boarding, C 09:00", "2030-05-06T07:00", None),
        ("A 08:00, C 09:00 no-alighting", "2030-05-06T07:00", None),
        ("A 08:00, C 09:00", "2031-05-06T07:00", None),
    ],
)
def test_gtfs_as_it_really_is(journeys, trip, at, depart):
    found = journeys(feed_of({"R.1": trip}), at=at)
    assert [journey["depart"] for journey in found] == ([depart] if depart else [])


def test_the_expected_arrival_comes_with_fallbacks(run, journeys):
    (journey,) = journeys(feed_of(CHANGE), "--by", "expected")
    onward = journey["legs"][1]
    assert onward["probability"] == pytest.approx(0.737, abs=1e-3)
    assert [fallback["legs"][0]["trip"] for fallback in onward["fallbacks"]] == ["S.2"]
    assert [choice["step"] for choice in journey["decision_graph"][0]["choices"]] == [1, 2]
    assert "or (26.3%, expected 09:11) 08:53" in run(feed_of(CHANGE), "--by", "expected").stdout


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        (["--to", "C twn"], "similar: 'C town' (C)"),
        (["--to", "A"], "the same stop"),
        (["--at", "soon"], "not a time like"),
        (["--at", "0001-01-01T00:00"], "out of range"),
        (["--at", "2030-03-31T02:30"], "the clocks skip it"),
        (["--by", "range", "--until", "2030-05-06T06:00"], "0 to 24 hours later"),
        (["--delay", "bus=2,1,1"], "on_time"),
        (["--delay", "bus=nan,1,1"], "on_time"),
        (["--delay", "boat"], "bus=0.65,3.5,15"),
    ],
)
def test_bad_input_exits_2_and_names_the_cause(run, flags, cause):
    result = run(feed_of(CHANGE), *flags)
    assert (result.exit_code, result.stdout) == (2, "")
    assert cause in result.stderr
