"""Drives the services in the test's own process."""

from datetime import date, datetime, timedelta
from zoneinfo import ZoneInfo

from app.domain.check import check_plan
from app.formats.network_file import parse_network
from app.services import booking_views, bookings, networks
from app.services.access import ADMINISTRATOR
from app.services.context import Context
from app.services.days import load_day
from app.services.deciding import Decider
from app.settings import Settings
from app.store.database import connect
from app.store.plans import DayKey
from tests.support.networks import DAY, cross_document

OPERATOR_TOKEN = "the operator's token in tests"
LOOPBACK = ("127.0.0.1", 50000)  # where calls come from: it is trusted as a proxy
NETWORK = "cross"
KEY = DayKey(NETWORK, DAY)


def local(clock, day=DAY):
    return datetime.fromisoformat(f"{day}T{clock}").replace(tzinfo=ZoneInfo("Europe/Berlin"))


class HeldQueue:
    """Keeps messages until the test delivers them, or loses them."""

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
        """Deliver every message that asks for decisions."""
        while message := next((m for m in self.queue.messages if m[0] == "decide"), None):
            self.queue.messages.remove(message)
            self.decider.decide_pending(DayKey(message[1], date.fromisoformat(message[2])))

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
