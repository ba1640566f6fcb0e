import threading

import pytest

from app.api import warming
from app.services.admin.sweep import sweep
from app.store.day.plans import DayKey
from tests.support.networks import DAY, cross_document, vehicle
from tests.support.service import local

NETWORK = "/v1/networks/cross"
FULL = {"origin": "a", "destination": "d", "depart_after": "2030-05-06T08:00:00", "passengers": 4}


@pytest.fixture(autouse=True)
def _network(harness):
    harness.load()


def offers(client, **changes):
    return client.post(f"{NETWORK}/offers", json=FULL | changes).json()


def departures(alternatives):
    return [offer["depart_after"][8:16] for offer in alternatives]


def change(client, harness, booking, **fields):
    answer = client.post(f"/v1/bookings/{booking.id}/change", json=fields)
    assert answer.status_code == 202, answer.text
    harness.decide()
    return harness.read(booking.id)


def stops(harness, name="e1"):
    return [visit.stop for visit in harness.valid_day().plan.get(name, ())]


def test_an_offer_reserves_nothing_and_is_what_a_booking_gets(client, harness):
    (offer,) = offers(client, destination="s")["offers"]
    assert offers(client, destination="s")["offers"] == [offer]
    assert client.get(f"{NETWORK}/bookings").json()["bookings"] == []
    booking = harness.book("a", "s", "08:00", passengers=4).model_dump(mode="json")
    assert {name: booking[name] for name in offer} == offer
    assert offers(client, destination="s")["reason"] == "no_vehicle_free"


def test_an_offer_needs_the_right_to_book(client):
    assert (
        client.post(f"{NETWORK}/offers", json=FULL, headers={"Authorization": ""}).status_code
        == 401
    )


def test_a_rejection_names_the_nearest_times_that_are_accepted(client, harness):
    harness.book("a", "d", "08:00", passengers=4)
    rejected = harness.book("a", "d", "08:00", passengers=4).model_dump(mode="json")
    # There and back takes 34 minutes, and each pickup has a window of 15.
    assert departures(rejected["alternatives"]) == ["06T07:41", "06T08:19"]
    assert offers(client)["alternatives"] == rejected["alternatives"]
    assert harness.book("a", "d", "07:42", passengers=4).status == "rejected"
    assert harness.book("a", "d", "08:18", passengers=4).status == "rejected"
    assert harness.book("a", "d", "07:41", passengers=4).status == "accepted"


def test_after_hours_the_later_alternative_is_the_next_morning(client):
    answer = offers(client, depart_after="2030-05-06T23:00:00")
    assert answer["reason"] == "outside_service_hours"
    assert departures(answer["alternatives"]) == ["06T19:26", "07T05:45"]


def test_no_alternative_is_in_the_past_or_useless(client, harness):
    harness.book("a", "d", "08:00", passengers=4)
    harness.now = local("07:50")
    assert departures(offers(client)["alternatives"]) == ["06T08:19"]
    assert offers(client, passengers=9)["alternatives"] == []
    assert offers(client, destination="island")["alternatives"] == []


def test_times_too_close_together_are_offered_one_by_one(client):
    early, late = offers(client, arrive_by="2030-05-06T08:05:00")["alternatives"]
    assert (early["depart_after"], early["arrive_by"][11:16]) == (None, "08:05")
    assert (late["depart_after"][11:16], late["arrive_by"]) == ("08:00", None)


def test_while_kernels_compile_the_api_answers_and_is_not_ready(client, harness, monkeypatch):
    monkeypatch.setattr(warming, "POLLS", 2)
    sweep(harness.context)
    compiled = threading.Event()
    warming.warm_up(client.app, compiled.wait)
    assert client.get("/readyz").status_code == 503
    assert client.post(f"{NETWORK}/offers", json=FULL).headers["Retry-After"]
    assert client.post(f"{NETWORK}/bookings", json=FULL).status_code == 202
    compiled.set()
    monkeypatch.undo()
    assert offers(client)["offers"]
    assert client.get("/readyz").status_code == 200


def test_a_cancellation_frees_its_stops_and_can_be_repeated(client, harness):
    harness.book("a", "d", "08:00")
    booking = harness.book("b", "s", "08:05")
    assert stops(harness) == ["a", "b", "c", "d"]
    url = f"/v1/bookings/{booking.id}/cancel"
    first = client.post(url, json={"reason": "Called in ill"}).json()
    harness.wait(minutes=1)
    assert client.post(url).json() == first
    assert (first["status"], first["legs"]) == ("cancelled", [])
    assert first["cancellation"]["reason"] == "Called in ill"
    assert (stops(harness), stops(harness, "s1")) == (["a", "d"], [])


def test_a_ride_moves_through_its_states_and_then_cannot_be_cancelled(client, harness):
    booking = harness.book("a", "s", "08:00")
    assert [(one.stop, one.from_vehicle, one.to_vehicle) for one in booking.transfers] == [
        ("c", "e1", "s1")
    ]
    seen = []
    for clock in ("07:59", "08:05", "08:15", "08:30"):
        harness.now = local(clock)
        seen.append((harness.read(booking.id).status, harness.read(booking.id).vehicle))
    assert seen == [("accepted", "e1"), ("on_board", "e1"), ("on_board", "s1"), ("completed", "s1")]
    assert client.post(f"/v1/bookings/{booking.id}/cancel").status_code == 409
    assert client.post(f"/v1/bookings/{booking.id}/change", json={"origin": "b"}).status_code == 409


def test_a_vehicle_on_its_way_keeps_its_visit_after_a_cancellation(client, harness):
    booking = harness.book("d", "a", "08:00")
    harness.now = local("07:55")
    assert client.post(f"/v1/bookings/{booking.id}/cancel").json()["status"] == "cancelled"
    assert [(v.stop, v.board) for v in harness.valid_day().plan["e1"]] == [("d", ())]
    assert harness.book("d", "b", "08:00").status == "accepted"
    harness.valid_day()


def test_a_change_may_use_the_place_of_the_ride_it_replaces(client, harness):
    booking = harness.book("a", "d", "08:00", passengers=4)
    changed = change(client, harness, booking, depart_after="2030-05-06T08:05:00", destination="c")
    assert (changed.change.status, changed.passengers) == ("applied", 4)
    assert changed.pickup_window.earliest == local("08:05")
    assert stops(harness) == ["a", "c"]


def test_a_change_that_does_not_fit_keeps_the_ride(client, harness):
    harness.book("a", "d", "10:00", passengers=4)
    booking = harness.book("a", "d", "08:00")
    kept = change(client, harness, booking, depart_after="2030-05-06T10:00:00")
    assert (kept.change.status, kept.change.reason) == ("refused", "no_vehicle_free")
    assert len(kept.change.alternatives) == 2
    assert kept.model_copy(update={"change": None}) == booking
    assert booking.id in harness.valid_day().rides


def test_a_change_to_another_day_leaves_the_first(client, harness):
    booking = harness.book("a", "d", "08:00")
    changed = change(client, harness, booking, arrive_by="2030-05-07T09:00:00")
    assert (changed.depart_after, changed.service_date.day) == (None, 7)
    assert stops(harness) == []
    assert list(harness.valid_day(DayKey("cross", DAY.replace(day=7))).rides) == [booking.id]


def test_a_change_survives_a_lost_message_and_a_ride_that_began_is_kept(client, harness):
    booking = harness.book("a", "d", "08:00")
    client.post(f"/v1/bookings/{booking.id}/change", json={"depart_after": "2030-05-06T12:00:00"})
    harness.queue.messages.clear()
    harness.now = local("08:05")
    sweep(harness.context)
    harness.decide()
    kept = harness.read(booking.id)
    assert (kept.status, kept.change.status, kept.legs) == ("on_board", "refused", booking.legs)


def test_one_more_passenger_can_be_added_inside_the_pickup_window(client, harness):
    harness.load(cross_document(vehicles=[vehicle("e1", "east", start="08:10")]))
    booking = harness.book("a", "d", "08:00")
    harness.now = local("08:05")
    changed = change(client, harness, booking, passengers=2)
    assert (changed.change.status, changed.passengers, changed.legs) == ("applied", 2, booking.legs)


def test_a_new_contact_alone_needs_no_decision(client, harness):
    booking = harness.book("a", "d", "08:00")
    url = f"/v1/bookings/{booking.id}/change"
    answer = client.post(url, json={"contact": {"phone": "0123"}})
    assert (answer.status_code, answer.json()["contact"]["phone"]) == (200, "0123")
    assert client.post(url, json={"origin": "z"}).json()["field"] == "origin"


def test_a_reporting_vehicle_sets_the_estimate_and_the_state(client, harness):
    def report(clock, **event):
        harness.now = local(clock)
        client.post(f"{NETWORK}/vehicles/e1/events", json=event).raise_for_status()
        harness.decide()
        return harness.read(booking.id)

    booking = harness.book("a", "d", "08:00")
    delayed = report("07:58", type="delay", seconds=1200)
    assert (delayed.estimate.pickup, delayed.estimate.late) == (local("08:20"), True)
    assert delayed.pickup_window == booking.pickup_window
    report("08:20", type="arrived", stop="a")
    assert report("08:22", type="departed", stop="a").status == "on_board"
    assert report("08:25", type="breakdown").attention == "breakdown"
    assert client.post(f"/v1/bookings/{booking.id}/cancel").json()["status"] == "cancelled"
