"""A network with one of everything, and a call that succeeds for each route of the API."""

import re
from contextlib import contextmanager
from functools import cache
from itertools import count

import anyio
from fastapi.testclient import TestClient
from google.transit import gtfs_realtime_pb2 as realtime

from app.api.main import create_app
from app.formats.gtfs.archive import write_feed
from app.services.fleet.running import run_job
from app.services.message.composing import compose
from scripts.openapi_record import current_document
from tests.support.feeds import feed_files
from tests.support.messaging import known_code, sign_in, with_gateways
from tests.support.money import FARES, RATES, with_money
from tests.support.networks import DAY, cross_document, vehicle
from tests.support.scheduled_services import feed_of
from tests.support.service import LOOPBACK, OPERATOR_TOKEN
from tests.support.timetables import NEAR_MISS, feed_zip

URL = "/v1/networks/cross"
CONTACT = {"name": "Fahrgast Eins", "phone": "0123 456789", "note": "Rings twice"}
CONTACT["email"] = "one@example.org"
CUSTOMER = {"name": "Fahrgast Zwei", "phone": "0171 3920002", "origin": "a", "usual_time": "08:00"}
RIDE = {"origin": "a", "destination": "d", "depart_after": f"{DAY}T08:00:00"}
BOOKING = RIDE | {"arrive_by": f"{DAY}T09:00:00", "passengers": 1, "contact": CONTACT}
JOURNEY = RIDE | {"destination": "City", "depart_after": f"{DAY}T13:00:00"}
ORDER = RIDE | {"return": {"depart_after": f"{DAY}T16:00:00"}, "contact": CONTACT}
TIMETABLE = feed_of({"OUT.1": "D 14:00, City 14:40", "OUT.2": "D 15:00, City 15:40"})
HUBS = {"hubs": [{"stop": "d", "timetable_stop": "D", "walk_seconds": 60}]}
CLOSURE = {"stop": "n", "start": "2030-06-01T08:00:00", "end": "2030-06-01T09:00:00"}
WEBHOOK = {"url": "https://receiver.invalid/hook"}  # the harness's queue delivers nothing
REALTIME = realtime.FeedMessage(header={"gtfs_realtime_version": "2.0"}).SerializeToString()
ON_DAY = {"date": str(DAY)}


def bearer(token):
    return {"Authorization": f"Bearer {token}"} if token else {}


openapi = cache(current_document)  # it is slow to make, and the same for every app


def routes():
    """The method and path of each operation in the OpenAPI document, by its id."""
    return {
        operation["operationId"]: (method.upper(), path)
        for path, operations in openapi()["paths"].items()
        for method, operation in operations.items()
    }


def _without_endless_streams(app):
    """The test client reads an answer to its end, so a stream is ended after its first event."""

    async def wrapped(scope, receive, send):
        is_stream = False

        async def send_until_event(message):
            nonlocal is_stream
            is_stream |= b"event-stream" in dict(message.get("headers", ())).get(
                b"content-type", b""
            )
            if is_stream and message.get("more_body"):
                await send(message | {"more_body": False})
                ending.cancel()
            else:
                await send(message)

        with anyio.CancelScope() as ending:
            await app(scope, receive, send_until_event)

    return wrapped


@contextmanager
def furnished(harness, **changes):
    app, document = (
        create_app(with_gateways(harness.context)),
        with_money(cross_document(**changes)),
    )
    for stop in document["stops"]:  # feeds need degrees
        stop |= {"lat": 50 + stop.pop("y") / 111.2, "lon": 10 + stop.pop("x") / 71.5}
    finite = _without_endless_streams(app)
    with TestClient(finite, headers={"Prefer": "wait=0"}, client=LOOPBACK) as client:
        yield Examples(harness, client, document)


class Examples:
    def __init__(self, harness, client, document):
        self.client, self.document = client, document
        self._decide = harness.decide
        self.routes, self._numbers = routes(), count()
        harness.load(document)
        harness.load(with_money(cross_document()), name="other")
        self._load_timetable()
        self.journey = self.operate("POST", f"{URL}/journey-bookings", json=JOURNEY)
        self.order = self.operate("POST", f"{URL}/orders", json=ORDER)
        self.booking = self.order["bookings"][0]
        self.webhook = self._new_webhook()
        self.job = self._new_job()
        run_job(harness.context, self.job)
        harness.decide()
        compose(harness.context)
        self.harness, self.customer = harness, self._new_customer()

    def operate(self, method, url, **request):
        answer = self.client.request(method, url, headers=bearer(OPERATOR_TOKEN), **request)
        assert answer.is_success, answer.text
        return answer.json() if answer.content else None

    def _load_timetable(self):
        self.operate("PUT", f"{URL}/timetable", content=TIMETABLE)
        self.operate("PUT", f"{URL}/timetable/settings", json=HUBS)

    def _new_webhook(self):
        return self.operate("POST", f"{URL}/webhooks", json=WEBHOOK)["id"]

    def _new_customer(self):
        return self.operate("POST", f"{URL}/customers", json=CUSTOMER)["id"]

    def session(self, address=CONTACT["email"], network="cross"):
        return sign_in(self.harness, address, network)

    def _new_job(self):
        return self.operate("POST", f"{URL}/jobs/blocks", content=feed_zip(NEAR_MISS))["id"]

    def make_room(self, name):
        """Jobs and webhooks are limited in number. Remove those that calls of the route made."""
        if name.startswith("start_"):
            for job in self.operate("GET", f"{URL}/jobs")["jobs"][:-1]:
                self.operate("DELETE", f"{URL}/jobs/{job['id']}")
        if name == "register_webhook":
            for hook in self.operate("GET", f"{URL}/webhooks"):
                if hook["id"] != self.webhook:
                    self.operate("DELETE", f"{URL}/webhooks/{hook['id']}")

    def _customer_values(self, name):
        if name not in ("issue_link", "mark_phoned"):
            return {"customer": self._new_customer() if name == "erase_customer" else self.customer}
        booking = self.operate("POST", f"{URL}/bookings", json=BOOKING)  # others lose their contact
        self.harness.decide()
        compose(self.harness.context)
        notice = self.operate("GET", f"{URL}/notices")["notices"][0]
        return {"id": booking["id"], "notice": str(notice["id"])}

    def path_values(self, name):
        """What a call uses up is made anew."""
        path = self.routes[name][1]
        values = {"network": "cross", "vehicle": "e1", "date": str(DAY), "table": "bookings"}
        values |= {"company": "taxi", "month": "2030-04"}
        values |= {"booking": self.booking["id"], "job": self.job, "revision": 1, "upload": "stops"}
        values["id"] = (self.order if "/orders/" in path else self.booking)["id"]
        values |= self._customer_values(name)
        match name:
            case "read_journey":
                values["id"] = self.journey["bookings"][0]["id"]
            case "send_taxi":
                values["id"] = self.operate("POST", f"{URL}/bookings", json=RIDE)["id"]
                self._decide()
            case "list_deliveries" | "enable_webhook":
                values["id"] = self.webhook
            case "remove_webhook":
                values["id"] = self._new_webhook()
            case "revoke_token":
                body = {"role": "partner", "network": "cross"}
                values["id"] = self.operate("POST", "/v1/tokens", json=body)["id"]
            case "cancel_job" | "delete_job":
                values["job"] = self._new_job()
            case "remove_closure":
                values["closure"] = self.operate("POST", f"{URL}/closures", json=CLOSURE)["id"]
            case "add_holiday" | "remove_holiday" | "set_shifts" | "restore_regular_shifts":
                values["date"] = "2030-06-03"
            case "give_shifts" | "give_regular_shifts":
                values["date"] = "2030-06-04"
            case "remove_company":
                values["company"] = "spare"
                self.operate("PUT", f"{URL}/companies/spare", json={})
            case "confirm_event" | "take_back_event":
                held = {"type": "arrived", "stop": "n", "id": f"tap {next(self._numbers)}"}
                self.operate("POST", f"{URL}/vehicles/e1/events", json=held)
                values["event"] = held["id"]
            case "delete_timetable":
                self._load_timetable()
        return {key: values[key] for key in re.findall(r"{(\w+)}", path)}

    def request(self, name):
        """The query and body of the route's example, as arguments of the client."""
        new_vehicle = vehicle(f"e{next(self._numbers) + 2}", "east")
        weekly = {"until": "2030-05-13", "weekdays": ["mon"], "skip": ["2030-05-07"]}
        event = {"type": "delay", "seconds": 60, "id": "1", "at": f"{DAY}T06:00:00", **ON_DAY}
        shift = {"start": "07:00", "end": "19:00", "breaks": [{"start": "12:00", "end": "12:30"}]}
        bodies = {
            "find_offers": BOOKING,
            "create_booking": BOOKING,
            "create_order": ORDER | {"weekly": weekly},
            "change_booking": {"depart_after": f"{DAY}T08:05:00", "contact": CONTACT},
            "cancel_booking": {"reason": "Ill"},
            "cancel_order": {"reason": "Ill", **ON_DAY},
            "offer_journeys": JOURNEY,
            "book_journey": JOURNEY,
            "put_network": self.document,
            "add_vehicle": new_vehicle,
            "set_shifts": {"shifts": [shift]},
            "check_working_time": {"shifts": [shift]},
            "find_doubles": {"bookings": [BOOKING]},
            "add_closure": CLOSURE | {"reason": "Fair"},
            "give_shifts": {"shifts": [shift]},
            "set_fares": {"fares": FARES, "currency": "EUR"},
            "put_company": {"name": "Taxi", "rates": RATES, "vehicles": [{"id": "e1"}]},
            "record_payment": {"amount": 250},
            "pin_ride": {"vehicle": "e1"},
            "draw_qr_code": {"text": "a link"},
            "put_realtime_source": {"url": None},
            "put_timetable_settings": HUBS,
            "report_trip": {"trip": "OUT.2", "delay_seconds": 60, **ON_DAY},
            "issue_token": {"role": "driver", "network": "cross", "vehicle": "e1", "label": "Bus"},
            "report_events": [event, {"type": "position", "lat": 50.0, "lon": 9.0}],
            "register_webhook": WEBHOOK,
            "add_customer": CUSTOMER,
            "change_customer": CUSTOMER,
            "block_customer": {"last_day": "2030-06-30", "reason": "Three no-shows"},
            "request_code": {"address": f"p{next(self._numbers)}@example.org", "language": "de"},
            "confirm_code": name == "confirm_code" and known_code(self.harness, "two@example.org"),
        }
        files = {
            "list_feed_routes": write_feed(feed_files("1: a b c")),
            "import_gtfs": write_feed(feed_files("1: a b c")),
            "import_bookings": f"from,to,date,departure\na,d,{DAY},10:00\n".encode(),
            "read_stop_table": b"id,lat,lon\nz,50,9\n",
            "import_stops": b"id,lat,lon\nz,50,9\n",
            "import_shifts": b"vehicle,start,end\ne1,06:00,20:00\n",
            "import_trips": b"Line,south\nn,23:00\nc,23:10\n",
            "start_blocks_job": feed_zip(NEAR_MISS),
            "put_timetable": TIMETABLE,
            "take_realtime": REALTIME,
        }
        queries = {
            "export_table": ON_DAY,
            "read_figures": {"from": str(DAY)},
            "import_gtfs": {"dry_run": "true", "force": "true"},
            "import_stops": {"dry_run": "true"},
            "import_trips": {"dry_run": "true", "force": "true"},
            "list_departures": {"stop": "a"},
            "list_trip_tables": {"line": "east"},
            "restore_revision": {"preview": "true"},
            "put_network": {"preview": "true"},
            "start_size_fleet_job": ON_DAY,
            "search_journeys": {"from": "D", "to": "City", "at": f"{DAY}T13:00:00"},
        }
        return {"json": bodies.get(name), "content": files.get(name), "params": queries.get(name)}

    def in_order(self):
        """All routes, with those last that take away what the others work on."""
        last = ["cancel_booking", "cancel_order", "delete_timetable"]
        return [name for name in self.routes if name not in last] + last
