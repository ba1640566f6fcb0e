"""Strategies that damage a valid input a little, so that a reader gets past its first checks."""

import copy
import os
import re

from hypothesis import HealthCheck, settings
from hypothesis import strategies as st

from tests.support.feeds import zipped

EFFORT = int(os.environ.get("FUZZ_EFFORT", "1"))  # multiplies the examples, for a long run

TEXTS = ["", "a\0b", "\ud800", "x" * 300, "²", "../.."]
MOMENTS = ["0001-01-01T00:00:00", "0001-01-01T00:00:00+23:59", "9999-12-31T23:59:59-23:59"]
MOMENTS += ["9999-12-31T23:59:59", "8999-12-31T23:00:00", "1970-01-01T00:00:00"]
DATES = ["0001-01-01", "1970-01-01", "9000-01-01", "9999-12-31"]
NUMBERS = [-1, 0, 2**31, 10**30, 10**400, 1e308, 5e-324, float("nan"), float("inf")]
CELLS = [*TEXTS, *MOMENTS, *DATES, *map(str, NUMBERS), "9" * 5000, '"', "\r", "00010101"]
CELLS += ["99991231", "00:00:00", "48:00", "999:99:99", "1", "2", "3", "a", "b", "Etc/GMT-14"]

cells = st.sampled_from(CELLS) | st.text(max_size=8) | st.text("0123456789:.,-/+ TZ", max_size=22)
values = st.sampled_from([*NUMBERS, None, True, [], {}, [[]], [None]]) | cells


def examples(number):
    return settings(max_examples=number * EFFORT, suppress_health_check=list(HealthCheck))


def encoded(text):
    return text.encode(errors="surrogatepass")


def places_in(value, path=()):
    """The path to each value inside a JSON value, with that value."""
    entries = value.items() if isinstance(value, dict) else enumerate(value)
    for key, inner in entries:
        yield (*path, key), inner
        if isinstance(inner, dict | list):
            yield from places_in(inner, (*path, key))


def replaced(document, path, value):
    inner = whole = copy.deepcopy(document)
    for key in path[:-1]:
        inner = inner[key]
    inner[path[-1]] = value
    return whole


@st.composite
def damaged_json(draw, document):
    for _ in range(draw(st.integers(1, 2))):
        path = draw(st.sampled_from([path for path, _ in places_in(document)]))
        document = replaced(document, path, draw(values))
    return document


@st.composite
def damaged_table(draw, text):
    """Cells are replaced, in one place or wherever they occur, as an id does."""
    parts = re.split(r"([,;] ?|\r?\n)", text)
    for _ in range(draw(st.integers(1, 3))):
        index, cell = 2 * draw(st.sampled_from(range(len(parts) // 2))), draw(cells)
        if draw(st.booleans()):
            parts = [cell if part == parts[index] else part for part in parts]
        parts[index] = cell
    return encoded("".join(parts))


@st.composite
def damaged_zip(draw, texts):
    """One file is damaged, or one value is replaced in all of them."""
    name = draw(st.sampled_from(sorted(texts)))
    if draw(st.booleans()):
        return zipped(texts | {name: draw(damaged_table(texts[name]))})
    old = draw(st.sampled_from(re.findall(r"[\w.:/-]+", texts[name].partition("\n")[2])))
    new, pattern = draw(cells), re.compile(rf"(?<![\w.:]){re.escape(old)}(?![\w.:])")
    return zipped({key: encoded(pattern.sub(lambda _: new, one)) for key, one in texts.items()})


@st.composite
def damaged_bytes(draw, data):
    damaged = bytearray(data)
    for _ in range(draw(st.integers(1, 3))):
        start, new = draw(st.sampled_from(range(len(data)))), draw(st.binary(max_size=4))
        damaged[start : start + draw(st.sampled_from([len(new), len(new), 1]))] = new
    return bytes(damaged)
