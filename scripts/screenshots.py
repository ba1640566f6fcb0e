"""Takes the manual's pictures from the demo, in English and German.

It needs Chromium with its translations (Debian's chromium-l10n), or dates are in American format.

python -m scripts.screenshots
"""

import os
from datetime import datetime, timedelta
from pathlib import Path
from tempfile import TemporaryDirectory
from zoneinfo import ZoneInfo

from playwright.sync_api import expect, sync_playwright

from app.services.demo.network import DEMO, demo_document
from tests.support.browser import Site, Visitors, find_chromium, launch
from tests.support.processes import eventually, serving

PICTURES = Path(__file__).parents[1] / "docs/pictures"
LOCALES = {"en": "en-GB", "de": "de-DE"}
DESK, PHONE = {"width": 1440, "height": 860}, {"width": 390, "height": 844}
RIDERS = {
    "en": {"name": "Passenger 7", "phone": "030 23125707", "note": "Needs a little time"},
    "de": {"name": "Fahrgast 7", "phone": "030 23125707", "note": "Braucht etwas Zeit"},
}
ICON_MS = 3000  # icons load after their text, and give no sign of it
ZONE = ZoneInfo(demo_document().timezone)


def save(page, language, name, clip=None):
    expect(page.locator(".spinner")).to_have_count(0)
    page.wait_for_timeout(ICON_MS)
    page.screenshot(clip=clip, path=PICTURES / language / f"{name}.png", animations="disabled")


def inside(box, margin=6):
    """Leaves out the dialog's round corners, through which the page shows."""
    corner = {side: box[side] + margin for side in ("x", "y")}
    return corner | {side: box[side] - 2 * margin for side in ("width", "height")}


def picture_desk(site, language):
    path = f"/operator#token={site.token('operator')}"
    page = site.visitors.open(path, DESK, LOCALES[language])
    expect(page.locator(".cause li").first).to_be_visible()
    expect(page.locator(".run").first).to_be_attached()
    save(page, language, "overview")

    page.keyboard.press("F2")
    dialog = page.get_by_role("dialog")
    page.keyboard.type("Fahrgast 1")
    dialog.get_by_role("option", name="Fahrgast 1").click()
    tomorrow = datetime.now(ZONE).date() + timedelta(days=1)
    dialog.locator("input[type=date]").first.fill(str(tomorrow))
    dialog.locator("input[type=time]").first.fill("14:30")
    page.keyboard.press("Enter")
    expect(dialog.locator(".call-offers button.primary")).to_be_visible()
    save(page, language, "call", inside(dialog.bounding_box()))
    page.context.close()


def picture_cab(site, language):
    """A bus that the demo leaves free stands at the stop, with a passenger to pick up."""
    bus = "11" if 5 <= datetime.now(ZONE).hour < 22 else "19"
    ride = site.book("bahnhof", "markt", 0, contact=RIDERS[language], baggage={"walking_frame": 1})
    site.call("PUT", f"/v1/bookings/{ride['id']}/pin?force=true", json={"vehicle": bus})
    path = f"/driver#token={site.token('driver', vehicle=bus)}"
    page = site.visitors.open(path, PHONE, LOCALES[language])
    page.locator("button.huge").click()
    expect(page.locator(".riders button.caution")).to_be_visible()
    save(page, language, "driver")

    # With the passenger aboard, no replanning can hide a delay, so the work list has an entry.
    departed = {"type": "departed", "stop": "bahnhof", "boarded": [ride["id"]]}
    for event in (departed, {"type": "delay", "seconds": 2700}):
        site.call("POST", f"/vehicles/{bus}/events", json=event)
    eventually(lambda: site.call("GET", "/attention")["rides"])
    page.context.close()


def take_pictures(language):
    # Fields for dates and times follow the browser's own language, not the page's.
    os.environ["LANGUAGE"] = LOCALES[language].replace("-", "_")
    with (
        TemporaryDirectory() as folder,
        serving(Path(folder, "data"), "--demo", RUFBUS_IMPROVE_SECONDS="0") as served,
        served.client() as client,
        sync_playwright() as playwright,
    ):
        visitors = Visitors(launch(playwright, find_chromium()), served.url)
        site = Site(served, client, visitors, DEMO)
        eventually(lambda: site.call("GET", "/bookings")["bookings"])
        picture_cab(site, language)
        picture_desk(site, language)


if __name__ == "__main__":
    expect.set_options(timeout=60_000)
    for language in LOCALES:
        take_pictures(language)
