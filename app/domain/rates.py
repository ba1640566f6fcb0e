"""What a vehicle's work is paid, and the companies that are paid for it."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Rates:
    """In minor units of the network's currency."""

    per_run: int = 0
    per_loaded_km: int = 0
    per_empty_km: int = 0
    per_hour: int = 0  # of driving and of serving stops
    per_shift_hour: int = 0  # whether the vehicle is called or not


@dataclass(frozen=True)
class Company:
    id: str
    name: str
    rates: Rates | None = None


def divide_rounding(dividend: int, divisor: int) -> int:
    """Divide to the nearest whole number. A half goes up, as on an invoice."""
    return (2 * dividend + divisor) // (2 * divisor)
