"""Answers that a browser saves as a file."""

from collections.abc import Sequence
from typing import Any, Literal

from fastapi import Response

from app.formats.table.spreadsheet import write_csv

Separator = Literal["comma", "semicolon"]
CSV_ANSWER: dict[int | str, dict[str, Any]] = {200: {"content": {"text/csv": {}}}}


def download(content: bytes, filename: str, media_type: str) -> Response:
    headers = {"Content-Disposition": f'attachment; filename="{filename}"'}
    return Response(content, headers=headers, media_type=media_type)


def table_download(
    header: Sequence[str], rows: list[Sequence[object]], filename: str, separator: Separator
) -> Response:
    """A table of the company's own data as CSV, which no cache may keep."""
    content = write_csv(header, rows, separator="," if separator == "comma" else ";")
    response = download(content, filename, "text/csv")
    response.headers["Cache-Control"] = "no-store"
    return response
