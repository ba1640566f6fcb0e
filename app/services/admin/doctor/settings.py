"""Finds settings that Rufbus ignores, because it does not know their names."""

from collections.abc import Iterable, Iterator
from difflib import get_close_matches

from app.services.admin.doctor.findings import Finding, Level
from app.settings import Settings

PREFIX = "RUFBUS_"


def check_names(variables: Iterable[str]) -> Iterator[Finding]:
    known = [name.upper() for name in Settings.model_fields]
    for variable in sorted(variables):
        name = variable.upper().removeprefix(PREFIX)
        if variable.upper().startswith(PREFIX) and name not in known:
            similar = get_close_matches(name, known, n=1)
            advice = f"Did you mean {PREFIX}{similar[0]}?" if similar else "Correct or remove it."
            yield Finding(Level.WARNING, "settings", f"{variable} is unknown and ignored.", advice)
