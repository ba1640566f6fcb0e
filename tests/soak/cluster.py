"""The service as separate processes. The product's supervisor restarts the dead."""

import secrets
import socket
import sys
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from pathlib import Path
from threading import Event, Thread

import sqlalchemy as sa

from app.embedded.servers import running_servers
from app.embedded.supervisor import Child, Supervisor
from app.settings import Settings
from app.store.db.database import connect, migrate
from tests.soak.traps import FOLDER_VARIABLE, Traps
from tests.support.messaging import Gateways, running_gateways
from tests.support.processes import clean_environment, is_ready

ROOT = Path(__file__).parents[2]
DECISION_SECONDS = 0.5  # enough for SCIP to get its share


@dataclass
class Cluster:
    supervisor: Supervisor
    engine: sa.Engine
    urls: list[str]
    token: str
    traps: Traps
    folder: Path  # with a log for each process
    gateways: Gateways

    def process(self, name):
        return next(child.process for child in self.supervisor.children if child.name == name)


@contextmanager
def running_cluster(folder, hosts=None):
    """On loopback, or with each process on the one of `hosts` that has its name."""
    with ExitStack() as stack:
        embedded = Settings(database_url=None, redis_url=None)
        supervisor, settings = stack.enter_context(running_servers(folder / "data", embedded))
        urls = settings.database_url, settings.redis_url
        if hosts:
            urls = hosts.move_servers(supervisor, folder / "data")
        engine = connect(settings.database_url)
        stack.callback(engine.dispose)
        migrate(engine)
        (folder / "traps").mkdir()
        traps = Traps(folder / "traps")
        gateways = stack.enter_context(running_gateways())
        cluster = Cluster(supervisor, engine, [], secrets.token_hex(), traps, folder, gateways)
        environment = clean_environment(
            RUFBUS_DATABASE_URL=urls[0],
            RUFBUS_REDIS_URL=urls[1],
            RUFBUS_OPERATOR_TOKEN=cluster.token,
            RUFBUS_DECISION_SECONDS=str(DECISION_SECONDS),
            RUFBUS_LOG_FORMAT="text",
            RUFBUS_LOG_LEVEL="warning",
            RUFBUS_IMPROVE_SECONDS="0.3",
            RUFBUS_MESSAGE_SETTLE_SECONDS="2",
            RUFBUS_SMS_PER_DAY="1000000",
            **gateways.variables,
            **{FOLDER_VARIABLE: str(cluster.traps.folder)},
        )

        def start(name, module, *arguments, **options):
            log = stack.enter_context((folder / f"{name}.log").open("ab"))
            options |= {"env": environment, "cwd": ROOT, "stdout": log, "stderr": log}
            command = [*(hosts.entering(name) if hosts else ()), sys.executable, "-m", module]
            supervisor.start(Child(name, [*command, *arguments], options))

        def start_api(name):
            if hosts:
                cluster.urls.append(f"http://{hosts.address(name)}:8000")
                start(name, "app.cli", "api", f"--host={hosts.address(name)}")
                return
            listener = stack.enter_context(socket.create_server(("127.0.0.1", 0)))
            cluster.urls.append(f"http://127.0.0.1:{listener.getsockname()[1]}")
            handle = listener.fileno()
            start(name, "app.cli", "api", f"--fd={handle}", pass_fds=[handle])

        for number in (1, 2):
            start_api(f"api{number}")
            start(f"worker{number}", "tests.soak.worker", "worker", "--queue=decide")
        start("improver", "app.cli", "worker", "--queue=improve")
        start("notifier", "app.cli", "worker", "--queue=notify")
        start("scheduler", "app.cli", "scheduler")
        supervisor.wait_until(lambda: all(map(is_ready, cluster.urls)), "the cluster", 600)
        stack.enter_context(_restarting(supervisor))
        yield cluster


@contextmanager
def _restarting(supervisor):
    def restart():
        while not over.wait(0.2):
            supervisor.restart_the_dead()

    over, thread = Event(), Thread(target=restart)
    thread.start()
    try:
        yield
    finally:
        over.set()
        thread.join()
