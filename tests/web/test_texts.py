"""Every text of the pages stands in English and in German."""

import json
import re
import subprocess

import pytest
from deno import find_deno_bin

from app.web.pages import STATIC

COLLECT = "export const tables = []; export const translator = (texts) => { tables.push(texts); };"


@pytest.fixture(scope="module")
def texts(tmp_path_factory):
    """Each (key, forms) that a page hands to `translator`, as JavaScript itself reads them."""
    folder, i18n = tmp_path_factory.mktemp("texts"), STATIC / "shared/i18n.js"
    (collector := folder / "collector.js").write_text(COLLECT)
    (folder / "map.json").write_text(json.dumps({"imports": {i18n.as_uri(): collector.as_uri()}}))
    tables = [p for p in STATIC.rglob("*.js") if p != i18n and "translator(" in p.read_text()]
    (folder / "main.js").write_text(
        "".join(f'import "{path.as_uri()}";' for path in tables)
        + 'import { tables } from "./collector.js";'
        + "console.log(JSON.stringify(tables.flatMap(Object.entries)));"
    )
    command = [find_deno_bin(), "run", "--no-config", "--import-map=map.json", "main.js"]
    return json.loads(subprocess.check_output(command, cwd=folder))


def is_complete(forms):
    if not isinstance(forms, list) or len(forms) != 2 or not all(form.strip() for form in forms):
        return False
    english, german = ({*re.findall(r"\{(\w+)\}", form)} for form in forms)
    return english == german


def test_every_text_has_both_forms_with_the_same_placeholders(texts):
    assert len(texts) > 100
    assert [key for key, forms in texts if not is_complete(forms)] == []


@pytest.mark.parametrize("forms", [["Stop"], ["Stop", " "], "Stop", ["At {time}", "Um {zeit}"]])
def test_a_text_that_lacks_a_form_is_noticed(forms):
    assert not is_complete(forms)


def test_every_key_that_a_page_names_has_a_text(texts):
    sources = "".join(path.read_text() for path in STATIC.rglob("*.js"))
    assert {*re.findall(r'\bt\(\s*"([^"]+)"\s*[,)]', sources)} - {key for key, _ in texts} == set()
