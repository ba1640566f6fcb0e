import json

import pytest
from click.testing import CliRunner

from app.cli.main import main
from app.formats.gtfs.archive import write_feed
from app.formats.gtfs.feed import read_feed
from tests.support.feeds import feed_files
from tests.support.road_server import RoadServer


@pytest.fixture
def run(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "feed.zip").write_bytes(write_feed(feed_files("1: a b c d", "2: n c s")))

    def run(command, status=0, **env):
        result = CliRunner().invoke(main, command.split(), env=env)
        assert result.exit_code == status, result.output
        return result

    run("import-gtfs feed.zip --out network.json")
    return run


def test_a_feed_and_two_tables_give_a_plan_and_a_feed(run, tmp_path):
    (tmp_path / "shifts.csv").write_text("Bus;Tage;von;bis\n1-1;Sa;6:00;20:00\n2-1;Sa;6:00;20:00")
    (tmp_path / "rides.csv").write_text("Nr;von;nach;Abfahrt\n1;Stop a;Stop s;11.05.2030 15:00")
    run("import-shifts network.json shifts.csv --out network.json")
    plan = json.loads(run("replay network.json rides.csv --budget 0").stdout)
    assert [[v["stop"] for v in own["visits"]] for own in plan["vehicles"]] == [
        ["a", "c"],
        ["c", "s"],
    ]
    run("export-gtfs network.json --out flex.zip")
    assert len(read_feed(tmp_path / "flex.zip").flex_trips) == 4


def test_bad_input_exits_2_and_leaves_the_network_as_it_was(run, tmp_path):
    before = (tmp_path / "network.json").read_bytes()
    (tmp_path / "stops.csv").write_text("name,lat,lon\nTeich,50,10\nWald,north,10")
    refused = run("import-stops network.json stops.csv --out network.json", 2)
    assert "stops.csv, row 3: lat: 'north' is not a number" in refused.stderr
    assert "no route '9'" in run("import-gtfs feed.zip --routes 9 --out network.json", 2).stderr
    assert "RUFBUS_ROAD_URL" in run("road-times network.json --road-service osrm", 2).stderr
    assert (tmp_path / "network.json").read_bytes() == before


def test_road_times_are_written_into_the_network(run):
    with RoadServer() as server:
        options = f"--road-service openrouteservice --road-url {server.url}"
        result = run(f"import-gtfs feed.zip {options}", RUFBUS_ROAD_CACHE="cache")
    assert json.loads(result.stdout)["lines"][0]["matrix"]["seconds"][0][1] == 252
    assert "from openrouteservice (2 calls)" in result.stderr
