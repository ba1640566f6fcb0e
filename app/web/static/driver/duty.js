// @ts-check
// What lies ahead of a driver in order: the stops, the breaks, and the shift's start and end.

import { minutesBetween, now } from "../shared/clock.js";
import { h, icon } from "../shared/dom.js";
import { t } from "./duty-texts.js";

/**
 * @typedef {{ start: string, end: string }} Shift
 * @typedef {{ kind: "shiftStart" | "shiftEnd" | "break", at: string, until?: string }} Mark
 * @typedef {{ visit?: any, mark?: Mark }} Entry
 */

const MAX_BREAK_MINUTES = 180; // a longer gap ends one shift and begins another

/**
 * @param {Shift | undefined} before
 * @param {Shift | undefined} after
 * @returns {Mark[]}
 */
function marksBetween(before, after) {
  const gap = before && after ? minutesBetween(before.end, after.start) : Infinity;
  if (gap <= 0) return [];
  if (before && gap <= MAX_BREAK_MINUTES) {
    return [{ kind: "break", at: before.end, until: after?.start }];
  }
  /** @type {Mark[]} */
  const end = before ? [{ kind: "shiftEnd", at: before.end }] : [];
  return after ? [...end, { kind: "shiftStart", at: after.start }] : end;
}

/**
 * A stop that a delay has pushed past its shift's end still comes before that end.
 * @param {{ shifts: Shift[], ahead: { arrive: string }[] }} schedule
 * @returns {Entry[]}
 */
export function dutyAhead({ shifts, ahead }) {
  const shiftOf = (/** @type {{ arrive: string }} */ { arrive }) =>
    Math.max(0, shifts.findLastIndex(({ start }) => Date.parse(start) <= Date.parse(arrive)));
  /** @type {Entry[]} */
  const entries = [];
  for (let index = 0; index <= shifts.length; index++) {
    for (const mark of marksBetween(shifts[index - 1], shifts[index])) {
      if (entries.length || Date.parse(mark.until ?? mark.at) > now()) entries.push({ mark });
    }
    entries.push(...ahead.filter((visit) => shiftOf(visit) === index).map((visit) => ({ visit })));
  }
  return entries;
}

/**
 * @param {{ clock: any, schedule: any }} context
 * @param {Mark} mark
 */
export function markItem({ clock, schedule }, { kind, at, until }) {
  const words = kind === "break" ? t("breakUntil", { time: clock.time(until) }) : t(kind);
  return h(
    "li.duty-mark",
    h("time", clock.time(at)),
    h(
      "div",
      h("strong", icon(kind === "break" ? "coffee" : "clock"), " ", words),
      schedule.depot_place && h("p.fine", schedule.depot_place.name),
    ),
  );
}
