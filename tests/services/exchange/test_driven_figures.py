"""The figures count what was driven, not what the shifts foresaw."""

from tests.support.networks import DAY, cross_document, vehicle


def under_way(harness, depot, **bus):
    harness.load(cross_document(vehicles=[vehicle("e1", "east", **bus)]))
    harness.book("a", "d", "08:00")
    depot.at("08:02")
    depot.report("e1", "departed", stop="a")


def total(depot):
    figures = depot.call("GET", "/figures", **{"from": str(DAY)})["total"]
    return figures["rides"], figures["driven_km"], figures["passenger_km"]


def test_a_ride_that_runs_through_a_break_counts(harness, depot):
    shift = {"start": "06:00", "end": "20:00", "breaks": [{"start": "08:40", "end": "08:50"}]}
    under_way(harness, depot, shifts=[shift])
    depot.report("e1", "delay", seconds=2400)
    assert total(depot) == (1, 30, 15)


def test_a_broken_vehicle_does_not_drive_home(harness, depot):
    under_way(harness, depot)
    depot.at("08:17")
    depot.report("e1", "arrived", stop="d")
    depot.report("e1", "breakdown")
    assert total(depot) == (1, 15, 15)
