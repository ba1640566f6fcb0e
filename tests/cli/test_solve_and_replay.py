import json
import re

import pytest
from click.testing import CliRunner

from app.cli.main import main
from tests.support.networks import cross_document

BOOKINGS = """id, arrivalTime, startTime, pickUp, dropOff, amount
x,07:00:00,08:00:00,a,s,1
y,08:29:00,08:30:00,b,island,2
"""


@pytest.fixture
def rufbus(tmp_path):
    def run(command, *options, bookings=BOOKINGS, network=None):
        (tmp_path / "network.json").write_text(json.dumps(network or cross_document()))
        (tmp_path / "bookings.csv").write_text(bookings)
        files = [str(tmp_path / name) for name in ("network.json", "bookings.csv")]
        return CliRunner().invoke(main, [command, *files, *options])

    return run


@pytest.mark.parametrize(("method", "status"), [("milp", "optimal"), ("search", "feasible")])
def test_only_scip_calls_a_plan_optimal(rufbus, method, status):
    result = rufbus("solve", "--method", method, "--iterations", "10")
    plan = json.loads(result.stdout)
    assert plan["status"] == status
    assert [visit["stop"] for visit in plan["vehicles"][1]["visits"]] == ["c", "s"]
    assert "1 of 2 accepted, 40.000 km" in result.stderr


def test_replay_writes_its_decisions(rufbus, tmp_path):
    rufbus("replay", "--budget", "0", "--out", str(tmp_path / "plan.json"))
    decisions = json.loads((tmp_path / "plan.json").read_text())["decisions"]
    assert [(d["booking"], d["accepted"]) for d in decisions] == [("x", True), ("y", False)]


def test_without_notice_a_far_pickup_is_out_of_reach(rufbus):
    far = "origin,destination,depart_after\nd,c,09:00\n"
    results = [rufbus("replay", "--notice-minutes", minutes, bookings=far) for minutes in "01"]
    assert [json.loads(r.stdout)["decisions"][0]["accepted"] for r in results] == [False, True]


def test_bad_input_exits_2_with_file_row_and_cause(rufbus):
    result = rufbus("solve", bookings=BOOKINGS.replace("b,island", "b,moon"))
    assert (result.exit_code, result.stdout) == (2, "")
    assert "bookings.csv, row 3: destination: there is no stop 'moon'" in result.stderr


@pytest.mark.parametrize("command", ["solve", "replay"])
def test_figures_never_mix_with_the_plan(rufbus, tmp_path, command):
    to_stdout = rufbus(command, "--iterations", "10")
    assert json.loads(to_stdout.stdout)["vehicles"]
    assert re.search(r"Acceptance +50\.0%.*Empty share +62\.5%", to_stdout.stderr, re.DOTALL)
    to_file = rufbus(command, "--iterations", "10", "--out", str(tmp_path / "plan.json"))
    assert re.search(r"Transfers +1\.00", to_file.stdout)


@pytest.mark.parametrize("command", ["solve", "replay"])
@pytest.mark.parametrize("bookings", [BOOKINGS, "origin,destination\n"])
def test_a_report_is_written_beside_the_plan(rufbus, tmp_path, command, bookings):
    page = tmp_path / "report.html"
    result = rufbus(command, "--iterations", "10", "--report", str(page), bookings=bookings)
    assert json.loads(result.stdout)["vehicles"]
    assert page.read_text(encoding="utf-8").count("<svg") == 2


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        (["--report", "missing/report.html"], "cannot be written"),
        (["--report", "bookings.csv"], "would overwrite"),
        (["--out", "network.json"], "would overwrite"),
        (["--out", "both", "--report", "both"], "would overwrite"),
    ],
)
def test_outputs_are_checked_before_the_work(rufbus, tmp_path, monkeypatch, options, cause):
    monkeypatch.chdir(tmp_path)
    result = rufbus("solve", *options)
    assert (result.exit_code, result.stdout) == (2, "")
    assert cause in result.stderr
    assert (tmp_path / "bookings.csv").read_text() == BOOKINGS


@pytest.mark.parametrize("command", ["solve", "replay"])
def test_a_lines_hours_bind_a_file_and_its_deadlines_do_not(rufbus, command):
    network = cross_document(rules={"booking_deadlines": [{"days_before": 1, "at": "18:00"}]})
    network["lines"][0]["hours"] = [{"start": "07:00", "end": "12:00"}]
    rides = "origin,destination,depart_after\na,d,09:00\na,d,15:00\n"
    result = rufbus(command, "--iterations", "10", bookings=rides, network=network)
    assert "1 of 2 accepted" in result.stderr
    assert "booking deadlines are not applied" in result.stderr
