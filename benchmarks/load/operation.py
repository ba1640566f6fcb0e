"""A running `rufbus serve` with the instance's network, its passengers and its drivers."""

import asyncio
from contextlib import contextmanager
from datetime import UTC, datetime, timedelta
from itertools import chain
from uuid import uuid4

import uvloop

from app.cli.service import settings_of_running
from app.domain.check import check_plan
from app.services.day.days import load_day
from app.store.booking import waiting
from app.store.day.plans import DayKey
from benchmarks.http_latency import request_for
from benchmarks.load.traffic import Client, at_random, evenly, on_time, require
from tests.support.processes import eventually, serving
from workers.broker import create_context

NETWORK = "bench"
CONTACT = {"name": "A passenger", "phone": "0000 000000"}


def day_ahead(number=0):
    return datetime.now(UTC).date() + timedelta(days=2 + number)


def in_booking_order(instance):
    return sorted(instance.load()[1], key=lambda booking: booking.booked_at)


@contextmanager
def operating(instance, data_dir, **variables):
    with serving(data_dir, **variables) as served, served.client() as operator:
        context = create_context(settings_of_running(data_dir))
        yield Operation(instance, served, operator, context)
        context.engine.dispose()


class Operation:
    """`operator` is for setting up, and `context` for looking into the database."""

    def __init__(self, instance, served, operator, context):
        self.instance, self.served, self.operator = instance, served, operator
        self.context, self.client = context, Client(served.url)
        self.add_network(NETWORK)
        self.operator_token = self.token(role="operator")
        self._partner = self.token(role="partner")
        self.drivers = {
            vehicle: self.token(role="driver", network=NETWORK, vehicle=vehicle)
            for vehicle in instance.load()[0].vehicles
        }
        self._tags = {}

    def add_network(self, name, **options):
        content, query = self.instance.network_path.read_bytes(), self.instance.scale | options
        self.operator.put(f"/v1/networks/{name}", content=content, params=query).raise_for_status()

    def token(self, **body):
        token = self.operator.post("/v1/tokens", json=body).raise_for_status().json()["token"]
        return {"Authorization": f"Bearer {token}"}

    def run(self, *streams):
        """The answers of each of some streams of calls, which flow at the same time."""

        async def together():
            try:
                return await asyncio.gather(*streams)
            finally:
                self.client.close()

        return uvloop.run(together())

    async def book(self, wanted, day, seconds, wait=10, network=NETWORK):
        def call(index, due):
            headers = self._partner | {"Idempotency-Key": uuid4(), "Prefer": f"wait={wait}"}
            body = request_for(wanted[index], day) | {"contact": CONTACT}
            return self.client.call(f"/v1/networks/{network}/bookings", headers, body, due)

        return await on_time(at_random(len(wanted), seconds), call)

    async def poll(self, vehicle, day, due=None, *, conditional=True):
        path = f"/v1/networks/{NETWORK}/vehicles/{vehicle}/schedule?date={day}"
        known = conditional and self._tags.get(path)
        headers = self.drivers[vehicle] | ({"If-None-Match": known} if known else {})
        answer = await self.client.call(path, headers, due=due)
        self._tags[path] = answer.headers.get("etag")
        return answer._replace(body=b"")

    async def poll_each_second(self, day, seconds):
        turns = list(self.drivers) * seconds
        moments = evenly(len(turns), seconds)
        return await on_time(moments, lambda index, due: self.poll(turns[index], day, due))

    async def probe(self, path, seconds, per_second=5):
        moments = evenly(per_second * seconds, seconds)
        return await on_time(moments, lambda _, due: self.client.call(path, due=due))

    def fill(self, wanted, day):
        """Book as fast as a few callers can, and wait for the decisions."""

        async def in_turn(share):
            return [(await self.book([one], day, 0, wait=0))[0] for one in share]

        answers = chain(*self.run(*(in_turn(wanted[first::4]) for first in range(4))))
        require(all(answer.status in (201, 202) for answer in answers), "a booking was refused")
        self.await_decisions()

    def await_decisions(self):
        eventually(lambda: not has_pending(self.context), seconds=300)


def has_pending(context):
    with context.engine.connect() as connection:
        return bool(waiting.days_to_decide(connection))


def valid_rides(context, day, network=NETWORK):
    stored = load_day(context, DayKey(network, day))
    faults = check_plan(stored.network, stored.duties, stored.plan, stored.rides, stored.conditions)
    require(not faults, f"the stored plan is not valid: {faults[:3]}")
    return stored.rides


def with_status(answers, *statuses):
    return [answer for answer in answers if answer.status in statuses]
