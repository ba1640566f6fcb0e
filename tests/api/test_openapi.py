"""Programs that were written against the recorded OpenAPI document keep working."""

import json
import re
from collections import Counter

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


def generator_faults(document):
    """What makes openapi-python-client warn, or leave out a route or a model."""
    schemas = document["components"]["schemas"]
    # A model that is both read and written is listed twice, and generators add the suffix.
    names = [
        own["title"] + "".join(re.findall("-(?:In|Out)put$", key)) for key, own in schemas.items()
    ]
    operations = [one for path in document["paths"].values() for one in path.values()]
    names += [one["operationId"] for one in operations]
    faults = [f"twice: {name}" for name, times in Counter(names).items() if times > 1]
    known = {"application/json", "application/problem+json", "application/octet-stream"}
    for one in operations:
        if one.get("requestBody", {}).get("content", {}).keys() - known:
            faults.append(f"body: {one['operationId']}")
        for answer in one["responses"].values():
            types = answer.get("content", known)
            if not any(own in known or own.startswith("text/") for own in types):
                faults.append(f"answer: {one['operationId']}")
    return faults


def test_a_client_can_be_generated_for_every_route():
    document = current_document()
    assert generator_faults(document) == []
    released = {"TripView", "PlaceView", "app__services__journey_search__Goal"}
    assert released <= document["components"]["schemas"].keys()


def test_what_a_generator_stumbles_over_is_found():
    damaged = recorded()
    schema(damaged, "LegView")["title"] = "Status"
    route(damaged, BOOK)["requestBody"]["content"]["application/zip"] = {}
    route(damaged, LIST)["responses"]["200"]["content"] = {"application/zip": {}}
    kinds = {fault.partition(":")[0] for fault in generator_faults(damaged)}
    assert kinds == {"twice", "body", "answer"}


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
