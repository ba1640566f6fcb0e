import pytest

from app.formats.gtfs.feed import read_feed
from app.formats.gtfs.timetable import timetable_of
from app.services.fleet.blocks import load_timetable, plan_blocks
from app.services.fleet.options import BlocksOptions
from app.services.journey.journey_search import Goal, Question, answer
from app.timetable.delays import DelayModel
from app.timetable.journey import Walk
from app.timetable.options import Options
from app.timetable.passage import KeptLeg, Passage
from app.timetable.planner import JourneyPlanner
from tests.support.scheduled_services import feed_of, random_case
from tests.support.service import local

THROUGH = {
    "R.1": "A 08:00, B 08:10 no-alighting",
    "S.1": "B 08:10 no-boarding, C 08:20",
    "T.1": "C 08:25, D 08:40",
}
LINKS = [
    {"from_trip_id": first, "to_trip_id": second, "transfer_type": 4}
    for first, second in (("R.1", "S.1"), ("S.1", "T.1"))
]


def planner_of(trips, **files):
    return JourneyPlanner(timetable_of(read_feed(feed_of(trips, **files))))


def journey(planner, origin, destination, by=Goal.EARLIEST, **options):
    question = Question(origin, destination, local("07:00"), Options(**options), DelayModel(), by)
    return answer(planner, question).journeys[0]


@pytest.mark.parametrize("by", [Goal.EARLIEST, Goal.SAFE, Goal.EXPECTED])
def test_staying_seated_is_no_transfer(by):
    found = journey(planner_of(THROUGH, transfers=LINKS), "A", "D", by, max_transfers=0)
    legs = [(leg.trip, leg.seated, leg.cancelled, f"{leg.arrive:%H:%M}") for leg in found.legs]
    assert found.transfers == 0
    assert legs == [
        ("R.1", False, False, "08:10"),
        ("S.1", True, False, "08:20"),
        ("T.1", True, False, "08:40"),
    ]


def test_a_booked_ride_through_several_trips_is_found_again():
    passage = Passage(planner_of(THROUGH, transfers=LINKS), "A", "C", Options(), DelayModel())
    (leg,) = passage.best(int(local("07:00").timestamp()))[0].legs
    assert passage.find_again(KeptLeg.of(leg)) == leg


@pytest.mark.parametrize("stops", [{}, {"from_stop_id": "B", "to_stop_id": "B"}])
@pytest.mark.parametrize("retime", [False, True])
def test_linked_trips_stay_in_one_block(stops, retime):
    trips = {"R.1": "A 08:00, B 08:10", "S.1": "B 08:10, C 08:20", "U.1": "B 08:15, A 08:25"}
    options = BlocksOptions(retime=retime, time_limit=1)
    day = load_timetable(feed_of(trips, transfers=[LINKS[0] | stops]), "feed", options)
    blocked = plan_blocks(day, options)
    assert [[t.id for t in b.trips] for b in blocked.report.blocks] == [["R.1", "S.1"], ["U.1"]]
    first, second, third = (trip.block for trip in read_feed(blocked.as_zip()).trips)
    assert first == second != third


@pytest.mark.parametrize(("exact", "approximate"), [("", True), (0, True), (1, False)])
def test_a_headway_is_approximate(exact, approximate):
    every = {"trip_id": "T.1", "start_time": "08:00:00", "end_time": "09:00:00"}
    planner = planner_of(THROUGH, frequencies=[every | {"headway_secs": 600, "exact_times": exact}])
    assert journey(planner, "C", "D").legs[0].approximate is approximate


@pytest.mark.parametrize(("near", "far"), ["XY", "YX"])
def test_of_equal_journeys_the_one_with_less_walking_is_shown(near, far):
    trips = {"R.1": "A 08:00, X 08:10", "S.1": "A 08:00, Y 08:10", "T.1": "B 08:30, C 09:00"}
    stops = [{"stop_id": s, "stop_lat": lat} for s, lat in ((near, 50.101), (far, 50.103))]
    assert journey(planner_of(trips, stops=stops), "A", "C").legs[0].destination.id == near


def test_less_walking_changes_neither_times_nor_transfers():
    changed = 0
    for seed in range(200):
        timetable, options, _, asked = random_case(seed)
        query = JourneyPlanner(timetable).ask(*asked, options)
        for found in query.earliest_arrival():
            less = query.least_walking(found)
            assert (less.depart, less.arrive) == (found.depart, found.arrive), seed
            assert less.transfers == found.transfers
            assert all(leg.runs for leg in less.legs if not isinstance(leg, Walk))
            changed += less != found
    assert changed
