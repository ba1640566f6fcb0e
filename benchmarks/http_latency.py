"""Sends a file's bookings to `rufbus serve` one after another, and times each answer.

python -m benchmarks.http_latency [--folder DIR] [--file sw-geo_full/6h-100]
"""

import argparse
import time
from datetime import UTC, datetime, timedelta
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

from app.domain.times import format_clock
from benchmarks.instances import DEFAULT_FOLDER, instances
from tests.support.processes import serving


def timed(call, *arguments, **options):
    started = time.perf_counter()
    answer = call(*arguments, **options).raise_for_status()
    return answer, 1000 * (time.perf_counter() - started)


def request_for(booking, day):
    return {
        "origin": booking.origin,
        "destination": booking.destination,
        "depart_after": f"{day}T{format_clock(booking.depart_after)}",
        "passengers": booking.party.people,
    }


def check_served_plan(instance, plan, names):
    """`names` gives the file's id for each of the service's."""
    for visit in (visit for vehicle in plan["vehicles"] for visit in vehicle["visits"]):
        for side in ("board", "alight"):
            visit[side] = [names[rider] for rider in visit[side]]
    return instance.check(plan)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--folder", type=Path, default=DEFAULT_FOLDER)
    parser.add_argument("--file", default="sw-geo_full/6h-100")
    arguments = parser.parse_args()
    instance = instances(arguments.folder)[arguments.file]
    _, bookings = instance.load()
    day, base = datetime.now(UTC).date() + timedelta(days=2), "/v1/networks/bench"
    with (
        TemporaryDirectory() as folder,
        serving(Path(folder, "data")) as served,
        served.client() as client,
    ):
        timed(client.put, base, content=instance.network_path.read_bytes(), params=instance.scale)
        names, times = {}, {"booking": [], "/healthz (baseline)": []}
        for booking in sorted(bookings, key=lambda booking: booking.booked_at):
            answer, milliseconds = timed(
                client.post, f"{base}/bookings", json=request_for(booking, day)
            )
            names[answer.json()["id"]] = booking.id
            times["booking"].append(milliseconds)
            times["/healthz (baseline)"].append(timed(client.get, "/healthz")[1])
        plan = client.get(f"{base}/plans/{day}").json()
    verdict = check_served_plan(instance, plan, names)
    print(f"{instance.name}: {verdict.accepted} of {len(bookings)} accepted, {verdict.km:.1f} km")
    for name, values in times.items():
        median, p99 = np.percentile(values, [50, 99])
        print(f"{name:20} median {median:6.1f} ms   99th percentile {p99:7.1f} ms")


if __name__ == "__main__":
    main()
