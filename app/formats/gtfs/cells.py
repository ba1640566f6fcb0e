"""The values in a feed's cells. Each function gives None for a cell that it cannot read."""

import math
import re
from datetime import date
from functools import lru_cache

_TIME = re.compile(r"([0-9]{1,3}):([0-9]{1,2})(?::([0-9]{1,2})(?:\.[0-9]*)?)?")


@lru_cache(maxsize=2**17)
def seconds(text: str) -> int | None:
    match = _TIME.fullmatch(text.strip())
    return int(match[1]) * 3600 + int(match[2]) * 60 + int(match[3] or 0) if match else None


@lru_cache(maxsize=2**15)
def number(text: str) -> float | None:
    try:
        value = float(text.replace(",", ".")) if text else math.nan
    except ValueError:
        return None
    return value if math.isfinite(value) else None


@lru_cache(maxsize=2**12)
def whole(text: str) -> int | None:
    value = number(text)
    return int(value) if value is not None and value.is_integer() and 0 <= value < 2**31 else None


def day(text: str) -> date | None:
    try:
        return date.fromisoformat(text)
    except ValueError:
        return None
