"""How the figures are named, explained and rounded, in the terminal and in the report alike."""

from typing import NamedTuple

from app.simulation.figures import Figures

# Field, label, format and meaning.
_WORDING = (
    ("acceptance", "Acceptance", "{:.1%}", "accepted / requested bookings"),
    ("waiting_minutes", "Waiting", "{:.1f} min", "mean, from the time asked for to pickup"),
    ("ride_minutes", "Ride time", "{:.1f} min", "mean, from pickup to arrival"),
    ("detour", "Detour", "{:.2f}", "ride time / time of the fastest journey"),
    ("transfers", "Transfers", "{:.2f}", "mean per ride"),
    ("driven_km", "Distance", "{:,.0f} km", "driven, with depot trips"),
    ("empty_share", "Empty share", "{:.1%}", "km with no one aboard / km driven"),
    ("system_efficiency", "System efficiency", "{:.2f}", "straight-line km booked / km driven"),
    ("network_efficiency", "Network efficiency", "{:.2f}", "km of fastest journeys / km driven"),
    ("utilisation", "Utilisation", "{:.2f}", "passenger km / km driven"),
    ("peak_load", "Peak load", "{:d}", "most people in one vehicle"),
    ("mean_peak_load", "Mean peak load", "{:.1f}", "over the vehicles that carried anyone"),
)


class Reading(NamedTuple):
    label: str
    value: str
    meaning: str


def readings(figures: Figures) -> dict[str, Reading]:
    def shown(value: float | None, form: str) -> str:
        return "n/a" if value is None else form.format(value)

    return {
        field: Reading(label, shown(getattr(figures, field), form), meaning)
        for field, label, form, meaning in _WORDING
    }


def figures_table(figures: Figures) -> str:
    rows = readings(figures).values()
    return "\n".join(f"  {label:<18} {value:>12}   {meaning}" for label, value, meaning in rows)
