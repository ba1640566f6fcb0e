"""A party's passenger types in one cell: "Child" for all of them, or "2 Child, 1 Pass"."""

import re
from collections import Counter
from collections.abc import Mapping
from contextlib import suppress

from app.domain.fares import Fares
from app.formats.table.lookup import Lookup

HEADINGS = (
    "passenger type",
    "ticket",
    "tickets",
    "Fahrgastart",
    "Fahrkarte",
    "Fahrkarten",
    "Tarif",
)

_COUNTED = re.compile(r"([0-9]{1,3})\s*(?:×|x\s|\s)\s*(.+)")


class PassengerTypeCells:
    def __init__(self, fares: Fares) -> None:
        kinds = ((kind.id, kind.name, ()) for kind in fares.passenger_types)
        self._lookup = Lookup("passenger type", kinds)

    def read(self, text: str, passengers: int) -> dict[str, int]:
        with suppress(ValueError):  # a name may itself begin with a number, or hold a comma
            return {self._lookup(text): passengers}
        counts: Counter[str] = Counter()
        for part in filter(None, map(str.strip, re.split(r"[,;+]", text))):
            counted = _COUNTED.fullmatch(part)
            counts[self._lookup(counted[2] if counted else part)] += (
                int(counted[1]) if counted else 1
            )
        return dict(counts)


def passenger_types_text(counts: Mapping[str, int] | None) -> str:
    return ", ".join(f"{count} × {name}" for name, count in (counts or {}).items() if count)
