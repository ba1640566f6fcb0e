"""Prices on the cross network, whose neighbouring stops are 5 km apart."""

from datetime import date

import pytest

from app.domain.errors import InvalidInputError
from app.services.fare.pricing import price_of
from app.store.booking.bookings import Wish
from tests.support.money import FARES
from tests.support.networks import DAY, cross, cross_document, vehicle
from tests.support.service import local

ADULT = {"id": "adult", "prices": [200, 300, 400]}
ZONES = [{"stops": ["a", "d"]}, {"stops": ["b"]}]  # the other stops form a third


def amount(fares, origin="a", destination="b", clock="08:00", day=DAY, party=1, types=None):
    network = cross(fares=fares, holidays=["2030-05-09"])
    wish = Wish(day, origin, destination, local(clock, day), None, party, 0, local("06:00"))
    return price_of(network, wish._replace(passenger_types=types)).amount


@pytest.mark.parametrize(
    ("fares", "to_b_c_d_s"),
    [
        ({"kind": "flat", "passenger_types": [ADULT | {"prices": [200]}]}, [200] * 4),
        ({"kind": "distance", "stages_km": [5, 12]}, [200, 300, 400, 400]),
        (
            {"kind": "distance", "passenger_types": [ADULT | {"prices": [90], "per_km": 11}]},
            [145, 200, 255, 255],
        ),
        # From a to d passes all three zones, although both ends lie in one.
        ({"kind": "zones", "zones": ZONES}, [300, 400, 400, 400]),
        ({"kind": "zones", "zones": [{"stops": ["a", "b", "c"]}]}, [200, 200, 300, 300]),
    ],
)
def test_each_kind_of_fare_goes_by_the_direct_route(fares, to_b_c_d_s):
    fares = {"passenger_types": [ADULT]} | fares
    assert [amount(fares, "a", stop) for stop in "bcds"] == to_b_c_d_s
    assert [amount(fares, stop, "a") for stop in "bcds"] == to_b_c_d_s


def test_a_pass_pays_neither_fare_nor_surcharge():
    assert amount(FARES, clock="19:00", party=4, types={"child": 2, "pass": 1}) == 250 + 260 + 300
    assert amount(FARES, clock="19:00", types={"pass": 1}) == 0


@pytest.mark.parametrize(
    ("days", "day", "clock", "is_due"),
    [
        (["mon"], 6, "21:59", False),
        (["mon"], 6, "22:00", True),
        (["mon"], 7, "04:59", True),
        (["mon"], 7, "05:00", False),
        (["mon"], 6, "04:00", False),  # Sunday's night
        (["thu"], 9, "23:00", False),  # a holiday
        (["holiday"], 9, "23:00", True),
    ],
)
def test_a_surcharge_holds_on_its_days_and_through_their_nights(days, day, clock, is_due):
    night = {"amount": 100, "start": "22:00", "end": "29:00", "days": days}
    fares = FARES | {"surcharges": [night]}
    assert amount(fares, clock=clock, day=date(2030, 5, day)) == 250 + 100 * is_due


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"passenger_types": [{"id": "a", "prices": [2.5]}]}, "prices"),
        ({"passenger_types": [{"id": "a"}]}, "give prices in minor units"),
        ({"passenger_types": [ADULT]}, "are 3, but the fares have 1 stage"),
        ({"kind": "distance", "stages_km": [9, 5]}, "must rise"),
        ({"kind": "zones"}, "are needed for fares by zones"),
        ({"kind": "zones", "zones": [{"stops": ["x"]}]}, "there is no stop 'x'"),
        ({"kind": "zones", "zones": [*ZONES, {"stops": ["a"]}]}, "already in another zone"),
    ],
)
def test_fares_that_do_not_fit_are_refused(changes, cause):
    with pytest.raises(InvalidInputError, match=cause):
        cross(fares=FARES | changes)


def test_a_vehicle_of_an_unknown_company_is_refused():
    with pytest.raises(InvalidInputError, match=r"vehicles\[0\].company: there is no company 'x'"):
        cross(**cross_document(vehicles=[vehicle("e1", "east", company="x")]))
