import pytest
from playwright.sync_api import expect

from tests.support.browser import find_ride, serious_violations, valley_at_noon, zone_at_noon
from tests.support.networks import cross_document

MARKUP = "<img src=x onerror=alert(1)>"


def tab_to(page, control):
    for _ in range(20):
        if control.evaluate("control => control === document.activeElement"):
            return
        page.keyboard.press("Tab")
    pytest.fail(f"the keyboard does not reach {control}")


def test_a_ride_is_booked_and_cancelled_by_keyboard_alone(site):
    page = site.passenger()

    def press(name, role="button", within=page):
        tab_to(page, within.get_by_role(role, name=name, exact=True))
        page.keyboard.press("Enter")

    for label, text in (("From", "weiden"), ("To", "erlenstadt")):
        tab_to(page, page.get_by_role("combobox", name=label, exact=True))
        page.keyboard.type(text)
        page.keyboard.press("ArrowDown")
        assert serious_violations(page) == []
        page.keyboard.press("Enter")
    tab_to(page, page.get_by_role("spinbutton", name="Passengers"))
    page.keyboard.press("ArrowUp")
    press("Find a ride")
    expect(page.get_by_role("button", name="Book this ride")).to_be_visible()
    assert serious_violations(page) == []
    page.get_by_label("Name (optional)").fill("Fahrgast")
    press("Book this ride")
    expect(page.get_by_role("heading", name="Weiden am See → Erlenstadt Klinik")).to_be_focused()
    expect(page.get_by_text("2 people")).to_be_visible()
    assert serious_violations(page) == []
    press("Cancel ride")
    press("Cancel ride", within=page.get_by_role("dialog"))
    expect(page.get_by_text("You cancelled this ride.")).to_be_visible()
    (booking,) = site.call("GET", "/bookings")["bookings"]
    assert (booking["status"], booking["contact"]["name"]) == ("cancelled", "Fahrgast")
    press("Erase name and phone")
    press("Erase name and phone", within=page.get_by_role("dialog"))
    expect(page.get_by_text("Name and phone are erased.")).to_be_visible()
    assert site.call("GET", "/bookings")["bookings"][0]["contact"] is None


def test_stops_are_found_however_they_are_spelled(site):
    page = site.passenger(locale="de-DE")
    spellings = {
        "Mühlbach": ["mühl", "MUEHL", "muhlb", "mu\u0308hl"],
        "Großmoos": ["grossm", "GROẞ"],
        "Erlenstadt Bahnhof": ["bahnhof erl", " erlenstadt-bahn"],
        "Keine Haltestelle heißt so.": ["xyz"],
    }
    for name, texts in spellings.items():
        for text in texts:
            page.get_by_role("combobox", name="Von").fill(text)
            expect(page.get_by_role("listbox").get_by_role("option")).to_contain_text([name])


def test_stops_are_chosen_on_a_map_without_degrees_and_their_names_stay_text(site):
    document = cross_document(timezone=zone_at_noon(), rules={"public_booking": True})
    document["stops"][0]["name"] = MARKUP
    site.load(document)
    page = site.passenger()
    page.locator("[data-stop=a]").click()
    page.locator("[data-stop=s]").click()
    expect(page.get_by_role("combobox", name="From")).to_have_value(MARKUP)
    page.get_by_role("button", name="Find a ride").click()
    expect(page.locator(".offer")).to_contain_text(MARKUP)
    expect(page.locator(".segment-on_demand")).to_have_count(2)
    expect(page.locator("img[src=x]")).to_have_count(0)


def test_a_rejection_offers_another_time_that_can_be_booked_and_changed(site):
    document = valley_at_noon()
    for vehicle in document["vehicles"]:
        vehicle["shifts"] = [{"start": "16:00", "end": "22:00"}]
    site.load(document)
    page = site.passenger()
    find_ride(page, "markt", "oberau", "15:00")
    expect(page.get_by_text("No bus runs at that time.")).to_be_visible()
    page.get_by_role("button", name="16:").click()
    page.get_by_role("button", name="Book this ride").click()
    expect(page.get_by_text("Your bus is expected at 16:")).to_be_visible()
    page.get_by_role("button", name="Change time").click()
    page.get_by_label("Time", exact=True).fill("18:00")
    page.get_by_role("dialog").get_by_role("button", name="Change time").click()
    expect(page.get_by_text("Your bus is expected at 18:")).to_be_visible()


def test_a_lost_answer_books_nothing_twice(site):
    page = site.passenger()
    find_ride(page, "markt", "oberau")
    page.route("**/bookings", lambda route: (route.fetch(), route.abort()), times=1)
    page.get_by_role("button", name="Book this ride").click()
    expect(page.get_by_role("alert")).to_contain_text("cannot be reached")
    page.get_by_role("button", name="Book this ride").click()
    page.get_by_role("link", name="Book another ride").click()
    expect(page.get_by_role("link", name="Erlenstadt Markt → Oberau")).to_be_visible()
    assert len(site.call("GET", "/bookings")["bookings"]) == 1


def test_a_link_that_was_cut_short_says_so(site):
    booking = site.book("markt", "oberau")
    page = site.passenger(booking | {"token": booking["token"][:-3]})
    expect(page.get_by_role("alert")).to_contain_text("This link leads to no ride")


def test_the_api_docs_load_from_this_site_alone(site):
    page = site.visitors.open("/docs", None)
    page.get_by_text("/v1/me", exact=True).click()
    expect(page.get_by_role("button", name="Try it out")).to_be_visible()
