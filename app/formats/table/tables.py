"""The one reader for tables: CSV in any common dialect and encoding, and xlsx."""

import csv
import io
import re
import unicodedata
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from difflib import get_close_matches
from itertools import islice
from typing import NamedTuple, TypeVar

from app.domain.errors import InvalidInputError
from app.formats.file.text import decode, require_encoding
from app.formats.table.spreadsheet import unguarded

MAX_TABLE_BYTES = 32 * 2**20
MAX_ROWS = 200_000
MAX_ROWS_ABOVE_HEADER = 50
SEPARATORS = ",;\t|"

_UMLAUTS = str.maketrans({"ä": "ae", "ö": "oe", "ü": "ue"})
_INVISIBLE = re.compile("[\0-\x08\x0e-\x1b\x7f\xad\u200b\u200e\u200f\u2060\ufeff]")
_NOTHING = {"", "-", "–", "—"}
_OTHER_FORMATS = {
    b"\xd0\xcf\x11\xe0": "is an old .xls file or has a password; save it as .xlsx or CSV",
    b"%PDF": "is a PDF; save the table as .xlsx or CSV",
    b"\x1f\x8b": "is compressed; unpack it first",
}

Value = TypeVar("Value")
Grid = Iterable[tuple[int, Sequence[str]]]  # each row with its number


class Upload(NamedTuple):
    data: bytes
    source: str  # its name in messages
    encoding: str | None = None


@dataclass(frozen=True)
class Row:
    source: str
    number: int
    cells: Mapping[str, str]  # by column name; empty cells are left out

    def error(self, cause: str) -> InvalidInputError:
        return InvalidInputError(f"{self.source}, row {self.number}", cause)

    def get(self, column: str, parse: Callable[[str], Value | None]) -> Value | None:
        """None for an empty cell. A ValueError of `parse` becomes an error that names the row."""
        try:
            return parse(self.cells[column]) if column in self.cells else None
        except ValueError as error:
            raise self.error(f"{column}: {error}") from error

    def require(self, column: str, parse: Callable[[str], Value]) -> Value:
        if (value := self.get(column, parse)) is None:
            raise self.error(f"{column}: is empty")
        return value


@dataclass(frozen=True)
class Table:
    rows: list[Row]
    headers: Mapping[str, str]  # how the file spells each column that it has
    notes: list[str]  # what was guessed or left out

    def __iter__(self) -> Iterator[Row]:
        return iter(self.rows)

    def values(self, *columns: str) -> list[str]:
        return [row.cells[name] for row in self.rows for name in columns if name in row.cells]


class _Header(NamedTuple):
    number: int
    cells: Sequence[str]
    names: list[str | None]

    def rank(self, required: Sequence[str]) -> tuple[bool, int]:
        return set(required) <= set(self.names), len(set(self.names) - {None})


def fold(text: str) -> str:
    """What is left of a word without case, accents, spaces and punctuation."""
    plain = unicodedata.normalize("NFKC", text).casefold().translate(_UMLAUTS)
    return "".join(filter(str.isalnum, unicodedata.normalize("NFKD", plain)))


def read_table(
    data: bytes,
    source: str,
    columns: Mapping[str, Sequence[str]],
    required: Sequence[str],
    encoding: str | None = None,
    joined: str | None = None,
) -> Table:
    """`columns` maps each column's name to the other headers that it may have.

    The column `joined` holds free text. It may stand several times, also as "Note 1" and "Note 2".
    """
    require_table(data, source)
    require_encoding(encoding)
    names = {fold(header): name for name, others in columns.items() for header in (name, *others)}
    texts = [header for header, name in names.items() if name == joined]
    names |= {f"{header}{number}": names[header] for header in texts for number in range(1, 10)}
    notes: list[str] = []
    if data.startswith(b"PK"):
        source, header, grid = _choose_sheet(data, source, names, required)
    else:
        header, grid = _choose_dialect(
            decode(data, source, encoding, notes), source, names, required
        )
    _check_header(header, source, names, required, notes, joined)
    below = list(islice((row for row in grid if row[0] > header.number), MAX_ROWS + 1))
    if len(below) > MAX_ROWS:
        raise InvalidInputError(source, f"has more than {MAX_ROWS:,} rows")
    rows = list(_rows(below, header, source, required, notes))
    spelled = {name: cell for name, cell in zip(header.names, header.cells, strict=True) if name}
    return Table(rows, spelled, notes)


def require_table(data: bytes, source: str) -> None:
    if len(data) > MAX_TABLE_BYTES:
        raise InvalidInputError(source, f"is larger than {MAX_TABLE_BYTES // 2**20} MiB")
    if not data.strip():
        raise InvalidInputError(source, "is empty")
    for mark, cause in _OTHER_FORMATS.items():
        if data.startswith(mark):
            raise InvalidInputError(source, cause)


def _choose_sheet(
    data: bytes, source: str, names: Mapping[str, str], required: Sequence[str]
) -> tuple[str, _Header, Grid]:
    from app.formats.table.workbook import read_sheets  # slow to import

    sheets = read_sheets(data, source, MAX_ROWS + MAX_ROWS_ABOVE_HEADER)
    headers = {title: _find_header(rows(), names, required) for title, rows in sheets.items()}
    fitting = [title for title, header in headers.items() if header.rank(required)[0]]
    if len(fitting) > 1:
        cause = f"the sheets {fitting[0]!r} and {fitting[1]!r} both hold such a table; keep one"
        raise InvalidInputError(source, cause)
    title = max(headers, key=lambda title: headers[title].rank(required))
    named = f"{source}, sheet {title!r}" if len(sheets) > 1 else source
    return named, headers[title], sheets[title]()


def _choose_dialect(
    text: str, source: str, names: Mapping[str, str], required: Sequence[str]
) -> tuple[_Header, Grid]:
    """The separator is the one under which a row reads as the header."""
    head = list(islice(io.StringIO(text[: 2**16], newline=None), MAX_ROWS_ABOVE_HEADER))
    headers = {
        mark: _find_header(enumerate((_split(line, mark) for line in head), 1), names, required)
        for mark in SEPARATORS
    }
    mark = max(headers, key=lambda mark: headers[mark].rank(required))
    return headers[mark], csv_rows(text, mark, headers[mark].number, source)


def _split(line: str, separator: str) -> list[str]:
    return next(csv.reader([line], delimiter=separator, skipinitialspace=True), [])


def csv_rows(text: str, separator: str, above: int, source: str) -> Grid:
    """Rows are numbered as a spreadsheet shows them."""
    lines = islice(io.StringIO(text.rstrip() + "\n", newline=None), above, None)
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=True)
    number, cause = above, "a quotation mark is opened and not closed"
    try:
        for number, cells in enumerate(reader, above + 1):
            # Such a cell has swallowed the rows below it.
            if any(
                cell.partition("\n")[2].count(separator) >= max(2, len(cells) - 1)
                for cell in cells
                if "\n" in cell
            ):
                raise InvalidInputError(f"{source}, row {number}", cause)
            if any(cells):
                yield number, cells
            if number > 10 * MAX_ROWS:
                raise InvalidInputError(source, f"has more than {MAX_ROWS:,} rows")
    except csv.Error as error:
        raise InvalidInputError(f"{source}, row {number + 1}", f"{cause} ({error})") from error


def _find_header(grid: Grid, names: Mapping[str, str], required: Sequence[str]) -> _Header:
    best = _Header(1, [], [])
    for number, cells in islice(grid, MAX_ROWS_ABOVE_HEADER):
        header = _Header(number, cells, [_column_of(cell, names) for cell in cells])
        if header.rank(required) > best.rank(required):
            best = header
    return best


def _column_of(cell: str, names: Mapping[str, str]) -> str | None:
    """A remark in brackets, as in `Abfahrt (hh:mm)`, is no part of the name."""
    return names.get(fold(cell[:200])) or names.get(fold(re.split(r"[(\[]", cell[:200])[0]))


def _check_header(
    header: _Header,
    source: str,
    names: Mapping[str, str],
    required: Sequence[str],
    notes: list[str],
    joined: str | None,
) -> None:
    where = f"{source}, row {header.number}"
    absent = [key for key, name in names.items() if name not in header.names]
    seen: dict[str, str] = {}
    for name, cell in zip(header.names, map(str.strip, header.cells), strict=True):
        if name in seen and name != joined:
            raise InvalidInputError(where, f"{seen[name]!r} and {cell!r} both mean {name}")
        if name:
            seen[name] = cell
        elif meant := get_close_matches(fold(cell), absent, 1, 0.88):
            cause = f"the column {cell!r} is not known; rename it to {names[meant[0]]!r}"
            raise InvalidInputError(where, f"{cause} if it means that")
        elif cell:
            notes.append(f"The column {cell!r} is not used.")
    if missing := [name for name in required if name not in seen]:
        others = [key for key, name in names.items() if name == missing[0]][1:4]
        hint = f" (or {', '.join(others)})" if others else ""
        raise InvalidInputError(where, f"there is no column {missing[0]!r}{hint}")


def _rows(
    grid: Grid, header: _Header, source: str, required: Sequence[str], notes: list[str]
) -> Iterator[Row]:
    titles = _by_column(header, map(clean_cell, header.cells))
    width = max(index for index, cell in enumerate(header.cells, 1) if cell.strip())
    for number, raw in grid:
        cells = [clean_cell(cell) for cell in raw]
        filled = _by_column(header, cells)
        if not any(cells) or filled == titles:
            continue
        row = Row(source, number, filled)
        if not filled or (cells[0].startswith("#") and not filled.keys() >= set(required)):
            notes.append(f"Row {number} is a remark and is not used.")
        elif extra := [cell for cell in cells[width:] if cell]:
            raise row.error(
                f"{extra[0]!r} has no header; a value that holds the separator needs quotes"
            )
        else:
            yield row


def _by_column(header: _Header, cells: Iterable[str]) -> dict[str, str]:
    filled: dict[str, str] = {}
    for name, cell in zip(header.names, cells, strict=False):
        if name and cell and filled.setdefault(name, cell) != cell:
            filled[name] += f"; {cell}"
    return filled


def clean_cell(cell: str) -> str:
    visible = unicodedata.normalize("NFC", _INVISIBLE.sub("", cell))
    cell = unguarded(" ".join(visible.split()))
    return "" if cell in _NOTHING else cell
