"""Only a dispatcher books, changes or cancels past a deadline, and the audit trail says so."""

import sqlalchemy as sa

from app.domain.errors import ConflictError
from app.services.auth import audit
from app.services.auth.caller import Caller, Role
from app.services.booking_view.booking_models import BookingView
from app.services.core.context import Context


class TooLateToCancelError(ConflictError):
    pass


def require_may_override(caller: Caller, network_id: str, override_rules: bool | None) -> None:
    if override_rules:
        caller.require(caller.is_(Role.OPERATOR, network_id), "an operator")


def record_override(
    context: Context, connection: sa.Connection, caller: Caller, network_id: str, booking_id: str
) -> None:
    require_may_override(caller, network_id, True)
    audit.record(context, connection, caller, network_id, "booking.rules_overridden", booking_id)


def check_cancellation_deadline(
    context: Context, connection: sa.Connection, caller: Caller, booking: BookingView
) -> None:
    """Refuse a passenger who gives up a ride too late, unless it is in trouble anyway."""
    until, is_late = booking.cancellable_until, booking.estimate and booking.estimate.late
    if until is None or context.now().replace(second=0, microsecond=0) <= until:
        return
    if caller.is_(Role.OPERATOR, booking.network):
        record_override(context, connection, caller, booking.network, booking.id)
    elif caller.role is Role.PASSENGER and not (is_late or booking.attention):
        cause = (
            f"this ride could be cancelled or moved until {until:%Y-%m-%d %H:%M}; please call us"
        )
        raise TooLateToCancelError(cause)
