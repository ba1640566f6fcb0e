"""The benchmark folder: its files, its reference results and its independent plan checker."""

import csv
import importlib.util
import sys
from collections import Counter
from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path

from app.formats.booking.bookings_file import read_bookings
from app.formats.network.network_file import Overrides, read_network

SHARED = Path(__file__).parents[2] / "shared"
DEFAULT_FOLDER, FEED_FOLDER = SHARED / "benchmark", SHARED / "feeds"

# The synthetic networks are not in reference.csv; these values are from the folder's README.
SYNTHETIC = (
    {"network": "urban", "bookings": "3h-100.csv", "speed_kmh": "25", "km_per_unit": "1"},
    {"network": "regional", "bookings": "10h-1500.csv", "speed_kmh": "50", "km_per_unit": "1"},
)


@cache
def _checker(folder):
    sys.dont_write_bytecode = True  # the folder is not ours
    spec = importlib.util.spec_from_file_location("check_plan", folder / "check_plan.py")
    module = sys.modules["check_plan"] = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    return module


def _thinned(vehicles, count):
    """Keep the first vehicle of each home line, then the second, so that all depots keep some."""
    seen, rank = Counter(), {}
    for vehicle in vehicles.values():
        seen[vehicle.line] += 1
        rank[vehicle.id] = seen[vehicle.line]
    kept = sorted(vehicles, key=rank.get)[:count]
    return {name: vehicle for name, vehicle in vehicles.items() if name in kept}


@dataclass(frozen=True)
class Instance:
    folder: Path
    reference: dict
    shared_fleet: bool = False
    vehicles: int | None = None  # how many of the fleet are kept

    @property
    def name(self):
        return f"{self.reference['network']}/{self.reference['bookings'].removesuffix('.csv')}"

    @property
    def network_path(self):
        return self.folder / "instances" / self.reference["network"] / "network.json"

    @property
    def bookings_path(self):
        return self.network_path.with_name(self.reference["bookings"])

    @property
    def requests(self):
        return int(self.name.rpartition("-")[2])

    @property
    def is_published(self):
        return "published_accepted" in self.reference

    def number(self, column):
        text = self.reference[column]
        return float(text) if "." in text else int(text)

    @property
    def scale(self):
        return {name: float(self.reference[name]) for name in ("speed_kmh", "km_per_unit")}

    def load(self):
        network = read_network(
            self.network_path, Overrides(**self.scale, shared_fleet=self.shared_fleet)
        )
        if self.vehicles is not None:
            network = replace(network, vehicles=_thinned(network.vehicles, self.vehicles))
        return network, read_bookings(self.bookings_path, network)

    def check(self, plan, *, booked=None):
        """The folder's own verdict on a plan. A fault ends the benchmark.

        `booked` gives the time at which each booking of a replay was made.
        """
        checker = _checker(self.folder)
        rules = checker.Instance(self.network_path, self.bookings_path, **self.scale)
        rules.shared_fleet = self.shared_fleet
        for name, moment in (booked or {}).items():
            rules.requests[name] = replace(rules.requests[name], booked=moment)
        verdict = checker.check(rules, plan, booked is not None)
        if verdict.faults:
            raise SystemExit(f"{self.name}: {verdict.faults[0]}")
        return verdict


def instances(folder):
    """Every file of the folder, by name."""
    with (folder / "reference.csv").open() as file:
        found = [Instance(folder, row) for row in (*csv.DictReader(file), *SYNTHETIC)]
    return {instance.name: instance for instance in found if instance.bookings_path.exists()}


def published(files):
    return [file for file in files if file.is_published]


def largest(files):
    """The published files of 100 requests."""
    return [file for file in published(files) if file.requests == 100]


def feeds_in(folder=FEED_FOLDER):
    return sorted(Path(folder).glob("*.zip")) or sys.exit(f"{folder} holds no feeds")
