"""Edits a network that has bookings. Every day that it touches is replanned with it, or none."""

from collections.abc import Callable, Mapping
from contextlib import suppress
from copy import deepcopy
from dataclasses import dataclass, field, replace
from datetime import timedelta

import sqlalchemy as sa
from pydantic import Field

from app.domain.check import InvalidPlanError
from app.domain.errors import ConflictError, OutdatedError
from app.domain.network import Network
from app.domain.times import DAY, to_seconds
from app.formats.network.network_builder import build_network
from app.formats.network.network_changes import Changes, compare
from app.formats.network.network_schema import NetworkDocument
from app.services.auth import audit
from app.services.auth.caller import Caller
from app.services.core.context import Context
from app.services.day.days import StalePlanError, attempts_on
from app.services.day.impact import AffectedRide, Effect, affected_rides
from app.services.day.recovery import apply_reports, load_reported_day, plan_recovery
from app.services.day.recovery_writing import DayRecovery, commit_recovery, is_outdated
from app.services.network.edit_reach import Content as Content
from app.services.network.edit_reach import EditReach, Revision
from app.store.day import plans
from app.store.day.plans import DayKey
from app.store.db.tables import Row
from app.store.network import networks

MAX_RIDES_NAMED = 3


class Impact(Changes):
    applied: bool = Field(description="False for a preview.")
    revision: int
    rides: list[AffectedRide]


@dataclass(frozen=True)
class Edit:
    """A change of a network, and its entry in the audit trail.

    `change` makes the new document from the stored one, which is None for a new network.
    """

    change: Callable[[Content | None], NetworkDocument]
    action: str
    subject: str
    details: Mapping[str, object] = field(default_factory=dict)
    force: bool = True  # even if rides become late or lose their vehicle
    based_on: int | None = None  # the only revision that it may be applied to; 0 is none at all


def edit_network(
    context: Context, caller: Caller, network_id: str, edit: Edit, *, preview: bool = False
) -> tuple[Network, Impact]:
    editor = _Editor(context, network_id, edit)
    for spare in attempts_on(context, lambda: editor.days):
        if not editor.prepare(spare):
            return editor.network, Impact(applied=not preview, revision=editor.previous, rides=[])
        rides = [ride for recovery in editor.recoveries() for ride in affected_rides(recovery)]
        if preview:
            return editor.network, editor.impact(rides, applied=False)
        if not edit.force:
            _require_no_harm(rides)
        with suppress(StalePlanError):
            with context.engine.begin() as connection:
                editor.commit(connection)
                details = {**edit.details, "revision": editor.previous + 1, "rides": len(rides)}
                audit.record(
                    context, connection, caller, network_id, edit.action, edit.subject, **details
                )
            break
    for recovery in editor.recoveries():
        context.send_for_day("improve", recovery.day.key)
    return editor.network, editor.impact(rides, applied=True)


def _require_no_harm(rides: list[AffectedRide]) -> None:
    if harmed := [ride for ride in rides if ride.outcome is not Effect.MOVED]:
        named = ", ".join(f"{ride.booking} on {ride.date}" for ride in harmed[:MAX_RIDES_NAMED])
        raise ConflictError(
            f"this would break the promise of {len(harmed)} of the accepted rides ({named}); "
            "see them with ?preview=true, or go ahead with ?force=true"
        )


class _Editor:
    """Keeps each touched day's new plan between attempts, for as long as that day is unchanged.

    Any other day only moves to the new revision, whatever is booked on it meanwhile.
    """

    network: Network
    content: Content
    changes: Changes

    def __init__(self, context: Context, network_id: str, edit: Edit) -> None:
        self.context, self.network_id, self.edit = context, network_id, edit
        self.previous = -1
        self.reach: EditReach | None = None
        self.days: dict[DayKey, tuple[int, DayRecovery | None]] = {}

    def recoveries(self) -> list[DayRecovery]:
        return [recovery for _, recovery in self.days.values() if recovery]

    def impact(self, rides: list[AffectedRide], *, applied: bool) -> Impact:
        revision = self.previous + 1 if applied else self.previous
        return Impact(applied=applied, revision=revision, rides=rides, **self.changes.lists())

    def prepare(self, spare: float) -> bool:
        """Replan the days with the edited network. Returns False when the edit changes nothing."""
        context, network_id = self.context, self.network_id
        with context.engine.connect() as connection:
            previous = networks.current_revision(connection, network_id) or 0
            stored = networks.document(connection, network_id, previous) if previous else None
            old = context.catalogue.at(connection, network_id, previous) if previous else None
            heads = self._open_days(connection)
        if self.edit.based_on not in (None, previous):
            raise OutdatedError(
                f"the network was changed meanwhile: it is at revision {previous}; read it again"
            )
        if previous != self.previous:
            document = self.edit.change(deepcopy(stored))
            self.network, self.previous, self.days = build_network(document), previous, {}
            self.content = document.model_dump(mode="json", exclude_none=True)
            before = NetworkDocument.model_validate(stored) if stored else None
            self.changes = compare(before, document)
            if stored and old:
                self.reach = EditReach(Revision(stored, old), Revision(self.content, self.network))
        if self.content == stored:
            return False
        self.days = {key: own for key, own in self.days.items() if key in heads}
        for key in sorted(heads, reverse=True):  # today last, as its plan is soon out of date
            version, recovery = self.days.get(key, (None, None))
            is_stale = version != heads[key].version or (
                recovery is not None and is_outdated(context, recovery)
            )
            if is_stale and self._touches(heads[key]):
                self.days[key] = self._replan(key, spare)
        return True

    def _open_days(self, connection: sa.Connection, *, lock: bool = False) -> dict[DayKey, Row]:
        """Read the rows of the days that are not over. The others keep the network they ran on."""
        now = self.context.now()
        heads = plans.heads_from(connection, self.network_id, now.date() - timedelta(2), lock=lock)

        def is_over(key: DayKey, head: Row) -> bool:
            network = self.context.catalogue.of_head(connection, key, head)
            if (seconds := to_seconds(now, key.service_date, network.zone)) <= DAY:
                return False
            duties = plans.conditions_of(head).duties(network, network.duties(key.service_date))
            return all(duty.end < seconds for duty in duties)

        return {key: head for key, head in heads.items() if not is_over(key, head)}

    def _touches(self, head: Row) -> bool:
        if self.reach is None or head.revision != self.previous:
            return True
        return self.reach.touches(head.service_date)

    def _replan(self, key: DayKey, spare: float) -> tuple[int, DayRecovery | None]:
        """Plan a day on the edited network.

        A day whose shifts have ended keeps its network, if the new one does not fit it.
        """
        apply_reports(self.context, key)
        day, rows = load_reported_day(self.context, key)
        now = day.now(self.context)
        try:
            if day.rides and self.network.zone.key != day.network.zone.key:
                raise ConflictError("the time zone cannot change while rides are accepted")
            return day.version, plan_recovery(self.context, day, rows, spare, self.network)
        except (ConflictError, InvalidPlanError) as error:
            if now > 0 and all(duty.end < now for duty in day.duties):
                return day.version, None
            raise ConflictError(f"the plan of {key.service_date} would break: {error}") from error

    def commit(self, connection: sa.Connection) -> None:
        context, network_id, number = self.context, self.network_id, self.previous + 1
        if networks.lock(connection, network_id) != self.previous:
            raise StalePlanError
        heads = self._open_days(connection, lock=True)
        if any(key not in heads or heads[key].version != own[0] for key, own in self.days.items()):
            raise StalePlanError
        others = {key: head for key, head in heads.items() if key not in self.days}
        opened = [key for key, head in others.items() if self._touches(head)]  # since `prepare`
        if any(heads[key].version for key in opened):
            raise StalePlanError
        if any(is_outdated(context, recovery) for recovery in self.recoveries()):
            raise StalePlanError
        networks.add_revision(connection, network_id, number, self.content, context.now())
        plans.set_revision(connection, network_id, [key.service_date for key in others], number)
        for key in opened:  # it has no plan yet, but one may be under way on the old network
            plans.update(connection, key, version=1)
        # Passengers are told from inside this transaction, which may yet be rolled back. So the
        # new revision must not enter the shared catalogue.
        inside = replace(
            context, catalogue=context.catalogue.ahead(network_id, number, self.network)
        )
        for recovery in self.recoveries():
            plans.update(connection, recovery.day.key, revision=number)
            commit_recovery(inside, connection, recovery, edited=True)
