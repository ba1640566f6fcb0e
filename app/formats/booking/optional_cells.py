"""A row's mail address, baggage and most transfers. A slip in them costs no one the ride."""

import re
from collections import Counter
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import Any

from app.domain.baggage import MAX_PIECES, Piece
from app.formats.table.spellings import parse_count, parse_count_or_mark
from app.formats.table.tables import Row, fold

# fmt: off
OPTIONAL_COLUMNS = {
    "email": ("mail", "email address", "E-Mail-Adresse", "Mailadresse"),
    "baggage": ("luggage", "Gepäck", "Gepäckstücke"),
    "max_transfers": ("most transfers", "transfers", "Umstiege", "max. Umstiege"),
}
_WORDS = {
    Piece.WALKING_FRAME: ("walking frame", "walking frames", "walker", "Rollator", "Rollatoren"),
    Piece.PRAM: ("pram", "prams", "pushchair", "stroller", "buggy", "Kinderwagen"),
    Piece.LUGGAGE: ("luggage", "suitcase", "suitcases", "bag", "bags", "Gepäck", "Gepäckstück",
                    "Gepäckstücke", "Koffer", "Tasche", "Taschen"),
}
# fmt: on
_PIECES = {fold(word): piece.value for piece, words in _WORDS.items() for word in words}
_COUNTED = re.compile(r"(?:([0-9]{1,2}) ?[x×]? ?)?(.+)")
MAX_TRANSFERS = 10
MAX_QUOTED = 80


def parse_baggage(text: str) -> dict[str, int]:
    """Read "1 Rollator, 2 Koffer". A bare number or a tick counts luggage."""
    with suppress(ValueError):
        return {Piece.LUGGAGE.value: parse_count_or_mark(text, MAX_PIECES)}
    pieces: Counter[str] = Counter()
    for part in re.split(r"[,;+]| und | and ", text):
        if counted := _COUNTED.fullmatch(part.strip()):
            pieces[_PIECES.get(fold(counted[2]), "")] += int(counted[1] or 1)
    if "" in pieces or not 0 < max(pieces.values(), default=0) <= MAX_PIECES:
        raise ValueError(f"{text!r} is no list of baggage")
    return dict(pieces)


def _parse_address(text: str) -> str:
    from app.formats.message.addresses import mail_address  # slow to import

    return mail_address(text)


_PARSERS: dict[str, Callable[[str], Any]] = {
    "email": _parse_address,
    "baggage": parse_baggage,
    "max_transfers": partial(parse_count, least=0, most=MAX_TRANSFERS),
}


def read_optional_cells(row: Row, notes: list[str]) -> dict[str, Any]:
    """The values by their columns. A cell that cannot be read is named in `notes`."""
    values = {}
    for column, parse in _PARSERS.items():
        if text := row.cells.get(column):
            try:
                values[column] = parse(text)
            except ValueError:
                quoted = repr(text[:MAX_QUOTED])
                notes.append(f"Row {row.number} is used without its {column}, {quoted}.")
    return values
