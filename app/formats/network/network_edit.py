"""What the tables that change a network share."""

import re
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from app.domain.errors import InvalidInputError
from app.formats.file.validation import validate
from app.formats.network.network_builder import build_network
from app.formats.network.network_schema import NetworkDocument
from app.formats.table.tables import Row


class Edited(NamedTuple):
    document: NetworkDocument
    rows: int
    notes: list[str]


def checked(
    content: dict[str, Any], rows: Mapping[tuple[str, str], Sequence[Row]], source: str
) -> NetworkDocument:
    """`rows` says which rows made an entry, by its list and id, so that an error can name them."""
    if not rows:
        raise InvalidInputError(source, "has no rows below its header")
    try:
        document = validate(NetworkDocument, content)
        build_network(document)
    except InvalidInputError as error:
        entry = re.match(r"(\w+)\[(\d+)]\.?(.*)", error.field)
        if not entry:
            raise InvalidInputError(source, str(error)) from error
        name = content[entry[1]][int(entry[2])]["id"]
        numbers = [str(row.number) for row in rows.get((entry[1], name), ())]
        where = f"{source}, row{'s' * (len(numbers) > 1)} {', '.join(numbers[:10])}"
        cause = f"{entry[1].removesuffix('s')} {name!r} {entry[3]}".rstrip() + f": {error.cause}"
        raise InvalidInputError(where if numbers else source, cause) from error
    return document
