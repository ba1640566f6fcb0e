"""The metrics of a day that is small enough to count by hand."""

import pytest
import sqlalchemy as sa
from prometheus_client.parser import text_string_to_metric_families

from app.services.admin.metrics import read_metrics, tally_past_days
from tests.support.examples import URL
from tests.support.service import Harness, local


@pytest.fixture(autouse=True)
def _network(harness):
    harness.load()


def scrape(client):
    """Each sample under its name and the values of its labels, other than the network."""
    return {
        " ".join([sample.name, *(v for k, v in sample.labels.items() if k != "network")]): (
            sample.value
        )
        for family in text_string_to_metric_families(client.get("/metrics").text)
        for sample in family.samples
    }


def test_decisions_are_counted_once_whoever_is_asked(harness, client, database_url):
    ride = harness.submit("a", "d", "08:00")
    harness.wait(seconds=2)
    harness.submit("a", "island", "08:00")
    harness.wait(seconds=1)
    waiting = scrape(client)
    assert (waiting["rufbus_queue_length"], waiting["rufbus_queue_age_seconds"]) == (2, 3)
    harness.decide()
    client.post(f"/v1/bookings/{ride}/cancel")
    expected = {
        "rufbus_queue_age_seconds": 0,
        "rufbus_decisions_total accepted": 1,
        "rufbus_decisions_total no_connection": 1,
        "rufbus_decisions_total closed": 0,
        "rufbus_decision_seconds_bucket 0.5": 0,
        "rufbus_decision_seconds_bucket 1.0": 1,
        "rufbus_decision_seconds_bucket 5.0": 2,
        "rufbus_decision_seconds_count": 2,
        "rufbus_decision_seconds_sum": 4,
    }
    decided = scrape(client)
    assert {name: decided[name] for name in expected} == expected
    another = Harness(database_url)
    assert read_metrics(another.context).decode() == client.get("/metrics").text
    another.context.engine.dispose()


def test_a_tallied_day_counts_the_same_without_its_bookings_being_read(harness, client):
    harness.book("a", "d", "08:00")
    tally_past_days(harness.context)  # too early: the day is still open
    harness.book("a", "d", "10:00")
    harness.wait(days=5)
    before = scrape(client)
    for _ in "12":
        tally_past_days(harness.context)
    with harness.context.engine.begin() as connection:
        connection.execute(sa.text("UPDATE bookings SET decided_at = NULL"))
    assert scrape(client) == before
    assert before["rufbus_decisions_total accepted"] == 2


def test_lateness_is_what_the_passenger_is_told(harness, client):
    ride = harness.book("a", "d", "08:00")
    assert scrape(client)["rufbus_late_rides"] == 0
    harness.now = local("07:59")
    client.post(f"{URL}/vehicles/e1/events", json={"type": "delay", "seconds": 3600})
    harness.decide()
    now, late = harness.read(ride.id), scrape(client)
    misses = (
        now.estimate.pickup - now.pickup_window.latest,
        now.estimate.arrival - now.latest_arrival,
    )
    assert late["rufbus_late_rides"] == 1
    assert late["rufbus_lateness_seconds"] == max(misses).total_seconds() > 0
    assert late["rufbus_worst_lateness_seconds"] == late["rufbus_lateness_seconds"]
