from dataclasses import replace

from app.services.auth.caller import ADMINISTRATOR
from app.services.fleet import jobs
from app.services.fleet.options import BlocksOptions
from tests.support.processes import eventually, running
from tests.support.service import NETWORK
from tests.support.timetables import lintim_zip
from workers.broker import CeleryQueue, create_celery


def test_a_worker_of_the_jobs_queue_runs_a_job(harness, servers, database_url, tmp_path):
    harness.load()
    context = replace(harness.context, queue=CeleryQueue(create_celery(servers)))
    options = BlocksOptions(retime=True, exact=True)
    job = jobs.start_blocks(context, ADMINISTRATOR, NETWORK, options, lintim_zip()).id
    urls = {"RUFBUS_DATABASE_URL": database_url, "RUFBUS_REDIS_URL": servers.redis_url}
    with running("worker", "--queue=jobs", log=tmp_path / "worker.log", **urls):
        eventually(lambda: jobs.read_job(context, NETWORK, job).finished_at, seconds=300)
    result = jobs.read_job(context, NETWORK, job).result
    assert (result.given.vehicles, result.vehicles, result.trade_off_proven) == (2, 1, True)
