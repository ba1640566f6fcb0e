"""The operator's edits of a network's fares and companies."""

from collections.abc import Mapping

from app.domain.errors import InvalidInputError, NotFoundError
from app.formats.network.money_schema import CompanyEntry, FaresEntry
from app.services.network.network_edits import Content, Edit
from app.services.network.rostering import edit_of


def set_fares(fares: FaresEntry | None, currency: str | None) -> Edit:
    """Replace the fares, or remove them. Rides that are booked keep their prices."""
    entry = fares and fares.model_dump(mode="json", exclude_none=True)

    def change(content: Content) -> None:
        content["fares"] = entry
        if currency:
            content["currency"] = currency

    return edit_of(change, "fares.changed", "fares", fares=entry, currency=currency)


def put_company(company: CompanyEntry, plates: Mapping[str, str | None] | None) -> Edit:
    """Add or replace a company. `plates` names all its vehicles; None leaves them as they are."""
    entry = company.model_dump(mode="json", exclude_none=True)

    def change(content: Content) -> None:
        by_id = {one["id"]: one for one in content.get("companies", ())}
        content["companies"] = list((by_id | {company.id: entry}).values())
        if plates is not None:
            _assign_vehicles(content, company.id, plates)

    return edit_of(change, "company.stored", company.id, **entry, vehicles=plates)


def remove_company(company: str) -> Edit:
    """Remove a company. Its vehicles stay in the network, and belong to no company."""

    def change(content: Content) -> None:
        before = content.get("companies", [])
        content["companies"] = [one for one in before if one["id"] != company]
        if content["companies"] == before:
            raise NotFoundError(f"there is no company {company!r}")
        _assign_vehicles(content, company, {})

    return edit_of(change, "company.removed", company)


def _assign_vehicles(content: Content, company: str, plates: Mapping[str, str | None]) -> None:
    vehicles = {vehicle["id"]: vehicle for vehicle in content["vehicles"]}
    if unknown := plates.keys() - vehicles.keys():
        raise InvalidInputError("vehicles", f"there is no vehicle {min(unknown)!r}")
    for name, vehicle in vehicles.items():
        if name in plates:
            vehicle["company"] = company
            if plates[name] is not None:
                vehicle["plate"] = plates[name] or None
        elif vehicle.get("company") == company:
            del vehicle["company"]
