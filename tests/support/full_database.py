"""Puts rows into every table, through the API."""

import json
from dataclasses import replace
from datetime import timedelta
from pathlib import Path

import sqlalchemy as sa

from app.services.accounting.statements import close_month
from app.services.admin import metrics
from app.services.admin.sweep import sweep
from app.services.auth.caller import ADMINISTRATOR
from app.services.fleet import running
from app.services.message.composing import compose
from app.store.db import heartbeats, notification_log, table_copy
from tests.support.messaging import sign_in
from tests.support.networks import DAY
from tests.support.scheduled_services import feed_of
from tests.support.service import NETWORK
from tests.support.timetables import NEAR_MISS, feed_zip

FIXTURES = Path(__file__).parents[1] / "fixtures"
BASE = f"/v1/networks/{NETWORK}"
# Text that the format of COPY has to escape.
CONTACT = {"name": "Fahrgast Ä", "phone": "+49 30 23125 001", "note": "a\tb\nc \\N \\. 'd\""}


def ride(origin, destination, clock, **more):
    return {"origin": origin, "destination": destination, "depart_after": f"{DAY}T{clock}", **more}


def fill(harness, client):
    """Returns the tokens that were issued, by the path that each may read."""

    def call(method, path, body=None, **options):
        url = path if path.startswith("/v1") else BASE + path
        answer = client.request(method, url, json=body, **options)
        assert answer.is_success, answer.text
        harness.decide()
        return answer.json()

    with harness.context.engine.begin() as connection:
        heartbeats.beat(connection, notification_log.READER)
    call("PUT", "", json.loads((FIXTURES / "network-1.json").read_text()))
    call("POST", "/webhooks", {"url": "http://127.0.0.1:9/never-called"})
    driver = call("POST", "/v1/tokens", {"role": "driver", "network": NETWORK, "vehicle": "e1"})
    call("PUT", "/timetable", content=feed_of({"IN.1": "City 11:00, D 11:40"}))
    call("PUT", "/timetable/settings", {"hubs": [{"stop": "d", "timetable_stop": "D"}]})
    first = call("POST", "/bookings", ride("a", "s", "07:00", contact=CONTACT))
    changed = call("POST", "/bookings", ride("d", "b", "09:00", wheelchairs=1))
    call("POST", f"/v1/bookings/{changed['id']}/change", {"passengers": 2})
    cancelled = call("POST", "/bookings", ride("b", "c", "10:00"))
    call("POST", f"/v1/bookings/{cancelled['id']}/cancel", {"reason": "ill"})
    call("POST", "/bookings", ride("n", "s", "21:00"))  # rejected, with alternatives
    call("POST", "/offers", ride("n", "s", "21:00"))
    back = {"return": {"depart_after": f"{DAY}T17:00"}}
    order = call("POST", "/orders", ride("a", "d", "13:30") | back)
    call("POST", "/journey-bookings", ride("City", "a", "10:30"))
    call("POST", "/timetable/delays", {"trip": "IN.1", "date": str(DAY), "delay_seconds": 600})
    call("PUT", "/holidays/2030-06-10")
    harness.wait(minutes=62)
    events = [{"type": "arrived", "stop": "a"}, {"type": "delay", "seconds": 1500}]
    call("POST", "/vehicles/e1/events", [*events, {"type": "position", "lat": 50, "lon": 10.1}])
    running.run_job(
        harness.context, call("POST", "/jobs/blocks", content=feed_zip(NEAR_MISS))["id"]
    )
    call("PUT", "/companies/taxi", {"vehicles": [{"id": "r1", "plate": "AB-C 1"}]})
    in_june = replace(harness.context, now=lambda: harness.now + timedelta(days=30))
    close_month(in_june, ADMINISTRATOR, NETWORK, "taxi", DAY.replace(day=1))
    sweep(harness.context)
    call("POST", "/customers", {"name": CONTACT["name"], "phone": "0171 3920001"})
    link = call("POST", f"/v1/bookings/{changed['id']}/links")
    compose(harness.context)
    sign_in(harness, "+491713920001")
    call("POST", "/bookings", ride("b", "d", "15:00", contact=CONTACT))  # it stays in the outbox
    metrics.tally_past_days(replace(harness.context, now=lambda: harness.now + timedelta(days=10)))
    public = {"Authorization": ""}  # and it stays pending
    client.post(f"{BASE}/bookings", json=ride("c", "a", "19:00"), headers=public).raise_for_status()
    assert [name for name, rows in contents(harness.context.engine).items() if not rows] == []
    return {
        f"{BASE}/vehicles/e1/schedule?date={DAY}": driver["token"],
        f"/v1/bookings/{first['id']}": first["token"],
        f"/v1/orders/{order['id']}": order["token"],
        f"/v1/bookings/{changed['id']}": link["token"],
    }


def contents(engine):
    """Every row of every table of data, without the product's own list of them."""
    with engine.connect() as connection:
        names = set(sa.inspect(connection).get_table_names())
        names -= {table_copy.VERSION_TABLE, "installation"}
        # A backup notes its time once it is written.
        query = "SELECT t::text FROM \"{}\" t WHERE t::text NOT LIKE '(backup,%' ORDER BY 1"
        return {name: connection.scalars(sa.text(query.format(name))).all() for name in names}
