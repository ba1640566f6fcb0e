"""Starts child processes, starts them again when they die, and stops them."""

import logging
import signal
import subprocess
import time
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any

import psutil

from app.domain.errors import StartupError
from app.embedded.folder import DataFolder

STOP_SECONDS = 15
RESTART_SECONDS = 1

log = logging.getLogger(__name__)


@dataclass
class Child:
    name: str
    command: Sequence[str]
    options: dict[str, Any] = field(default_factory=dict)  # for Popen
    stop_signal: signal.Signals = signal.SIGTERM
    process: "subprocess.Popen[bytes] | None" = None
    started: float = 0


class Supervisor:
    """Its children are listed in the data folder, for the start that follows a `kill -9`."""

    def __init__(self, folder: DataFolder) -> None:
        self._folder = folder
        self._children: list[Child] = []
        for pid, created, stop_signal in reversed(folder.state.get("children", [])):
            with suppress(psutil.Error):
                if _birth(psutil.Process(pid)) == created:  # else the number has been reused
                    _stop(psutil.Process(pid), stop_signal)

    def start(self, child: Child) -> None:
        self._children.append(child)
        self._spawn(child)

    def _spawn(self, child: Child) -> None:
        # In its own session, so that Ctrl-C reaches only us and the children stop in order.
        child.process = subprocess.Popen(
            child.command, stdin=subprocess.DEVNULL, start_new_session=True, **child.options
        )
        child.started = time.monotonic()
        running = [
            (c.process.pid, c.stop_signal) for c in self._children if _is_running(c) and c.process
        ]
        self._folder.remember(
            children=[(pid, _birth(psutil.Process(pid)), how) for pid, how in running]
        )

    def wait_until(self, ready: Callable[[], bool], what: str, seconds: float) -> None:
        deadline = time.monotonic() + seconds
        while not ready():
            for child in self._children:
                if not _is_running(child):
                    hint = (
                        f"; see the logs in {self._folder.path}"
                        if "stderr" in child.options
                        else ""
                    )
                    raise StartupError(f"{child.name} stopped while starting{hint}")
            if time.monotonic() > deadline:
                raise StartupError(f"{what} was not ready within {seconds:.0f} s")
            time.sleep(0.1)

    def restart_the_dead(self) -> None:
        for child in self._children:
            if not _is_running(child) and time.monotonic() > child.started + RESTART_SECONDS:
                log.warning("%s stopped, and is started again", child.name)
                self._spawn(child)

    def stop(self) -> None:
        while self._children:
            child = self._children.pop()
            if child.process and _is_running(child):
                _stop(psutil.Process(child.process.pid), child.stop_signal)
                child.process.wait()
        self._folder.remember(children=[])


def _is_running(child: Child) -> bool:
    return child.process is not None and child.process.poll() is None


def _birth(process: psutil.Process) -> int:
    return round(100 * float(process.create_time() - psutil.boot_time()))


def _is_alive(process: psutil.Process) -> bool:
    try:
        return bool(process.is_running() and process.status() != psutil.STATUS_ZOMBIE)
    except psutil.NoSuchProcess:
        return False


def _stop(process: psutil.Process, stop_signal: int) -> None:
    family = [process]
    with suppress(psutil.NoSuchProcess):
        family += process.children(recursive=True)
        process.send_signal(stop_signal)
    deadline = time.monotonic() + STOP_SECONDS
    while any(map(_is_alive, family)) and time.monotonic() < deadline:
        time.sleep(0.02)
    for member in filter(_is_alive, family):
        with suppress(psutil.NoSuchProcess):
            member.kill()
