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
