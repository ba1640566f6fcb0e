// @ts-check
// The network file as the forms see it. Fields that are not named here pass through untouched.

import { WEEKDAYS } from "../../shared/dates.js";

/**
 * @typedef {Record<string, any>} Entry
 * @typedef {Entry & { id: string, name?: string }} Named
 * @typedef {Entry & { places: string[], seconds: unknown[][], metres?: unknown[][] }} Matrix
 * @typedef {Entry & { origins: string[], destinations: string[] }} Pair
 * @typedef {Entry & { boarding_only: string[], alighting_only: string[], forbidden_pairs: Pair[],
 *   booking_deadlines: Entry[], cancellation_deadlines: Entry[] }} Terms
 * @typedef {Named & { stops: string[], times: string[], arrivals?: string[] | null,
 *   no_boarding: number[], no_alighting: number[] }} Trip
 * @typedef {Named & Terms & { stops: string[], trips: Trip[], hours: Entry[] }} Line
 * @typedef {Entry & { start: string, end: string, breaks: Entry[] }} Shift
 * @typedef {Named & { shifts: Shift[], lines?: string[] | "all" | null }} Vehicle
 * @typedef {Named & { weekdays: string[], added: string[], removed: string[] }} Calendar
 * @typedef {Entry & { stops: Named[], depots: Named[], lines: Line[], vehicles: Vehicle[],
 *   calendars: Calendar[], holidays: string[], closures: Named[], companies: Named[],
 *   stop_groups: (Named & { stops: string[] })[], rules: Terms }} NetworkFile
 */

const LISTS = ["stops", "depots", "lines", "vehicles", "calendars", "holidays", "closures"];
const TERMS = [
  "boarding_only",
  "alighting_only",
  "forbidden_pairs",
  "booking_deadlines",
  "cancellation_deadlines",
];

/** @param {Entry} entry @param {string[]} names */
function addLists(entry, names) {
  for (const name of names) entry[name] ??= [];
}

/** @param {Entry} entry @param {Entry} defaults */
function addDefaults(entry, defaults) {
  for (const [name, value] of Object.entries(defaults)) {
    entry[name] ??= structuredClone(value);
    if (value?.constructor === Object) addDefaults(entry[name], value);
  }
}

/** @param {Entry} line @returns {Line} */
export function completeLine(line) {
  addLists(line, ["stops", "trips", "hours", ...TERMS]);
  for (const trip of line.trips) addLists(trip, ["no_boarding", "no_alighting"]);
  for (const pair of line.forbidden_pairs) addDefaults(pair, { destinations: [], both_ways: true });
  return /** @type {Line} */ (line);
}

/**
 * Writes out what a file may leave to the defaults, so that drawing a form never changes it.
 * @param {Entry} file
 * @param {Entry} defaults The service's `rules` and `travel`.
 * @returns {NetworkFile}
 */
export function complete(file, { rules, travel }) {
  addLists(file, [...LISTS, "companies", "stop_groups"]);
  addDefaults(file, { rules, travel, currency: "EUR" });
  file.lines.forEach(completeLine);
  for (const pair of file.rules.forbidden_pairs) {
    addDefaults(pair, { destinations: [], both_ways: true });
  }
  for (const days of file.calendars) {
    addDefaults(days, { weekdays: WEEKDAYS, added: [], removed: [] });
  }
  for (const { shifts } of file.vehicles) for (const shift of shifts) addLists(shift, ["breaks"]);
  return /** @type {NetworkFile} */ (file);
}

/** @param {Named | undefined} entry */
export const nameOf = (entry) => entry?.name || entry?.id || "";

/** @param {Named[]} entries @param {string} id */
export const nameIn = (entries, id) => nameOf(entries.find((entry) => entry.id === id));

/** The options of a select, by name. @param {Named[]} entries */
export const optionsOf = (entries) =>
  entries
    .map((entry) => [entry.id, nameOf(entry)])
    .sort(([, one], [, other]) => one.localeCompare(other, undefined, { numeric: true }));

/** The next number as an id, for lines and vehicles, whose ids people see. @param {Named[]} entries */
export function nextNumber(entries) {
  const taken = new Set(entries.map(({ id }) => id));
  let number = entries.length + 1;
  while (taken.has(String(number))) number++;
  return String(number);
}

/** @param {string} clock */
export function secondsOf(clock) {
  const [hours, minutes, seconds = 0] = clock.split(":").map(Number);
  return hours * 3600 + minutes * 60 + seconds;
}

/** @param {number} seconds */
export const clockOf = (seconds) =>
  [seconds / 3600, (seconds / 60) % 60, seconds % 60]
    .map((part) => String(Math.floor(part)).padStart(2, "0"))
    .join(":");
