"""One soak: faults under traffic and their audit, and then the control on the same processes."""

import random
import time
from collections import Counter
from contextlib import closing, contextmanager, suppress

from tests.soak.audit import Audit, count_unfinished, has_stale_commit, keep_history
from tests.soak.cluster import running_cluster
from tests.soak.faults import SHARES, Faults
from tests.soak.log_check import unexpected_errors
from tests.soak.message_audit import MessageAudit, count_unsent
from tests.soak.traffic import PATIENCE_SECONDS, Traffic
from tests.soak.traps import CONTROL, REPEATS
from tests.support.processes import eventually

CONTROL_FAULTS = 10


def draw_faults(count, seed):
    deck = list(Counter(SHARES).elements())
    random.Random(seed).shuffle(deck)
    return [deck[number % len(deck)] for number in range(count)]


class Soak:
    def __init__(self, cluster, traffic, seed):
        self.cluster, self.traffic, self.ledger = cluster, traffic, traffic.ledger
        self.faults = Faults(cluster, traffic, random.Random(seed))
        self.messages = None  # their audit, once it is made

    def endure(self, operations, kinds, tell=lambda _: None):
        """The faults are spread over the operations. Traffic flows until both are done."""
        with self.traffic.flowing():
            for number, kind in enumerate(kinds):
                self._await_operations(operations * number // len(kinds))
                tell(f"{len(self.ledger.done)} operations, fault {number + 1}: {kind}")
                self.faults.strike(kind)
            self._await_operations(operations)
        return self.judge()

    def is_at_rest(self):
        return not count_unfinished(self.cluster.engine)

    def judge(self):
        with suppress(AssertionError):  # the audit names what is left
            eventually(self.is_at_rest, PATIENCE_SECONDS)
            eventually(lambda: not count_unsent(self.cluster.engine), PATIENCE_SECONDS)
        audit = Audit(self.cluster.engine, self.ledger)
        self.messages = MessageAudit(self.cluster.engine, self.cluster.gateways)
        audit.findings |= self.messages.findings
        for row in audit.bookings.values():
            if row.reason == "planning_failed" and row.id not in self.faults.poisoned:
                audit.findings["given up on"].append(row.id)
        if errors := unexpected_errors(self.cluster.folder):
            audit.findings["error in the log"] = errors
        return audit

    def control(self, earlier):
        """With the version check off, the same traffic and audit must find a stale plan."""
        self.cluster.traps.arm(CONTROL)
        with self.traffic.flowing():
            for _ in range(CONTROL_FAULTS):
                with suppress(AssertionError):  # the service refuses to work on a spoilt plan
                    self.faults.overtake_worker()
                time.sleep(0.5)
                if has_stale_commit(self.cluster.engine):
                    break
        return Audit(self.cluster.engine, self.ledger, earlier)

    def repeats(self):
        tally = self.cluster.traps.folder / REPEATS
        return tally.stat().st_size if tally.exists() else 0

    def _await_operations(self, count):
        seen, since = -1, 0
        while (done := len(self.ledger.done)) < count:
            if done > seen:
                seen, since = done, time.monotonic()
            assert time.monotonic() < since + PATIENCE_SECONDS, self.ledger.wrong_answers[:5]
            time.sleep(0.05)


@contextmanager
def soaking(folder, seed, operations, hosts=None):
    with running_cluster(folder, hosts) as cluster:
        keep_history(cluster.engine)
        with closing(Traffic(cluster, seed, operations)) as traffic:
            yield Soak(cluster, traffic, seed)
