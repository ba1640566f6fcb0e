"""The short form of `make soak`."""

from tests.soak.log_check import unexpected_errors
from tests.soak.message_audit import MessageAudit
from tests.soak.run import soaking

OPERATIONS = 250
FAULTS = [
    *("kill_notifier", "kill_solver", "kill_api", "kill_postgres", "overtake_worker", "kill_redis"),
    *("freeze_worker", "crash_solver", "kill_worker"),
]


def test_faults_do_no_harm_unless_the_version_check_is_off(tmp_path):
    with soaking(tmp_path, seed=1, operations=OPERATIONS) as soak:
        audit = soak.endure(OPERATIONS, FAULTS)
        assert audit.findings == {}
        assert audit.plans_checked > 50 and soak.repeats() > 0 and soak.ledger.retries[503] > 0
        assert soak.messages.sent > 50
        assert [name for name, count in audit.features.items() if not count] == []
        soak.cluster.gateways.sms.calls.clear()  # the audit must miss them
        unreceived = MessageAudit(soak.cluster.engine, soak.cluster.gateways).findings
        assert unreceived.keys() == {"passenger not told", "message lost"}
        assert "stale plan committed" in soak.control(audit).findings


def test_only_an_error_that_no_fault_explains_is_a_finding(tmp_path):
    (tmp_path / "worker1.log").write_text(
        "08:00:00 WARNING the database does not answer\n"
        "08:00:01 ERROR task failed\nTraceback\nsqlalchemy.exc.OperationalError: closed\n"
        "08:00:02 ERROR a search failed\nTraceback\nKeyError: 7\n"
    )
    assert unexpected_errors(tmp_path) == [
        "worker1.log: 08:00:02 ERROR a search failed … KeyError: 7"
    ]
