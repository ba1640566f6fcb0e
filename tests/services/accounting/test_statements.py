"""A small month, with every figure derived in the comments from the cross network's distances."""

import csv
from datetime import date

import pytest

from tests.support.full_database import BASE
from tests.support.money import RATES, with_money
from tests.support.networks import cross_document, vehicle

MAY = "/companies/taxi/statements/2030-05"
TUESDAY, JUNE = date(2030, 5, 7), date(2030, 6, 1)


def book(depot, origin, destination, time, **more):
    ride = {"origin": origin, "destination": destination, "depart_after": f"2030-05-{time}"}
    return depot.call("POST", "/bookings", ride | more, status=202)["id"]


@pytest.fixture
def month(harness, depot):
    """The taxi starts at a, and works from 06:00 to 20:05 on Mondays and Tuesdays from 6 May."""
    shift = {"start": "06:00", "end": "20:05", "calendar": "days"}
    vehicles = [vehicle("e1", "east", shifts=[shift]), vehicle("s1", "south")]
    calendars = [{"id": "days", "weekdays": ["mon", "tue"]}]
    harness.load(with_money(cross_document(vehicles=vehicles, calendars=calendars)))
    rides = {
        # Monday: a-b empty (5 km), b-c and c-d loaded (10 km) in one run, d-a empty (15 km).
        "adult": book(depot, "b", "d", "06T08:00"),
        "family": book(depot, "b", "c", "06T08:00", passengers=2, passenger_types={"child": 1}),
        # Tuesday: a-c loaded (10 km) with a change to the coach, then c-a loaded (10 km).
        "changing": book(depot, "a", "s", "07T09:00"),
        "evening": book(depot, "c", "a", "07T18:30"),
        "cancelled": book(depot, "d", "a", "07T12:00"),
    }
    depot.call("POST", f"/v1/bookings/{rides['cancelled']}/cancel")
    for paying in ("family", "changing", "evening"):  # 380 + 250 + 350; the adult was not ticked
        depot.call("PUT", f"/vehicles/e1/payments/{rides[paying]}", status=204)
    return rides


def test_a_small_month_equals_the_statement_to_the_cent(month, depot, client):
    depot.at("00:30", day=JUNE)
    statement = depot.call("GET", MAY)
    (taxi,) = statement["vehicles"]
    assert [tuple(charge.values()) for charge in taxi["charges"]] == [
        ("runs", 3, 300, 900),
        ("loaded_metres", 30_000, 185, 5550),
        ("empty_metres", 20_000, 77, 1540),
        # 50 minutes of driving and 7 stops of 2 minutes: 64 / 60 × 21.50 = 22.9333
        ("working_minutes", 64, 2150, 2293),
        # 8 days of 845 minutes: 6760 / 60 × 1.25 = 140.8333
        ("shift_minutes", 6760, 125, 14_083),
    ]
    assert [statement[name] for name in ("amount", "cash", "balance")] == [24_366, 980, 23_386]
    assert [(day["date"][-2:], day["cash"]) for day in statement["days"][:3]] == [
        ("06", 380),
        ("07", 600),
        ("13", 0),
    ]
    text = client.get(f"{BASE}{MAY}/table.csv").content.decode("utf-8-sig")
    (row,) = csv.DictReader(text.splitlines())
    shown = [row[name] for name in ("plate", "loaded_km", "per_empty_km", "balance_minor")]
    assert shown == ["AB-C 1", "30", "77", "23386"]


def test_an_open_month_counts_days_that_are_over_at_the_rates_of_today(month, depot):
    depot.at("12:00", day=TUESDAY)
    depot.call("PUT", "/companies/taxi", {"rates": {"per_run": 1000}})
    statement = depot.call("GET", MAY)
    assert (statement["until"], statement["amount"]) == ("2030-05-06", 1000)
    assert "last shift" in depot.call("POST", f"{MAY}/close", status=409)["detail"]


def test_a_vehicle_counts_for_the_company_that_had_it_on_the_day(month, depot):
    depot.at("05:00", day=TUESDAY)
    depot.call("PUT", "/companies/coach", {"rates": RATES, "vehicles": [{"id": "e1"}]})
    depot.at("00:30", day=JUNE)
    assert [day["date"] for day in depot.call("GET", MAY)["days"]] == ["2030-05-06"]
    coach = depot.call("GET", "/companies/coach/statements/2030-05")
    assert [(one["id"], one["cash"]) for one in coach["vehicles"]] == [("s1", 0), ("e1", 600)]


def test_a_closed_month_does_not_change(month, depot):
    depot.at("00:30", day=JUNE)
    closed = depot.call("POST", f"{MAY}/close")
    depot.call("PUT", "/companies/taxi", {"name": "Renamed", "rates": {"per_run": 1}})
    depot.call("PUT", f"/vehicles/e1/payments/{month['adult']}", status=409)
    depot.call("DELETE", f"/vehicles/e1/payments/{month['family']}", status=409)
    depot.call("DELETE", "/companies/taxi")
    depot.at("09:00", day=JUNE)
    assert depot.call("GET", MAY) == depot.call("POST", f"{MAY}/close") == closed
    assert (closed["balance"], closed["closed_at"]) == (23_386, "2030-06-01T00:30:00+02:00")
