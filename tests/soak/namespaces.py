"""Hosts as network namespaces on one bridge. They have no route to anything else."""

import ctypes
import os
import subprocess
from contextlib import ExitStack, contextmanager
from pathlib import Path

from app.embedded.postgres import CLUSTER
from app.embedded.supervisor import SERVER_STOP_SECONDS, stop_processes
from tests.support.processes import eventually

# The callers' host has the bridge, and the notifier, whose gateways listen on its loopback.
CALLERS = "notifier"
HOSTS = (CALLERS, "api1", "api2", "worker1", "worker2", "improver", "scheduler")
HOSTS += ("postgres", "valkey")
SUBNET = "10.77.0"


def _ip(*arguments):
    subprocess.run(["ip", *arguments], check=True)


class Hosts:
    def namespace(self, host):
        return f"rufbus-{os.getpid()}-{host}"

    def path(self, host):
        return Path("/run/netns", self.namespace(host))

    def address(self, host):
        return f"{SUBNET}.{HOSTS.index(host) + 1}"

    def entering(self, host):
        """What to put before a command, to run it there."""
        return ["nsenter", f"--net={self.path(host)}"]

    def of_process(self, pid):
        return next(host for host in HOSTS if self.path(host).samefile(f"/proc/{pid}/ns/net"))

    def cut(self, host):
        """Its link stays up and its packets vanish, so no connection is told."""
        _ip("-n", self.namespace(CALLERS), "link", "set", host, "nomaster")

    def let_back(self, host):
        _ip("-n", self.namespace(CALLERS), "link", "set", host, "master", "lan", "up")

    def move_servers(self, supervisor, data_dir):
        """Start the embedded servers again on their hosts. Returns their URLs."""
        postgres, valkey = self.address("postgres"), self.address("valkey")
        with (data_dir / CLUSTER / "pg_hba.conf").open("a") as rules:
            rules.write(f"host all all {SUBNET}.0/24 trust\n")
        listening = {
            "postgres": ["-h", postgres],
            "valkey": ["--port", "6379", "--bind", valkey, "--protected-mode", "no"],
        }
        for child in supervisor.children:
            stop_processes([(child.process.pid, child.stop_signal)], SERVER_STOP_SECONDS)
            host, options = child.name.lower(), child.options
            user = [f"-S{options.pop('user', 0)}", f"-G{options.pop('group', 0)}"]
            child.command = [*self.entering(host), *user, *child.command, *listening[host]]
            child.started = 0
        supervisor.restart_the_dead()
        eventually(lambda: "ready" in _read_if_there(data_dir / CLUSTER / "postmaster.pid"), 30)
        return f"postgresql://rufbus@{postgres}/postgres", f"redis://{valkey}"


def _read_if_there(path):
    return path.read_text() if path.exists() else ""


@contextmanager
def joined_hosts():
    """Creates the hosts, and moves this thread and what it starts to the callers' one."""
    hosts = Hosts()
    with ExitStack() as stack:
        for host in HOSTS:
            own = hosts.namespace(host)
            _ip("netns", "add", own)
            stack.callback(_ip, "netns", "delete", own)
            if host == CALLERS:
                _ip(
                    "-n",
                    own,
                    "link",
                    "add",
                    "lan",
                    "address",
                    "02:00:00:00:00:01",
                    "type",
                    "bridge",
                )
            else:
                peer = "peer", "name", host, "netns", hosts.namespace(CALLERS)
                _ip("-n", own, "link", "add", "lan", "type", "veth", *peer)
                hosts.let_back(host)
            _ip("-n", own, "address", "add", f"{hosts.address(host)}/24", "dev", "lan")
            for link in ("lo", "lan"):
                _ip("-n", own, "link", "set", link, "up")
        with hosts.path(CALLERS).open() as namespace:
            if ctypes.CDLL(None, use_errno=True).setns(namespace.fileno(), 0):
                raise OSError(ctypes.get_errno(), "cannot enter the callers' namespace")
        yield hosts
