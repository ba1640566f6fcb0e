from app.formats.gtfs.archive import write_feed
from app.formats.network.network_schema import RulesEntry
from tests.support.feeds import feed_files
from tests.support.full_database import BASE


def test_public_holidays_depend_on_the_region(client):
    regions = client.get("/v1/public-holidays/regions").json()
    assert {"id": "BY", "name": "Bayern"} in regions

    def holidays(region):
        query = {"region": region, "years": 0, "language": "de"}
        return {one["date"]: one for one in client.get("/v1/public-holidays", params=query).json()}

    bavaria, berlin = holidays("BY"), holidays("BE")
    assert bavaria["2030-06-20"] == {"date": "2030-06-20", "name": "Fronleichnam", "local": False}
    assert bavaria["2030-08-15"]["local"]
    assert "2030-06-20" not in berlin
    assert min(berlin) == "2030-05-30"  # 1 May is over
    for query in ("region=XX", "country=QQ"):
        assert client.get(f"/v1/public-holidays?{query}").status_code == 422


def test_drafted_and_stored_shifts_are_checked_for_working_time(harness, client):
    harness.load()
    shifts = [{"start": "06:00", "end": "10:00"}, {"start": "12:00", "end": "19:00"}]
    (warning,) = client.post("/v1/working-time", json={"shifts": shifts}).json()["warnings"]
    assert (warning["shift"], warning["minutes"], warning["limit_minutes"]) == (1, 0, 30)
    stored = client.get(f"{BASE}/working-time").json()["warnings"]
    assert [one["vehicle"] for one in stored if one["rule"] == "shift_too_long"] == ["e1", "s1"]


def test_a_new_network_starts_with_the_rules_of_an_import(client):
    client.post("/v1/networks/fed/imports/gtfs", content=write_feed(feed_files("1: a b")))
    imported = RulesEntry.model_validate(client.get("/v1/networks/fed").json()["rules"])
    defaults = client.get("/v1/network-defaults").json()
    assert RulesEntry.model_validate(defaults["starting_rules"]) == imported
    assert RulesEntry.model_validate(defaults["rules"]) == RulesEntry() != imported


def test_a_filled_template_gives_stops_and_lines_without_a_network(client):
    template = client.get("/v1/stop-table/template.csv?language=de").content
    rows = "b;Klinik;50,1;10,2;7;2\r\na;Markt;50;10;7;1\r\n"
    read = client.post("/v1/stop-table", content=template + rows.encode()).json()
    assert read["stops"][0] == {"id": "b", "name": "Klinik", "lat": 50.1, "lon": 10.2}
    assert read["lines"] == [{"id": "7", "stops": ["a", "b"]}]
    without_lines = client.post("/v1/stop-table", content="Name,Lat,Lon\nMarkt,50,10").json()
    assert (len(without_lines["stops"]), without_lines["lines"]) == (1, [])
    refused = client.post("/v1/stop-table", content="Name,Lat,Lon\nMarkt,500,10")
    assert refused.status_code == 422
    assert "row 2" in refused.json()["detail"]
