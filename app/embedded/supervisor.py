"""Starts child processes, starts them again when they die, and stops them."""

import logging
import os
import signal
import subprocess
import time
from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any

import psutil

from app.domain.errors import StartupError
from app.embedded.folder import DataFolder

CLIENT_STOP_SECONDS = 5  # whatever they leave undone is taken up after the next start
SERVER_STOP_SECONDS = 15
RESTART_SECONDS = 1

log = logging.getLogger(__name__)


@dataclass
class Child:
    name: str
    command: Sequence[str]
    options: dict[str, Any] = field(default_factory=dict)  # for Popen
    stop_signal: signal.Signals = signal.SIGTERM
    is_server: bool = False  # it stops after those that use it
    process: "subprocess.Popen[bytes] | None" = None
    started: float = 0


class Supervisor:
    """Runs the child processes.

    Its children are listed in the data folder, for the start that follows a `kill -9`.
    """

    def __init__(self, folder: DataFolder) -> None:
        self._folder = folder
        self.children: list[Child] = []
        for role, seconds in (("clients", CLIENT_STOP_SECONDS), ("servers", SERVER_STOP_SECONDS)):
            listed = folder.state.get(role, [])
            stop_processes(
                [(pid, how) for pid, born, how in listed if _birth(pid) == born], seconds
            )

    def start(self, child: Child) -> None:
        self.children.append(child)
        self._spawn(child)

    def _spawn(self, child: Child) -> None:
        child.started = time.monotonic()
        # In its own group, so that Ctrl-C reaches only us and the children stop in order. Not in
        # its own session: Linux shares the cores evenly among sessions, whatever their niceness.
        child.process = subprocess.Popen(
            child.command, stdin=subprocess.DEVNULL, process_group=0, **child.options
        )
        clients, servers = (
            [(pid, _birth(pid), how) for pid, how in self._running(servers=servers)]
            for servers in (False, True)
        )
        self._folder.remember(clients=clients, servers=servers)

    def _running(self, *, servers: bool) -> list[tuple[int, int]]:
        own = [child for child in self.children if child.is_server == servers]
        return [(c.process.pid, c.stop_signal) for c in own if _is_running(c) and c.process]

    def pids(self) -> set[int]:
        return {child.process.pid for child in self.children if child.process}

    def wait_until(self, ready: Callable[[], bool], what: str, seconds: float) -> None:
        deadline = time.monotonic() + seconds
        while not ready():
            for child in self.children:
                if not _is_running(child):
                    hint = f"; see the logs in {self._folder.path}" if child.is_server else ""
                    raise StartupError(f"{child.name} stopped while starting{hint}")
            if time.monotonic() > deadline:
                raise StartupError(f"{what} was not ready within {seconds:.0f} s")
            time.sleep(0.1)

    def restart_the_dead(self) -> None:
        for child in self.children:
            if not _is_running(child) and time.monotonic() > child.started + RESTART_SECONDS:
                log.warning("%s stopped, and is started again", child.name)
                try:
                    self._spawn(child)
                except OSError as error:  # such as a full disk; the others must go on
                    log.error("while starting %s: %s", child.name, error)

    def stop(self) -> None:
        stop_processes(self._running(servers=False), CLIENT_STOP_SECONDS)
        stop_processes(self._running(servers=True), SERVER_STOP_SECONDS)
        while self.children:
            if process := self.children.pop().process:
                process.wait()


def has_died(state: Mapping[str, Any]) -> bool:
    """Whether all the children that a data folder lists are gone, as after a power cut."""
    listed = [*state.get("clients", ()), *state.get("servers", ())]
    for pid, born, _ in listed:
        with suppress(psutil.NoSuchProcess):
            if _birth(pid) == born and _is_alive(psutil.Process(pid)):
                return False
    return bool(listed)


def _is_running(child: Child) -> bool:
    if child.process and child.process.poll() is not None:
        with suppress(ProcessLookupError, PermissionError):
            os.killpg(child.process.pid, signal.SIGKILL)  # what it leaves behind
        child.process = None
    return child.process is not None


def _birth(pid: int) -> int | None:
    """When a process started. It tells a process from a later one with the same number."""
    try:
        return round(100 * float(psutil.Process(pid).create_time() - psutil.boot_time()))
    except psutil.Error:
        return None


def _is_alive(process: psutil.Process) -> bool:
    try:
        return bool(process.is_running() and process.status() != psutil.STATUS_ZOMBIE)
    except psutil.NoSuchProcess:
        return False


def stop_processes(signals: Iterable[tuple[int, int]], seconds: float) -> None:
    """Send each its signal. After `seconds`, kill what is left of them and their descendants."""
    family = []
    for pid, stop_signal in signals:
        with suppress(psutil.Error):
            process = psutil.Process(pid)
            descendants = process.children(recursive=True)
            process.send_signal(stop_signal)
            family += [process, *descendants]
    deadline = time.monotonic() + seconds
    while alive := list(filter(_is_alive, family)):
        if time.monotonic() > deadline + seconds:
            return  # stuck in the kernel
        for member in alive if time.monotonic() > deadline else ():
            with suppress(psutil.Error):
                member.kill()
        time.sleep(0.02)
