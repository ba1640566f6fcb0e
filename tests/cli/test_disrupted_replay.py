import json

from click.testing import CliRunner

from app.cli.main import main
from tests.support.networks import cross_document


def test_replay_adds_seeded_mishaps_and_accounts_for_every_ride(tmp_path):
    rows = [f"{hour},06:00:00,{hour}:00:00,a,s,1" for hour in range(10, 19)]
    header = "id,arrivalTime,startTime,pickUp,dropOff,amount"
    (tmp_path / "network.json").write_text(json.dumps(cross_document()))
    (tmp_path / "bookings.csv").write_text("\n".join([header, *rows]))
    files = [str(tmp_path / name) for name in ("network.json", "bookings.csv")]
    options = "--budget 0 --delays 6 --delay-minutes 15 --cancellations 0.2 --no-shows 0.2"
    first, second, other = (
        json.loads(
            CliRunner().invoke(main, ["replay", *files, *options.split(), "--seed", seed]).stdout
        )
        for seed in "112"
    )
    promises = first["promises"]
    assert promises == second["promises"] != other["promises"]
    broken = [
        id_
        for name in ("cancelled", "no_shows", "late_seconds", "left_out")
        for id_ in promises[name]
    ]
    assert promises["delays"] and broken
    assert promises["kept"] + len(broken) == sum(one["accepted"] for one in first["decisions"])
