"""Reads a table that has no header row, such as a timetable, as plain rows of cells."""

from collections.abc import Iterator
from itertools import islice

from app.domain.errors import InvalidInputError
from app.formats.file.text import decode, require_encoding
from app.formats.table.tables import MAX_ROWS, Grid, clean_cell, csv_rows, require_table

SEPARATORS = ";\t,|"  # a timetable's cells hold | and its names hold commas, so those come last


def read_grid(
    data: bytes, source: str, encoding: str | None, notes: list[str]
) -> Iterator[tuple[str, int, list[str]]]:
    """The rows that are not empty, each with its file or sheet and its number."""
    require_table(data, source)
    require_encoding(encoding)
    for name, grid in _grids(data, source, encoding, notes).items():
        for count, (number, raw) in enumerate(grid):
            if count >= MAX_ROWS:
                raise InvalidInputError(name, f"has more than {MAX_ROWS:,} rows")
            if any(cells := [clean_cell(cell) for cell in raw]):
                yield name, number, cells


def _grids(data: bytes, source: str, encoding: str | None, notes: list[str]) -> dict[str, Grid]:
    if data.startswith(b"PK"):
        from app.formats.table.workbook import read_sheets  # slow to import

        sheets = read_sheets(data, source, MAX_ROWS)
        if len(sheets) == 1:
            return {source: next(iter(sheets.values()))()}
        return {f"{source}, sheet {title!r}": rows() for title, rows in sheets.items()}
    text = decode(data, source, encoding, notes)
    head = list(islice(text[: 2**16].splitlines(), 200))
    mark = max(SEPARATORS, key=lambda mark: sum(mark in line for line in head))
    return {source: csv_rows(text, mark, int(text.startswith("sep=")), source)}
