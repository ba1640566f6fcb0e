"""Edits a network that has bookings. Every day still to be run is replanned with it, or none."""

from collections.abc import Callable, Mapping
from contextlib import suppress
from copy import deepcopy
from dataclasses import dataclass, field, replace
from datetime import date, timedelta
from typing import Any

import sqlalchemy as sa
from pydantic import BaseModel, Field

from app.domain.check import InvalidPlanError
from app.domain.errors import ConflictError
from app.domain.network import Network
from app.domain.times import DAY
from app.formats.network.network_builder import build_network
from app.formats.network.network_schema import NetworkDocument
from app.services.auth import audit
from app.services.auth.caller import Caller
from app.services.core.context import Context
from app.services.day.days import StalePlanError, attempts
from app.services.day.impact import AffectedRide, Effect, affected_rides
from app.services.day.recovery import (
    DayRecovery,
    apply_reports,
    commit_recovery,
    is_outdated,
    load_reported_day,
    plan_recovery,
)
from app.store.day import plans
from app.store.day.plans import DayKey
from app.store.network import networks

Content = dict[str, Any]
MAX_RIDES_NAMED = 3


class Impact(BaseModel):
    applied: bool = Field(description="False for a preview.")
    revision: int
    rides: list[AffectedRide]


@dataclass(frozen=True)
class Edit:
    """`change` makes the new document from the stored one, which is None for a new network."""

    change: Callable[[Content | None], NetworkDocument]
    action: str
    subject: str
    details: Mapping[str, object] = field(default_factory=dict)
    force: bool = True  # even if rides become late or lose their vehicle


def edit_network(
    context: Context, caller: Caller, network_id: str, edit: Edit, *, preview: bool = False
) -> tuple[Network, Impact]:
    editor = _Editor(context, network_id, edit)
    for spare in attempts(context, DayKey(network_id, context.now().date())):
        if not editor.prepare(spare):
            return editor.network, Impact(applied=not preview, revision=editor.previous, rides=[])
        rides = [ride for recovery in editor.recoveries() for ride in affected_rides(recovery)]
        if preview:
            return editor.network, Impact(applied=False, revision=editor.previous, rides=rides)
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
    return editor.network, Impact(applied=True, revision=editor.previous + 1, rides=rides)


def _require_no_harm(rides: list[AffectedRide]) -> None:
    if harmed := [ride for ride in rides if ride.outcome is not Effect.MOVED]:
        named = ", ".join(f"{ride.booking} on {ride.date}" for ride in harmed[:MAX_RIDES_NAMED])
        raise ConflictError(
            f"this would break the promise of {len(harmed)} of the accepted rides ({named}); "
            "see them with ?preview=true, or go ahead with ?force=true"
        )


class _Editor:
    """Keeps each day's new plan between attempts, for as long as that day does not change."""

    network: Network
    content: Content

    def __init__(self, context: Context, network_id: str, edit: Edit) -> None:
        self.context, self.network_id, self.edit = context, network_id, edit
        self.previous = -1
        self.days: dict[DayKey, tuple[int, DayRecovery | None]] = {}

    def _first_open_day(self) -> date:
        return self.context.now().date() - timedelta(days=2)

    def recoveries(self) -> list[DayRecovery]:
        return [recovery for _, recovery in self.days.values() if recovery]

    def prepare(self, spare: float) -> bool:
        """Replan the days with the edited network. Returns False when the edit changes nothing."""
        with self.context.engine.connect() as connection:
            previous = networks.current_revision(connection, self.network_id) or 0
            stored = networks.document(connection, self.network_id, previous) if previous else None
            versions = plans.versions_from(connection, self.network_id, self._first_open_day())
        if previous != self.previous:
            document = self.edit.change(deepcopy(stored))
            self.network, self.previous, self.days = build_network(document), previous, {}
            self.content = document.model_dump(mode="json", exclude_none=True)
        if self.content == stored:
            return False
        for key in sorted(versions, reverse=True):  # today last, as its plan is soon out of date
            version, recovery = self.days.get(key, (None, None))
            if version != versions[key] or (recovery and is_outdated(self.context, recovery)):
                self.days[key] = self._replan(key, spare)
        return True

    def _replan(self, key: DayKey, spare: float) -> tuple[int, DayRecovery | None]:
        """A day that is over keeps the network that it ran on."""
        apply_reports(self.context, key)
        day, rows = load_reported_day(self.context, key)
        now = day.now(self.context)
        has_ended = all(duty.end < now for duty in day.duties)
        if has_ended and now > DAY:
            return day.version, None
        try:
            if day.rides and self.network.zone.key != day.network.zone.key:
                raise ConflictError("the time zone cannot change while rides are accepted")
            return day.version, plan_recovery(self.context, day, rows, spare, self.network)
        except (ConflictError, InvalidPlanError) as error:
            if has_ended and now > 0:
                return day.version, None
            raise ConflictError(f"the plan of {key.service_date} would break: {error}") from error

    def commit(self, connection: sa.Connection) -> None:
        context, network_id, number = self.context, self.network_id, self.previous + 1
        if networks.lock(connection, network_id) != self.previous:
            raise StalePlanError
        versions = plans.versions_from(connection, network_id, self._first_open_day(), lock=True)
        if any(self.days.get(key, (None,))[0] != version for key, version in versions.items()):
            raise StalePlanError
        if any(is_outdated(context, recovery) for recovery in self.recoveries()):
            raise StalePlanError
        networks.add_revision(connection, network_id, number, self.content, context.now())
        # Passengers are told from inside this transaction, which may yet be rolled back. So the
        # new revision must not enter the shared catalogue.
        inside = replace(
            context, catalogue=context.catalogue.ahead(network_id, number, self.network)
        )
        for recovery in self.recoveries():
            plans.update(connection, recovery.day.key, revision=number)
            commit_recovery(inside, connection, recovery, edited=True)
