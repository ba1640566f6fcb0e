import re

import pytest
from pydantic import ValidationError

from app.settings import Settings
from app.web import icons
from app.web.pages import STATIC
from app.web.policy import page_headers

SCRIPTS = {path: path.read_text() for path in STATIC.rglob("*.js")}


def test_every_page_has_a_strict_policy_and_only_assets_that_are_served(client):
    for path in ("/", "/driver", "/operator", "/docs"):
        page = client.get(path)
        policy = page.headers["Content-Security-Policy"]
        assert "default-src 'self';" in policy
        assert "unsafe" not in policy
        for asset in re.findall(r'(?:href|src)="([^"]+)"', page.text):
            assert (asset[0], client.get(asset).status_code) == ("/", 200)


def test_a_tile_server_is_allowed_for_images_only():
    policy = page_headers("https://{s}.tiles.example/{z}/{x}/{y}.png?key=1")
    assert "img-src 'self' data: https://*.tiles.example;" in policy["Content-Security-Policy"]


@pytest.mark.parametrize("url", ["tiles.example/{z}", "https://a; script-src */{z}"])
def test_a_tile_url_cannot_rewrite_the_policy(url):
    with pytest.raises(ValidationError):
        Settings(tile_url=url)


def test_no_script_turns_text_into_markup():
    assert [
        p for p, text in SCRIPTS.items() if re.search("innerHTML|insertAdjacentHTML", text)
    ] == []


def test_every_icon_is_in_the_sprite():
    used = {name for text in SCRIPTS.values() for name in re.findall(r'icon\("([\w-]+)"', text)}
    assert used - set(re.findall(r'id="([\w-]+)"', icons.sprite().decode())) == set()


def test_only_an_operator_gets_qr_codes(client):
    body = {"text": "https://bus.example/driver#token=rb_1"}
    assert client.post("/v1/qr-codes", json=body).json()["image"].startswith("data:image/svg+xml")
    del client.headers["Authorization"]
    assert client.post("/v1/qr-codes", json=body).status_code == 401
