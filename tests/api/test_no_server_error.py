"""No call to our own API, in this process, is answered with a server error."""

import json
import re
import socket
import traceback
from urllib.parse import quote, urlencode

import pytest
import requests
import schemathesis
from hypothesis import Phase, given, settings
from hypothesis import strategies as st
from schemathesis import GenerationMode

from app.services.fleet.running import run_job
from tests.support import damage, samples
from tests.support.damage import encoded, places_in, replaced
from tests.support.examples import URL, bearer, furnished, openapi
from tests.support.service import OPERATOR_TOKEN
from tests.support.timetables import LINTIM

OPERATOR = bearer(OPERATOR_TOKEN)
UNSHRUNK = [Phase.generate]  # calls change what is stored, so a failure cannot be replayed

for media_type in ("application/zip", "application/x-protobuf", "text/csv"):
    schemathesis.serializer.alias(media_type, "application/octet-stream")


@pytest.fixture
def changed_settings():
    return {"road_service": None, "decision_seconds": 0.01}


@pytest.fixture
def examples(harness, monkeypatch):
    """Made-up URLs are never contacted: no message is delivered, and no socket may connect."""
    contacted = []

    def refuse(_, address):
        contacted.append(address)
        raise OSError("this test connects to nothing")

    monkeypatch.setattr(socket.socket, "connect", refuse)  # Postgres is reached through libpq
    with furnished(harness) as examples:
        yield examples
    harness.decide()
    harness.valid_day()
    assert contacted == []


def _origin(error):
    own = [f for f in traceback.extract_tb(error.__traceback__) if "/app/" in f.filename]
    return [f"{frame.name}:{frame.lineno}" for frame in own[-3:]]


def fault_of(examples, method, url, headers=None, **request):
    try:
        headers = {**(headers or {}), **OPERATOR}
        answer = examples.client.request(method, url, headers=headers, **request)
    except Exception as error:  # noqa: BLE001 (the client raises what the service answers 500 to)
        return f"{method} {url} {request!r:.500}: {error!r:.300} in {_origin(error)}"
    if answer.status_code >= 500:
        return f"{method} {url} {request!r:.500}: {answer.text}"
    return None


def walked(examples):
    """Without a worker, /readyz is rightly 503."""
    for name in examples.in_order():
        if name != "is_ready":
            yield name
            examples.make_room(name)


def test_generated_calls(examples):
    schema, faults = schemathesis.openapi.from_dict(openapi()), []
    for name in walked(examples):
        method, path = examples.routes[name]
        real = examples.path_values(name)
        modes = [GenerationMode.POSITIVE]
        operation = schema[path][method]
        if operation.query or operation.body:
            modes.append(GenerationMode.NEGATIVE)

        @settings(damage.examples(4), phases=UNSHRUNK)
        @given(st.one_of([operation.as_strategy(mode, path_parameters=real) for mode in modes]))
        def call(case):
            sent = requests.Request(**case.as_transport_kwargs("http://testserver")).prepare()
            headers = {key: text.encode("latin-1") for key, text in sent.headers.items()}
            faults.append(fault_of(examples, sent.method, sent.url, headers, content=sent.body))

        call()
    assert len(faults) > 2 * len(examples.routes)
    assert not any(faults), "\n".join(filter(None, faults))


def awkward_like(value):
    if not isinstance(value, str):
        return damage.NUMBERS if isinstance(value, int | float) else []
    if re.match(r"\d{4}-", value):
        return damage.MOMENTS if "T" in value else damage.DATES
    return damage.TEXTS[:3]


def awkward_for(schema):
    """For a query parameter."""
    described = json.dumps(schema)
    if "date" in described:
        return damage.MOMENTS if "date-time" in described else damage.DATES
    is_number = "integer" in described or "number" in described
    return damage.NUMBERS if is_number else damage.TEXTS[2:] * ("boolean" not in described)


def awkward_calls(examples, name):
    """The route's example, with one value of its path, query or body replaced."""
    method, path = examples.routes[name]
    request = examples.request(name)
    example = {"path": examples.path_values(name), "query": request["params"] or {}}
    example["body"] = {} if name == "put_network" else request["json"] or {}
    changes = [
        (place, new)
        for place, old in places_in(example)
        if place != ("path", "network")
        for new in awkward_like(old)
    ]
    for parameter in openapi()["paths"][path][method.lower()].get("parameters", ()):
        if parameter["in"] == "query":
            changes += [(("query", parameter["name"]), v) for v in awkward_for(parameter["schema"])]
    for place, value in changes:
        call = replaced(example, place, value)
        values = {key: quote(encoded(str(value))) for key, value in call["path"].items()}
        url = path.format(**values)
        url += "?" + urlencode({key: encoded(str(one)) for key, one in call["query"].items()})
        body = call["body"] or request["json"]
        yield method, url, json.dumps(body) if body else request["content"]


def test_awkward_values_in_otherwise_valid_calls(examples):
    """Generated calls seldom name real stops, so they do not get as far as these."""
    headers = {"Content-Type": "application/json"}
    faults = [
        fault_of(examples, method, url, headers, content=body)
        for name in walked(examples)
        for method, url, body in awkward_calls(examples, name)
    ]
    for body in (b'{"\\ud800": 1}', b'{"\\u0000": 1}', b"\xff", b"9" * 5000):
        faults.append(fault_of(examples, "POST", f"{URL}/bookings", headers, content=body))
    assert not any(faults), "\n".join(filter(None, faults))


def test_damaged_uploads(harness, examples):
    feed, faults = damage.damaged_zip(samples.feed_texts()), []
    uploads = {
        ("PUT", "?force=true"): damage.damaged_json(samples.network_document()).map(json.dumps),
        ("POST", "/imports/bookings"): damage.damaged_table(samples.BOOKINGS),
        ("POST", "/imports/stops"): damage.damaged_table(samples.STOPS),
        ("POST", "/imports/shifts?force=true"): damage.damaged_table(samples.SHIFTS),
        ("POST", "/imports/gtfs?force=true&keep_dates=true"): feed,
        ("PUT", "/timetable"): feed,
        ("POST", "/jobs/blocks"): feed | damage.damaged_zip(LINTIM),
    }
    reads = ["/stops", "/gtfs-flex.zip", "/journeys?from=a&to=s&at=2030-05-06T07:00"]

    @settings(damage.examples(30), phases=UNSHRUNK)
    @given(st.one_of([st.tuples(st.just(route), files) for route, files in uploads.items()]))
    def upload(drawn):
        ((method, route), content), other = drawn, "/v1/networks/other"
        harness.load(name="other")
        faults.append(fault_of(examples, method, other + route, content=content))
        faults.extend(fault_of(examples, "GET", other + read) for read in reads)
        for job in examples.operate("GET", f"{other}/jobs")["jobs"]:
            run_job(harness.context, job["id"])
            if "log says why" in (
                examples.operate("GET", f"{other}/jobs/{job['id']}")["error"] or ""
            ):
                faults.append(f"a job failed on {content!r}")
            examples.operate("DELETE", f"{other}/jobs/{job['id']}")

    upload()
    assert not any(faults), "\n".join(filter(None, faults))
