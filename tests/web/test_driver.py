from playwright.sync_api import expect

from tests.support.browser import PHONE, find_ride, open_view, serious_violations
from tests.support.processes import eventually


def first_visit(site, vehicle):
    return site.call("GET", f"/vehicles/{vehicle}/schedule")["visits"][0]


def test_a_delay_reaches_the_passenger_and_the_dispatcher(site):
    planner, passenger = site.operator(), site.passenger()
    expect(planner.get_by_text("Every ride keeps its promise.")).to_be_visible()
    find_ride(passenger, "grossmoos", "kaltenbrunn", "13:40")
    passenger.get_by_label("Name").fill("<b>Room 4</b>")
    passenger.get_by_role("button", name="Book this ride").click()
    expect(passenger.get_by_text("Your bus is expected at 13:4")).to_be_visible()
    expect(passenger.locator(".leg-service")).to_contain_text(["Bus 21", "Bus 31"])
    expect(planner.locator(".run .transfer")).to_have_count(2)

    driver = site.driver("21")
    expect(driver.get_by_role("heading", level=1)).to_have_text("Großmoos")
    expect(driver.get_by_text("<b>Room 4</b>", exact=True)).to_be_visible()
    for delay, time in (("20 min", "14:0"), ("30 min", "14:1")):
        driver.get_by_role("button", name=delay).click()
        expect(passenger.get_by_text(f"Your bus is expected at {time}")).to_be_visible()
        expect(driver.locator(".due")).to_contain_text(time)

    expect(passenger.get_by_text("min late. Sorry.")).to_be_visible()
    expect(planner.locator(".attention")).to_contain_text("Großmoos → Kaltenbrunn")
    expect(planner.locator(".attention")).to_contain_text("<b>Room 4</b>")
    expect(planner.locator(".run.troubled")).to_have_count(2)
    assert [serious_violations(page) for page in (driver, passenger, planner)] == [[], [], []]


def test_without_signal_the_schedule_stays_and_reports_are_sent_later(site):
    site.book("markt", "oberau", minutes_ahead=0)
    page = site.driver("11")
    expect(page.get_by_role("heading", level=1)).to_have_text("Erlenstadt Markt")
    page.evaluate("navigator.serviceWorker.ready")
    eventually(lambda: page.evaluate("caches.match('/driver').then(Boolean)"))

    page.context.set_offline(True)
    page.get_by_role("button", name="Arrived").click()
    page.reload()
    page.get_by_role("button", name="Departing").click()
    expect(page.get_by_role("heading", level=1)).to_have_text("Oberau")
    expect(page.get_by_text("2 reports will be sent later.")).to_be_visible()
    assert first_visit(site, "11")["departed_at"] is None

    page.context.set_offline(False)
    expect(page.get_by_text("No signal")).to_be_hidden()
    eventually(lambda: first_visit(site, "11")["departed_at"])


def test_a_tap_right_after_loading_counts_and_a_double_tap_counts_once(site):
    site.book("markt", "oberau", minutes_ahead=0)
    page = site.driver("11")
    page.evaluate("() => { performance.now = () => 1; }")
    page.get_by_role("button", name="Arrived").click()
    page.get_by_role("button", name="Departing").click()
    expect(page.get_by_role("heading", level=1)).to_have_text("Erlenstadt Markt")

    page.evaluate("() => { performance.now = () => 1000; }")
    page.get_by_role("button", name="Departing").click()
    expect(page.get_by_role("heading", level=1)).to_have_text("Oberau")


def test_changes_stand_out_until_they_are_seen(site):
    page = site.driver("11")
    expect(page.get_by_text("No more stops for now")).to_be_visible()
    booking = site.book("markt", "oberau")
    expect(page.get_by_text("New", exact=True)).to_have_count(2)
    page.get_by_role("button", name="Seen").click()
    expect(page.get_by_text("Your schedule has changed")).to_be_hidden()
    site.call("POST", f"/v1/bookings/{booking['id']}/cancel")
    expect(page.get_by_text("Dropped: Getting on at Erlenstadt Markt")).to_be_visible()


def test_a_no_show_can_be_taken_back_before_it_is_sent(site):
    here, absent = (
        site.book("markt", "oberau", minutes_ahead=10, contact={"name": name}) for name in "AB"
    )
    page = site.driver("11")
    page.get_by_role("button", name="Arrived").click()
    page.locator(f"[data-key='{here['id']}']").click()
    page.get_by_role("button", name="Undo").click()
    page.locator(f"[data-key='{absent['id']}']").click()
    expect(page.get_by_text("The ride stays until the dispatcher decides.")).to_be_visible()
    sent = site.call("GET", "/vehicles/11/events")["events"]
    assert [event["bookings"] for event in sent if event["type"] == "no_show"] == [[absent["id"]]]


def test_only_a_drivers_token_signs_in_and_it_leaves_the_address(site):
    page = site.visitors.open(f"/driver#token={site.token('partner')}", PHONE)
    expect(page.get_by_role("alert")).to_contain_text("not a valid driver's token")
    assert serious_violations(page) == []
    page.get_by_label("Token").fill(f" {page.url[:-46]}{site.token('driver', vehicle='31')}")
    page.keyboard.press("Enter")
    expect(page.get_by_role("banner")).to_contain_text("Bus 31")
    assert "token" not in page.url


def test_a_driver_is_asked_about_an_early_tap_and_can_take_back_a_report(site):
    booking = site.book("markt", "oberau", minutes_ahead=60)
    page, desk = site.driver("11"), site.operator()
    page.get_by_role("button", name="Arrived").click()
    expect(page.get_by_text("The bus could not be at that stop yet.")).to_be_visible()
    expect(desk.locator(".attention")).to_contain_text("Bus 11 · Arrived: Erlenstadt Markt")
    assert [serious_violations(own) for own in (page, desk)] == [[], []]
    desk.get_by_role("button", name="Confirm").click()
    expect(page.get_by_role("button", name="Departing")).to_be_visible()
    page.get_by_role("button", name="Take back").click()
    page.get_by_role("button", name="Arrived").click()
    page.get_by_role("button", name="A mistake").click()
    expect(desk.get_by_text("Every ride keeps its promise.")).to_be_visible()
    assert site.call("GET", f"/v1/bookings/{booking['id']}")["status"] == "accepted"


def test_the_dispatcher_reports_for_a_driver_and_says_where_riders_are(site):
    booking = site.book("markt", "oberau", minutes_ahead=0)
    desk = site.operator("Vehicles")
    desk.get_by_role("row", name="Bus 11").get_by_role("button", name="Reports").click()
    desk.get_by_label("What has happened").select_option(label="Departed: Erlenstadt Markt")
    desk.get_by_role("button", name="Report", exact=True).click()
    expect(desk.get_by_role("button", name="Take back")).to_be_visible()
    assert serious_violations(desk) == []
    desk.keyboard.press("Escape")
    site.call("POST", "/vehicles/11/events", json={"type": "breakdown"})
    open_view(desk, "Overview")
    desk.get_by_role("button", name="Name a stop").click()
    desk.get_by_role("button", name="Report", exact=True).click()
    expect(desk.get_by_role("button", name="Name a stop")).to_be_hidden()
    assert site.call("GET", f"/v1/bookings/{booking['id']}")["status"] == "accepted"
