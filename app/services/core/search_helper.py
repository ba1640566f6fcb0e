"""Searches for a process with threads, which must not fork: a copy would inherit held locks.

The helper is a program of its own with one thread. It keeps networks and planners, and forks for
each search, so a crash or a hang costs that search alone. Each search has a connection of its own.
"""

import copyreg
import io
import logging
import os
import pickle
import signal
import socket
import subprocess
from collections.abc import Callable, Sequence
from itertools import count
from multiprocessing.connection import Connection
from threading import Lock
from typing import Any, NamedTuple, TypeVar
from weakref import WeakKeyDictionary

from cachetools import LRUCache

from app.domain.network import Network
from app.domain.shift import Duty
from app.planning.day_planner import DayPlanner, Saved
from app.planning.routes.router import Router
from app.services.core.context import MAX_CACHED_RIDES
from app.services.core.day import CachedDay, router_for
from app.store.day.plans import DayKey

PREPARE_SECONDS = 10  # for building a day's planner; beyond that, the helper hangs
SPARE_SECONDS = 3
MAX_NETWORKS = 16

T = TypeVar("T")

log = logging.getLogger(__name__)


class DayState(NamedTuple):
    """What the helper needs to have a planner of a day."""

    key: DayKey
    network: Network
    duties: Sequence[Duty]
    saved: Saved


class SearchHelper:
    """The side of the process that asks."""

    def __init__(self) -> None:
        self._command: Sequence[str] = ()
        self._running: tuple[subprocess.Popen[bytes], socket.socket] | None = None
        self._numbers: WeakKeyDictionary[Network, int] = WeakKeyDictionary()
        self._counter, self._lock = count(), Lock()

    @property
    def is_on(self) -> bool:
        return bool(self._command)

    def switch_on(self, command: Sequence[str]) -> None:
        """Start a command that calls `serve`. It ends when this process does."""
        self._command = command
        with self._lock:
            self._control()

    def switch_off(self) -> None:
        self._command = ()
        with self._lock:
            self._stop()

    def await_start(self) -> None:
        """Wait until the helper has loaded its kernels, or has failed to."""
        self.run(bool, None)

    def run(
        self, work: Callable[[Any], T], seconds: float | None, day: DayState | None = None
    ) -> T | None:
        """What `work` returns, or None if it fails, crashes or hangs.

        It must be picklable, and is called with a planner of `day` to use up, or with None.
        """
        networks: dict[int, Network] = {}
        request = self._pickled((work, seconds or 0, day), networks)
        patience = None if seconds is None else seconds + PREPARE_SECONDS + SPARE_SECONDS
        try:
            with self._connect() as connection:
                connection.send(list(networks))
                missing = _receive(connection, patience)
                connection.send({number: networks[number] for number in missing})
                connection.send_bytes(request)
                result: T = _receive(connection, patience)
        except (EOFError, OSError) as error:
            log.error("a search ended without a result, and is done without: %r", error)
            return None
        return result

    def _pickled(self, request: object, networks: dict[int, Network]) -> bytes:
        """A network is large and never changes, so it is named by a number and sent once."""

        def by_number(network: Network) -> tuple[Any, ...]:
            with self._lock:
                number = self._numbers.setdefault(network, next(self._counter))
            networks[number] = network
            return _known_network, (number,)

        pickler = pickle.Pickler(content := io.BytesIO())
        pickler.dispatch_table = copyreg.dispatch_table | {
            Network: by_number,
            Router: lambda router: (_router, (router.network,)),
        }
        pickler.dump(request)
        return content.getvalue()

    def _connect(self) -> Connection:
        ours, theirs = socket.socketpair()
        with ours, theirs, self._lock:
            socket.send_fds(self._control(), [b"."], [theirs.fileno()])
            return Connection(ours.detach())

    def _control(self) -> socket.socket:
        if self._running and (status := self._running[0].poll()) is not None:
            log.error("the search helper ended with status %s, and is started again", status)
            self._stop()
        if self._running is None:
            ours, theirs = socket.socketpair()
            ours.settimeout(SPARE_SECONDS)
            with theirs:
                self._running = subprocess.Popen(self._command, stdin=theirs.fileno()), ours
        return self._running[1]

    def _stop(self) -> None:
        if self._running:
            (process, control), self._running = self._running, None
            control.close()
            process.kill()
            process.wait()


def _receive(connection: Connection, seconds: float | None) -> Any:
    if not connection.poll(seconds):
        raise TimeoutError
    return connection.recv()


helper = SearchHelper()

# The rest runs in the helper.
_networks: LRUCache[int, Network] = LRUCache(MAX_NETWORKS)
_planners: LRUCache[DayKey, DayPlanner] = LRUCache(
    MAX_CACHED_RIDES, lambda planner: min(MAX_CACHED_RIDES, CachedDay(None, planner).size)
)


def _known_network(number: int) -> Network:
    return _networks[number]


def _router(network: Network) -> Router:
    return router_for(network)


def serve() -> None:
    """Take searches from the socket that is standard input, until it is closed."""
    signal.signal(signal.SIGCHLD, signal.SIG_IGN)  # no fork is waited for
    signal.signal(signal.SIGALRM, signal.SIG_DFL)
    with socket.socket(fileno=0) as control:
        while handles := socket.recv_fds(control, 1, 1)[1]:
            signal.alarm(PREPARE_SECONDS)
            with Connection(handles[0]) as connection:
                try:
                    _start_search(connection)
                except (EOFError, ConnectionError):
                    pass  # the caller has given up
                except Exception:
                    log.exception("a search could not be started")
            signal.alarm(0)


def _start_search(connection: Connection) -> None:
    connection.send([number for number in connection.recv() if _networks.get(number) is None])
    _networks.update(connection.recv())
    work, seconds, day = connection.recv()
    planner = _planner_of(day) if day else None
    if os.fork() == 0:
        try:
            signal.setitimer(signal.ITIMER_REAL, seconds + SPARE_SECONDS)
            connection.send(work(planner))
        except Exception:
            log.exception("a search failed")
        finally:
            os._exit(0)


def _planner_of(day: DayState) -> DayPlanner:
    router, planner = router_for(day.network), _planners.pop(day.key, None)
    if planner and planner.is_for(router, day.duties):
        planner.follow(day.saved)
    else:
        plan, rides, conditions, now = day.saved
        planner = DayPlanner(router, day.duties, plan, rides, now, conditions)
    _planners[day.key] = planner
    return planner
