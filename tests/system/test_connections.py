"""A ride meets a train, with real processes, a real broker and real workers."""

from datetime import UTC, datetime, timedelta

from tests.support.networks import cross_document
from tests.support.processes import serving
from tests.support.scheduled_services import feed_of

URL = "/v1/networks/cross"


def test_the_drivers_schedule_follows_a_late_train(tmp_path):
    day = datetime.now(UTC).date() + timedelta(2)
    dates = [{"service_id": "all", "date": f"{day:%Y%m%d}", "exception_type": 1}]
    feed = feed_of({"RE.1": "City 11:00, d 11:40"}, calendar_dates=dates)
    with serving(tmp_path / "data") as served, served.client() as operator:
        operator.put(URL, json=cross_document()).raise_for_status()
        operator.put(f"{URL}/timetable", content=feed).raise_for_status()
        wish = {"origin": "City", "destination": "a", "depart_after": f"{day}T10:30"}
        booked = operator.post(f"{URL}/journey-bookings", json=wish, headers={"Prefer": "wait=60"})
        assert booked.json()["status"] == "accepted"

        def first_visit():
            schedule = operator.get(f"{URL}/vehicles/e1/schedule", params={"date": str(day)})
            visit = schedule.json()["visits"][0]
            return visit["stop"], visit["depart"][11:16]

        assert first_visit() == ("d", "11:51")
        late = {"trip": "RE.1", "date": str(day), "delay_seconds": 1500}
        operator.post(f"{URL}/timetable/delays", json=late).raise_for_status()
        assert first_visit() == ("d", "12:16")
    assert "Traceback" not in served.log.read_text()
