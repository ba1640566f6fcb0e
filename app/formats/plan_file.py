"""Writes a plan as JSON."""

from typing import Any

from app.domain.network import Network
from app.domain.plan import Plan, Visit
from app.domain.times import format_clock


def plan_document(network: Network, plan: Plan, *, optimal: bool = False) -> dict[str, Any]:
    return {
        "status": "optimal" if optimal else "feasible",
        "vehicles": [
            {"id": id_, "visits": [_visit(visit, vehicle.line) for visit in plan.get(id_, ())]}
            for id_, vehicle in network.vehicles.items()
        ],
    }


def _visit(visit: Visit, home: str) -> dict[str, Any]:
    return {
        "stop": visit.stop,
        "arrive": format_clock(visit.arrive),
        "depart": format_clock(visit.depart),
        "board": list(visit.board),
        "alight": list(visit.alight),
    } | ({"line": visit.line or home} if visit.board else {})
