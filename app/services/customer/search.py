"""Finds a customer by a few letters or digits, as a dispatcher hears them on the phone."""

import re
import unicodedata
from collections.abc import Sequence

import sqlalchemy as sa
from rapidfuzz import fuzz, process

from app.store.customer import customers
from app.store.db.tables import Row

MIN_LIKENESS = 75  # of 100, for a name that is only spelled like the one asked for
MIN_LETTERS_FOR_LIKENESS = 4
_UMLAUTS = str.maketrans({"ä": "ae", "ö": "oe", "ü": "ue"})
_AS_DIALLED = re.compile(r"[-+()/.\s\d]*\d[-+()/.\s\d]*")


def _plain(text: str) -> str:
    """Drop case and accents."""
    letters = unicodedata.normalize("NFKD", text.casefold())
    return "".join(letter for letter in letters if not unicodedata.combining(letter))


def _spelled_out(text: str) -> str:
    return _plain(unicodedata.normalize("NFC", text).casefold().translate(_UMLAUTS))


def search_text(name: str, phone: str, number: str | None, email: str | None) -> str:
    """Write a record in every way in which it may be searched for."""
    forms = [_spelled_out(name), _plain(name), email, re.sub(r"\D", "", phone), number]
    return " " + " ".join(dict.fromkeys(form for form in forms if form))


def find(connection: sa.Connection, network_id: str, text: str, limit: int) -> Sequence[Row]:
    if _AS_DIALLED.fullmatch(text):
        digits = re.sub(r"\D", "", text)
        # 0171, 0049 171 and +49 171 all begin the same number.
        forms = dict.fromkeys([digits, digits.lstrip("0") or digits])
        found = (
            row for one in forms for row in customers.search(connection, network_id, [one], limit)
        )
        return list({row.id: row for row in found}.values())[:limit]
    words = _spelled_out(text).replace(",", " ").split()
    exact = customers.search(connection, network_id, words, limit)
    if exact or len(text) < MIN_LETTERS_FOR_LIKENESS:
        return exact
    names = customers.names(connection, network_id)
    alike = process.extract(
        text,
        names,
        scorer=fuzz.partial_ratio,
        processor=_spelled_out,
        score_cutoff=MIN_LIKENESS,
        limit=limit,
    )
    rows = (customers.find(connection, network_id, customer_id) for _, _, customer_id in alike)
    return [row for row in rows if row]
