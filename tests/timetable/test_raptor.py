"""RAPTOR against the time-dependent Dijkstra, on random timetables."""

from itertools import pairwise

from app.timetable.delays import DelayModel
from app.timetable.planner import JourneyPlanner
from tests.support.scheduled_services import random_case
from tests.support.transfer_graph import DAY, TransferGraph


def outcomes(journeys):
    return [(journey.arrive, journey.transfers) for journey in journeys]


def assert_can_be_travelled(journey, reference, origin, destination):
    footways = reference.footways
    assert journey.legs[0].origin in footways.within(origin)
    assert journey.legs[-1].destination in footways.within(destination)
    for before, after in pairwise(journey.legs):
        assert (before.destination, before.arrive <= after.depart) == (after.origin, True)
    for leg in journey.trip_legs:
        assert leg.board < leg.alight
        assert leg.trip.boarding[leg.board] and leg.trip.alighting[leg.alight]
    for before, after in pairwise(journey.trip_legs):
        ends = (before.destination, before.trip), (after.origin, after.trip)
        change = footways.change(*((stop, trip.line, trip.id) for stop, trip in ends))
        assert before.arrive + change <= after.depart


def reaches(reference, ends, depart, arrive, transfers):
    found = reference.earliest_arrivals(*ends, depart, arrive - depart)
    return any(own <= transfers for _, own in found)


def test_earliest_arrivals_equal_the_reference_and_leave_as_late_as_they_can():
    with_transfers = 0
    for seed in range(250):
        timetable, options, days, query = random_case(seed)
        reference = TransferGraph(timetable, options, days)
        journeys = JourneyPlanner(timetable).ask(*query, options).earliest_arrival()
        assert outcomes(journeys) == reference.earliest_arrivals(*query), seed
        for journey in journeys:
            assert journey.depart >= query[2]
            assert_can_be_travelled(journey, reference, *query[:2])
            assert not reaches(reference, query[:2], journey.depart + 1, *outcomes([journey])[0])
            with_transfers += journey.transfers > 0
    assert with_transfers > 50


def test_no_later_departure_arrives_in_time():
    found = 0
    for seed in range(100):
        timetable, options, days, (*ends, at) = random_case(seed)
        reference, by = TransferGraph(timetable, options, days), at + 5000
        journeys = JourneyPlanner(timetable).ask(*ends, by, options).latest_departure()
        for journey in journeys:
            assert journey.arrive <= by
            assert_can_be_travelled(journey, reference, *ends)
        for transfers in range(options.max_transfers + 1):
            departures = [j.depart for j in journeys if j.transfers <= transfers]
            later = max(departures, default=by - DAY - 1) + 1
            assert not reaches(reference, ends, later, by, transfers), seed
        found += len(journeys)
    assert found > 50


def test_a_range_holds_the_best_journeys_of_every_moment_in_it_and_no_others():
    found = 0
    for seed in range(60):
        timetable, options, _, (*ends, at) = random_case(seed)
        planner, last = JourneyPlanner(timetable), at + 2400
        listed = planner.ask(*ends, at, options).departures_until(last)
        if any(not journey.trip_legs for journey in listed):
            continue
        moments = {*range(at, last, 30), last, *(journey.depart for journey in listed)}
        best = {
            (journey.depart, journey.arrive, journey.transfers)
            for moment in moments
            for journey in planner.ask(*ends, moment, options).earliest_arrival()
            if journey.depart <= last
        }
        assert sorted(best) == [(j.depart, j.arrive, j.transfers) for j in listed], seed
        found += len(listed)
    assert found > 25


def test_earliest_safe_arrivals_equal_the_reference():
    delays = DelayModel()
    for seed in range(100):
        timetable, options, days, query = random_case(seed)
        reference = TransferGraph(timetable, options, days, lambda m: delays.of(m).most_seconds)
        journeys = JourneyPlanner(timetable).ask(*query, options).earliest_safe_arrival(delays)
        assert outcomes(journeys) == reference.earliest_arrivals(*query), seed
