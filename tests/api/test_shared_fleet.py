"""A shared fleet and the rules for passengers, through the API."""

from datetime import datetime, timedelta

from app.formats.network.starting_rules import starting_rules
from tests.support.full_database import BASE, ride
from tests.support.networks import DAY, cross_document, vehicle
from tests.support.service import local

NEW_RULES = starting_rules().model_dump(mode="json")


def book(harness, client, *ends_and_time, **more):
    made = client.post(
        f"{BASE}/bookings", json=ride(*ends_and_time, **more), headers={"Prefer": "wait=0"}
    )
    harness.decide()
    return client.get(f"/v1/bookings/{made.json()['id']}").json()


def test_a_rider_who_stays_seated_is_shown_so_everywhere(harness, client):
    document = cross_document(vehicles=[vehicle("e1", "east")])
    client.put(BASE, params={"shared_fleet": True}, json=document).raise_for_status()
    booking = book(harness, client, "a", "s", "08:00", max_transfers=0)
    legs = [(leg["line"], leg["seated"]) for leg in booking["legs"]]
    assert (legs, booking["transfers"]) == ([("east", False), ("south", True)], [])
    schedule = client.get(f"{BASE}/vehicles/e1/schedule", params={"date": str(DAY)}).json()
    visits = [(visit["line"], visit["stay"]) for visit in schedule["visits"]]
    assert visits == [("east", []), ("south", [booking["id"]]), (None, [])]
    change = client.get(f"{BASE}/plans/{DAY}").json()["vehicles"][0]["visits"][1]
    assert (change["line"], change["board"]) == ("south", change["alight"])
    harness.now = local("08:16")
    (status,) = client.get(f"{BASE}/fleet").json()["vehicles"]
    assert (status["on_line"], status["aboard"]) == ("south", 1)


def test_a_limit_on_transfers_is_kept_and_is_part_of_the_request(harness, client):
    harness.load()
    assert book(harness, client, "a", "s", "08:00", max_transfers=0)["status"] == "rejected"
    accepted = book(harness, client, "a", "s", "08:00", max_transfers=1)
    assert (accepted["max_transfers"], len(accepted["transfers"])) == (1, 1)
    headers = {"Idempotency-Key": "same", "Prefer": "wait=0"}
    asked = [ride("a", "b", "10:00", **more) for more in ({}, {"max_transfers": 0})]
    answers = [client.post(f"{BASE}/bookings", json=body, headers=headers) for body in asked]
    assert [answer.status_code for answer in answers] == [202, 422]


def test_the_time_to_be_at_the_stop_becomes_firm_and_stays_close_to_the_pickup(harness, client):
    harness.load(cross_document(rules=NEW_RULES, vehicles=[vehicle("e1", "east", start="07:56")]))
    first = book(harness, client, "d", "c", "08:00")
    assert (first["be_at_stop"], first["be_at_stop_firm"]) == (local("08:00").isoformat(), False)
    harness.now = local("07:41")
    for ends in ("ab", "bc", "ac", "cd"):
        shown = harness.read(first["id"])
        assert (shown.be_at_stop, shown.be_at_stop_firm) == (local("08:10"), True)
        assert timedelta(0) <= shown.estimate.pickup - shown.be_at_stop < timedelta(minutes=5)
        book(harness, client, *ends, "07:56")
    offer = client.post(f"{BASE}/offers", json=ride("a", "b", "12:00")).json()["offers"][0]
    assert datetime.fromisoformat(offer["be_at_stop"]) == local("12:00")


def test_without_the_firm_window_a_later_booking_delays_that_pickup_further(harness, client):
    rules = NEW_RULES | {"firm_window_seconds": 0}
    harness.load(cross_document(rules=rules, vehicles=[vehicle("e1", "east", start="07:56")]))
    first = book(harness, client, "d", "c", "08:00")
    harness.now = local("07:41")
    book(harness, client, "a", "b", "07:56")
    assert harness.read(first["id"]).estimate.pickup == local("08:15")
