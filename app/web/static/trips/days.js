// @ts-check
// Says on which days a trip runs: a short heading, and footnotes for dates.

import { formatDate, weekdayName, WEEKDAYS } from "../shared/dates.js";
import { t } from "./texts.js";

/** @typedef {{weekdays: string[], first_day: ?string, last_day: ?string, added: string[], removed: string[]}} Days */

/** @param {string} day */
export const shortDate = (day) => formatDate(day, { dateStyle: "short" });

/** @param {{weekdays: string[]}} days */
export function weekText({ weekdays }) {
  if (weekdays.length % 7 === 0) return t(weekdays.length ? "daily" : "someDates");
  const numbers = weekdays.map((day) => WEEKDAYS.indexOf(day));
  const names = weekdays.map(weekdayName);
  const isRange = numbers.length > 2 && Math.max(...numbers) - numbers[0] < numbers.length;
  return isRange ? `${names[0]}–${names.at(-1)}` : names.join(", ");
}

/**
 * The trips by kind of day. Weekdays with the same trips share one, so a trip may be in several.
 * @template {{days: Days}} Trip
 * @param {Trip[]} trips
 * @returns {{name: string, trips: Trip[]}[]}
 */
export function byKindOfDay(trips) {
  const runsOn = (/** @type {string} */ day) => trips.map(({ days }) => days.weekdays.includes(day));
  const kinds = [...Map.groupBy(WEEKDAYS, (day) => runsOn(day).join()).values()].map((weekdays) => ({
    name: weekText({ weekdays }),
    trips: trips.filter(({ days }) => days.weekdays.includes(weekdays[0])),
  }));
  kinds.push({ name: weekText({ weekdays: [] }), trips: trips.filter(({ days }) => !days.weekdays.length) });
  return kinds.filter((kind) => kind.trips.length);
}

/** @param {Days} days */
function datesText({ weekdays, first_day, last_day, added, removed }) {
  const listed = (/** @type {string[]} */ days) => ({ days: days.map(shortDate).join(", ") });
  const parts = [
    first_day && t("from", { day: shortDate(first_day) }),
    last_day && t("until", { day: shortDate(last_day) }),
    added.length && t(weekdays.length ? "also" : "only", listed(added)),
    removed.length && t("not", listed(removed)),
  ];
  return parts.filter(Boolean).join("; ");
}

/** Numbers the footnotes of one sheet as they are asked for. */
export function footnotes() {
  /** @type {string[]} */
  const texts = [];
  /** @type {(days: Days, remarks: string[]) => string} */
  function numbersOf(days, remarks) {
    const own = [datesText(days), ...remarks].filter(Boolean);
    texts.push(...own.filter((text) => !texts.includes(text)));
    return own.map((text) => texts.indexOf(text) + 1).join(",");
  }
  return { numbersOf, listed: () => texts.map((text, index) => `${index + 1}) ${text}`) };
}
