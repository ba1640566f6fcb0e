"""An edit replans the days that it touches, and no others."""

from datetime import timedelta

import pytest

from app.formats.network.network_file import parse_network
from app.services.auth.caller import ADMINISTRATOR
from app.services.booking import bookings
from app.services.network import network_edits, rostering
from app.services.network.edit_reach import EditReach, Revision
from app.store.day.plans import DayKey
from tests.support.networks import DAY, cross_document, network_of, vehicle
from tests.support.service import KEY, NETWORK, local

DAYS = [DAY + timedelta(offset) for offset in range(4)]
FLEET = cross_document()["vehicles"]
SHORT = {str(DAYS[1]): [{"start": "06:00", "end": "12:00"}]}
CLOSURE = {"id": "x", "stop": "b", "start": f"{DAYS[3]}T08:00", "end": f"{DAYS[3]}T09:00"}


def revision(**changes):
    document = cross_document(**changes)
    content = parse_network(document).model_dump(mode="json", exclude_none=True)
    return Revision(content, network_of(document))


@pytest.mark.parametrize(
    ("changes", "touched"),
    [
        ({"name": "Another name", "rules": {"notice_minutes": 30}}, []),
        ({"holidays": [str(DAYS[2])]}, [2]),
        ({"vehicles": [FLEET[0] | {"dates": SHORT}, FLEET[1]]}, [1]),
        ({"vehicles": [*FLEET, vehicle("e2", "east", shifts=[], dates=SHORT)]}, [1]),
        ({"closures": [CLOSURE]}, [2, 3]),  # a service day may run far past midnight
        ({"vehicles": [FLEET[0] | {"seats": 2}, FLEET[1]]}, [0, 1, 2, 3]),
        ({"vehicles": FLEET[:1]}, [0, 1, 2, 3]),
        ({"rules": {"dwell_seconds": 30}}, [0, 1, 2, 3]),
        ({"travel": {"speed_kmh": 30}}, [0, 1, 2, 3]),
    ],
)
def test_the_days_that_an_edit_touches(changes, touched):
    reach = EditReach(revision(), revision(**changes))
    assert [number for number, day in enumerate(DAYS) if reach.touches(day)] == touched


def book_on(harness, day, clock):
    request = bookings.BookingRequest("n", "s", local(clock, day))
    booking_id = bookings.book(harness.context, ADMINISTRATOR, NETWORK, request).id
    harness.decide()
    return booking_id


def edit_while(harness, monkeypatch, edit, interference):
    """Returns the days that were replanned. `interference` runs after each."""
    replanned, plan_recovery = [], network_edits.plan_recovery

    def planning(context, day, *arguments):
        recovery = plan_recovery(context, day, *arguments)
        replanned.append(day.key.service_date)
        interference(f"{8 + len(replanned):02}:00")
        return recovery

    monkeypatch.setattr(network_edits, "plan_recovery", planning)
    network_edits.edit_network(harness.context, ADMINISTRATOR, NETWORK, edit)
    return replanned


def test_bookings_for_other_days_cost_an_edit_nothing(harness, monkeypatch):
    harness.load()
    for day in DAYS[:2]:
        book_on(harness, day, "08:00")

    def book_elsewhere(clock):
        for day in DAYS[1:]:
            book_on(harness, day, clock)

    edit = rostering.set_shifts("e1", DAY, [], harness.now)
    assert edit_while(harness, monkeypatch, edit, book_elsewhere) == [DAY]
    days = [harness.valid_day(DayKey(NETWORK, day)) for day in DAYS]
    assert [len(day.rides) for day in days] == [1, 2, 1, 1]
    assert all(day.network is days[0].network for day in days)


def test_bookings_for_a_later_day_that_it_touches_wait_for_an_edit(harness, monkeypatch):
    harness.load()
    later, ids = DAYS[2], []
    book_on(harness, later, "08:00")
    edit = rostering.set_shifts("e1", later, [], harness.now)
    replanned = edit_while(
        harness, monkeypatch, edit, lambda clock: ids.append(book_on(harness, later, clock))
    )
    assert replanned == [later, later]
    harness.decide()
    assert [harness.read(id_).status for id_ in ids] == ["accepted", "accepted"]


def test_a_day_that_is_opened_during_an_edit_runs_on_the_new_network(harness, monkeypatch):
    harness.load()
    book_on(harness, DAYS[1], "08:00")
    opened = []

    def open_a_day(clock):
        opened.append(harness.submit("a", "d", clock))

    def without_east(_):
        return parse_network(cross_document(vehicles=FLEET[1:]))

    edit = network_edits.Edit(without_east, "network.replaced", NETWORK)
    assert edit_while(harness, monkeypatch, edit, open_a_day) == [DAYS[1]]
    harness.decide()
    assert harness.read(opened[0]).status == "rejected"
    assert "e1" not in harness.valid_day(KEY).network.vehicles
