"""Drivers and a dispatcher at work, with the calls and at the pace of their pages."""

import asyncio
import time
from collections import Counter
from contextlib import aclosing, suppress
from datetime import UTC, datetime, timedelta
from uuid import uuid4

from benchmarks.load.traffic import NO_ANSWER, Answer, evenly, on_time

DRIVER_POLL_SECONDS, POLLS_PER_POSITION = 3, 4
PAGE_POLL_SECONDS, PAGE_REDRAW_SECONDS = 4, 0.7
DELAY_SECONDS = 60
PATIENCE_SECONDS = 15  # for a delay to show in the passenger's stream


def moment(text):
    return datetime.fromisoformat(text)


class Driver:
    def __init__(self, operation, network, vehicle):
        self._client, self.vehicle = operation.client, vehicle
        self._path = f"/v1/networks/{network}/vehicles/{vehicle}"
        self._token = operation.token(role="driver", network=network, vehicle=vehicle)
        self._known, self._visits, self._delays = {}, [], Counter()

    async def poll(self, due=None):
        answer = await self._client.call(
            f"{self._path}/schedule", self._token | self._known, due=due
        )
        if answer.status == 200:
            self._known = {"If-None-Match": answer.headers["etag"]}
            self._visits = answer.json()["visits"]
        return answer._replace(body=b"")

    async def send(self, events):
        events = [{"id": uuid4().hex, **event} for event in events]
        return await self._client.call(f"{self._path}/events", self._token, events)

    def taps_due(self):
        """Each arrival and departure whose time has come and is not reported, with that time."""
        now = datetime.now(UTC)
        for visit in self._visits:
            if not (visit["arrived_at"] or visit["departed_at"]) and moment(visit["arrive"]) <= now:
                yield {"type": "arrived", "visit": visit["id"]}, visit["arrive"]
            if not visit["departed_at"] and moment(visit["depart"]) <= now:
                tap = {"type": "departed", "visit": visit["id"], "boarded": visit["board"]}
                yield tap, visit["depart"]

    async def report_the_morning(self):
        await self.poll()
        events = [tap | {"at": planned} for tap, planned in self.taps_due()]
        return await self.send(events) if events else None

    def heading_for(self):
        """The visit that it is driving to, if a delay would change a passenger's times there."""
        visit = next((one for one in self._visits if one["state"] != "departed"), None)
        if visit is None or visit["state"] != "heading":
            return None
        arrive, depart = moment(visit["arrive"]), moment(visit["depart"])
        waits_anyway = not visit["alight"] and depart - arrive > timedelta(minutes=2)
        is_near = arrive < datetime.now(UTC) + timedelta(seconds=2 * DRIVER_POLL_SECONDS)
        return None if waits_anyway or is_near or not visit["alight"] + visit["board"] else visit

    async def report_delay(self, visit):
        """A second delay on the way to a visit replaces the first, so it names the sum."""
        self._delays[visit["id"]] += DELAY_SECONDS
        return await self.send([{"type": "delay", "seconds": self._delays[visit["id"]]}])


class Fleet:
    def __init__(self, operation, network):
        self._client, self._operator = operation.client, operation.operator_token
        self.drivers = [Driver(operation, network, vehicle) for vehicle in operation.drivers]
        self.taps, self.positions, self.delays = [], [], []

    async def work(self, seconds, *, reporting):
        """Returns the answers to their polls. Taps come up to one poll after their time."""
        rounds = seconds // DRIVER_POLL_SECONDS

        async def turn(index, due):
            round_, number = divmod(index, len(self.drivers))
            driver = self.drivers[number]
            answer = await driver.poll(due)
            if reporting and (taps := [tap for tap, _ in driver.taps_due()]):
                self.taps.append(await driver.send(taps[:1]))
            if reporting and (round_ + number) % POLLS_PER_POSITION == 0:
                position = {"type": "position", "lat": 50 + round_ / 1000, "lon": 10}
                self.positions.append(await driver.send([position]))
            return answer

        return await on_time(evenly(rounds * len(self.drivers), seconds), turn)

    async def report_delays(self, seconds, per_second):
        """Returns the time from each delay to the event in the stream of a passenger concerned."""
        in_turn = list(self.drivers)

        async def report(*_):
            driver = next(driver for driver in in_turn if driver.heading_for())
            in_turn.append(in_turn.pop(in_turn.index(driver)))
            return await self._time_delay(driver, driver.heading_for())

        return await on_time(evenly(per_second * seconds, seconds), report)

    async def _time_delay(self, driver, visit):
        rider, end = (
            (*visit["alight"], *visit["board"])[0],
            "arrive" if visit["alight"] else "depart",
        )

        def planned(booking):
            legs = [leg for leg in booking["legs"] if leg["vehicle"] == driver.vehicle]
            return moment(legs[0][end]) if legs else datetime.max.replace(tzinfo=UTC)

        status = NO_ANSWER
        stream = self._client.events(f"/v1/bookings/{rider}/events", self._operator)
        async with aclosing(stream):
            before, started = planned(await anext(stream)), time.perf_counter()
            self.delays.append(await driver.report_delay(visit))
            with suppress(TimeoutError):
                async with asyncio.timeout(PATIENCE_SECONDS):
                    while (
                        planned(await anext(stream)) - before
                    ).total_seconds() < DELAY_SECONDS / 2:
                        pass
                status = 200
        return Answer(status, {}, b"", 1000 * (time.perf_counter() - started))


async def watch_as_dispatcher(operation, network, seconds):
    """Follow the network's events, and read the fleet and the rides in trouble as the page does."""
    client, token, base = operation.client, operation.operator_token, f"/v1/networks/{network}"
    answers, changed = [], asyncio.Event()

    async def load():
        calls = (client.call(base + path, token) for path in ("/fleet", "/attention"))
        answers.extend(one._replace(body=b"") for one in await asyncio.gather(*calls))

    async def listen():
        async with aclosing(client.events(f"{base}/events", token)) as stream:
            async for _ in stream:
                changed.set()

    async def redraw():
        while await changed.wait():
            await asyncio.sleep(PAGE_REDRAW_SECONDS)
            await load()
            changed.clear()

    async def poll():
        while True:
            await asyncio.sleep(PAGE_POLL_SECONDS)
            await load()

    with suppress(TimeoutError):
        async with asyncio.timeout(seconds):
            await asyncio.gather(listen(), redraw(), poll())
    return answers
