"""Deadlines, boarding rules, windows and names, as an import reads them."""

from datetime import timedelta

from app.domain.shift import Calendar
from app.domain.times import HOUR, format_clock
from app.formats.gtfs.calendars import DAY_COLUMNS
from app.formats.gtfs.terms_io.booking_rules import BookingRules
from app.formats.network.network_builder import build_network
from app.formats.table.lookup import stop_lookup
from tests.support.feeds import TODAY, feed_files, imported, stop_row
from tests.support.networks import cross


def flex_files(*calls, end="20:00:00"):
    """A trip through the groups `village` and `town`. A call is a group and its two types."""
    files, groups = feed_files("1: a b"), {"a": "village", "b": "village", "c": "town", "d": "town"}
    files["location_group_stops.txt"] = [
        {"location_group_id": group, "stop_id": stop} for stop, group in groups.items()
    ]
    window = {"start_pickup_drop_off_window": "08:00:00", "end_pickup_drop_off_window": end}
    files["stop_times.txt"] = [
        {"trip_id": 0, "stop_sequence": number, "location_group_id": group, **window}
        | {"pickup_type": pickup, "drop_off_type": drop_off}
        for number, (group, pickup, drop_off) in enumerate(calls)
    ]
    return files


def test_a_line_offers_only_the_rides_that_its_trips_do():
    files = flex_files(("village", 2, 1), ("town", 2, 2))
    (line,) = build_network(imported(files).document).lines.values()
    allowed = {a + b for a in "abcd" for b in "abcd" if a != b and line.restrictions.allows(a, b)}
    assert allowed == {"ac", "ad", "bc", "bd", "cd", "dc"}


def test_a_line_that_can_carry_no_one_is_named():
    def warned(*calls):
        return any("can carry no one" in note for note in imported(flex_files(*calls)).assumed)

    assert warned(("village", 1, 2), ("town", 2, 1))
    assert not warned(("village", 2, 1), ("town", 1, 2))


def test_names_survive_a_merge_and_stops_minutes_apart_are_not_merged():
    files = feed_files("1: a b", "1: b bank", "2: c near d")
    files["stops.txt"] += [stop_row("bank", 0, 0.02), stop_row("near", 4, 0.02)]
    network = build_network(imported(files).document)
    assert stop_lookup(network.stops.values())("Stop bank") == "a"
    assert network.lines["2"].stops == ("c", "near", "d")


def test_a_one_way_loop_is_timed_forwards():
    (line,) = build_network(imported(feed_files("1: a b n d s a")).document).lines.values()
    assert (line.drive_seconds("a", "b"), line.drive_seconds("b", "a")) == (300, 1200)


def test_deadlines_come_back_from_their_rows():
    deadlines = [
        {"minutes": 60},
        {"rides_before": "09:00", "days_before": 1, "at": "18:00"},
        {"days": ["sat", "sun"], "days_before": 1, "at": "16:00", "working_days": True},
    ]
    network = cross(rules={"booking_deadlines": deadlines})
    rules, files = BookingRules(network), feed_files("1: a b")
    year = Calendar(first_day=TODAY, last_day=TODAY + timedelta(200))
    services = dict(enumerate(rules.split_calendar("east", year)))
    runs = [(service, hour * HOUR) for service in services for hour in (7, 9, 15)]
    files["trips.txt"] = [
        {"trip_id": trip, "route_id": 1, "service_id": run[0]} for trip, run in enumerate(runs)
    ]
    files["stop_times.txt"] = [
        {"trip_id": trip, "stop_id": stop, "stop_sequence": call}
        | {"departure_time": format_clock(start + 300 * call)}
        | {"pickup_booking_rule_id": rules.rule_on("east", services[service], start)}
        for trip, (service, start) in enumerate(runs)
        for call, stop in enumerate("ab")
    ]
    files["booking_rules.txt"] = list(rules.rows())
    files["calendar.txt"] = [
        {"service_id": name, "start_date": 20300101, "end_date": 20301231}
        | {column: int(day in calendar.weekdays) for day, column in enumerate(DAY_COLUMNS)}
        for name, calendar in (services | rules.calendars).items()
    ]
    back = build_network(imported(files).document).booking_deadlines
    for day in (TODAY + timedelta(offset) for offset in range(7)):
        for _, start in runs:
            asked = day, start, network.zone
            assert back.last_moment("1", *asked) == network.booking_deadlines.last_moment(
                "", *asked
            )
