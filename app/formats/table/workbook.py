"""Reads the sheets of an xlsx file as rows of text."""

import io
import re
import warnings
import zipfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from datetime import datetime, time, timedelta
from functools import partial
from typing import Any

from openpyxl import load_workbook

from app.domain.errors import InvalidInputError, RufbusError
from app.domain.times import format_clock
from app.formats.file.zips import open_zip

MAX_UNPACKED_BYTES = 128 * 2**20
MAX_PARTS = 1000
MAX_COLUMNS = 200

_DAY_ZERO = datetime(1899, 12, 31)  # noqa: DTZ001 (a spreadsheet has no zones)
_UNCALCULATED = re.compile(
    rb'<c r="(\w+)"(?![^<>]*t="str")[^<>]*><f>[^<]*</f>(<v ?/>|<v></v>)?</c>'
)

Rows = Iterator[tuple[int, list[str]]]


def read_sheets(data: bytes, source: str, most_rows: int) -> dict[str, Callable[[], Rows]]:
    """The visible sheets by title. Each can be read more than once."""
    archive = open_zip(data, source, MAX_UNPACKED_BYTES, MAX_PARTS)
    if "xl/workbook.xml" not in archive.namelist():
        raise InvalidInputError(source, "is a zip but no .xlsx file; save it as .xlsx or CSV")
    with _reading(source):
        _require_calculated(archive, source)
        book = load_workbook(io.BytesIO(data), read_only=True, data_only=True, keep_links=False)
    visible = [sheet for sheet in book.worksheets if sheet.sheet_state == "visible"]
    if not visible:
        raise InvalidInputError(source, "has no visible sheet")
    return {sheet.title: partial(_rows, sheet, source, most_rows) for sheet in visible}


@contextmanager
def _reading(source: str) -> Iterator[None]:
    try:
        with warnings.catch_warnings(action="ignore"):  # of styles and extensions
            yield
    except RufbusError:
        raise
    except Exception as error:  # openpyxl lets through whatever a damaged part causes
        raise InvalidInputError(source, f"is a damaged .xlsx file ({error})") from error


def _require_calculated(archive: zipfile.ZipFile, source: str) -> None:
    """A formula that no spreadsheet has calculated yet would read as an empty cell."""
    for name in archive.namelist():
        if name.startswith("xl/worksheets/") and (cell := _UNCALCULATED.search(archive.read(name))):
            cause = "holds a formula without a result; open the file in a spreadsheet and save it"
            raise InvalidInputError(f"{source}, cell {cell[1].decode()}", cause)


def _rows(sheet: Any, source: str, most_rows: int) -> Rows:
    sheet.reset_dimensions()  # some programs declare too few rows
    rows = enumerate(sheet.iter_rows(max_col=MAX_COLUMNS, values_only=True), 1)
    while True:
        with _reading(source):
            number, values = next(rows, (0, ()))
        if not number:
            return
        if number > 10 * most_rows:
            raise InvalidInputError(source, "has more rows than a spreadsheet can hold")
        if values.count(None) < len(values):
            cells = ["" if value is None else _text(value) for value in values]
            yield number, cells[: max((i for i, cell in enumerate(cells, 1) if cell), default=0)]


def _text(value: object) -> str:
    match value:
        case datetime() if value.year <= 1900:  # a time past 24:00
            return _text(value - _DAY_ZERO)
        case datetime():
            return (value + timedelta(seconds=0.5)).isoformat(" ", "seconds")
        case time():
            return _text(datetime.combine(_DAY_ZERO, value) - _DAY_ZERO)
        case timedelta():
            return format_clock(round(value.total_seconds()))
        case float() if value.is_integer():
            return str(int(value))
        case _:
            return str(value)
