"""The flat arrays that the compiled searches work on."""

from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

Ints: TypeAlias = NDArray[np.int32]
Records: TypeAlias = Any  # an array of one of the dtypes below
Record: TypeAlias = Any

NONE = -1
NEVER = 10**9


def _integers(names: str) -> list[tuple[str, type]]:
    return [(name, np.int32) for name in names.split()]


# A call is a pattern at one of its stops. Its time on a trip is at `column + trip * stride`, so
# that riding along a trip reads memory in order.
# board, alight: the node, or NONE where that is not allowed.
CALL = np.dtype(_integers("pattern column stride board alight"))
# Its calls are first <= call < end. `source` is its number among the day's patterns.
PATTERN = np.dtype(_integers("first end trips mode source"))
# Boarding `trip` at the call `board` gives the expected arrival `value`, with at most `rides`.
LABEL = np.dtype([("value", np.float64), *_integers("time node board alight trip rides")])


class Arrays(NamedTuple):
    """Each `_start` array says where the entries of a node begin in the arrays after it."""

    patterns: Records
    calls: Records
    arrivals: Ints
    departures: Ints
    boarding_start: Ints
    boarding_calls: Ints
    change_start: Ints
    change_nodes: Ints
    change_seconds: Ints


def _by_node(nodes: Ints, count: int) -> tuple[Ints, Ints]:
    order = np.argsort(nodes, kind="stable").astype(np.int32)
    return np.searchsorted(nodes[order], np.arange(count + 1)).astype(np.int32), order


def assemble(
    patterns: Records, calls: Records, times: tuple[Ints, Ints], changes: Ints, nodes: int
) -> Arrays:
    change_start, order = _by_node(changes[:, 0], nodes)
    boarding = _by_node(calls["board"], nodes)
    return Arrays(
        patterns, calls, *times, *boarding, change_start, changes[order, 1], changes[order, 2]
    )


def mirror(arrays: Arrays, changes: Ints) -> Arrays:
    """The timetable with time running backwards: its earliest arrival is a latest departure."""
    patterns, calls = arrays.patterns.copy(), arrays.calls[::-1].copy()
    patterns["first"] = len(calls) - arrays.patterns["end"]
    patterns["end"] = len(calls) - arrays.patterns["first"]
    calls["board"], calls["alight"] = arrays.calls["alight"][::-1], arrays.calls["board"][::-1]
    last_trip = calls["column"] + (patterns["trips"][calls["pattern"]] - 1) * calls["stride"]
    calls["column"] = len(arrays.arrivals) - 1 - last_trip
    times = -arrays.departures[::-1], -arrays.arrivals[::-1]
    return assemble(patterns, calls, times, changes[:, [1, 0, 2]], len(arrays.change_start) - 1)
