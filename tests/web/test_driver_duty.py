"""The driver's list, the buttons in reach, the position, and a fare without signal."""

from playwright.sync_api import expect

from tests.support.browser import serious_violations, valley_at_noon
from tests.support.large_text import spills_in_large_text
from tests.support.processes import eventually


def load_with_shifts(site, *shifts):
    document = valley_at_noon() | {"agency": {"phone": "030 23125 100"}}
    for vehicle in document["vehicles"]:
        vehicle["shifts"] = list(shifts)
    site.load(document)


def test_the_list_names_riders_breaks_and_the_shift_and_help_is_in_reach(site):
    breaks = [{"start": "18:00", "end": "18:45"}]
    load_with_shifts(site, {"start": "14:00", "end": "22:00", "breaks": breaks})
    rider = {"contact": {"name": "Passenger 1"}, "baggage": {"pram": 1}}
    site.book("grossmoos", "kaltenbrunn", minutes_ahead=210, **rider)
    page = site.driver("21")
    expect(page.locator(".riders")).to_contain_text(
        "Passenger 1to Kaltenbrunn, changes at Erlenstadt Bahnhof1 person, 1 pram"
    )
    listed = ["14:00 Shift begins", "changes here for Kaltenbrunn", "Break until 18:45", "ends"]
    expect(page.locator(".later li")).to_contain_text(listed)

    stop = next(stop for stop in site.call("GET", "/stops") if stop["id"] == "grossmoos")
    route = page.get_by_role("link", name="Navigate to Großmoos")
    assert f"{stop['lat']},{stop['lon']}" in route.get_attribute("href")
    call = page.get_by_role("link", name="Call dispatch")
    expect(call).to_have_attribute("href", "tel:03023125100")
    expect(page.get_by_role("button", name="Report a breakdown")).to_be_in_viewport()
    assert (serious_violations(page), spills_in_large_text(page)) == ([], [])


def test_the_position_is_sent_only_with_consent_and_on_shift(site):
    def position():
        return site.call("GET", "/fleet")["vehicles"][0]["position"]

    load_with_shifts(site, {"start": "18:00", "end": "22:00"})
    page = site.driver("11")
    page.context.grant_permissions(["geolocation"])
    page.context.set_geolocation({"latitude": 49.95, "longitude": 10.55})
    consent = page.get_by_label("Send my position while on shift")
    consent.press("Space")
    expect(page.get_by_text("You are not on shift")).to_be_visible()
    consent.press("Space")
    load_with_shifts(site, {"start": "08:00", "end": "22:00"})
    expect(page.get_by_text("Shift 08:00")).to_be_visible()
    assert position() is None
    consent.press("Space")
    assert eventually(position)["lat"] == 49.95


def test_a_fare_that_is_ticked_without_signal_is_stored_and_not_called_refused(site):
    booking = site.book("markt", "oberau", minutes_ahead=0)
    page = site.driver("11")
    tick = page.locator(".fare-tick input")
    expect(tick).to_be_visible()
    page.context.set_offline(True)
    tick.click()
    expect(page.get_by_text("1 report will be sent later.")).to_be_visible()
    page.context.set_offline(False)
    expect(page.get_by_text("No signal")).to_be_hidden()
    assert site.call("GET", f"/v1/bookings/{booking['id']}")["collected"] > 0
    expect(page.get_by_text("A report was refused")).to_have_count(0)


def test_a_double_tap_marks_one_rider_and_a_breakdown_does_not_wait_for_a_call(site):
    def reported():
        return [event["type"] for event in site.call("GET", "/vehicles/11/events")["events"]]

    for name in "AB":
        site.book("markt", "oberau", minutes_ahead=0, contact={"name": name})
    page = site.driver("11")
    page.get_by_role("button", name="Arrived").click()
    absent = page.get_by_role("button", name="Not here")
    absent.first.dblclick()
    expect(absent).to_have_count(1)
    page.get_by_role("button", name="Undo").click()
    expect(absent).to_have_count(2)

    page.get_by_role("button", name="Report a breakdown").click()
    page.evaluate("""() => {
      Object.defineProperty(document, "hidden", { value: true });
      document.dispatchEvent(new Event("visibilitychange"));
    }""")
    eventually(lambda: "breakdown" in reported())
    assert sorted(reported()) == ["arrived", "breakdown"]
