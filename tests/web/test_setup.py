import re
from datetime import UTC, datetime, timedelta

import pytest
from playwright.sync_api import expect

from app.formats.gtfs.archive import write_feed
from app.formats.gtfs.calendars import DAY_COLUMNS
from app.formats.network.network_file import parse_network
from app.formats.network.starting_rules import starting_rules
from tests.support.browser import (
    DESK,
    Site,
    Visitors,
    choose_stop,
    open_view,
    serious_violations,
    upload,
    valley_at_noon,
)
from tests.support.feeds import feed_files
from tests.support.processes import serving

TODAY = datetime.now(UTC).date()
RIDE_DAY = TODAY + timedelta(days=3)


@pytest.fixture
def empty_site(browser, tmp_path):
    with serving(tmp_path / "data", RUFBUS_IMPROVE_SECONDS="0") as served:
        visitors = Visitors(browser, served.url)
        with served.client() as client:
            yield Site(served, client, visitors, "talbus")
        visitors.leave()
        assert visitors.faults == []


def press(within, name):
    within.get_by_role("button", name=name, exact=True).click()


def step(page, name):
    page.get_by_role("group", name="Steps").get_by_role("button", name=name).click()
    expect(page.get_by_role("heading", level=2, name=name)).to_be_visible()


def group(page, name):
    return page.get_by_role("group", name=name, exact=True)


def add(within, label, option):
    within.get_by_label(label, exact=True).select_option(label=option)
    press(within, f"Add: {label}")


def review(page):
    press(page, "Check and save")
    return page.get_by_role("dialog", name="Check this change")


def apply(page, dialog):
    press(dialog, "Apply")
    expect(page.get_by_text("Everything is saved.")).to_be_visible()


def new_network(site):
    page = site.visitors.open(f"/operator#token={site.served.token}", DESK)
    open_view(page, "Set-up")
    press(page, "Set up another network")
    return page


def book_in_public(site, page, origin, destination, time):
    step(page, "Test booking")
    passenger = site.visitors.open(page.get_by_label("Address to publish").input_value(), DESK)
    choose_stop(passenger, "From", origin)
    choose_stop(passenger, "To", destination)
    passenger.locator("input[type=date]").first.fill(RIDE_DAY.isoformat())
    passenger.get_by_label("Time", exact=True).fill(time)
    press(passenger, "Find a ride")
    passenger.get_by_role("button", name="Book this ride").first.click()
    expect(passenger.get_by_role("button", name="Cancel ride")).to_be_visible()
    (booking,) = site.call("GET", "/bookings", params={"date": RIDE_DAY})["bookings"]
    assert booking["status"] == "accepted"
    return booking


def test_from_an_empty_service_to_a_public_booking_without_a_file(empty_site):
    page = empty_site.visitors.open(f"/operator#token={empty_site.served.token}", DESK)
    press(page, "Place stops")
    for x, name in ((60, "Markt"), (200, "Schule"), (340, "Klinik")):
        page.locator(".setup-map").dblclick(position={"x": x, "y": 150})
        page.keyboard.type(name)
    expect(page.locator(".stop-label")).to_have_count(3)
    page.get_by_role("button", name="Next").dblclick()
    press(page, "Add a line")
    press(page, "Move Klinik up")
    expect(page.locator(".course li")).to_have_text(["Markt", "Klinik", "Schule"])
    page.keyboard.press("Tab")
    page.keyboard.press("Enter")
    expect(page.locator(".course li")).to_have_text(["Markt", "Schule", "Klinik"])

    press(page, "Check and save")
    expect(page.get_by_role("alert")).to_have_text("Add at least one bus.")
    press(page, "Add a bus")
    press(page, "Remove Break")
    expect(page.get_by_text("0 minutes of break, where 30 are required.")).to_be_visible()
    page.get_by_label("End", exact=True).fill("1300")
    page.keyboard.press("Tab")
    expect(page.get_by_text("Working time")).to_be_hidden()
    step(page, "Rules")
    page.get_by_label("Anyone may book").check()
    page.reload()
    expect(page.get_by_label("Anyone may book")).to_be_checked()
    step(page, "Company")
    page.get_by_label("Name of the service").fill("Tälbus")
    page.get_by_label("Phone").fill("09999 1234")
    dialog = review(page)
    expect(dialog).to_contain_text("Schule")
    apply(page, dialog)
    press(page, "Make a test booking")
    expect(page.get_by_role("dialog").get_by_role("combobox", name="From")).to_be_visible()
    page.keyboard.press("Escape")

    book_in_public(empty_site, page, "Markt", "Klinik", "09:00")
    stored = parse_network(empty_site.call("GET", ""))
    assert stored.rules == starting_rules(public_booking=True)
    assert stored.agency.language == "en"
    assert (stored.agency.phone, stored.vehicles[0].shifts[0].end) == ("09999 1234", "13:00:00")


def test_from_a_feed_with_printed_trips_and_three_shared_buses_to_a_public_booking(site):
    files = feed_files("1: a b c", "2: c n o", "3: d e f")
    year = TODAY.year
    period = {"start_date": f"{year}0101", "end_date": f"{year + 1}1231"}
    files["calendar.txt"][0] |= period | dict.fromkeys(DAY_COLUMNS, 1)
    page, site.network = new_network(site), "landbus"
    feed = group(page, "From a timetable feed")
    upload(feed, "feed.zip", write_feed(files))
    for route in ("L1", "L2"):
        feed.get_by_label(route, exact=True).check()
    feed.get_by_label("Keep the printed trips").check()
    feed.get_by_label("The vehicles serve").select_option(label="All lines together")
    feed.get_by_label("Vehicles", exact=True).fill("3")
    press(feed, "Check the file")
    press(feed, "Import")
    expect(page.locator(".course li")).to_have_text(["Stop a", "Stop b", "Stop c"])
    step(page, "Printed trips")
    expect(page.get_by_label("Departure: Stop b")).to_have_value("08:05")
    step(page, "Rules")
    page.get_by_label("Anyone may book").check()
    apply(page, review(page))

    booking = book_in_public(site, page, "Stop b", "Stop c", "08:05")
    assert "T08:05" in booking["legs"][0]["depart"]
    stored = parse_network(site.call("GET", ""))
    assert [vehicle.served_lines("12") for vehicle in stored.vehicles] == [["1", "2"]] * 3
    assert [len(line.trips) for line in stored.lines] == [1, 1]


def test_a_spreadsheet_begins_a_network(site):
    page = new_network(site)
    table = "Haltestelle;Breite;Länge;Linie\nMarkt;50,0;10,0;7\nKlinik;50,1;10,1;7\n"
    upload(group(page, "From a spreadsheet"), "stops.csv", table)
    press(page, "Read the spreadsheet")
    expect(page.locator(".stop-pin")).to_have_count(2)
    step(page, "Lines")
    expect(page.locator(".course li")).to_have_text(["Markt", "Klinik"])


def test_every_form_edits_its_part_and_keeps_the_rest(site):
    document = valley_at_noon()
    document["vehicles"][0]["dates"] = {"2099-01-05": []}
    document["stops"][0]["aliases"] = ["de:09999:1"]
    site.load(document)
    expected = parse_network(site.call("GET", "")).model_dump(mode="json")
    first, second = (stop["name"] for stop in expected["stops"][:2])
    page = site.operator("Set-up")

    def visit(name):
        assert serious_violations(page) == []
        step(page, name)

    visit("Printed trips")
    page.get_by_label("Leaves at").fill("9.15")
    page.get_by_role("button", name=re.compile("^From ")).first.click()
    page.get_by_label("Sun", exact=True).uncheck()
    page.get_by_label("Leaves at").fill("10:15")
    press(page, "Like the trip below")
    visit("Buses and shifts")
    page.get_by_text("Contractor, number plate and rates").click()
    page.get_by_label("Number plate").fill("AB-C 1")
    visit("Holidays")
    page.get_by_label("Region").select_option("BY")
    press(page, "Add the next five years' holidays")
    expect(page.locator(".chips").first).to_contain_text(f"6 Jan {TODAY.year + 1}")
    press(page, "Add a calendar")
    page.get_by_label("Not on", exact=True).fill("2099-07-30")
    page.get_by_label("Not on: last day").fill("2099-08-01")
    visit("Rules")
    press(page, "Add a booking deadline")
    page.get_by_label("Kind").select_option(label="By a time of day")
    visit("Boarding limits")
    press(page, "Add a ban")
    for name in (first, second):
        add(group(page, "Ban 1"), "From", name)
    visit("Company")
    page.get_by_label("Imprint").fill("https://example.org/imprint")
    visit("Lines")
    dialog = review(page)
    for words in (f"6 Jan {TODAY.year + 1}", "trip at 09:15", f"From {first}, {second}"):
        expect(dialog).to_contain_text(words)
    apply(page, dialog)

    stored = parse_network(site.call("GET", "")).model_dump(mode="json")
    trips, rules = stored["lines"][0]["trips"], stored["rules"]
    assert [trip["times"][0] for trip in trips] == ["09:15:00", "10:15:00"]
    assert stored["calendars"].pop()["removed"] == ["2099-07-30", "2099-07-31", "2099-08-01"]
    week = stored["calendars"].pop()
    assert (week["id"], week["weekdays"][-1]) == (trips[1]["calendar"], "sat")
    assert f"{TODAY.year + 1}-01-06" in stored["holidays"]
    assert rules["booking_deadlines"][0]["at"] == "18:00:00"
    assert rules["forbidden_pairs"][0]["origins"] == [one["id"] for one in stored["stops"][:2]]
    expected["lines"][0]["trips"], expected["holidays"] = trips, stored["holidays"]
    expected["vehicles"][0]["plate"] = "AB-C 1"
    expected["agency"]["imprint_url"] = "https://example.org/imprint"
    expected["rules"] |= {key: rules[key] for key in ("booking_deadlines", "forbidden_pairs")}
    assert stored == expected


def test_two_people_keep_their_edits_and_choose_where_they_differ(site):
    one, other = site.operator("Set-up"), site.operator("Set-up")
    for page, name in ((one, "Markt"), (other, "Rathaus")):
        page.get_by_label("Name", exact=True).fill(name)
    step(one, "Rules")
    one.get_by_label("Days bookable ahead").fill("21")
    last = site.call("GET", "/stops")[-1]
    other.get_by_label(re.compile(r"^\d+ stops$")).select_option(last["id"])
    press(other, f"Remove {last['name']}")
    apply(one, review(one))

    dialog = review(other)
    conflict = other.get_by_role("dialog", name="Someone else has saved meanwhile")
    expect(conflict.get_by_label("Theirs:")).to_have_accessible_name(re.compile("Markt$"))
    assert serious_violations(other) == []
    conflict.get_by_label("Mine:").check()
    press(conflict, "Next")
    press(dialog, "Apply")
    expect(dialog.get_by_label("Yes, remove")).to_be_focused()
    dialog.get_by_label("Yes, remove").check()
    apply(other, dialog)
    stored = site.call("GET", "")
    assert (stored["stops"][0]["name"], stored["rules"]["horizon_days"]) == ("Rathaus", 21)
    assert last["id"] not in [stop["id"] for stop in stored["stops"]]


def test_a_hurried_german_keeps_what_was_typed_and_reads_it_in_the_preview(site):
    page = site.visitors.open(f"/operator#token={site.token('operator')}", DESK, locale="de-DE")
    open_view(page, "Einrichtung")
    other_tab = page.context.new_page()
    other_tab.goto(page.url)
    expect(other_tab.get_by_text("Alles ist gespeichert.")).to_be_visible()

    page.get_by_label("Breitengrad").fill("49.951, 10.552")
    page.get_by_label("Umsteigezeit").fill("1,5")
    page.get_by_role("button", name=re.compile("Linien$")).click()
    page.get_by_text("Fahrzeiten", exact=True).click()
    page.get_by_label("Erlenstadt Markt → Erlenstadt Bahnhof").fill("7,5")
    page.get_by_role("button", name="Bedienverbote").click()
    page.get_by_label("Nur Einstieg", exact=True).select_option("oberau")  # and no "Add"
    page.get_by_role("button", name="Busse und Dienste").click()
    page.get_by_label("Ende", exact=True).fill("1.30")
    press(page, "Prüfen und speichern")
    expect(page.get_by_role("alert")).to_contain_text("Ein Dienst von Bus 11 endet vor")
    page.get_by_label("Ende", exact=True).fill("23 Uhr")
    press(page, "Dienst hinzufügen")  # until 29:00, which is past the next day's start
    press(page, "Prüfen und speichern")
    expect(page.get_by_role("alert")).to_contain_text("Bus 11: Ein Dienst reicht in")
    press(page, "Dienst 2 entfernen")
    page.go_back()
    expect(page.get_by_role("heading", level=2)).to_have_text("Bedienverbote")
    open_view(other_tab, "Daten")
    page.reload()

    press(page, "Prüfen und speichern")
    expect(page.get_by_role("dialog")).to_contain_text("Nur Einstieg: Oberau")
    expect(page.get_by_role("dialog")).to_contain_text("Bus 11, Dienste: 04:00–24:00 → 04:00–23:00")
    press(page, "Übernehmen")
    expect(page.get_by_text("Alles ist gespeichert.")).to_be_visible()
    stored = parse_network(site.call("GET", ""))
    station, matrix = stored.stops[0], stored.lines[0].matrix
    assert (station.lat, station.lon, station.transfer_seconds) == (49.951, 10.552, 90)
    assert (matrix.places, matrix.seconds) == (["markt", "bahnhof"], [[None, 450], [None, None]])


def test_fares_are_previewed_and_do_not_silently_replace_newer_ones(site):
    page = site.operator("Money")
    page.get_by_role("radio", name="Fares").check()
    page.get_by_label("Currency").select_option("CHF")
    site.call("PUT", "/fares", json={"fares": None})
    press(page, "Save")
    press(page.get_by_role("dialog", name="Someone else has saved meanwhile"), "Next")
    dialog = page.get_by_role("dialog", name="Check this change")
    expect(dialog).to_contain_text("CHF")
    press(dialog, "Apply")
    expect(dialog).to_be_hidden()
    assert site.call("GET", "")["currency"] == "CHF"
