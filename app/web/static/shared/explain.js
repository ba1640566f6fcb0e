// @ts-check
// Says the service's errors and notes in the page's language.
//
// The API words them in English for programs, as "place: place: cause". A table of messages is
// keyed by those causes, with {name} for what varies. So the API's texts never have to change.

import { dateText } from "./dates.js";
import { language } from "./i18n.js";
import { customerMessages } from "./messages/customers.js";
import { fallbacks, fieldNames } from "./messages/names.js";
import { rideMessages } from "./messages/rides.js";

/** @typedef {Record<string, string[]>} Messages */

const FORM = language === "de" ? 1 : 0;
const QUOTED = String.raw`'(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*"`;
const VALUE = `${QUOTED}|(?:(?!: ).)+?`;
/** @type {Record<string, string>} */
const HOLES = { cause: ".*", rest: ".*", id: `${QUOTED}|\\S+`, day: "[\\d-]{10}" };
const MAX_LENGTH = 2000; // of a text that is matched; a cell in it can be of any length

/** @type {{ pattern: RegExp, text: string, weight: number }[]} */
const known = [];

/**
 * Teaches the page more messages. Of two that fit, the one with more fixed words wins, or
 * else the later one.
 * @param {Messages} messages
 */
export function addMessages(messages) {
  for (const [cause, forms] of Object.entries(messages)) {
    const weight = cause.replace(/\{\w+\}/g, "").length;
    known.unshift({ pattern: patternOf(cause), text: forms[FORM], weight });
  }
  known.sort((one, other) => other.weight - one.weight);
}
addMessages(rideMessages);
addMessages(customerMessages);

/** @param {string} cause */
function patternOf(cause) {
  const source = cause
    .replace(/[.*+?^$()|[\]\\]/g, "\\$&")
    .replace(/\{(\w+)\}/g, (_, name) => `(?<${name}>${HOLES[name] ?? VALUE})`);
  return new RegExp(`^${source}$`, "s");
}

/** @param {string} value */
const unquoted = (value) => value.replace(/(^|[ ,])(['"])(.*?)\2(?=$|[ ,])/g, "$1$3");

/** @param {string} name */
export const explainField = (name) =>
  Object.hasOwn(fieldNames, name) ? fieldNames[name][FORM] : undefined;

/**
 * {cause} is a message itself, {field} is the name of a field or a column, and {day} is a date.
 * @param {string} name
 * @param {string} value
 */
function shown(name, value) {
  if (name === "cause") return translate(value) ?? "";
  if (name === "field") return explainField(unquoted(value)) ?? unquoted(value);
  if (name === "day" && !Number.isNaN(Date.parse(value))) return dateText(value);
  return name === "count" ? value.replaceAll(",", FORM ? "." : ",") : unquoted(value);
}

/** @param {string} cause */
function sentence(cause) {
  for (const { pattern, text } of known) {
    const match = pattern.exec(cause);
    if (!match) continue;
    const values = match.groups ?? {};
    const [one, many = one] = text.split("|");
    const form = values.count === "1" ? one : many;
    return form.replace(/\{(\w+)\}/g, (_, name) => shown(name, values[name])).trim();
  }
}

/**
 * "bookings, row 3" and "stops[2].lat" in words. What has no name for people is left out.
 * @param {string} place
 */
function placeNames(place) {
  const file = /\w+\.(?:txt|geojson)\b/.exec(place);
  const rows = /, (rows?|cell) ([A-Z\d, ]+)$/.exec(place);
  if (file || rows) return [file?.[0], rows && `${explainField(rows[1])} ${rows[2]}`];
  const entry = new RegExp(`^(\\w+) (${QUOTED})`).exec(place);
  if (entry) return [`${explainField(entry[1]) ?? ""} ${unquoted(entry[2])}`.trim()];
  if (place === "bookings" || !/^[\w.[\]]+$/.test(place)) return [];
  return place.split(".").map((part) => {
    const [, list, index] = /^(\w+)s\[(\d+)\]$/.exec(part) ?? [];
    return list
      ? explainField(list) && `${explainField(list)} ${Number(index) + 1}`
      : explainField(part);
  });
}

/**
 * Takes places off the front of a text until a known cause is left.
 * @param {string} text
 * @param {string} [unknown] Stands in for a cause that is not known.
 * @returns {string | undefined}
 */
function translate(text, unknown) {
  const parts = text.slice(0, MAX_LENGTH).split(": ");
  const causes = parts.map((_, start) => parts.slice(start).join(": "));
  const start = causes.findIndex(sentence);
  const cause = start < 0 ? unknown : sentence(causes[start]);
  const places = parts.slice(0, start).flatMap(placeNames).filter(Boolean);
  return cause && (places.length ? `${places.join(", ")}: ${cause}` : cause);
}

/**
 * The `detail` of a problem document, for people. An unknown one is told by its status.
 * @param {string} detail
 * @param {number} status
 */
export function explainError(detail, status) {
  const general = fallbacks[status] ?? fallbacks[status < 500 ? 422 : 500];
  return translate(detail, general[FORM]) ?? general[FORM];
}

/**
 * A note on an upload. One that is not known stays in English, as it may matter.
 * @param {string} note
 */
export const explainNote = (note) =>
  translate(note) ?? fallbacks.note[FORM].replace("{note}", () => note);

/**
 * The cause of a refusal without its place, for a form that knows better what it is about.
 * @param {{ message: string, status: number, field?: string | null, detail?: string }} error
 */
export const explainCause = ({ message, status, field, detail }) =>
  field && detail?.startsWith(`${field}: `)
    ? explainError(detail.slice(field.length + 2), status)
    : message;

/** For `catch`: a place such as "Vehicle 2" counts entries of the file, and would mislead. @param {any} error */
export function withoutPlace(error) {
  throw Object.assign(error, { message: explainCause(error) });
}
