"""Who is calling, and in which role."""

from dataclasses import dataclass, field
from enum import StrEnum

from app.domain.errors import ForbiddenError, UnauthenticatedError


class Role(StrEnum):
    OPERATOR = "operator"
    DRIVER = "driver"
    PARTNER = "partner"
    PASSENGER = "passenger"
    CUSTOMER = "customer"  # a passenger who has confirmed an address
    ANONYMOUS = "anonymous"
    SYSTEM = "system"
    CONTRACTOR = "contractor"


STAFF = frozenset({Role.OPERATOR, Role.DRIVER, Role.PARTNER, Role.CONTRACTOR})


@dataclass(frozen=True)
class Caller:
    """Whoever makes a call. `network_id` is None for a token that holds for all networks."""

    role: Role
    id: str = ""
    network_id: str | None = None
    vehicle_id: str | None = None
    source: str = ""  # the address that a public booking is counted against
    company_id: str | None = None
    address: str = field(default="", repr=False)  # the one that a customer has confirmed
    link: bytes | None = field(default=None, repr=False)  # the hash of the link that was followed

    def is_(self, role: Role, network_id: str | None) -> bool:
        return self.role is role and self.network_id in (None, network_id)

    def is_trusted(self, network_id: str | None) -> bool:
        return self.is_(Role.OPERATOR, network_id) or self.is_(Role.PARTNER, network_id)

    def require(self, allowed: bool, who: str) -> None:
        if allowed:
            return
        if self.role is Role.ANONYMOUS:
            raise UnauthenticatedError(f"this needs the token of {who}")
        raise ForbiddenError(f"this needs the token of {who}")


ANONYMOUS = Caller(Role.ANONYMOUS)
SYSTEM = Caller(Role.SYSTEM)  # the service itself, in the audit trail
ADMINISTRATOR = Caller(Role.OPERATOR, "settings")
