"""Deadlines, restrictions and parallel services, through every way of booking."""

from datetime import timedelta

import pytest
import sqlalchemy as sa

from app.domain.errors import ConflictError, ForbiddenError, InvalidInputError
from app.services.auth.caller import ADMINISTRATOR, Caller, Role
from app.services.booking import alternatives, bookings, cancelling, changing, offers, orders
from app.services.booking.bookings import BookingRequest
from app.services.journey import timetables
from tests.support.networks import DAY, cross_document
from tests.support.scheduled_services import feed_of
from tests.support.service import NETWORK, local

TOMORROW, YESTERDAY = DAY + timedelta(1), DAY - timedelta(1)
EVE = [{"days_before": 1, "at": "18:00"}]


def load(harness, east=None, **rules):
    document = cross_document(rules=rules)
    document["lines"][0] |= east or {}
    harness.load(document)


def overrides(harness):
    query = "SELECT count(*) FROM audit_entries WHERE action = 'booking.rules_overridden'"
    with harness.context.engine.connect() as connection:
        return connection.scalar(sa.text(query))


def test_a_missed_deadline_is_named_and_binds_only_its_line(harness):
    load(harness, {"booking_deadlines": EVE}, notice_minutes=30)
    late = harness.book("a", "s", "10:00")
    assert (late.reason, late.bookable_until) == ("too_late", local("18:00", YESTERDAY))
    assert [offer.depart_after.date() for offer in late.alternatives] == [TOMORROW]
    assert harness.book("n", "s", "10:00").status == "accepted"
    assert harness.book("n", "s", "06:20").bookable_until == local("05:50")
    asked = BookingRequest("a", "d", local("10:00"))
    answer = offers.find_offers(harness.context, ADMINISTRATOR, NETWORK, asked)
    assert (answer.reason, answer.bookable_until) == ("too_late", late.bookable_until)


def test_a_plain_notice_says_until_when(harness):
    load(harness, notice_minutes=60)
    with pytest.raises(InvalidInputError, match="until 2030-05-06 05:30"):
        harness.book("a", "d", "06:30")
    assert harness.book("a", "d", "06:30", override_rules=True).status == "accepted"


def test_a_series_loses_only_the_rides_that_are_too_late(harness):
    load(harness, booking_deadlines=EVE)
    ride, weekly = BookingRequest("a", "d", local("10:00")), orders.Weekly(TOMORROW, (0, 1))
    request = orders.OrderRequest(ride, orders.Times(local("15:00")), weekly)
    order = orders.place_order(harness.context, ADMINISTRATOR, NETWORK, request)
    harness.decide()
    reasons = [harness.read(one).reason for one in order.tokens]
    assert reasons == ["too_late", "other_half_rejected", None, None]


def test_only_a_dispatcher_overrides_and_only_for_that_ride(harness):
    load(harness, booking_deadlines=EVE, public_booking=True)
    asked = BookingRequest("a", "d", local("10:00"), override_rules=True)
    with pytest.raises(ForbiddenError):
        bookings.book(harness.context, Caller(Role.PASSENGER, "other"), NETWORK, asked)
    ride = harness.book("a", "d", "10:00", override_rules=True)
    assert (ride.status, overrides(harness)) == ("accepted", 1)

    def change(caller, **fields):
        changing.request_change(harness.context, caller, ride.id, fields)
        harness.decide()
        return harness.read(ride.id).change

    passenger = Caller(Role.PASSENGER, ride.id)
    assert change(passenger, passengers=2).status == "applied"
    refused = change(passenger, depart_after=local("12:00"))
    assert (refused.reason, refused.bookable_until) == ("too_late", local("18:00", YESTERDAY))
    with pytest.raises(ForbiddenError):
        change(passenger, depart_after=local("12:00"), override_rules=True)
    assert change(ADMINISTRATOR, depart_after=local("12:00"), override_rules=True).reason is None
    assert overrides(harness) == 2


def test_after_the_cancellation_deadline_only_a_dispatcher_cancels(harness):
    load(harness, cancellation_deadlines=[{"minutes": 120}])
    soon, later = (harness.book("a", "d", clock) for clock in ("07:00", "12:00"))
    assert soon.cancellable_until == local("05:00")
    with pytest.raises(ConflictError, match="until 2030-05-06 05:00"):
        cancelling.cancel(harness.context, Caller(Role.PASSENGER, soon.id), soon.id)
    assert harness.read(soon.id).status == "accepted"
    cancelling.cancel(harness.context, Caller(Role.PASSENGER, later.id), later.id)
    cancelling.cancel(harness.context, ADMINISTRATOR, soon.id)
    assert {harness.read(one.id).status for one in (soon, later)} == {"cancelled"}
    assert overrides(harness) == 1


def test_too_little_time_gets_a_time_that_works(harness):
    harness.load()
    refused = harness.book("a", "d", None, arrive_by=local("06:10"))
    assert refused.reason == "too_little_time"
    (later,) = refused.alternatives
    assert harness.book("a", "d", None, arrive_by=later.arrive_by).status == "accepted"


def test_a_scheduled_connection_is_shown_instead_of_a_ride(harness, monkeypatch):
    monkeypatch.setattr(alternatives, "MAX_SECONDS", 60)  # it stops at the first hit
    load(harness, parallel_service_minutes=30)
    assert harness.book("a", "d", "08:00").status == "accepted"  # no timetable yet
    feed = feed_of({"RB.1": "a 10:20, d 10:35"})
    timetables.put_timetable(harness.context, ADMINISTRATOR, NETWORK, feed)
    refused = harness.book("a", "d", "10:00")
    assert (refused.reason, refused.connection.depart) == ("parallel_service", local("10:20"))
    assert [one.depart_after for one in refused.alternatives] == [local("09:49"), local("10:51")]
    assert harness.book("a", "d", None, arrive_by=local("10:40")).reason == "parallel_service"
    assert harness.book("a", "d", "10:10", override_rules=True).status == "accepted"
    assert harness.book("a", "d", None, arrive_by=local("10:30")).status == "accepted"
    assert harness.book("d", "a", "11:10").status == "accepted"
