"""References for expected arrivals: exhaustive evaluation, and travelling with drawn delays."""

import math
from functools import cache

import numpy as np

from tests.support.transfer_graph import Footways, dated_trips, hops


@cache
def delay_masses(delay):
    """P(delay = x) for x = 0, 1, ... seconds."""
    late = [
        (1 - delay.on_time) * math.exp(-seconds / 60 / delay.scale_minutes)
        for seconds in range(round(60 * delay.most_minutes))
    ]
    return -np.diff([1, *late, 0])


def exhaustive_expected_arrivals(timetable, options, delays, days, query, until):
    """The least expected arrival with at most 1, 2, ... rides: every leg after every delay."""
    origin, destination, at = query
    footways = Footways(timetable, options.walking)
    access, egress = (
        footways.reach(origin, leaving=True),
        footways.reach(destination, leaving=False),
    )
    legs = [
        (
            (trip.stops[board], trip.line, trip.published_id),
            (trip.stops[alight], trip.line, trip.published_id),
            epoch + trip.departures[board] - at,
            epoch + trip.arrivals[alight] - at,
        )
        for trip, epoch in dated_trips(timetable, options, days)
        for board, alight in hops(timetable, options, trip)
        if epoch + trip.departures[board] >= at and epoch + trip.arrivals[alight] <= until
    ]
    change = cache(footways.change)

    @cache
    def expected(end, arrival, rides_left):
        masses = delay_masses(delays.of(timetable.lines[end[1]].mode))
        actual = arrival + np.arange(len(masses), dtype=float)
        walk = egress.get(end[0], math.inf)
        best = actual + (walk if at + arrival + walk <= until else math.inf)
        riding = np.full(len(masses), math.inf)  # by the greatest delay that a leg allows
        for start, further, departure, later in legs if rides_left else ():
            if (latest := departure - change(end, start)) >= arrival:
                most = min(latest - arrival, len(masses) - 1)
                riding[most] = min(riding[most], expected(further, later, rides_left - 1))
        return float(masses @ np.minimum(best, np.minimum.accumulate(riding[::-1])[::-1]))

    first = [leg for leg in legs if leg[2] >= access.get(leg[0][0], math.inf)]
    return [
        at + min((expected(leg[1], leg[3], transfers) for leg in first), default=math.inf)
        for transfers in range(options.max_transfers + 1)
    ]


def simulate(decisions, timetable, delays, travellers, rng):
    """The arrivals of passengers who follow the graph. No one boards what has left."""

    def travel(step, people):
        leg = step.leg
        masses = delay_masses(delays.of(timetable.lines[leg.trip.line].mode))
        late = rng.choice(len(masses), people, p=masses)
        for choice in step.choices:
            own, late = late[late <= choice.most_delay], late[late > choice.most_delay]
            if choice.step is None:
                yield leg.arrive + own + decisions.goal.walks[leg.destination][1]
            elif len(own):
                change = decisions.graph.change_seconds(leg, choice.step.leg)
                assert leg.arrive + own.max() + change <= choice.step.leg.depart
                yield from travel(choice.step, len(own))
        assert len(late) == 0

    return np.concatenate(list(travel(decisions.steps[0], travellers)))


def always_fastest(planner, options, delays, query, until=math.inf):
    """The expected arrival of one who asks for the earliest arrival anew after each leg.

    Infinite if that can strand them, or lead to a scheduled arrival after `until`.
    """
    origin, destination, at = query
    graph = planner.ask(origin, destination, at, options).graph
    egress = graph.end(destination, leaving=False).walks

    @cache
    def after(leg):
        masses = delay_masses(delays.of(planner.timetable.lines[leg.trip.line].mode))
        walk = egress.get(leg.destination, (None, math.inf))[1]
        total, delay = 0.0, 0
        while delay < len(masses):
            ways = planner.ask(leg, destination, leg.arrive + delay, options)
            way = next(iter(ways.earliest_arrival()), None)
            if way is None or leg.arrive + delay + walk <= way.arrive:
                if leg.arrive + walk > until or walk == math.inf:
                    return math.inf
                end = len(masses) if way is None else way.arrive - leg.arrive - walk + 1
                actual = leg.arrive - at + walk + np.arange(len(masses))
                total += masses[delay:end] @ actual[delay:end]
            else:
                first = way.trip_legs[0]
                end = first.depart - graph.change_seconds(leg, first) - leg.arrive + 1
                total += masses[delay:end].sum() * after(first)
            delay = end
        return total

    journey = planner.ask(origin, destination, at, options).earliest_arrival()[0]
    return at + after(journey.trip_legs[0]) if journey.trip_legs else journey.arrive
