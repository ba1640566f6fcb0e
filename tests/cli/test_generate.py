import json

import pytest
from click.testing import CliRunner

from app.cli.main import main
from app.formats.booking.bookings_file import read_bookings
from app.planning.routes.router import Router
from app.simulation.demand import Demand, Kind, generate_demand
from tests.support.networks import DAY, cross_document, network_of

AWKWARD_STOP = json.dumps('=Süd, "alt"; 2')
DOCUMENT = json.loads(json.dumps(cross_document()).replace('"s"', AWKWARD_STOP))


@pytest.fixture
def rufbus(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "network.json").write_text(json.dumps(DOCUMENT))
    return lambda command, *options: CliRunner().invoke(main, [command, "network.json", *options])


@pytest.mark.parametrize("minutes", [0, 45])
def test_the_file_reads_back_as_what_was_generated(rufbus, tmp_path, minutes):
    options = f"--kind dynamic --seed 7 --from 8:00 --to 11:00 --window-minutes {minutes}".split()
    rufbus("generate", *options, "--out", "bookings.csv")
    network = network_of(DOCUMENT)
    demand = Demand(30, Kind.DYNAMIC, 7, 8 * 3600, 11 * 3600, 60 * minutes)
    expected = generate_demand(Router(network), network.duties(DAY), demand)
    assert read_bookings(tmp_path / "bookings.csv", network) == expected
    assert rufbus("generate", *options).stdout_bytes == (tmp_path / "bookings.csv").read_bytes()
    assert "'=Süd" in (tmp_path / "bookings.csv").read_text(encoding="utf-8")  # not a formula


@pytest.mark.parametrize("command", ["solve", "replay"])
def test_light_demand_is_served_in_full(rufbus, command):
    rufbus("generate", "--requests", "4", "--kind", "static", "--out", "bookings.csv")
    assert "4 of 4 accepted" in rufbus(command, "bookings.csv", "--iterations", "10").stderr


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ("--from noon", "'noon' is not a time"),
        ("--from 12:00 --to 09:00", "period: it holds no window"),
        ("--requests 100001", "--requests"),
        ("--out network.json", "would overwrite"),
    ],
)
def test_bad_options_exit_2(rufbus, options, cause):
    result = rufbus("generate", *options.split())
    assert (result.exit_code, result.stdout) == (2, "")
    assert cause in result.stderr
