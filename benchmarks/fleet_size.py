"""The split that `size-fleet` chooses, against two vehicles on each line, on the densest files.

Both are planned again with a new seed and the same iterations, so luck in the choice does not
count. The even split is also given all the iterations that the choice took. The benchmark's own
checker counts what each plan accepts.
"""

import argparse
import json
import tempfile
import time
from pathlib import Path

from app.fleet.sizing import Wanted, size_fleet
from app.fleet.splits import SplitJudge
from app.formats.plan_file import plan_document
from app.planning.budget import Deadline
from benchmarks.instances import DEFAULT_FOLDER, Instance, instances
from workers.kernels import compile_kernels

NETWORKS = ("markt-karl", "markt-karl-lohr", "sw-geo_full", "sw-schlee_2", "sw-schlee_3")


def ample():
    return Deadline.after(3600, time.monotonic)


def checked(instance, judge, split, iterations):
    """What the checker accepts, on a copy of the instance that has the vehicles of the split."""
    network, (day,) = judge.network_with(split), judge.demand
    plan = judge.solve_day(split, day, iterations, ample()).plan
    buses = [{"id": vehicle.id, "line": vehicle.line} for vehicle in network.vehicles.values()]
    with tempfile.TemporaryDirectory() as folder:
        copy = Instance(Path(folder), instance.reference)
        copy.network_path.parent.mkdir(parents=True)
        copy.network_path.write_text(
            json.dumps(json.loads(instance.network_path.read_text()) | {"buses": buses})
        )
        for path in (instance.bookings_path, instance.folder / "check_plan.py"):
            (copy.folder / path.relative_to(instance.folder)).symlink_to(path.resolve())
        return copy.check(plan_document(network, plan)).accepted


def compare(instance, iterations):
    network, bookings = instance.load()
    demand = {network.busiest_day(): bookings}
    chooser, again = SplitJudge(network, demand, seed=0), SplitJudge(network, demand, seed=1)
    even = (2,) * len(chooser.lines)
    started = time.process_time()
    wanted = Wanted(fewest=sum(even), most=sum(even), iterations=iterations)
    chosen = size_fleet(chooser, wanted, ample()).sizes[0].split
    seconds = time.process_time() - started
    runs = ((chosen, iterations), (even, iterations), (even, iterations + chooser.iterations))
    counts = [checked(instance, again, *run) for run in runs]
    print(f"{instance.name:23} {chosen!s:22} {counts}  chosen in {seconds:.1f} s CPU", flush=True)
    return counts


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--folder", type=Path, default=DEFAULT_FOLDER)
    parser.add_argument("--iterations", type=int, default=10_000)
    options = parser.parse_args()
    compile_kernels()
    known = instances(options.folder)
    print("accepted by [the chosen split, two per line, two per line with all the iterations]")
    rows = [compare(known[f"{name}/3h-100"], options.iterations) for name in NETWORKS]
    print("total", [sum(column) for column in zip(*rows, strict=True)])


if __name__ == "__main__":
    main()
