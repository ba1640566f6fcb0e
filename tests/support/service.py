"""Drives the services in the test's own process."""

from datetime import date, datetime, timedelta
from zoneinfo import ZoneInfo

from app.domain.check import check_plan
from app.formats.network.network_file import parse_network
from app.services.auth.caller import ADMINISTRATOR
from app.services.booking import bookings
from app.services.booking_view import booking_views
from app.services.core.context import Context
from app.services.day.days import load_day
from app.services.day.recovery import apply_reports
from app.services.decision.deciding import Decider
from app.services.network import networks
from app.settings import Settings
from app.store.day.plans import DayKey
from app.store.db.database import connect
from tests.support.networks import DAY, cross_document

OPERATOR_TOKEN = "the operator's token in tests"
LOOPBACK = ("127.0.0.1", 50000)  # where calls come from: it is trusted as a proxy
NETWORK = "cross"
KEY = DayKey(NETWORK, DAY)


def local(clock, day=DAY):
    return datetime.fromisoformat(f"{day}T{clock}").replace(tzinfo=ZoneInfo("Europe/Berlin"))


class HeldQueue:
    """Keeps messages until the test delivers them, or loses them."""

    applies_reports = True

    def __init__(self):
        self.messages = []

    def send(self, task, *arguments, delay=0):
        self.messages.append((task, *arguments))

    def is_reachable(self):
        return True


class Harness:
    def __init__(self, database_url, **settings):
        self.now = local("06:00")
        self.queue = HeldQueue()
        quick = {"decision_seconds": 0.05, "improve_seconds": 0.1, "operator_token": OPERATOR_TOKEN}
        self.context = Context(
            connect(database_url), self.queue, Settings(**quick | settings), lambda: self.now
        )
        self.decider = Decider(self.context)

    def wait(self, **duration):
        self.now += timedelta(**duration)

    def load(self, document=None, name=NETWORK):
        return networks.put_network(self.context, name, parse_network(document or cross_document()))

    def submit(self, origin, destination, clock, **more):
        request = bookings.BookingRequest(origin, destination, clock and local(clock), **more)
        return bookings.book(self.context, ADMINISTRATOR, NETWORK, request).id

    def decide(self):
        """Deliver every message that asks to apply reports or to decide, as a worker does."""
        tasks = ("apply_reports", "decide")
        while message := next((m for m in self.queue.messages if m[0] in tasks), None):
            self.queue.messages.remove(message)
            key = DayKey(message[1], date.fromisoformat(message[2]))
            apply_reports(self.context, key)
            if message[0] == "decide":
                self.decider.decide_bookings(key)

    def read(self, booking_id):
        return booking_views.read_booking(self.context, ADMINISTRATOR, booking_id)

    def book(self, origin, destination, clock, **more):
        booking_id = self.submit(origin, destination, clock, **more)
        self.decide()
        return self.read(booking_id)

    def valid_day(self, key=KEY):
        day = load_day(self.context, key)
        assert check_plan(day.network, day.duties, day.plan, day.rides, day.conditions) == []
        return day
