"""Times the dispatcher's page in Chromium on a large day, with the demo's day as the baseline.

python -m benchmarks.dispatcher_page [--folder DIR] [--file regional/10h-1500]
"""

import argparse
import time
from datetime import UTC, datetime, timedelta
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

from playwright.sync_api import sync_playwright

from benchmarks.instances import DEFAULT_FOLDER, instances
from tests.support.browser import DESK, Site, Visitors, find_chromium, launch
from tests.support.processes import eventually, serving

NOTE_LONG_TASKS = """
window.longest = 0;
new PerformanceObserver((list) => {
  for (const task of list.getEntries()) window.longest = Math.max(window.longest, task.duration);
}).observe({ type: "longtask", buffered: true });
"""


def fill(site, instance, day):
    site.call("PUT", "", content=instance.network_path.read_bytes(), params=instance.scale)
    sheet = instance.bookings_path.read_bytes()
    site.call("POST", "/imports/bookings", content=sheet, params={"date": str(day)})
    pending = {"status": "pending", "limit": 1}
    eventually(lambda: not site.call("GET", "/bookings", params=pending)["bookings"], seconds=600)


def milliseconds_until(locator, action):
    started = time.perf_counter()
    action()
    locator.first.wait_for()
    return 1000 * (time.perf_counter() - started)


def measure(site, day):
    page = site.visitors.open(f"/operator#token={site.token('operator')}", DESK)
    page.get_by_role("heading", name="Timeline").wait_for()
    page.add_init_script(NOTE_LONG_TASKS)
    page.goto("about:blank")
    opening = milliseconds_until(page.locator(".run"), lambda: page.goto(f"/operator#date={day}"))
    rides, vehicles = page.locator(".tiles dd").first.inner_text(), page.locator(".lane").count()
    # A pointer could land on the column of names, which stays in front while the timeline scrolls.
    open_run = partial(page.locator(".run").first.dispatch_event, "click")
    showing = milliseconds_until(page.locator("dialog tbody"), open_run)
    page.keyboard.press("Escape")
    bookings = page.get_by_role("navigation").get_by_role("link", name="Bookings")
    listing = milliseconds_until(page.locator("main tbody tr"), bookings.click)
    print(
        f"{site.network:6} {vehicles:3} vehicles {rides:>6} rides   timeline {opening:5.0f} ms   "
        f"a run's rides {showing:4.0f} ms   bookings {listing:4.0f} ms   "
        f"longest freeze {page.evaluate('window.longest'):4.0f} ms"
    )
    page.close()


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--folder", type=Path, default=DEFAULT_FOLDER)
    parser.add_argument("--file", default="regional/10h-1500")
    arguments = parser.parse_args()
    day = datetime.now(UTC).date() + timedelta(days=1)
    insertion_only = {"RUFBUS_DECISION_SECONDS": "0", "RUFBUS_IMPROVE_SECONDS": "0"}
    with (
        TemporaryDirectory() as folder,
        serving(Path(folder, "data"), "--demo", **insertion_only) as served,
        served.client() as client,
        sync_playwright() as playwright,
    ):
        visitors = Visitors(launch(playwright, find_chromium()), served.url)
        demo, large = (Site(served, client, visitors, name) for name in ("demo", "large"))
        fill(large, instances(arguments.folder)[arguments.file], day)
        # A worker makes up the demo's rides after the start.
        eventually(lambda: demo.call("GET", "/bookings", params={"date": str(day)})["bookings"])
        for site in (demo, large):
            measure(site, day)


if __name__ == "__main__":
    main()
