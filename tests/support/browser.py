"""Drives the pages in Chromium."""

import os
import shutil
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta

import httpx
import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from app.services.demo.network import demo_document
from tests.support.processes import Served

PHONE, DESK = {"width": 390, "height": 844}, {"width": 1440, "height": 900}
# Without these, Chromium calls its makers at every start.
QUIET = [
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
]


def find_chromium():
    found = next(filter(None, map(shutil.which, ("chromium", "chromium-browser"))), None)
    if found is None:
        give_up = pytest.fail if os.environ.get("REQUIRE_BROWSER") else pytest.skip
        give_up("the pages' tests need chromium on PATH")
    return found


def launch(playwright, chromium):
    return playwright.chromium.launch(executable_path=chromium, args=QUIET)


def zone_at_noon():
    """A zone in which it is now about noon, so that no test depends on the hour."""
    return f"Etc/GMT{datetime.now(UTC).hour - 12:+d}"


def valley_at_noon():
    """The demo's lines with one bus each: 11, 21, 31 and 41."""
    document = demo_document().model_dump(mode="json")
    tied = document["vehicles"][0] | {"lines": None}
    vehicles = [tied | {"id": f"{line}1", "line": line} for line in "1234"]
    vehicles[-1]["depot"] = "oberau"
    rules = document["rules"] | {"firm_pickup_minutes": 0}
    return document | {"timezone": zone_at_noon(), "vehicles": vehicles, "rules": rules}


def serious_violations(page):
    violations = Axe().run(page).response["violations"]
    return [
        (violation["id"], [node["html"] for node in violation["nodes"]])
        for violation in violations
        if violation["impact"] in ("serious", "critical")
    ]


def card(page, heading):
    return page.locator(".card", has=page.get_by_role("heading", name=heading, exact=True))


def upload(within, name, content):
    buffer = content if isinstance(content, bytes) else content.encode()
    file = {"name": name, "mimeType": "application/octet-stream", "buffer": buffer}
    within.locator("input[type=file]").set_input_files(file)


def choose_stop(page, label, text):
    page.get_by_role("combobox", name=label, exact=True).fill(text)
    page.get_by_role("listbox", name=label, exact=True).get_by_role("option").first.click()


def find_ride(page, origin, destination, time=None):
    choose_stop(page, "From", origin)
    choose_stop(page, "To", destination)
    if time:
        page.get_by_label("Time", exact=True).fill(time)
    page.get_by_role("button", name="Find a ride").click()


class Visitors:
    """Each page has a browser profile of its own, in a time zone far from the network's."""

    def __init__(self, browser, url):
        self._browser, self._url, self._contexts = browser, url, []
        self.faults = []

    def open(self, path, viewport, locale="en-GB"):
        context = self._browser.new_context(
            base_url=self._url, viewport=viewport, locale=locale, timezone_id="Pacific/Chatham"
        )
        self._contexts.append(context)
        page = context.new_page()
        page.on("pageerror", lambda error: self.faults.append(error.stack or error.message))
        page.on("console", self._note_policy_violation)
        page.on("request", self._note_other_site)
        page.goto(path)
        return page

    def _note_policy_violation(self, message):
        if "Content Security Policy" in message.text:
            self.faults.append(message.text)

    def _note_other_site(self, request):
        if request.url.startswith("http") and not request.url.startswith(self._url):
            self.faults.append(request.url)

    def leave(self):
        for context in self._contexts:
            context.close()


@dataclass
class Site:
    served: Served
    client: httpx.Client
    visitors: Visitors
    network: str

    def call(self, method, path, **options):
        url = path if path.startswith("/v1") else f"/v1/networks/{self.network}{path}"
        response = self.client.request(method, url, **options)
        assert response.is_success, response.text
        return response.json()

    def load(self, document):
        self.call("PUT", "", json=document)

    def book(self, origin, destination, minutes_ahead=40, **more):
        when = (datetime.now(UTC) + timedelta(minutes=minutes_ahead)).isoformat()
        ride = {"origin": origin, "destination": destination, "depart_after": when, **more}
        return self.call("POST", "/bookings", json=ride, headers={"Prefer": "wait=60"})

    def passenger(self, booking=None, viewport=PHONE, **options):
        ride = f"#ride={booking['id']}&token={booking['token']}" if booking else ""
        return self.visitors.open(f"/?network={self.network}{ride}", viewport, **options)

    def token(self, role, **more):
        wanted = {"role": role, "network": self.network, **more}
        return self.call("POST", "/v1/tokens", json=wanted)["token"]

    def driver(self, vehicle):
        return self.visitors.open(f"/driver#token={self.token('driver', vehicle=vehicle)}", PHONE)

    def operator(self, view="Overview", viewport=DESK):
        page = self.visitors.open(f"/operator#token={self.token('operator')}", viewport)
        open_view(page, view)
        return page


def open_view(page, view):
    page.get_by_role("navigation").get_by_role("link", name=view).click()
    expect(page.get_by_role("heading", level=1)).to_have_text(view)
    expect(page.locator(".spinner")).to_have_count(0)
