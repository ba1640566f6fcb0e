"""Uploads and long series wait behind live work."""

from datetime import date, timedelta

import pytest

from app.services.admin.sweep import sweep
from app.services.day.recovery import apply_reports
from app.services.decision import deciding
from app.services.decision.decision_budget import QueueWatch
from app.store.day.plans import DayKey
from tests.support.driving import BASE
from tests.support.networks import DAY
from tests.support.processes import eventually
from tests.support.service import KEY, NETWORK

WEEK = ["mon", "tue", "wed", "thu", "fri", "sat", "sun"]


@pytest.fixture
def changed_settings():
    return {"most_pending": 5}


@pytest.fixture(autouse=True)
def _network(harness):
    harness.load()


def upload(client, rows):
    lines = [f"a,b,{DAY}T{7 + n // 2:02}:{n % 2 * 30:02}" for n in range(rows)]
    table = "\n".join(["origin,destination,depart_after", *lines])
    answer = client.post(f"{BASE}/imports/bookings", content=table).raise_for_status()
    return [booking["id"] for booking in answer.json()["bookings"]]


def order_series(client, days):
    weekly = {"until": str(DAY + timedelta(days - 1)), "weekdays": WEEK}
    body = {"origin": "a", "destination": "d", "depart_after": f"{DAY}T09:00", "weekly": weekly}
    answer = client.post(f"{BASE}/orders", json=body).raise_for_status()
    return [booking["id"] for booking in answer.json()["bookings"]]


def decide_messages(harness):
    return [message for message in harness.queue.messages if message[0] == "decide"]


def deliver_one(harness):
    message = decide_messages(harness)[0]
    harness.queue.messages.remove(message)
    key = DayKey(message[1], date.fromisoformat(message[2]))
    apply_reports(harness.context, key)
    harness.decider.decide_bookings(key)


def pending(harness, ids):
    return [id_ for id_ in ids if harness.read(id_).status == "pending"]


def test_a_booking_after_an_upload_is_taken_and_decided_first(harness, client, monkeypatch):
    monkeypatch.setattr(deciding, "MAX_BATCH", 4)
    uploaded = upload(client, 12)
    live = harness.submit("n", "s", "10:00")
    deliver_one(harness)
    assert next(iter(harness.valid_day().rides.keys() - uploaded)) == live
    assert len(pending(harness, uploaded)) >= 8  # one batch, and then the turn is over
    harness.decide()
    assert set(harness.valid_day().rides) == {live, *uploaded}


def test_a_short_upload_keeps_its_place_in_the_line(harness, client):
    uploaded = upload(client, 3)
    deliver_one(harness)
    assert not pending(harness, uploaded)


def test_a_long_series_has_one_message_in_the_queue_at_a_time(harness, client):
    series = order_series(client, 25)
    harness.queue.messages.clear()  # and one is enough, if it is lost
    sweep(harness.context)
    deliver_one(harness)
    for left in range(24, 0, -1):
        assert len(set(decide_messages(harness))) == 1
        assert harness.read(series[-left]).status == "pending"
        harness.queue.messages[:] = dict.fromkeys(harness.queue.messages)
        deliver_one(harness)
    assert {harness.read(id_).status for id_ in series} == {"accepted"}
    assert not decide_messages(harness)


def test_a_series_is_taken_while_an_upload_waits(harness, client):
    upload(client, 12)
    assert len(order_series(client, 12)) == 12


def test_a_search_for_bulk_shrinks_for_another_networks_booking(harness, client):
    harness.load(name="other")
    order_series(client, 12)
    deliver_one(harness)
    day = DayKey(NETWORK, DAY + timedelta(1))
    with QueueWatch(harness.context, day, waiting=1, bulk=True) as watch:
        body = {"origin": "a", "destination": "d", "depart_after": f"{DAY}T09:00"}
        client.post("/v1/networks/other/bookings", json=body).raise_for_status()
        eventually(lambda: watch.waiting() == 2)


def test_an_upload_takes_nothing_from_a_live_bookings_budget(harness, client, monkeypatch):
    upload(client, 12)
    harness.submit("n", "s", "10:00")
    queues, budget_for = [], deciding.budget_for
    monkeypatch.setattr(deciding, "budget_for", lambda c, n: queues.append(n) or budget_for(c, n))
    harness.decider.decide_bookings(KEY)
    assert queues == [1, 12]


def test_a_change_waits_as_it_was_asked_for_not_as_its_booking_was(harness, client):
    rows = [f"r{n},a,b,{DAY}T{7 + n:02}:00" for n in range(12)]

    def send(passengers):
        lines = [f"{row},{passengers}" for row in rows]
        table = "\n".join(["id,origin,destination,depart_after,passengers", *lines])
        answer = client.post(f"{BASE}/imports/bookings?update=true", content=table)
        return [booking["id"] for booking in answer.raise_for_status().json()["bookings"]]

    uploaded = send(1)
    harness.decide()
    send(2)
    assert len(decide_messages(harness)) == 1
    live = harness.submit("n", "s", "10:00")
    client.post(f"/v1/bookings/{uploaded[-1]}/change", json={"passengers": 3}).raise_for_status()
    deliver_one(harness)
    assert not pending(harness, [live])
    assert [harness.read(id_).passengers for id_ in uploaded] == [2] + [1] * 10 + [3]
    harness.decide()
    assert [harness.read(id_).passengers for id_ in uploaded] == [2] * 11 + [3]
