"""Every way of booking gets a price, which the driver collects."""

import csv

import pytest

from tests.support.examples import HUBS, JOURNEY, TIMETABLE, bearer
from tests.support.full_database import BASE, ride
from tests.support.money import FARES, with_money
from tests.support.networks import DAY, cross_document

FAMILY = {"passengers": 3, "passenger_types": {"child": 1, "pass": 1}}
DOUBLED = {"passenger_types": [{"id": "adult", "prices": [500]}, {"id": "child", "prices": [260]}]}


@pytest.fixture(autouse=True)
def _network(harness):
    harness.load(with_money(cross_document()))


def book(depot, *way, **more):
    return depot.call("POST", "/bookings", ride(*way, **more), status=202)["id"]


def read(depot, booking):
    return depot.call("GET", f"/v1/bookings/{booking}")


def change(depot, booking, **fields):
    depot.call("POST", f"/v1/bookings/{booking}/change", fields, status=202)
    return read(depot, booking)["price"]["amount"]


def test_a_booking_gets_the_price_of_its_offer_and_keeps_it(depot):
    (offer,) = depot.call("POST", "/offers", ride("a", "s", "18:30", **FAMILY))["offers"]
    assert offer["price"] == {
        "amount": 580,
        "currency": "EUR",
        "items": [
            {"kind": "fare", "name": "Adult", "count": 1, "amount": 250},
            {"kind": "fare", "name": "Child", "count": 1, "amount": 130},
            {"kind": "pass", "name": "Season ticket", "count": 1, "amount": 0},
            {"kind": "surcharge", "name": "Evening", "count": 2, "amount": 100},
        ],
    }
    booking = book(depot, "a", "s", "18:30", **FAMILY)
    depot.call("PUT", "/fares", {"fares": DOUBLED})
    assert read(depot, booking)["price"] == offer["price"]
    assert change(depot, booking, depart_after=f"{DAY}T18:40") == 580
    assert read(depot, book(depot, "a", "b", "09:00"))["price"]["amount"] == 500


def test_a_change_that_alters_the_fare_is_priced_anew_unless_it_is_refused(depot):
    booking = book(depot, "a", "d", "08:00", passengers=2, passenger_types={"adult": 2})
    assert change(depot, booking, passengers=1) == 250
    assert change(depot, booking, passenger_types={"child": 1}) == 130
    assert change(depot, booking, passengers=2) == 380
    assert change(depot, booking, depart_after=f"{DAY}T18:30") == 580
    assert change(depot, booking, passengers=9) == 580
    assert change(depot, booking, passenger_types={}) == 700


def test_each_ride_of_a_series_of_return_trips_has_its_own_price(depot):
    more = {"return": {"depart_after": f"{DAY}T18:30"}, "weekly": {"until": "2030-05-13"}}
    order = depot.call("POST", "/orders", ride("a", "d", "08:00", **FAMILY) | more, status=202)
    assert [one["price"]["amount"] for one in order["bookings"]] == [380, 580, 380, 580]


def test_an_alternative_is_priced_at_its_own_time(depot):
    (earlier, later) = depot.call("POST", "/offers", ride("a", "b", "23:00"))["alternatives"]
    assert (earlier["price"]["amount"], later["price"]["amount"]) == (350, 250)


def test_a_journey_costs_what_its_rides_cost(depot, client):
    client.put(f"{BASE}/timetable", content=TIMETABLE)
    depot.call("PUT", "/timetable/settings", HUBS)
    offer = depot.call("POST", "/journey-offers", JOURNEY | FAMILY)["offers"][0]
    journey = depot.call("POST", "/journey-bookings", JOURNEY | FAMILY, status=202)
    assert offer["price"]["amount"] == journey["bookings"][0]["price"]["amount"] == 380


@pytest.mark.parametrize(
    ("types", "cause"),
    [({"dog": 1}, "there is no type 'dog'"), ({"child": 2}, "count 2 people")],
)
def test_passenger_types_that_cannot_be_are_refused(depot, types, cause):
    body = ride("a", "b", "08:00", passenger_types=types)
    assert cause in depot.call("POST", "/bookings", body, status=422)["detail"]


def test_without_fares_there_is_no_price_and_nothing_to_collect(depot):
    depot.call("PUT", "/fares", {"fares": None})
    booking = book(depot, "a", "b", "08:00")
    assert read(depot, booking)["price"] is None
    depot.call("PUT", f"/vehicles/e1/payments/{booking}", status=409)
    depot.call("PUT", "/fares", {"fares": FARES})
    assert read(depot, booking)["price"] is None


def test_a_driver_ticks_off_only_own_riders_and_a_polling_phone_sees_it(depot, client):
    changing, other = book(depot, "a", "s", "08:00", **FAMILY), book(depot, "n", "s", "10:00")
    driver = {"role": "driver", "network": "cross", "vehicle": "e1"}
    headers = bearer(depot.call("POST", "/v1/tokens", driver, status=201)["token"])
    url = f"{BASE}/vehicles/e1"

    def poll():
        answer = client.get(f"{url}/schedule", headers=headers)
        headers["If-None-Match"] = answer.headers["ETag"]
        party = answer.json()["bookings"][changing]
        return party["price"]["amount"], party["collected"]

    assert poll() == (380, None)
    for _ in range(2):
        assert client.put(f"{url}/payments/{changing}", headers=headers).status_code == 204
    assert poll() == (380, 380)
    assert client.put(f"{url}/payments/{other}", headers=headers).status_code == 404
    depot.call("PUT", f"/vehicles/s1/payments/{changing}", status=409)
    client.delete(f"{url}/payments/{changing}", headers=headers)
    assert poll() == (380, None)
    change(depot, changing, passenger_types={"child": 2})
    assert poll() == (510, None)


def test_an_uploaded_table_names_passenger_types_and_the_export_gives_them_back(depot, client):
    rows = ["2;Child", '3;"1 × child, Season ticket"', ";2 adult + 1x Child", "1;"]
    table = "Datum;Von;Nach;Abfahrt;Personen;Tarif\n"
    table += "".join(f"{DAY};a;b;{8 + hour}:00;{row}\n" for hour, row in enumerate(rows))
    assert client.post(f"{BASE}/imports/bookings", content=table).is_success
    depot.sweep()
    export = client.get(f"{BASE}/exports/bookings.csv", params={"date": str(DAY)})
    exported = csv.DictReader(export.content.decode("utf-8-sig").splitlines())
    assert [(row["passenger_types"], row["price_minor"]) for row in exported] == [
        ("2 × child", "260"),
        ("1 × pass, 1 × child", "380"),
        ("2 × adult, 1 × child", "630"),
        ("", "250"),
    ]
    for corrected, amount in ((table, 260), (table.replace("2;Child", "2;Adult"), 500)):
        answer = client.post(f"{BASE}/imports/bookings?update=true", content=corrected)
        depot.sweep()
        assert read(depot, answer.json()["bookings"][0]["id"])["price"]["amount"] == amount
    wrong = client.post(f"{BASE}/imports/bookings", content=table.replace("2;Child", "2;Dog"))
    assert "row 2: passenger_types" in wrong.json()["detail"]
