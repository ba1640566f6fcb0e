"""The rules that a new network starts with. A file that leaves them out does not get them."""

from app.domain.rules import Objective
from app.formats.network.network_schema import RulesEntry


def starting_rules(**chosen: object) -> RulesEntry:
    """The rules for a network that an import, the demo or a page makes. `chosen` ones win."""
    kind_to_passengers = {
        "objective": Objective.PRICE,
        "no_new_transfers": True,
        "firm_pickup_minutes": 30,
        "firm_window_seconds": 300,
    }
    return RulesEntry.model_validate(kind_to_passengers | chosen)
