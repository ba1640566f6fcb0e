"""A network that is exported and imported again has the same lines, trips and rules."""

from datetime import date, timedelta

import pytest

from app.domain.errors import InvalidInputError
from app.formats.gtfs.archive import open_feed, write_feed
from app.formats.gtfs.flex_export import export_flex
from app.formats.network.network_builder import build_network
from app.formats.network.network_file import parse_network
from app.formats.network.network_schema import AgencyEntry
from benchmarks.feed_round_trip import differences, validation_errors
from tests.support.feeds import GRID, TODAY, courses, imported, stop_row
from tests.support.networks import vehicle
from tests.support.printed import trip

AGENCY = AgencyEntry(name="Landbus", url="https://example.org")
ALL_DAY = [{"start": "05:00", "end": "20:00"}]
SEASONS = [
    {"id": "past", "first_day": "2027-01-01", "last_day": "2027-03-31"},
    {"id": "coming", "weekdays": [], "added": ["2032-07-01"]},
]
OUT, BACK = trip("1", "a 08:00 b 08:05 c 08:10"), trip("2", "c 09:00 b 09:05 a 09:10")


def network_of(*lines, places=GRID, shifts=ALL_DAY, **more):
    rows = [stop_row(name, *place) for name, place in places.items()]
    content = {
        "timezone": "Europe/Berlin",
        "stops": [{"id": r["stop_id"], "lat": r["stop_lat"], "lon": r["stop_lon"]} for r in rows],
        "lines": [{"id": str(n), "stops": list("abc")} | line for n, line in enumerate(lines, 1)],
        "calendars": SEASONS,
        "vehicles": [
            vehicle(f"v{n}", str(n)) | {"shifts": shifts} for n in range(1, len(lines) + 1)
        ],
    }
    return build_network(parse_network(content | more))


def round_trip(network):
    data = export_flex(network, AGENCY, TODAY)
    assert validation_errors(data, TODAY) == []
    back = build_network(imported(data, timetabled=True).document)
    assert differences(network, back, TODAY) == []
    return back


def test_the_comparison_notices_a_change():
    one, other = (network_of({"trips": [OUT | {"no_boarding": calls}]}) for calls in ([], [1]))
    assert differences(one, other, TODAY) == ["line 1: rides of trip 1"]


def test_lines_and_trips_out_of_season_are_kept_with_their_own_days():
    back = round_trip(
        network_of(
            {"trips": [OUT, BACK | {"calendar": "past"}]},
            {"trips": [OUT | {"calendar": "coming"}]},
            {"hours": [{"start": "08:00", "end": "12:00", "calendar": "past"}]},
        )
    )
    past, coming = back.lines["1"].trips[1].calendar, back.lines["2"].trips[0].calendar
    assert (past.first_day, past.last_day) == (date(2027, 1, 1), date(2027, 3, 31))
    assert coming.runs_on(date(2032, 7, 1))


def test_a_short_export_holds_only_its_days_and_one_without_service_is_refused():
    weekend = [{"id": "weekend", "weekdays": ["sat", "sun"]}]
    network = network_of({"trips": [OUT, BACK | {"calendar": "weekend"}]}, calendars=weekend)
    rows = open_feed(export_flex(network, AGENCY, TODAY, days=2)).rows("trips.txt")
    assert [row["trip_id"] for row in rows] == ["1"]
    with pytest.raises(InvalidInputError, match="has no shift"):
        export_flex(network_of({"trips": [OUT | {"calendar": "past"}]}), AGENCY, TODAY)


def test_a_line_keeps_what_its_trips_do_not_show():
    lap, detour = trip("1", "b 08:00 n 08:06 d 08:12 b 08:20"), trip("3", "a 10:00 o 10:15 b 10:30")
    round_trip(
        network_of(
            {"stops": list("bnds"), "circular": True, "trips": [lap]},
            {"stops": list("cbao"), "trips": [OUT, detour]},
            {"one_way": True, "trips": [OUT]},
        )
    )


def test_a_direction_in_which_nobody_may_ride_stays_forbidden():
    round_trip(network_of({"boarding_only": ["a"], "alighting_only": ["c"]}))


def test_trips_that_were_edited_off_their_line_still_give_one():
    files = open_feed(export_flex(network_of({"trips": [OUT]}), AGENCY, TODAY))
    shorter = {"rufbus_lines.txt": list(files.rows("rufbus_lines.txt"))[:2]}
    document = imported(write_feed(shorter, files), timetabled=True).document
    assert courses(document) == {"1": ("a b c", False, False)}


def test_the_copies_of_a_trip_come_back_as_one():
    deadlines = [{"minutes": 60}, {"days_before": 1, "at": "18:00", "days": ["sun", "holiday"]}]
    through = trip("1", "a 08:00 b 08:05 c 08:10 d 08:15")
    line = {"stops": list("abcd"), "trips": [through], "forbidden_pairs": [{"origins": ["b", "c"]}]}
    network = network_of(line, rules={"booking_deadlines": deadlines})
    assert len(list(open_feed(export_flex(network, AGENCY, TODAY)).rows("trips.txt"))) == 4
    assert len(round_trip(network).lines["1"].trips) == 1


def test_a_row_of_close_stops_stays_apart():
    round_trip(network_of({}, places={"a": (0, 0), "b": (0.04, 0), "c": (0.08, 0)}))


def test_a_night_trip_runs_when_the_clocks_go_forward():
    shifts = [{"start": "04:30", "end": "28:25"}]
    network = network_of({"trips": [trip("1", "a 27:50 c 28:10")]}, shifts=shifts)
    (back,) = round_trip(network).lines["1"].trips
    assert all(back.calendar.runs_on(TODAY + timedelta(offset)) for offset in range(365))


@pytest.mark.parametrize(("typed", "link"), [("by phone", ""), ("bus.org/a", "https://bus.org/a")])
def test_only_an_address_is_published_as_the_booking_link(typed, link):
    data = export_flex(network_of({}), AGENCY.model_copy(update={"booking_url": typed}), TODAY)
    assert validation_errors(data, TODAY) == []
    assert next(open_feed(data).rows("booking_rules.txt"))["booking_url"] == link
