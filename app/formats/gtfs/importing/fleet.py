"""The vehicles that an import gives a network."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Fleet:
    """What a feed does not say."""

    vehicles_per_line: int = 1
    seats: int = 8
    wheelchairs: int = 1
    shared: int | None = None  # so many vehicles for all lines, instead of some on each
