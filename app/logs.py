"""The log: a JSON object a line, or plain text on a terminal. It holds no secret and no contact."""

import json
import logging
import re
import select
import sys
import traceback
from collections.abc import Iterator
from contextvars import ContextVar
from datetime import UTC, datetime
from typing import Any

from pydantic import SecretStr

from app.settings import Settings

request_id: ContextVar[str | None] = ContextVar("request_id", default=None)

HIDDEN = "***"
_SECRETS = r"rb_[\w-]{20,}|whsec_[\w+/=]+|(?<=:)[^\s/:@]+(?=@)"  # the last: a password in a URL
_QUOTED = re.compile(r"""(?<!\w)b?(['"]).*\1""")
# Their messages quote names from the source, and no values.
_ABOUT_CODE = (AttributeError, ImportError, NameError, TypeError)
_SHORTEST_SECRET = 8  # hiding a shorter one would garble every line


def set_up_logging(settings: Settings) -> None:
    as_text = settings.log_format == "text" if settings.log_format else sys.stderr.isatty()
    handler = UnblockedHandler(sys.stderr)
    handler.setFormatter(LineFormatter(settings, as_text=as_text))
    # Libraries stay at warnings: below that they log URLs, statements and arguments.
    logging.basicConfig(handlers=[handler], level=logging.WARNING, force=True)
    logging.captureWarnings(True)
    for own in ("app", "workers"):
        level = settings.log_level or ("warning" if as_text else "info")
        logging.getLogger(own).setLevel(level.upper())


class LineFormatter(logging.Formatter):
    """`extra={"fields": {...}}` adds fields to a line."""

    def __init__(self, settings: Settings, *, as_text: bool) -> None:
        super().__init__()
        self._as_text = as_text
        own = [one.get_secret_value() for _, one in settings if isinstance(one, SecretStr)]
        patterns = [re.escape(secret) for secret in own if len(secret) >= _SHORTEST_SECRET]
        self._secrets = re.compile("|".join([*patterns, _SECRETS]))

    def format(self, record: logging.LogRecord) -> str:
        error = record.exc_info[1] if record.exc_info else None
        given: dict[str, Any] = {
            "message": _message(record),
            "request_id": request_id.get(),
            **getattr(record, "fields", {}),
            "exception": "".join(_traceback(error)).rstrip() if error else None,
        }
        fields = {
            name: self._secrets.sub(HIDDEN, value) if isinstance(value, str) else value
            for name, value in given.items()
            if value is not None
        }
        at = datetime.fromtimestamp(record.created, UTC)
        if self._as_text:
            message, trace = fields.pop("message"), fields.pop("exception", "")
            more = "".join(f" {name}={value}" for name, value in fields.items())
            return f"{at.astimezone():%X} {record.levelname} {message}{more}\n{trace}".rstrip()
        time, level = at.isoformat(timespec="milliseconds"), record.levelname.lower()
        head = {"time": time, "level": level, "logger": record.name, "process": record.process}
        return json.dumps(head | fields, default=str)


def _message(record: logging.LogRecord) -> str:
    if not (record.args and isinstance(record.args, tuple)):
        return record.getMessage().rstrip()
    safe = [_summary(one) if isinstance(one, BaseException) else one for one in record.args]
    return str(record.msg) % tuple(safe)


def _summary(error: BaseException) -> str:
    """Postgres and pydantic give the offending values from the second line on, others in quotes."""
    first_line = str(error).partition("\n")[0]
    if not isinstance(error, _ABOUT_CODE):
        first_line = _QUOTED.sub(HIDDEN, first_line)
    return f"{type(error).__name__}: {first_line}"


def _traceback(error: BaseException, depth: int = 0) -> Iterator[str]:
    earlier = error.__cause__ or (None if error.__suppress_context__ else error.__context__)
    causes = [*getattr(error, "exceptions", ()), *([earlier] if earlier else [])]
    for cause in causes if depth < 8 else ():
        yield from _traceback(cause, depth + 1)
    yield "Traceback (most recent call last):\n"
    yield from traceback.format_tb(error.__traceback__)
    yield f"{_summary(error)}\n"


class UnblockedHandler(logging.StreamHandler):  # type: ignore[type-arg]
    """Drops lines while their reader does not keep up: a full pipe must not stop the service."""

    _dropped = 0

    def emit(self, record: logging.LogRecord) -> None:
        if not self._has_room():
            self._dropped += 1
            return
        if self._dropped:
            fields = getattr(record, "fields", {})
            record.fields, self._dropped = fields | {"dropped_before": self._dropped}, 0
        super().emit(record)

    def _has_room(self) -> bool:
        try:
            return bool(select.select([], [self.stream], [], 0)[1])
        except (OSError, ValueError):  # not a file
            return True
