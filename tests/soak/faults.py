"""The faults. Each returns once it has happened, and whatever it froze runs again."""

import os
import signal
import time
from contextlib import contextmanager, suppress
from functools import partial

import psutil
import sqlalchemy as sa

from app.store.db.database import OUTAGE
from tests.soak.traffic import PATIENCE_SECONDS
from tests.support.processes import eventually

# Of a hundred.
SHARES = {
    "kill_solver": 12,
    "kill_worker": 10,
    "kill_api": 10,
    "kill_notifier": 6,
    "refuse_mail": 2,
    "kill_redis": 12,
    "kill_postgres": 12,
    "freeze_worker": 8,
    "freeze_in_commit": 4,
    "overtake_worker": 14,
    "crash_solver": 6,
    "hang_solver": 2,
    "poison_booking": 2,
}


class Faults:
    def __init__(self, cluster, traffic, rng):
        self.cluster, self.traffic, self.rng = cluster, traffic, rng
        self.poisoned = []
        self.victim = None  # the process that was frozen last

    def strike(self, kind):
        getattr(self, kind)() if hasattr(self, kind) else self._trap(kind)

    def _trap(self, kind):
        """For the faults that a worker brings on itself, in the middle of a solve."""
        return self.cluster.traps.await_victim(kind, PATIENCE_SECONDS)

    def _kill(self, name, *, with_children=False):
        def running():
            process = self.cluster.process(name)
            return process and process.returncode is None and process

        victim = psutil.Process(eventually(running).pid)
        for process in [victim, *(victim.children() if with_children else ())]:
            with suppress(psutil.NoSuchProcess):
                process.kill()
        eventually(lambda: (process := running()) and process.pid != victim.pid)

    def kill_api(self):
        self._kill(self.rng.choice(["api1", "api2"]))

    def kill_notifier(self):
        """It dies while the mail server holds one of its mails."""
        mailboxes = self.cluster.gateways.smtp.handler
        with mailboxes.holding() as is_held:
            assert is_held.wait(PATIENCE_SECONDS)
            self._kill("notifier", with_children=True)

    def refuse_mail(self):
        mailboxes = self.cluster.gateways.smtp.handler
        mailboxes.is_down = True
        time.sleep(3)
        mailboxes.is_down = False

    def kill_redis(self):
        self._kill("Valkey")  # it keeps nothing on disk

    def kill_postgres(self):
        self._kill("Postgres", with_children=self.rng.random() < 0.5)
        self._query("SELECT 1")

    def poison_booking(self):
        key = f"poison-{len(self.poisoned)}"
        self.poisoned.append(self.traffic.book_poison(self.rng, key)["id"])

    @contextmanager
    def frozen(self, kind):
        pid, booking = self._trap(kind)
        self.victim, group = pid, os.getpgid(pid)
        eventually(lambda: psutil.Process(pid).status() == psutil.STATUS_STOPPED)
        try:
            yield booking
        finally:
            os.killpg(group, signal.SIGCONT)

    def freeze_worker(self, kind="freeze_worker"):
        """Until the other worker has decided the booking that the frozen one is deciding."""
        own = "FROM bookings WHERE id = :booking AND"
        while True:
            with self.frozen(kind) as booking:
                settled = partial(
                    self._query, f"SELECT 1 {own} status <> 'pending'", booking=booking
                )
                eventually(settled, PATIENCE_SECONDS)
                if self._query(f"SELECT 1 {own} decided_at IS NOT NULL", booking=booking):
                    return  # else it was cancelled first

    def freeze_in_commit(self):
        self.freeze_worker("freeze_in_commit")

    def overtake_worker(self):
        """Its booking stays pending, so only the plan's version says that it is out of date."""
        same_day = """
            SELECT other.id FROM bookings other JOIN bookings own USING (network_id, service_date)
            WHERE own.id = :booking AND other.status = 'accepted' ORDER BY other.sequence DESC"""
        while True:
            with self.frozen("overtake_worker") as booking:
                for other in self._query(same_day, booking=booking)[:1]:
                    if self.traffic.cancel_booking(other)["status"] == "cancelled":
                        return

    def _query(self, text, **values):
        deadline = time.monotonic() + PATIENCE_SECONDS
        while True:
            try:
                with self.cluster.engine.connect() as connection:
                    return connection.scalars(sa.text(text), values).all()
            except OUTAGE:
                if time.monotonic() > deadline:
                    raise
                time.sleep(0.1)
