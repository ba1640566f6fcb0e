"""The API's errors and notes, as the pages word them."""

import ast
import json
import re
import subprocess

import pytest
from deno import find_deno_bin

from app.web.pages import STATIC
from tests.support.full_database import BASE, ride
from tests.support.networks import cross_document
from tests.web.test_texts import is_complete

GERMAN = 'export const language = "de", locale = "de-DE";'
PYDANTICS_OWN = re.compile(r"(Field|String|Input|List|Extra) ")


@pytest.fixture
def evaluate(tmp_path):
    """The value of an expression on the dispatcher's German page."""
    (german := tmp_path / "german.js").write_text(GERMAN)
    imports = {(STATIC / "shared/i18n.js").as_uri(): german.as_uri()}
    (tmp_path / "map.json").write_text(json.dumps({"imports": imports}))

    def evaluate(expression):
        (tmp_path / "main.js").write_text(
            f'import "{STATIC.as_uri()}/operator/messages/all.js";'
            f'import {{ explainError, explainNote }} from "{STATIC.as_uri()}/shared/explain.js";'
            f"console.log(JSON.stringify({expression}));"
        )
        command = [find_deno_bin(), "run", "--no-config", "--import-map=map.json", "main.js"]
        return json.loads(subprocess.check_output(command, cwd=tmp_path))

    return evaluate


def test_every_message_has_both_forms_and_a_key_that_the_service_still_says(evaluate):
    modules = ", ".join(f'await import("{p.as_uri()}")' for p in STATIC.glob("*/messages/*.js"))
    tables = dict(evaluate(f"[{modules}].flatMap(Object.entries)"))
    assert [k for table in tables.values() for k, v in table.items() if not is_complete(v)] == []
    said = "\n".join(
        node.value
        for path in STATIC.parents[1].rglob("*.py")
        for node in ast.walk(ast.parse(path.read_text()))
        if isinstance(node, ast.Constant) and isinstance(node.value, str)
    )

    def is_said(key):
        """Some messages are put together from parts, so three words in a row are enough."""
        parts = [part.strip(" ,;:.()").split() for part in re.split(r"\{\w+\}", key)]
        runs = [" ".join(words[at : at + 3]) for words in parts for at in range(len(words) - 2)]
        return not runs or any(run in said for run in runs)

    keys = [key for name, table in tables.items() if name.endswith("Messages") for key in table]
    assert len(keys) > 100
    assert not is_said("these words stand nowhere at all")
    assert [key for key in keys if not PYDANTICS_OWN.match(key) and not is_said(key)] == []


def test_real_refusals_are_told_in_german_without_ids_or_field_names(harness, client, evaluate):
    harness.load()

    def table(rows):
        return client.post(f"{BASE}/imports/bookings", content=f"Datum,Von,Nach,Abfahrt\n{rows}")

    back = {"return": {"depart_after": "2031-05-06T08:00"}}
    answers = {
        "Abfahrt: Dieser Zeitpunkt liegt in der Vergangenheit.": client.post(
            f"{BASE}/offers", json=ride("a", "b", "05:00")
        ),
        "Personen: Der Wert muss mindestens 1 sein.": client.post(
            f"{BASE}/offers", json=ride("a", "b", "08:00", passengers=0)
        ),
        "Rückfahrt, Abfahrt: Sie können höchstens 90 Tage im Voraus buchen.": client.post(
            f"{BASE}/orders", json=ride("a", "b", "08:00") | back
        ),
        "Diese Buchung wurde nicht gefunden.": client.get("/v1/bookings/4f1c"),
        "Das gibt es nicht oder nicht mehr.": client.get("/v1/no/such/route"),
        "Zeile 2, Nach: Eine Haltestelle „x: $&“ gibt es nicht.": table("6.5.2030,a,x: $&,8:00"),
        "Zeile 2, Nach: Haltestelle „islant“ gibt es nicht. Meinten Sie island?": table(
            "6.5.2030,a,islant,8:00"
        ),
    }
    problems = json.dumps([answer.json() for answer in answers.values()])
    assert evaluate(f"{problems}.map((p) => explainError(p.detail, p.status))") == list(answers)


def test_notes_are_told_in_german_and_an_unknown_one_is_not_lost(evaluate):
    notes = {
        "The column 'Preis' is not used.": "Die Spalte „Preis“ wird nicht verwendet.",
        "stop_times.txt: blank times were interpolated (trip t1 and 3 more)": (
            "stop_times.txt: Fehlende Uhrzeiten wurden geschätzt. Fahrt t1 und 3 weitere."
        ),
        "Something new.": "Hinweis auf Englisch: Something new.",
    }
    assert evaluate(f"{json.dumps(list(notes))}.map(explainNote)") == list(notes.values())


def test_refusals_about_fares_and_signing_in_have_their_own_sentence(client, evaluate):
    def stored(**parts):
        return client.put(BASE, json=cross_document(**parts))

    stored(rules={"public_booking": True, "confirmed_booking": True})
    fares = {"kind": "flat", "passenger_types": [{"id": "adult", "prices": [100, 200]}]}
    answers = {
        "mehr Preise als Preisstufen": stored(fares=fares),
        "keinen Stand 9": client.get(f"{BASE}/revisions/9"),
        "bestätigen Sie zuerst": client.post(
            f"{BASE}/bookings", json=ride("a", "b", "08:00"), headers={"Authorization": ""}
        ),
    }
    problems = json.dumps([[one.json()["detail"], one.status_code] for one in answers.values()])
    money = f'await import("{STATIC.as_uri()}/money/messages/money.js")'
    told = evaluate(f"({money}, {problems}.map((problem) => explainError(...problem)))")
    assert [words for words, text in zip(answers, told, strict=True) if words not in text] == []
