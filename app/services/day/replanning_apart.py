"""Runs a recovery's search in another process, where a crash or a hang costs only its result."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

from app.planning.day_planner import DayPlanner, Saved
from app.planning.recovery.draft import Situation
from app.services.core.context import Context
from app.services.core.day import Day
from app.services.core.isolation import in_a_fork
from app.services.core.search_helper import DayState, helper

Search = Callable[[DayPlanner | None], Situation]


def replan_apart(
    context: Context, search: Search, waited: Situation, start: tuple[Day, int] | None = None
) -> Situation | None:
    """What a picklable `search` makes of `waited`, or None if it fails.

    With the stored day and the horizon as its `start`, it gets a planner of that day to use up.
    """
    work, budget = partial(_outcome, search), context.settings.decision_seconds
    if helper.is_on:
        is_of_use = start and start[0].network is waited.network
        found = helper.run(work, budget, _state(*start) if start and is_of_use else None)
    elif start is None:
        found = in_a_fork(partial(work, None), budget)
    else:
        kept = context.cached_days.borrow(start[0].key)
        try:
            found = in_a_fork(partial(work, kept.planner if kept else None), budget)
        finally:
            context.cached_days.give_back(start[0].key, kept)
    return replace(waited, **found) if found else None


def _state(day: Day, now: int) -> DayState:
    saved = Saved(day.plan, day.rides, day.conditions, now)
    return DayState(day.key, day.network, day.duties, saved)


def _outcome(search: Search, planner: DayPlanner | None) -> dict[str, Any]:
    """What a search changes. The network and the rides are large, and stay as they are."""
    after = search(planner)
    return {"duties": after.duties, "plan": after.plan, "conditions": after.conditions}
