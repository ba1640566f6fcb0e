from collections import Counter
from dataclasses import replace

import pytest

from app.domain.errors import InvalidInputError
from app.domain.times import HOUR
from app.planning.budget import Effort, Method
from app.planning.offline import solve
from app.planning.routes.router import Router
from app.simulation.demand import Demand, Kind, generate_demand
from tests.support.networks import DAY, ample, cross, vehicle

OPENS = 6 * HOUR


def generate(requests=300, network=None, **demand):
    network = network or cross()
    bookings = generate_demand(Router(network), network.duties(DAY), Demand(requests, **demand))
    return sorted(bookings, key=lambda booking: int(booking.id))


def test_the_seed_alone_decides():
    assert generate(seed=1) == generate(seed=1) != generate(seed=2)


def test_the_kinds_differ_only_in_when_they_are_booked():
    rides = {tuple(replace(b, booked_at=0) for b in generate(kind=kind)) for kind in Kind}
    assert len(rides) == 1


def test_each_kind_is_booked_as_in_the_thesis():
    static, iterative, dynamic, hybrid = (generate(kind=kind) for kind in Kind)
    assert {b.booked_at for b in static} == {OPENS}
    assert {b.depart_after - b.booked_at for b in iterative} == {600}
    assert all(OPENS <= b.booked_at <= b.depart_after for b in dynamic)
    assert 120 < sum(b.booked_at == b.depart_after for b in dynamic) < 180
    assert hybrid[2::3] == static[2::3]
    assert (hybrid[0::3], hybrid[1::3]) == (dynamic[0::3], dynamic[1::3])


def test_parties_and_windows_follow_the_thesis():
    bookings = generate(2000, start=9 * HOUR, end=12 * HOUR)
    sizes = Counter(b.party.people for b in bookings)
    assert [sizes[size] for size in (1, 2, 3)] == pytest.approx([1800, 180, 20], rel=0.1, abs=12)
    assert {b.arrive_by - b.depart_after for b in bookings} == {HOUR}
    pickups = [b.depart_after for b in bookings]
    assert (min(pickups), max(pickups)) == (9 * HOUR, 11 * HOUR)


@pytest.mark.parametrize("window", [0, 1200, HOUR])
def test_each_booking_alone_can_be_carried(window):
    """One line runs at night, and the other in the morning with a single seat."""
    fleet = [vehicle("e", "east", "22:00", "27:00"), vehicle("s", "south", end="09:00", seats=1)]
    network = cross(vehicles=fleet)
    bookings = generate(25, network, window=window)
    assert {b.depart_after > 20 * HOUR for b in bookings} == {True, False}
    router, effort = Router(network), Effort(Method.SEARCH, iterations=1)
    for booking in bookings:
        assert solve(router, network.duties(DAY), [booking], ample(), effort).rejections == {}


def test_the_networks_notice_is_kept():
    bookings = generate(network=cross(rules={"notice_minutes": 45}), kind=Kind.DYNAMIC)
    assert min(b.depart_after - b.booked_at for b in bookings) == 45 * 60


@pytest.mark.parametrize(
    ("demand", "cause"),
    [
        ({"start": 21 * HOUR}, "service hours, 06:00:00 to 20:00:00"),
        ({"start": 9 * HOUR, "end": 9 * HOUR + 1800}, "no window of 60 minutes"),
        ({"window": 60}, "no vehicle can carry a ride"),
    ],
)
def test_impossible_demand_is_refused(demand, cause):
    with pytest.raises(InvalidInputError, match=cause):
        generate(**demand)
