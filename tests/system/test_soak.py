"""The short form of `make soak`."""

from tests.soak.run import soaking

OPERATIONS = 250
FAULTS = [
    *("kill_solver", "kill_api", "kill_postgres", "overtake_worker", "kill_redis"),
    *("freeze_worker", "crash_solver", "kill_worker"),
]


def test_faults_do_no_harm_unless_the_version_check_is_off(tmp_path):
    with soaking(tmp_path, seed=1, operations=OPERATIONS) as soak:
        audit = soak.endure(OPERATIONS, FAULTS)
        assert audit.findings == {}
        assert audit.plans_checked > 50 and soak.repeats() > 0 and soak.ledger.retries[503] > 0
        assert "stale plan committed" in soak.control(audit).findings
