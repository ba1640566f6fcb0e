"""A tap or a delay costs what it touches."""

import time
from concurrent.futures import ThreadPoolExecutor

import pytest

from app.planning.horizon import Horizon
from app.services.auth.caller import ADMINISTRATOR
from app.services.day import recovery
from app.services.day.days import attempts
from app.services.day.news import load_news
from app.services.driver.corrections import take_back
from tests.support.driving import BASE
from tests.support.networks import cross_document, vehicle
from tests.support.service import KEY, NETWORK


@pytest.fixture
def searches(monkeypatch):
    calls, replan = [], recovery.replan_apart
    monkeypatch.setattr(recovery, "replan_apart", lambda *own: calls.append(own) or replan(*own))
    return calls


def test_only_a_ride_that_is_newly_late_starts_a_search(harness, depot, searches):
    harness.load()
    harness.book("a", "d", "08:00")
    later = harness.book("d", "a", "08:30")
    depot.at("08:02")
    depot.report("e1", "departed", stop="a")
    assert not searches
    depot.report("e1", "delay", seconds=2100)
    assert (harness.read(later.id).estimate.late, len(searches)) == (True, 1)
    depot.report("e1", "delay", seconds=2105)
    for stop in "da":
        for _ in range(2):
            visit = next(v for v in depot.schedule("e1")["visits"] if v["state"] != "departed")
            kind, due = ("departed", "depart") if visit["arrived_at"] else ("arrived", "arrive")
            depot.at(visit[due][11:19])
            depot.report("e1", kind, visit=visit["id"])
            assert visit["stop"] in (stop, "d")
    assert len(searches) == 1


def test_on_a_large_day_late_rides_wait_briefly_for_one_search(
    harness, depot, searches, monkeypatch
):
    monkeypatch.setattr(recovery, "RIDES_PER_SECOND_OF_PAUSE", 1)
    harness.load()
    harness.book("a", "d", "08:00")
    later = harness.book("d", "a", "08:30")
    depot.at("08:02")
    depot.report("e1", "departed", stop="a")
    depot.report("e1", "delay", seconds=2100)
    assert (harness.read(later.id).estimate.late, len(searches)) == (True, 0)
    depot.at("08:02:01")
    depot.report("e1", "delay", seconds=2700)
    assert not searches
    depot.at("08:02:02")
    assert len(searches) == 1


def test_a_late_ride_that_is_over_starts_no_search(harness, depot, searches):
    harness.load()
    ride = harness.book("a", "d", "08:00")
    depot.at("08:02")
    depot.report("e1", "departed", stop="a")
    depot.report("e1", "delay", seconds=2400)
    depot.at("08:57")
    depot.report("e1", "arrived", stop="d")
    depot.report("s1", "breakdown")
    assert (harness.read(ride.id).estimate.late, searches) == (True, [])


def test_a_tap_is_applied_without_the_reports_of_other_vehicles(harness, depot, client):
    harness.load()
    harness.book("a", "d", "08:00")
    harness.book("n", "s", "08:00")
    depot.at("08:02")
    depot.report("s1", "departed", stop="n")
    client.post(f"{BASE}/vehicles/e1/events", json={"type": "departed", "stop": "a"})
    _, rows, vehicles = load_news(harness.context, KEY)
    assert ([row.vehicle_id for row in rows], vehicles) == (["e1"], {"e1"})
    client.post(f"{BASE}/vehicles/e1/events", json={"type": "breakdown"})
    _, rows, vehicles = load_news(harness.context, KEY)
    assert (len(rows), vehicles) == (3, None)


def test_a_booking_after_a_delay_builds_no_model(harness, depot, monkeypatch):
    harness.load()
    harness.book("a", "s", "08:00")
    depot.at("08:02")
    monkeypatch.delattr(Horizon, "load")
    depot.report("e1", "departed", stop="a")
    depot.report("e1", "delay", seconds=60)
    assert harness.book("d", "a", "09:00").status == "accepted"
    harness.valid_day()


def test_a_cancellation_among_taps_gives_a_stranded_ride_its_place(harness, depot, client):
    harness.load(cross_document(vehicles=[vehicle(f"e{n}", "east") for n in (1, 2)]))
    rides = [harness.book("a", "d", "09:00", passengers=4) for _ in range(2)]
    (broken,), (other,) = map(depot.vehicles_of, rides)
    depot.at("08:00")
    depot.report(broken, "breakdown")
    assert harness.read(rides[0].id).estimate.late
    client.post(f"/v1/bookings/{rides[1].id}/cancel").raise_for_status()
    depot.report(other, "delay", seconds=60)
    assert not harness.read(rides[0].id).estimate.late


def test_reports_wait_for_whoever_has_the_lease(harness, depot, client):
    harness.load()
    ride = harness.book("a", "d", "08:00")
    depot.at("08:02")
    turns = attempts(harness.context, KEY)
    next(turns), next(turns)  # an edit that has lost a race
    client.post(f"{BASE}/vehicles/e1/events", json={"type": "delay", "seconds": 2400})
    harness.queue.messages.clear()
    harness.decider.apply_reports_in_turn(KEY)
    assert not harness.read(ride.id).estimate.late
    turns.close()
    assert harness.queue.messages == [("decide", KEY.network_id, str(KEY.service_date))]
    harness.decider.apply_reports_in_turn(KEY)
    assert harness.read(ride.id).estimate.late


def test_corrections_at_one_moment_do_not_make_each_other_start_again(harness, depot, monkeypatch):
    harness.load()
    ride = harness.book("a", "d", "08:00")
    depot.at("08:02")
    depot.report("e1", "departed", stop="a")
    undelayed = harness.read(ride.id).estimate
    delays = [depot.report("e1", "delay", seconds=60 * minutes)["id"] for minutes in range(1, 7)]
    plan, commit, steps = recovery.plan_recovery, recovery.commit_recovery, []

    def plan_slowly(*arguments, **options):
        steps.append("plan")
        time.sleep(0.05)
        return plan(*arguments, **options)

    monkeypatch.setattr(recovery, "plan_recovery", plan_slowly)
    monkeypatch.setattr(
        recovery,
        "commit_recovery",
        lambda *own, **more: steps.append("commit") or commit(*own, **more),
    )
    with ThreadPoolExecutor(len(delays)) as threads:
        shown = threads.map(
            lambda id_: take_back(harness.context, ADMINISTRATOR, NETWORK, "e1", id_, None), delays
        )
        assert {one.status for one in shown} == {"taken_back"}
    assert steps and steps == ["plan", "commit"] * (len(steps) // 2)
    assert harness.read(ride.id).estimate == undelayed


def test_late_rides_wait_until_a_backlog_of_bookings_is_decided(harness, depot, client, searches):
    harness.load()
    harness.book("a", "d", "08:00")
    later = harness.book("d", "a", "08:30")
    depot.at("08:02")
    depot.report("e1", "departed", stop="a")
    client.post(f"{BASE}/vehicles/e1/events", json={"type": "delay", "seconds": 2100})
    waiting = [harness.submit("a", "d", "11:00") for _ in range(recovery.BACKLOG)]
    harness.decide()
    assert "pending" not in {harness.read(id_).status for id_ in waiting}
    assert (harness.read(later.id).estimate.late, len(searches)) == (True, 0)
    for _ in range(recovery.BACKLOG):  # the search is put off again, and not forgotten
        harness.submit("d", "a", "12:00")
    for expected in (0, 1):
        harness.now += recovery.BACKLOG_PAUSE
        depot.sweep()
        assert len(searches) == expected


def test_a_ride_without_a_vehicle_waits_for_no_backlog(harness, depot, client):
    harness.load(cross_document(vehicles=[vehicle("e1", "east"), vehicle("e2", "east")]))
    ride = harness.book("a", "d", "08:00")
    (broken,) = depot.vehicles_of(ride)
    client.post(f"{BASE}/vehicles/{broken}/events", json={"type": "breakdown"})
    for _ in range(recovery.BACKLOG):
        harness.submit("a", "d", "11:00")
    recovery.apply_reports(harness.context, KEY)
    assert depot.vehicles_of(ride) == list({"e1", "e2"} - {broken})


def test_a_recovery_that_another_process_has_done_is_not_repeated(
    harness, depot, client, monkeypatch
):
    harness.load()
    ride = harness.book("a", "d", "08:00")
    depot.at("08:02")
    client.post(f"{BASE}/vehicles/e1/events", json={"type": "delay", "seconds": 2400})
    plan, planned = recovery.plan_recovery, []

    def lose_the_race(*arguments, **options):
        planned.append(own := plan(*arguments, **options))
        if len(planned) == 1:
            recovery.apply_reports(harness.context, KEY)
        return own

    monkeypatch.setattr(recovery, "plan_recovery", lose_the_race)
    recovery.apply_reports(harness.context, KEY)
    assert (len(planned), harness.read(ride.id).estimate.late) == (2, True)
