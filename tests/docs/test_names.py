"""The commands, settings and buttons that the manual names must exist."""

import json
import re

import click
import pytest

from app.cli.main import main
from app.settings import Settings
from tests.support.manual import DOCS, PAGES, ROOT, bold_words, name_of

STRING = r'("(?:[^"\\\n]|\\.)*")'
LANGUAGES = {
    "guides/setting-up.md": 0,
    "guides/dispatcher.md": 0,
    "guides/driver.md": 0,
    "guides/de/leitstelle.md": 1,
    "guides/de/fahrdienst.md": 1,
}


def test_the_commands_and_their_flags_exist():
    context, unknown = click.Context(main), []
    for page in PAGES:
        text = page.read_text().replace("\\\n", "")
        for name, rest in re.findall(r"(?:^|`|bin/)rufbus ([a-z][a-z-]+)([^`#|&\n]*)", text, re.M):
            command = main.get_command(context, name)
            parameters = command.get_params(context) if command else []
            flags = {flag for each in parameters for flag in each.opts + each.secondary_opts}
            if not command or set(re.findall(r"--[a-z-]+", rest)) - flags:
                unknown.append(f"{name_of(page)}: {name}{rest}")
    assert unknown == []


def test_the_reference_names_every_setting_and_no_other():
    text = "".join(page.read_text() for page in (DOCS / "reference").glob("*.md"))
    named = set(re.findall(r"\bRUFBUS_[A-Z_]*[A-Z]\b", text))
    assert named == {f"RUFBUS_{name.upper()}" for name in Settings.model_fields}


@pytest.mark.parametrize(("guide", "language"), LANGUAGES.items())
def test_bold_words_in_a_guide_stand_on_the_pages(guide, language):
    source = "".join(path.read_text() for path in (ROOT / "app/web/static").rglob("*.js"))
    pairs = re.findall(rf"\[\s*{STRING},\s*{STRING},?\s*\]", source)
    texts = {form for pair in pairs for form in json.loads(pair[language]).split("|")}
    assert set(bold_words(DOCS / guide)) - texts == set()
