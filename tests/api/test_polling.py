"""The short way to a 304 must never hide a change, or let in a token that was revoked."""

from datetime import timedelta

import pytest
import sqlalchemy as sa

from app.services.driver import schedules
from app.store.booking.booking_tables import contacts
from app.store.booking.contacts import Contact
from tests.support.driving import BASE
from tests.support.networks import cross_document, vehicle
from tests.support.service import local

URL = f"{BASE}/vehicles/e1/schedule"


class Phone:
    """Polls e1's schedule, and notes whether the service had to compute it."""

    def __init__(self, depot, monkeypatch):
        body = {"role": "driver", "network": "cross", "vehicle": "e1"}
        self.client, self.token = depot.client, depot.call("POST", "/v1/tokens", body, 201)
        self.tag, self.computed, original = "", False, schedules.read_schedule

        def read(*arguments):
            self.computed = True
            return original(*arguments)

        monkeypatch.setattr(schedules, "read_schedule", read)

    def poll(self, url=URL):
        self.computed = False
        headers = {"Authorization": f"Bearer {self.token['token']}", "If-None-Match": self.tag}
        answer = self.client.get(url, headers=headers)
        self.tag = answer.headers.get("ETag", self.tag)
        return answer.status_code

    def is_up_to_date(self):
        return self.tag == self.client.get(URL).headers["ETag"]


@pytest.fixture
def ride(harness):
    harness.load()
    return harness.book("a", "d", "08:00", contact=Contact("Passenger One"))


@pytest.fixture
def phone(depot, ride, monkeypatch):
    phone = Phone(depot, monkeypatch)
    assert (phone.poll(), phone.poll(), phone.computed) == (200, 304, False)
    return phone


def test_another_vehicles_change_costs_no_computing(harness, phone):
    assert harness.book("n", "s", "09:00").vehicle == "s1"
    assert (phone.poll(), phone.computed) == (304, False)


def test_a_revoked_token_is_refused_at_once(depot, phone):
    depot.call("DELETE", f"/v1/tokens/{phone.token['id']}", status=204)
    assert phone.poll() == 401


def test_a_known_tag_admits_no_one(client, phone):
    assert phone.poll(URL.replace("e1", "s1")) == 403
    headers = {"Authorization": "", "If-None-Match": phone.tag}
    assert client.get(URL, headers=headers).status_code == 401


def test_every_kind_of_change_is_seen(harness, depot, client, ride, phone):
    def execute(statement):
        with harness.context.engine.begin() as connection:
            connection.execute(statement)

    change, events = f"/v1/bookings/{ride.id}/change", f"{BASE}/vehicles/e1/events"
    longer = [vehicle("e1", "east", end="21:00"), vehicle("s1", "south")]
    changes = {
        "a ride": lambda: harness.book("d", "a", "10:00"),
        "a party": lambda: depot.call("POST", change, {"passengers": 2}, 202),
        "a contact": lambda: execute(sa.update(contacts).values(phone="1")),
        "an erasure": lambda: execute(sa.delete(contacts)),
        "a new contact": lambda: depot.call("POST", change, {"contact": {"name": "Two"}}),
        "a shift": lambda: harness.load(cross_document(vehicles=longer)),
        "the time": lambda: harness.wait(hours=2),
        "a report": lambda: client.post(events, json={"type": "arrived", "stop": "a"}),
        "a breakdown": lambda: depot.report("e1", "breakdown"),
    }
    for name, make in changes.items():
        make()
        assert (phone.poll(), phone.poll(), phone.computed) == (200, 304, False), name


def test_the_clock_changes_a_schedule_to_the_second(harness, phone):
    tags = set()
    for clock in ("08:00", "08:02", "08:17", "08:19", "23:59:59"):
        for seconds in (-1, 0, 1):
            harness.now = local(clock) + timedelta(seconds=seconds)
            phone.poll()
            assert phone.is_up_to_date(), harness.now
            tags.add(phone.tag)
    assert len(tags) == 7


def test_the_day_changes_when_a_night_shift_ends(harness, phone):
    night = [vehicle("e1", "east", end="25:30"), vehicle("s1", "south")]
    harness.load(cross_document(vehicles=night))
    harness.now = local("23:59:59") + timedelta(minutes=90)
    assert (phone.poll(), phone.poll()) == (200, 304)
    harness.wait(seconds=1)
    assert phone.poll() == 200


def test_polls_outlive_their_connection(harness, phone):
    ours = "datname = current_database() AND query LIKE '%ROW(%' AND pid <> pg_backend_pid()"
    with harness.context.engine.connect() as connection:
        ending = f"SELECT pg_terminate_backend(pid, 5000) FROM pg_stat_activity WHERE {ours}"
        assert connection.scalar(sa.text(ending))
    assert (phone.poll(), phone.computed) == (304, True)
    assert (phone.poll(), phone.computed) == (304, False)
