"""A contractor sees and rosters its own vehicles, and no others."""

import pytest

from tests.support.examples import CONTACT, bearer
from tests.support.full_database import BASE, ride
from tests.support.money import with_money
from tests.support.networks import DAY, cross_document

MORNING = {"shifts": [{"start": "07:00", "end": "12:00"}]}


@pytest.fixture
def taxi(harness, depot, client):
    harness.load(with_money(cross_document()))
    depot.call("POST", "/bookings", ride("a", "s", "15:00", contact=CONTACT), status=202)
    wanted = {"role": "contractor", "network": "cross", "company": "taxi"}
    headers = bearer(depot.call("POST", "/v1/tokens", wanted, status=201)["token"])
    return lambda method, path, body=None: client.request(
        method, f"{BASE}/companies/taxi{path}", json=body, headers=headers
    )


def test_it_sees_the_stops_of_its_own_vehicles_without_any_passenger(taxi):
    answer = taxi("GET", "/work")
    (own,) = answer.json()["vehicles"]
    visits = [(v["stop"], v["boarding"], v["alighting"]) for v in own["visits"]]
    assert (own["id"], own["plate"], visits) == ("e1", "AB-C 1", [("a", 1, 0), ("c", 0, 1)])
    assert CONTACT["name"] not in answer.text


def test_it_gives_shifts_and_takes_them_back(taxi):
    def shifts():
        (own,) = taxi("GET", "/work?date=2030-05-07").json()["vehicles"]
        return [(shift["start"], shift["end"]) for shift in own["shifts"]]

    assert taxi("PUT", "/vehicles/e1/shifts/2030-05-07", MORNING).status_code == 204
    assert shifts() == [("07:00:00", "12:00:00")]
    assert taxi("DELETE", "/vehicles/e1/shifts/2030-05-07").status_code == 204
    assert shifts() == [("06:00:00", "20:00:00")]


def test_it_strands_nobody_and_touches_no_past_day_or_foreign_vehicle(taxi, depot):
    before = depot.call("GET", "")
    refused = taxi("PUT", f"/vehicles/e1/shifts/{DAY}", MORNING)
    assert (refused.status_code, "ask the dispatcher" in refused.text) == (409, True)
    assert taxi("PUT", "/vehicles/e1/shifts/2030-05-05", MORNING).status_code == 403
    assert taxi("PUT", "/vehicles/s1/shifts/2030-05-07", MORNING).status_code == 404
    assert taxi("DELETE", "/vehicles/s1/shifts/2030-05-07").status_code == 404
    assert depot.call("GET", "") == before


@pytest.mark.parametrize(
    "wanted",
    [
        {"role": "contractor", "network": "cross"},
        {"role": "contractor", "company": "taxi"},
        {"role": "contractor", "network": "cross", "company": "unknown"},
        {"role": "partner", "network": "cross", "company": "taxi"},
    ],
)
def test_its_token_needs_a_company_of_a_network(taxi, depot, wanted):
    depot.call("POST", "/v1/tokens", wanted, status=422)
