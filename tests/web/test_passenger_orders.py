"""One time to remember, the way back, a weekly ride, and a search that forgives."""

import re

from playwright.sync_api import expect

from app.services.demo.railway import railway_feed
from tests.support.browser import choose_stop, find_ride, serious_violations, valley_at_noon
from tests.support.large_text import spills_in_large_text
from tests.support.printed import trip


def rides(site):
    return site.call("GET", "/bookings")["bookings"]


def test_the_search_forgives_slips_and_short_forms(site):
    page = site.passenger()
    spellings = {
        "Erlenstadt Klinik": ["Klinikum", "Klink", "Krankenhaus", "erlenstadt kilnik"],
        "Sankt Veit": ["St. Veit", "st.veit", "Sanktveit"],
        "Erlenstadt Bahnhof": ["Bhf", "Bahnof"],
        "Erlenstadt Markt": ["Marktplatz"],
        "No stop has that name.": ["Hamburg"],
    }
    for name, texts in spellings.items():
        for text in texts:
            page.get_by_role("combobox", name="From").fill(text)
            expect(page.get_by_role("listbox").get_by_role("option")).to_have_text(
                [re.compile(f"^{name}")]
            )


def test_one_time_stands_out_and_the_way_back_needs_no_typing(site):
    site.load(valley_at_noon() | {"agency": {"phone": "030 23125 100"}})
    page = site.passenger()
    phone = page.get_by_role("banner").get_by_role("link", name="030 23125 100")
    expect(phone).to_have_attribute("href", "tel:03023125100")
    page.get_by_text("Walking frame, pram or luggage").click()
    page.get_by_role("button", name="Walking frame: more").click()
    page.get_by_role("radio", name="Arrive").first.check()
    find_ride(page, "weiden", "oberau", "16:00")
    offered = page.locator(".be-at-stop time").inner_text()
    page.get_by_label("Name (optional)").fill("Passenger 1")
    assert spills_in_large_text(page) == []
    page.get_by_role("button", name="Book this ride").dblclick()

    expect(page.get_by_text("1 person, 1 walking frame")).to_be_visible()
    expect(page.locator(".be-at-stop time")).to_have_text(offered)
    expect(phone).to_be_visible()
    assert [ride["be_at_stop"][11:16] for ride in rides(site)] == [offered]
    assert spills_in_large_text(page) == []
    page.get_by_role("link", name="Book the way back").click()
    page.reload()
    for name in ("Find a ride", "Book this ride"):
        page.get_by_role("button", name=name).click()
    expect(page.get_by_role("heading", level=1)).to_have_text("Oberau → Weiden am See")
    (back,) = (ride for ride in rides(site) if ride["origin"] == "oberau")
    assert (back["baggage"], back["contact"]["name"]) == ({"walking_frame": 1}, "Passenger 1")

    site.call("POST", f"/v1/bookings/{back['id']}/cancel")
    page.get_by_role("link", name="Book another ride").click()
    expect(page.locator(".own-rides li")).to_contain_text([offered, "Cancelled"])
    expect(page.get_by_role("heading").first).to_have_text("Your rides")
    assert serious_violations(page) == []


def test_a_ride_becomes_a_weekly_return_trip_that_is_booked_once(site):
    page = site.passenger(site.book("markt", "oberau", passengers=2))
    page.get_by_role("link", name="Ride every week").click()
    page.get_by_label("With a way back").check()
    page.get_by_label("Time of the way back").fill("18:00")
    page.get_by_role("button", name="Find a ride").click()
    expect(page.locator(".way-back .be-at-stop")).to_contain_text("Oberau")
    expect(page.locator(".offer")).to_contain_text("10 rides")
    assert serious_violations(page) == []
    page.route("**/orders", lambda route: (route.fetch(), route.abort()), times=1)
    page.get_by_role("button", name="Book all rides").click()
    expect(page.get_by_role("alert")).to_contain_text("cannot be reached")
    page.get_by_role("button", name="Book all rides").click()

    expect(page.get_by_text("10 rides are booked.")).to_be_visible()
    assert [ride["passengers"] for ride in rides(site)] == [2] * 11
    assert (serious_violations(page), spills_in_large_text(page)) == ([], [])
    page.get_by_role("link", name="Oberau → Erlenstadt Markt").first.click()
    page.get_by_role("link", name="All rides of this booking").click()
    page.get_by_role("button", name="Cancel all rides").click()
    page.get_by_role("dialog").get_by_role("button", name="Cancel all rides").click()
    expect(page.get_by_text("Cancelled", exact=True)).to_have_count(10)


def test_a_stop_that_is_left_before_the_search_answers_is_the_one_typed(site):
    site.call("PUT", "/timetable", content=railway_feed())  # now each search asks the service
    page = site.passenger()
    start = page.get_by_role("combobox", name="From")
    start.fill("o")
    expect(page.get_by_role("listbox").get_by_role("option").first).to_contain_text("Oberau")
    page.route("**/timetable/stops*", lambda _: None)  # answered only when the route is removed
    start.fill("kloster")
    start.press("Tab")
    expect(page.get_by_role("combobox", name="To", exact=True)).to_be_focused()
    page.unroute("**/timetable/stops*")
    expect(start).to_have_value("Kloster Marienau")
    start.fill("Königsbrük")
    expect(page.get_by_role("listbox").get_by_role("option")).to_have_text(
        "Königsbrück Hauptbahnhof"
    )


def test_a_departure_on_the_board_is_booked_by_a_tap(site):
    document = valley_at_noon()
    document["lines"][1]["trips"] = [
        trip("201", "weiden 15:10 bahnhof 15:20"),
        trip("202", "weiden 16:40 grossmoos 17:00"),
    ]
    site.load(document)
    page = site.passenger()
    departures = page.locator(".departures").get_by_role("button")
    choose_stop(page, "From", "weiden")
    expect(departures.first).to_contain_text("15:10")
    choose_stop(page, "To", "großmoos")
    expect(departures.first).to_contain_text("16:40")
    departures.first.click()
    page.get_by_role("button", name="Find a ride").click()
    expect(page.locator(".offer .leg > time").first).to_have_text("16:40")
    assert (serious_violations(page), spills_in_large_text(page)) == ([], [])


def test_a_free_time_on_a_rejected_rides_page_books_the_same_party(site):
    document = valley_at_noon()
    document["rules"]["booking_deadlines"] = [{"minutes": 120}]
    site.load(document)
    rejected = site.book("markt", "oberau", passengers=2, baggage={"pram": 1})
    page = site.passenger(rejected)
    page.locator(".alternative").first.click()
    expect(page.locator(".be-at-stop")).to_be_visible()
    (booked,) = (ride for ride in rides(site) if ride["status"] == "accepted")
    assert (booked["passengers"], booked["baggage"]) == (2, {"pram": 1})
