from playwright.sync_api import expect

from tests.support.browser import PHONE, serious_violations


def review(page):
    return page.get_by_role("dialog", name="Check this change")


def apply(page):
    for consent in review(page).get_by_label("Yes, remove").all():
        consent.check()
    review(page).get_by_role("button", name="Apply").click()


def test_an_operator_edits_fares_and_adds_a_company_that_gives_its_shifts(site):
    page = site.operator("Money")
    page.get_by_role("button", name="Add a company").click()
    dialog = page.get_by_role("dialog")
    dialog.get_by_label("Name").fill("<b>Taxi</b> & Co")
    dialog.get_by_label("Per loaded km").fill("1,9")
    assert serious_violations(page) == []
    dialog.get_by_role("button", name="Save").dblclick()
    expect(review(page)).to_contain_text("<b>Taxi</b> & Co")
    apply(page)
    expect(page.locator(".entries").get_by_text("<b>Taxi</b> & Co", exact=True)).to_be_visible()
    company = site.call("GET", "")["companies"][-1]
    assert company["rates"]["per_loaded_km"] == 190

    page.get_by_role("radio", name="Fares").check()
    page.get_by_role("button", name="Remove Wörth").click()
    page.get_by_role("button", name="Save").click()
    expect(review(page)).to_contain_text("Kloster Marienau")  # and no word of another editor
    page.keyboard.press("Escape")
    page.get_by_label("Kind of fare").select_option("distance")
    page.get_by_role("button", name="Add a stage").click()
    page.get_by_label("Up to (km)").fill("7,5")
    page.get_by_label("Over 7.5 km").first.fill("4.35")
    page.reload()
    expect(page.get_by_text("Not saved yet.")).to_be_visible()
    page.get_by_role("button", name="Save").click()
    expect(review(page)).to_contain_text("Erwachsene, Prices: €2.20; €3.40; €4.60; €5.60 → €2.20;")
    apply(page)
    expect(page.get_by_text("The fares are saved.")).to_be_visible()
    assert serious_violations(page) == []
    fares = site.call("GET", "")["fares"]
    assert (fares["stages_km"], fares["passenger_types"][0]["prices"]) == ([7.5], [220, 435])
    assert fares["surcharges"][0]["end"] == "29:00:00"

    site.call("PUT", f"/companies/{company['id']}", json={"vehicles": [{"id": "21"}]})
    token = site.token("contractor", company=company["id"])
    contractor = site.visitors.open(f"/contractor#token={token}", PHONE)
    expect(contractor.get_by_role("heading", level=2)).to_have_text(["Bus 21"])
    contractor.get_by_role("button", name="Change shifts").click()
    contractor.get_by_label("Until").fill("01:30")
    contractor.get_by_role("button", name="Add a shift").click()
    contractor.get_by_label("From").last.fill("08:00")
    contractor.get_by_label("Until").last.fill("09:00")
    contractor.get_by_role("button", name="Save").click()
    expect(contractor.get_by_role("alert")).to_have_text("Two shifts overlap on the same day.")
    contractor.get_by_role("button", name="Remove").last.click()
    contractor.get_by_role("button", name="Save").click()
    expect(contractor.get_by_text("On shift 04:00–01:30")).to_be_visible()
    assert serious_violations(contractor) == []
    contractor.get_by_role("link", name="Statement").click()
    expect(contractor.get_by_text("Nothing was worked in this month.")).to_be_visible()
