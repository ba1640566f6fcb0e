"""Punctuality and the export's times come from reports alone."""

import csv

from tests.support.full_database import BASE, ride
from tests.support.money import with_money
from tests.support.networks import DAY, cross_document


def test_a_day_with_a_late_pickup_a_silent_one_and_a_no_show(harness, depot, client):
    harness.load(with_money(cross_document()))
    ways = [("a", "c", "08:00"), ("c", "a", "10:00"), ("a", "b", "12:00"), ("n", "s", "08:00")]
    punctual, _, absent, _ = (
        depot.call("POST", "/bookings", ride(*way), status=202)["id"] for way in ways
    )
    taps = [("08:00", "arrived", "a"), ("08:02", "departed", "a"), ("08:13", "arrived", "c")]
    taps += [("08:15", "departed", "c")]
    taps += [("10:20", "arrived", "c"), ("10:22", "departed", "c"), ("10:32", "arrived", "a")]
    for clock, kind, stop in [*taps, ("10:34", "departed", "a"), ("12:00", "arrived", "a")]:
        depot.at(clock)
        depot.report("e1", kind, stop=stop)
    depot.at("12:05")
    depot.report("e1", "no_show", booking=absent)
    depot.call("PUT", f"/vehicles/e1/payments/{punctual}", status=204)

    def figures(*names):
        total = depot.call("GET", "/figures", **{"from": str(DAY)})["total"]
        return [total[name] for name in names]

    assert figures("reported_pickups", "punctuality", "no_shows") == [2, 0.5, 1]
    assert figures("rides", "revenue", "collected", "shift_hours") == [3, 750, 250, 28]
    assert figures("cost", "cost_per_ride") == [None, None]  # the coach has no rates
    depot.call("PUT", "/companies/taxi", {"rates": {"per_run": 300, "per_loaded_km": 100}})
    depot.call("PUT", "/companies/coach", {"rates": {"per_hour": 3000}})
    # The taxi has two runs of 10 km. The coach drives 20 minutes, and stops twice for 2.
    assert figures("cost", "cost_per_ride") == [2600 + 1200, 1267]

    export = client.get(f"{BASE}/exports/bookings.csv", params={"date": str(DAY)})
    times = "reported_at_origin", "reported_departure", "reported_arrival"
    assert [
        (*(row[name][11:16] for name in times), row["ridden_km"])
        for row in csv.DictReader(export.content.decode("utf-8-sig").splitlines())
    ] == [
        ("08:00", "08:02", "08:13", "10"),
        ("10:20", "10:22", "10:32", "10"),
        ("", "", "", ""),
        ("", "", "", "10"),
    ]
