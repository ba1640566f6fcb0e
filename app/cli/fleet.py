"""What `blocks` and `size-fleet` share: flags made from the options of the jobs, and tables."""

import datetime
from collections.abc import Callable, Iterable, Mapping, Sequence
from enum import StrEnum
from typing import Any, get_args

import click
from pydantic import BaseModel, ValidationError

from app.cli.output import Ticker, printable
from app.domain.errors import InvalidInputError
from app.fleet.problem import Progress
from app.formats.file.validation import Document, cause_of

Command = Callable[..., None]

_METAVARS = {int: "N", float: "X", datetime.date: "YYYY-MM-DD", str: "ID"}


def flags_of(options: type[BaseModel]) -> Callable[[Command], Command]:
    """A flag for each field. Values stay text: the model checks them, as it does for a job."""

    def add(command: Command) -> Command:
        for name, field in reversed(options.model_fields.items()):
            flag, kind = name.replace("_", "-"), _plain_type(field.annotation)
            shared: dict[str, Any] = {"default": field.default, "help": field.description}
            if kind is bool:
                option = click.option(f"--{flag}/--no-{flag}", **shared)
            elif issubclass(kind, StrEnum):
                option = click.option(f"--{flag}", type=click.Choice([*map(str, kind)]), **shared)
            else:
                option = click.option(f"--{flag}", type=str, metavar=_METAVARS[kind], **shared)
            command = option(command)
        return command

    return add


def _plain_type(annotation: Any) -> Any:
    while arguments := get_args(annotation):
        annotation = arguments[0]
    return annotation


def parse_flags(options: type[Document], values: Mapping[str, Any]) -> Document:
    try:
        return options.model_validate(values)
    except ValidationError as error:
        first = error.errors()[0]
        flag = f"--{first['loc'][0]}".replace("_", "-") if first["loc"] else "options"
        raise InvalidInputError(flag, cause_of(first)) from error


def ticking() -> Progress:
    ticker = Ticker()
    return lambda _share, message: ticker.tell(message)


def table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    """Lay out rows as text. Columns of numbers are set to the right."""
    lines = [list(header), *([printable(cell) for cell in row] for row in rows)]
    columns = []
    for column in zip(*lines, strict=True):
        numeric = all(cell.strip("+-%,.0123456789") == "" for cell in column[1:])
        width = max(map(len, column))
        columns.append([cell.rjust(width) if numeric else cell.ljust(width) for cell in column])
    return "\n".join("  ".join(line).rstrip() for line in zip(*columns, strict=True))
