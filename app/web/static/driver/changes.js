// What differs from the schedule that the driver last said they had seen.

import { minutesBetween, now } from "../shared/clock.js";

const NOTICEABLE_MINUTES = 2;
// The planner keeps improving the rest of the day. That is marked, but raises no alarm yet.
const SOON_MINUTES = 120;

const isSoon = ({ at }) => minutesBetween(now(), at) <= SOON_MINUTES;

const actionsAt = (visit) =>
  ["board", "alight"].flatMap((kind) =>
    visit[kind].map((rider) => ({
      key: [kind, rider, visit.stop].join(),
      kind,
      stop: visit.stop_name,
      at: visit.arrive,
    })),
  );

export const snapshot = (schedule) => ({
  date: schedule.date,
  actions: schedule.visits.flatMap(actionsAt),
});

/** `marks` has { isNew, was } for each changed visit ahead; `dropped` what was soon to do. */
export function changesSince(seen, schedule) {
  const before = new Map(seen.actions.map((action) => [action.key, action]));
  const marks = new Map();
  for (const visit of schedule.ahead) {
    const earlier = actionsAt(visit).map((action) => before.get(action.key));
    const isNew = earlier.includes(undefined);
    const moved = (action) =>
      action && Math.abs(minutesBetween(action.at, visit.arrive)) >= NOTICEABLE_MINUTES;
    const was = earlier.find(moved)?.at;
    if (isNew || was) marks.set(visit.id, { isNew, was, at: visit.arrive });
  }
  const kept = new Set(snapshot(schedule).actions.map((action) => action.key));
  const dropped = seen.actions.filter(
    (action) => !kept.has(action.key) && Date.parse(action.at) > now() && isSoon(action),
  );
  return { marks, dropped, count: [...marks.values()].filter(isSoon).length + dropped.length };
}
