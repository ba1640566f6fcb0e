from threading import Thread

import pytest
import sqlalchemy as sa

from app.formats.gtfs.feed import read_feed
from app.services.fleet import running
from app.services.fleet.jobs import MAX_OPEN_JOBS, sweep_jobs
from app.store.background import jobs
from tests.support.networks import DAY
from tests.support.processes import eventually
from tests.support.timetables import NEAR_MISS, feed_zip, lintim_zip

JOBS = "/v1/networks/cross/jobs"
BOOKINGS = b"origin,destination,depart_after,passengers\n" + b"a,d,08:00,4\n" * 2


@pytest.fixture(autouse=True)
def _network(harness):
    harness.load()
    harness.queue.messages.clear()


def start(client, kind="blocks", body=None, **options):
    body = feed_zip(NEAR_MISS) if body is None else body
    answer = client.post(f"{JOBS}/{kind}", content=body, params=options)
    assert (answer.status_code, answer.json().get("status")) == (202, "queued"), answer.text
    return answer.json()["id"]


def read(client, job):
    return client.get(f"{JOBS}/{job}").json()


def deliver(harness):
    messages, harness.queue.messages = harness.queue.messages, []
    for task, job, *_ in messages:
        if task == "run_job":
            running.run_job(harness.context, job)


def sweep_when_overdue(harness):
    with harness.context.engine.begin() as connection:
        connection.execute(sa.text("UPDATE jobs SET due_at = now() - interval '1 second'"))
    sweep_jobs(harness.context)


def claim_and_die(harness, job):
    harness.queue.messages.clear()
    with harness.context.engine.begin() as connection:
        return jobs.claim(connection, job, harness.now, running.LEASE_SECONDS)


def test_a_blocks_job_stores_its_result_and_file(client, harness):
    job = start(client, retime=True)
    assert client.get(f"{JOBS}/{job}/file").status_code == 404
    deliver(harness)
    done = read(client, job)
    assert (done["status"], done["progress"], done["result"]["vehicles"]) == ("done", 1, 1)
    assert done["result"]["blocks"][0]["trips"][0]["from"] == "a"
    feed = read_feed(client.get(f"{JOBS}/{job}/file").content)
    assert {trip.block for trip in feed.trips} == {"20300506-1"}
    assert client.post(f"{JOBS}/{job}/cancel").status_code == 409
    assert client.delete(f"{JOBS}/{job}").status_code == 204
    assert client.get(f"{JOBS}/{job}").status_code == 404


def test_sizing_takes_a_file_or_the_history_and_a_scheduled_service(client, harness):
    scheduled = start(client)
    for _ in range(3):
        harness.book("a", "d", "08:00", passengers=4)
    deliver(harness)
    of_file = start(client, "size-fleet", BOOKINGS, iterations=20, scheduled_job=scheduled)
    of_history = start(client, "size-fleet", b"", iterations=20, date=str(DAY), until="2030-05-12")
    deliver(harness)
    assert read(client, of_file)["result"]["smallest"]["split"] == {"east": 2, "south": 0}
    assert read(client, of_file)["result"]["scheduled"]["vehicles"] == 2
    assert read(client, of_history)["result"]["smallest"]["split"] == {"east": 3, "south": 0}
    first = client.get(JOBS, params={"limit": 2}).json()
    rest = client.get(JOBS, params={"cursor": first["next_cursor"]}).json()
    assert [job["id"] for job in first["jobs"] + rest["jobs"]] == [of_history, of_file, scheduled]


def test_bad_input_fails_the_job_with_its_cause(client, harness):
    job = start(client, date="2031-01-01")
    deliver(harness)
    assert read(client, job)["status"] == "failed"
    assert "no trip runs on 2031-01-01" in read(client, job)["error"]


@pytest.mark.parametrize(
    ("path", "body", "field"),
    [
        ("blocks", b"a,b", "body"),
        ("blocks?turnaround_seconds=-1", lintim_zip(), "turnaround_seconds"),
        ("blocks?retimed=true", lintim_zip(), "retimed"),
        ("size-fleet", b"", "date"),
        ("size-fleet?scheduled_job=none", BOOKINGS, "scheduled_job"),
    ],
    ids=range(5),
)
def test_a_bad_request_starts_nothing(client, path, body, field):
    answer = client.post(f"{JOBS}/{path}", content=body)
    assert (answer.status_code, answer.json()["field"]) == (422, field)
    assert client.get(JOBS).json()["jobs"] == []


def test_jobs_belong_to_the_operator_of_their_network(client, harness):
    job = start(client)
    harness.load(name="other")
    assert client.get(f"/v1/networks/other/jobs/{job}").status_code == 404
    assert client.post(f"/v1/networks/other/jobs/{job}/cancel").status_code == 404
    assert client.post("/v1/networks/none/jobs/blocks", content=lintim_zip()).status_code == 404
    assert client.get(f"{JOBS}/{job}", headers={"Authorization": ""}).status_code == 401


def test_only_so_many_jobs_wait(client, harness):
    waiting = [start(client) for _ in range(MAX_OPEN_JOBS)]
    assert client.post(f"{JOBS}/blocks", content=lintim_zip()).status_code == 409
    assert client.post(f"{JOBS}/{waiting[0]}/cancel").json()["status"] == "cancelled"
    running.run_job(harness.context, waiting[0])
    assert read(client, waiting[0])["started_at"] is None
    start(client)


def test_a_running_job_shows_progress_and_stops_when_cancelled(client, harness):
    job = start(client, "size-fleet", BOOKINGS, iterations=10**8, time_limit=200)
    worker = Thread(target=deliver, args=[harness], daemon=True)
    worker.start()
    eventually(lambda: read(client, job)["message"] == "planning with 2 vehicles")
    client.post(f"{JOBS}/{job}/cancel")
    worker.join(60)
    assert not worker.is_alive()
    assert (read(client, job)["status"], read(client, job)["result"]) == ("cancelled", None)


def test_a_lost_message_is_sent_again(client, harness):
    job = start(client, body=lintim_zip())
    harness.queue.messages.clear()
    sweep_when_overdue(harness)
    deliver(harness)
    assert read(client, job)["result"]["vehicles"] == 2


def test_a_job_whose_worker_died_runs_once_more_and_then_fails(client, harness):
    job = start(client)
    first = claim_and_die(harness, job)
    sweep_jobs(harness.context)
    assert read(client, job)["status"] == "running"
    sweep_when_overdue(harness)
    assert harness.queue.messages == [("run_job", job)]
    claim_and_die(harness, job)
    with harness.context.engine.begin() as connection:  # the first worker was only slow
        assert not jobs.finish(connection, first, jobs.JobStatus.DONE, harness.now, result={})
    sweep_when_overdue(harness)
    assert read(client, job)["status"] == "failed"
    assert "worker stopped 2 times" in read(client, job)["error"]
