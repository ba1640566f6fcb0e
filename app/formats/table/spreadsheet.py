"""Writes CSV that a spreadsheet opens as it was meant."""

import csv
import io
import re
from collections.abc import Iterable, Sequence
from datetime import datetime

_FORMULA = re.compile(r"\s*[=+\-@＝＋－＠]|[\t\r\n]")
# A spreadsheet would drop the leading zero, round the digits, or read an exponent.
_NOT_A_NUMBER = re.compile(r"0[0-9]+|[0-9]{12,}|[0-9]+[eE][0-9]+")
_WRAPPED = re.compile(r'="([^"]*)"')


def write_csv(
    header: Sequence[str], rows: Iterable[Sequence[object]], separator: str = ","
) -> bytes:
    """With semicolons, numbers get the decimal comma that such spreadsheets expect."""
    text = io.StringIO()
    writer = csv.writer(text, delimiter=separator)
    for row in (header, *rows):
        writer.writerow(_cell(value, separator) for value in row)
    return text.getvalue().encode("utf-8-sig")  # without the mark, Excel assumes a code page


def _cell(value: object, separator: str) -> str:
    match value:
        case None:
            return ""
        case datetime():
            return value.strftime("%Y-%m-%d %H:%M:%S")
        case float():
            digits = f"{value:.6f}".rstrip("0").rstrip(".")
            return digits.replace(".", ",") if separator == ";" else digits
        case str() if _needs_guard(value):
            return f"'{value}"
        case _:
            return str(value)


def _needs_guard(text: str) -> bool:
    return bool(_FORMULA.match(text) or _NOT_A_NUMBER.fullmatch(text))


def unguarded(cell: str) -> str:
    """The text without the marks that keep it text in a spreadsheet."""
    if cell.startswith("'") and (_needs_guard(cell[1:]) or cell[1:].isdecimal()):
        return cell[1:]
    wrapped = _WRAPPED.fullmatch(cell)
    return wrapped[1] if wrapped else cell
