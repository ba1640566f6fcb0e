"""An Idempotency-Key gives its answer again to the caller who used it, and to no one else."""

import pytest

from tests.support.examples import JOURNEY, ORDER, RIDE, URL, bearer, furnished
from tests.support.networks import cross_document, vehicle
from tests.support.service import OPERATOR_TOKEN

KEY = {"Idempotency-Key": "0b0e7c1e-6f0f-4b53-9d53-1a4c5f6e7d80"}


@pytest.fixture
def changed_settings():
    return {"public_places_per_day": 100}


def at(address, **more):
    return {"X-Forwarded-For": address, **more}


@pytest.mark.parametrize(
    ("route", "body"), [("bookings", RIDE), ("orders", ORDER), ("journey-bookings", JOURNEY)]
)
def test_each_caller_gets_its_own_booking_and_only_for_the_same_body(harness, route, body):
    vehicles = [*cross_document()["vehicles"], vehicle("e2", "east")]
    with furnished(harness, rules={"public_booking": True}, vehicles=vehicles) as examples:

        def post(headers, **changes):
            url = f"{URL}/{route}"
            return examples.client.post(url, json=body | changes, headers=KEY | headers)

        partners = [examples.operate("POST", "/v1/tokens", json={"role": "partner"}) for _ in "12"]
        holders = [*partners, examples.booking, {"token": OPERATOR_TOKEN}]
        callers = [bearer(one["token"]) for one in holders]
        callers += [at("192.0.2.1"), at("192.0.2.2"), at("2001:db8::1"), at("2001:db8::2")]
        callers += [at("192.0.2.1", **{"Idempotency-Secret": letter * 20}) for letter in "ab"]
        first = [post(caller).json() for caller in callers]
        assert len({one["token"] for one in first}) == len(callers)
        assert len({one["id"] for one in first}) == len(callers)
        for caller, earlier in zip(callers, first, strict=True):
            assert post(caller).json()["token"] == earlier["token"]
            other = post(caller, contact={"name": "Another"})
            assert (other.status_code, other.json()["field"]) == (422, "Idempotency-Key")
        moved = post(callers[-1] | at("198.51.100.1"))
        assert moved.json()["token"] == first[-1]["token"]
