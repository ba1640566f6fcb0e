"""Programs that were written against the recorded OpenAPI document keep working."""

import json

import pytest

from scripts.openapi_record import RECORD, breaks, current_document

BOOK, LIST = ("/v1/networks/{network}/bookings", "post"), ("/v1/networks/{network}/bookings", "get")


def recorded():
    return json.loads(RECORD.read_text())


def route(document, name):
    return document["paths"][name[0]][name[1]]


def schema(document, name):
    return document["components"]["schemas"][name]


def test_the_document_has_lost_nothing():
    assert breaks(recorded(), current_document()) == []


DAMAGE = {
    "lost: GET /v1/me": lambda d: d["paths"].pop("/v1/me"),
    "query:limit": lambda d: route(d, LIST)["parameters"].pop(),
    "bookings 202": lambda d: route(d, BOOK)["responses"].pop("202"),
    "legs [items] vehicle": lambda d: schema(d, "LegView")["properties"].pop("vehicle"),
    "token in every answer": lambda d: schema(d, "NewBooking")["required"].remove("token"),
    "status = no_show": lambda d: schema(d, "Status")["enum"].remove("no_show"),
    "line as string": lambda d: schema(d, "LegView")["properties"]["line"].update(type="integer"),
    "newly required: GET": lambda d: route(d, LIST)["parameters"][-1].update(required=True),
    "newly required: POST": lambda d: schema(d, "BookingBody")["required"].append("contact"),
    "narrower maximum": lambda d: route(d, LIST)["parameters"][-1]["schema"].update(maximum=5),
}


@pytest.mark.parametrize("finding", DAMAGE)
def test_a_loss_is_found(finding):
    damaged = recorded()
    DAMAGE[finding](damaged)
    assert any(finding in line for line in breaks(recorded(), damaged))


def test_additions_pass():
    grown = recorded()
    fare = {"type": "object", "properties": {"zone": {"maxLength": 3}}, "required": ["zone"]}
    schema(grown, "BookingBody")["properties"]["fare"] = fare
    schema(grown, "Status")["enum"].append("refunded")
    grown["paths"]["/v1/fares"] = {"post": route(grown, BOOK)}
    assert breaks(recorded(), grown) == []
