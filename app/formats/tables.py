"""The one reader for tables."""

import csv
import io
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

from app.domain.errors import InvalidInputError
from app.formats.text import decode


@dataclass(frozen=True)
class Row:
    source: str
    number: int
    cells: Mapping[str, str]  # by column name; empty cells are left out

    def error(self, cause: str) -> InvalidInputError:
        return InvalidInputError(f"{self.source}, row {self.number}", cause)


def _key(header: str) -> str:
    return "".join(letter for letter in header.casefold() if letter.isalnum())


def read_table(
    data: bytes, source: str, columns: Mapping[str, Sequence[str]], required: Sequence[str]
) -> Iterator[Row]:
    """`columns` maps each column's name to the other headers that it may have."""
    names = {_key(header): name for name, others in columns.items() for header in (name, *others)}
    text = decode(data, source)
    separator = max(",;\t", key=text.partition("\n")[0].count)
    reader = csv.reader(io.StringIO(text, newline=None), delimiter=separator, skipinitialspace=True)
    try:
        header = [names.get(_key(cell)) for cell in next(reader, [])]
        if missing := [name for name in required if name not in header]:
            raise InvalidInputError(f"{source}, row 1", f"there is no column {missing[0]!r}")
        for cells in reader:
            named = zip(header, map(str.strip, cells), strict=False)
            if filled := {name: cell for name, cell in named if name and cell}:
                yield Row(source, reader.line_num, filled)
    except csv.Error as error:
        raise InvalidInputError(f"{source}, row {reader.line_num}", str(error)) from error
