"""Runs on printed trips in the realtime feeds."""

from google.transit import gtfs_realtime_pb2 as realtime

from app.domain.plan import Visit
from app.domain.times import format_clock, parse_clock, to_instant
from app.formats.gtfs.archive import open_feed
from app.formats.gtfs.flex_export import export_flex
from app.formats.gtfs.realtime_export import Position, Run, trip_updates, vehicle_positions
from tests.formats.gtfs.test_round_trip import AGENCY, BACK, OUT, network_of
from tests.support.feeds import TODAY
from tests.support.printed import trip

THROUGH = trip("1", "a 08:00 b 08:10 c 08:20 d 08:30")


def run(start, leaves, end, arrives, vehicle="v1"):
    depart, arrive = parse_clock(leaves), parse_clock(arrives)
    visits = (
        Visit(start, depart - 30, depart, board=("r",)),
        Visit(end, arrive, arrive + 30, alight=("r",)),
    )
    return Run(f"{vehicle} {leaves}", vehicle, TODAY, visits, under_way=True)


def at(network, clock):
    return to_instant(parse_clock(clock), TODAY, network.zone)


def updates(network, *runs):
    message = realtime.FeedMessage.FromString(trip_updates(network, runs, at(network, "08:00")))
    return [entity.trip_update for entity in message.entity]


def departures(network, update):
    midnight = int(at(network, "00:00").timestamp())
    return [format_clock(call.departure.time - midnight)[:5] for call in update.stop_time_update]


def test_the_runs_of_a_trip_are_one_update_of_it_whose_times_never_decrease():
    network = network_of({"stops": list("abcd"), "trips": [THROUGH]})
    (late,) = updates(network, run("b", "08:25", "d", "08:33"))
    assert (late.trip.trip_id, late.trip.start_time) == ("1", "08:00:00")
    assert late.trip.schedule_relationship == realtime.TripDescriptor.SCHEDULED
    assert departures(network, late) == ["08:00", "08:25", "08:33", "08:33"]
    (both,) = updates(network, run("a", "08:02", "b", "08:08"), run("c", "08:24", "d", "08:35"))
    assert departures(network, both) == ["08:02", "08:10", "08:24", "08:35"]


def test_updates_and_positions_name_the_ids_and_calls_of_the_export():
    deadlines = [{"minutes": 60, "days": ["mon"]}, {"minutes": 30}]
    lines = {"trips": [OUT, BACK]}, {"trips": [OUT]}
    network = network_of(*lines, rules={"booking_deadlines": deadlines})
    driven = run("a", "08:00", "c", "08:10", "v2")._replace(day=TODAY.replace(day=7))
    files = open_feed(export_flex(network, AGENCY, driven.day, days=1))
    (name,) = (row["trip_id"] for row in files.rows("trips.txt") if row["route_id"] == "2")
    (update,) = updates(network, driven)
    assert (name, update.trip.trip_id, update.trip.route_id) == ("2:1.2", name, "2")
    rows = [row for row in files.rows("stop_times.txt") if row["trip_id"] == name]
    calls = [(str(call.stop_sequence), call.stop_id) for call in update.stop_time_update]
    assert calls == [(row["stop_sequence"], row["stop_id"]) for row in rows]
    now = at(network, "32:05")
    data = vehicle_positions(network, [Position("v2", 50, 10, now)], {"v2": driven}, now)
    assert realtime.FeedMessage.FromString(data).entity[0].vehicle.trip == update.trip


def test_a_run_whose_trip_is_gone_is_a_new_trip():
    (update,) = updates(network_of({"trips": [OUT]}), run("a", "15:00", "c", "15:10"))
    assert update.trip.schedule_relationship == realtime.TripDescriptor.NEW
