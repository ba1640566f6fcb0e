from playwright.sync_api import expect

from tests.support.browser import PHONE, card, serious_violations, upload


def test_cutting_a_line_needs_a_yes_and_can_be_undone(site):
    course = site.call("GET", "/lines")[0]["stops"]
    page = site.operator("Data", PHONE)
    tables = card(page, "Spreadsheets")
    tables.get_by_label("The file holds").select_option("stops")
    with page.expect_download() as download:
        tables.get_by_role("button", name="Download a template").click()
    header, _remark, *rows = download.value.path().read_text("utf-8-sig").splitlines()
    upload(tables, "stops.csv", "\n".join([header, *rows[:2]]))
    tables.get_by_role("button", name="Check the file").click()
    lost = next(stop["name"] for stop in site.call("GET", "/stops") if stop["id"] == course[-1])
    expect(tables.locator(".changes.bad")).to_contain_text(lost)
    assert serious_violations(page) == []
    tables.get_by_role("button", name="Import").click()
    expect(tables.get_by_label("Yes, remove")).to_be_focused()
    tables.get_by_label("Yes, remove").check()
    tables.get_by_role("button", name="Import").click()
    expect(card(page, "Earlier versions")).to_contain_text("Spreadsheet imported")
    assert site.call("GET", "/lines")[0]["stops"] == course[:2]

    page.get_by_role("button", name="Restore version 1").click()
    expect(page.get_by_role("dialog")).to_contain_text(lost)
    assert serious_violations(page) == []
    page.get_by_role("dialog").get_by_role("button", name="Apply").click()
    expect(card(page, "Earlier versions")).to_contain_text("Earlier version restored")
    assert site.call("GET", "/lines")[0]["stops"] == course
