"""Passengers and drivers who try again until they are answered, and remember every answer."""

import random
import time
from collections import Counter
from contextlib import contextmanager
from dataclasses import dataclass, field
from datetime import UTC, datetime, timedelta, timezone
from itertools import count
from threading import Event, Thread

import httpx

from tests.soak.network import DEADLINE_MINUTES, DEADLINE_STOPS, soak_document
from tests.soak.traps import POISON_PARTY

NETWORK = "soak"
BASE = f"/v1/networks/{NETWORK}"
CALLERS = 24
PAUSE_SECONDS = 0.4  # of a caller, on average
PATIENCE_SECONDS = 120
BOOKINGS_A_DAY = 150
WEIGHTS = {"book": 36, "book_return": 5, "book_late": 3, "cancel": 13, "change": 8, "send_taxi": 3}
WEIGHTS |= {"report": 24, "misreport": 4, "take_back": 4}
# These all fall on today, and a longer run has no more of each than this.
FOR_TODAY, MAX_FOR_TODAY = ("book_late", "misreport", "take_back"), 100
STOPS = "origin", "destination"
REPORTS = {"progress": 87, "delay": 8, "no_show": 4, "breakdown": 1}


@dataclass
class Ledger:
    """What the service has told its callers."""

    bookings: dict[str, dict] = field(default_factory=dict)  # the answer, by idempotency key
    cancelled: set[str] = field(default_factory=set)
    cancelling: set[str] = field(default_factory=set)  # asked for, whatever the answer was
    no_shows: set[str] = field(default_factory=set)
    changes: dict[str, dict] = field(default_factory=dict)  # what was asked for, by booking
    changed: dict[str, dict] = field(default_factory=dict)  # the booking once that was decided
    taxis: set[str] = field(default_factory=set)
    taxis_asked: set[str] = field(default_factory=set)
    reports: dict[str, str] = field(default_factory=dict)  # the path of each, by its key
    held: set[str] = field(default_factory=set)
    confirming: set[str] = field(default_factory=set)
    confirmed: set[str] = field(default_factory=set)
    taken_back: set[str] = field(default_factory=set)
    done: list[str] = field(default_factory=list)  # the kind of each operation
    retries: Counter = field(default_factory=Counter)
    wrong_answers: list[str] = field(default_factory=list)


class Traffic:
    def __init__(self, cluster, seed, operations):
        self.cluster, self.seed, self.ledger = cluster, seed, Ledger()
        self._numbers, self._turns, self._contacts = count(), count(), count()
        self._days = max(
            1, operations * (WEIGHTS["book"] + 2 * WEIGHTS["book_return"]) // 100 // BOOKINGS_A_DAY
        )
        self._share_of_today = min(0.1, 1 / self._days)
        share = 100 * MAX_FOR_TODAY / operations
        self._weights = WEIGHTS | {kind: min(WEIGHTS[kind], share) for kind in FOR_TODAY}
        headers = {"Authorization": f"Bearer {cluster.token}", "Prefer": "wait=1"}
        self._client = httpx.Client(headers=headers, timeout=30, trust_env=False)
        # A zone in which it is morning, so that every run finds the same vehicles at work.
        offset = (9 - datetime.now(UTC).hour + 12) % 24 - 12
        self._zone = timezone(timedelta(hours=offset))
        document = soak_document(f"Etc/GMT{-offset:+d}")
        self._stops = [stop["id"] for stop in document["stops"]]
        self._vehicles = [own["id"] for own in document["vehicles"] if own["id"][1] in "123"]
        self.call("PUT", BASE, document)

    def call(self, method, path, body=None, allowed=(), **headers):
        """The body of the first proper answer. Each try goes to the other API process."""
        deadline = time.monotonic() + PATIENCE_SECONDS
        while time.monotonic() < deadline:
            url = self.cluster.urls[next(self._turns) % 2] + path
            try:
                answer = self._client.request(method, url, json=body, headers=headers)
            except httpx.TransportError:
                self.ledger.retries["no answer"] += 1
            else:
                if answer.is_success or answer.status_code in allowed:
                    return answer.json()
                if answer.status_code not in (429, 503) or "Retry-After" not in answer.headers:
                    raise AssertionError(f"{method} {path}: {answer.status_code} {answer.text}")
                self.ledger.retries[answer.status_code] += 1
            time.sleep(0.3)
        raise TimeoutError(f"{method} {path}: no answer for {PATIENCE_SECONDS} s")

    @contextmanager
    def flowing(self):
        def caller():
            while not over.wait(pauses.expovariate(1 / PAUSE_SECONDS)):
                number = next(self._numbers)
                rng = random.Random(f"{self.seed}/{number}")
                (kind,) = rng.choices(list(self._weights), list(self._weights.values()))
                try:
                    if getattr(self, kind)(rng, f"{self.seed}-{number}"):
                        self.ledger.done.append(kind)
                except (AssertionError, TimeoutError) as error:
                    self.ledger.wrong_answers.append(str(error))

        over, pauses = Event(), random.Random(self.seed)
        threads = [Thread(target=caller) for _ in range(CALLERS)]
        for thread in threads:
            thread.start()
        try:
            yield
        finally:
            over.set()
            for thread in threads:
                thread.join()

    def settled(self, booking):
        """The booking, once neither it nor a change of it waits."""
        deadline = time.monotonic() + PATIENCE_SECONDS
        while True:
            view = self.call("GET", f"/v1/bookings/{booking}")
            if "pending" not in (view["status"], (view["change"] or {}).get("status")):
                return view
            assert time.monotonic() < deadline, f"{booking} was not decided"
            time.sleep(0.3)

    def _wish(self, rng, passengers=None):
        is_today = rng.random() < self._share_of_today and not passengers
        days = 0 if is_today else rng.randint(1, self._days)
        ahead = timedelta(days, minutes=rng.randint(5, 150 if rng.random() < 0.3 else 660))
        origin, destination = rng.sample(self._stops, 2)
        body = {"origin": origin, "destination": destination}
        body["depart_after"] = (datetime.now(self._zone) + ahead).isoformat(timespec="seconds")
        body["passengers"] = passengers or rng.choice([1, 1, 1, 2, 3])
        own = next(self._contacts)
        by_mail, by_sms = {"email": f"p{own}@example.org"}, {"phone": f"0171 39{own:05}"}
        body["contact"] = rng.choice([by_mail, by_mail, by_sms])
        return body

    def book(self, rng, key, passengers=None):
        return self._book(rng, key, self._wish(rng, passengers))

    def _book(self, rng, key, body):
        answer = self.call("POST", f"{BASE}/bookings", body, **{"Idempotency-Key": key})
        self.ledger.bookings[key] = answer
        if rng.random() < 0.05:  # an impatient finger
            again = self.call("POST", f"{BASE}/bookings", body, **{"Idempotency-Key": key})
            assert (again["id"], again["token"]) == (answer["id"], answer["token"]), "doubled"
        return answer

    def book_poison(self, rng, key):
        return self.book(rng, key, POISON_PARTY)

    def book_late(self, rng, key):
        """Around the deadline, which the dispatcher sometimes sets aside."""
        soon = datetime.now(self._zone) + timedelta(
            minutes=DEADLINE_MINUTES * rng.uniform(0.1, 1.3)
        )
        body = self._wish(rng) | dict(zip(STOPS, rng.sample(DEADLINE_STOPS, 2), strict=True))
        body["depart_after"] = soon.isoformat(timespec="seconds")
        return self._book(rng, key, body | {"override_rules": rng.random() < 0.3})

    def book_return(self, rng, key):
        body = self._wish(rng)
        stay = timedelta(hours=rng.choice([2, 4, 24]))
        back = datetime.fromisoformat(body["depart_after"]) + stay
        body["return"] = {"depart_after": back.isoformat()}
        order = self.call("POST", f"{BASE}/orders", body, **{"Idempotency-Key": key})
        for half, answer in enumerate(order["bookings"]):
            self.ledger.bookings[f"{key}/{half}"] = answer
        return order

    def _pick(self, rng, *statuses):
        """A recent booking once it is decided, if it has one of these statuses."""
        recent = [one["id"] for one in list(self.ledger.bookings.values())[-200:]]
        booking = recent and self.settled(rng.choice(recent))
        return booking if booking and booking["status"] in statuses else None

    def change(self, rng, _key):
        """Each booking is changed at most once, so that it is clear which answer holds."""
        if not (booking := self._pick(rng, "accepted")):
            return None
        start = max(datetime.fromisoformat(booking["depart_after"]), datetime.now(self._zone))
        later = start + timedelta(minutes=rng.choice([20, 60, 24 * 60]))
        moved = {"depart_after": later.isoformat(timespec="seconds")}
        body = rng.choice([moved, moved, {"passengers": booking["passengers"] % 3 + 1}])
        if self.ledger.changes.setdefault(booking["id"], body) is not body:
            return None
        answer = self.call("POST", f"/v1/bookings/{booking['id']}/change", body, allowed=[409])
        self.ledger.changed[booking["id"]] = self.settled(booking["id"])
        return "id" in answer

    def send_taxi(self, rng, _key):
        if not (booking := self._pick(rng, "accepted", "rejected")):
            return None
        self.ledger.taxis_asked.add(booking["id"])
        answer = self.call("POST", f"/v1/bookings/{booking['id']}/taxi", allowed=[409])
        assert answer["status"] in ("taxi_sent", 409), f"{booking['id']} got no taxi"
        if answer["status"] == "taxi_sent":
            self.ledger.taxis.add(booking["id"])
        return answer

    def cancel(self, rng, _key):
        recent = list(self.ledger.bookings.values())[-rng.choice([3, 1000]) :]
        standing = [one["id"] for one in recent if one["id"] not in self.ledger.cancelling]
        return standing and self.cancel_booking(rng.choice(standing))

    def cancel_booking(self, booking):
        self.ledger.cancelling.add(booking)
        answer = self.call("POST", f"/v1/bookings/{booking}/cancel", allowed=[409])
        assert answer["status"] not in ("pending", "accepted"), f"{booking} was not cancelled"
        if answer["status"] == "cancelled":
            self.ledger.cancelled.add(booking)
        return answer

    def report(self, rng, key):
        vehicle = f"{BASE}/vehicles/{rng.choice(self._vehicles)}"
        schedule = self.call("GET", f"{vehicle}/schedule")
        visit = next((v for v in schedule["visits"] if v["id"] == schedule["next_visit"]), None)
        (kind,) = rng.choices(list(REPORTS), list(REPORTS.values()))
        if schedule["broken_down"]:
            event = {"type": "repaired"}
        elif kind == "breakdown":
            event = {"type": kind}
        elif kind == "no_show" and visit and visit["board"]:
            event = {"type": kind, "booking": visit["board"][0]}
            self.ledger.no_shows.add(visit["board"][0])
        elif kind == "progress" and visit:
            step = "departed" if visit["state"] == "arrived" else "arrived"
            event = {"type": step, "visit": visit["id"]}
        else:
            event = {"type": "delay", "seconds": rng.choice([0, 60, 300, 900])}
        return self._send_report(vehicle, event, key)

    def _send_report(self, vehicle, event, key):
        (answer,) = self.call("POST", f"{vehicle}/events", event | {"id": key})["events"]
        if answer["held"]:
            self.ledger.held.add(key)
        self.ledger.reports[key] = f"{vehicle}/events/{key}"
        return answer

    def misreport(self, rng, key):
        """A tap on a stop too far ahead. If it is held, the dispatcher confirms or dismisses it."""
        vehicle = f"{BASE}/vehicles/{rng.choice(self._vehicles)}"
        visits = self.call("GET", f"{vehicle}/schedule")["visits"]
        event = {"visit": visits[-1]["id"]} if visits else {"stop": rng.choice(self._stops)}
        if self._send_report(vehicle, event | {"type": "arrived"}, key)["held"]:
            if rng.random() < 0.5:
                return self._take_back(key)
            self.ledger.confirming.add(key)
            answer = self.call("POST", f"{self.ledger.reports[key]}/confirm", allowed=[409])
            if answer["status"] == "standing":
                self.ledger.confirmed.add(key)
                if rng.random() < 0.8:  # or soon every ride of the day would be over
                    self._take_back(key)
        return event

    def take_back(self, rng, _key):
        recent = list(self.ledger.reports)[-10:]
        return recent and self._take_back(rng.choice(recent))

    def _take_back(self, key):
        answer = self.call("DELETE", self.ledger.reports[key])
        assert answer["status"] in ("dismissed", "taken_back"), f"{key} was not taken back"
        self.ledger.taken_back.add(key)
        return answer

    def close(self):
        self._client.close()
