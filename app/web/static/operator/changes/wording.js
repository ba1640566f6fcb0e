// @ts-check
// Puts one difference between two versions of a network into words.

import { formatNumber, locale } from "../../shared/i18n.js";
import { hasText, t } from "../texts/changes.js";

/**
 * @typedef {object} Difference
 * @property {string} kind
 * @property {string | null} id
 * @property {string} name
 * @property {string[]} path
 * @property {unknown} before
 * @property {unknown} after
 * @property {Record<string, string>} names
 */

const WEEKDAYS = ["mon", "tue", "wed", "thu", "fri", "sat", "sun"];
const DATE = /^\d{4}-\d\d-\d\d$/;
// Made up by the service, or words of the file's format.
const HAS_NO_WORDS = ["closures", "calendars", "objective", "kind"];

/** @param {string} day */
export const dayText = (day) =>
  new Date(day).toLocaleDateString(locale, { dateStyle: "medium", timeZone: "UTC" });

/** @param {string} day */
const weekdayText = (day) =>
  new Date(2024, 0, 1 + WEEKDAYS.indexOf(day)).toLocaleDateString(locale, { weekday: "short" });

/** @param {string} name */
const label = (name) => (hasText(`field.${name}`) ? t(`field.${name}`) : "");

/** @param {Difference} difference */
export const kindText = ({ kind }) => label(kind) || t("setting");

/** @param {unknown} value */
const listed = (value) => (Array.isArray(value) ? value : []);

/** @param {Record<string, unknown>} calendar */
function calendarText({ weekdays, first_day, last_day, added, removed }) {
  const count = listed(added).length + listed(removed).length;
  return [
    listed(weekdays).map(weekdayText).join(" "),
    first_day && t("from", { day: dayText(String(first_day)) }),
    last_day && t("until", { day: dayText(String(last_day)) }),
    count && t("exceptions", { count }),
  ];
}

/**
 * @param {Record<string, unknown>} part
 * @param {Record<string, string>} names
 * @returns {string}
 */
function partText(part, names) {
  const { start, end, calendar, breaks, name, ...rest } = part;
  const said = [
    name,
    start && end && `${valueText(start, "", names)}–${valueText(end, "", names)}`,
    ...(calendar instanceof Object ? calendarText({ ...calendar }) : []),
    listed(breaks).length && `${label("breaks")} ${valueText(breaks, "", names)}`,
  ].filter(Boolean);
  const words = said.length ? said : Object.entries(rest).map(([k, v]) => valueText(v, k, names));
  return words.join(" ");
}

/**
 * @param {unknown} value
 * @param {string} field
 * @param {Record<string, string>} names
 * @returns {string}
 */
function valueText(value, field, names) {
  if (value === null || HAS_NO_WORDS.includes(field)) return "";
  if (Array.isArray(value)) {
    const items = value.map((item) => valueText(item, field, names));
    return value.length ? items.filter(Boolean).join(", ") : DATE.test(field) ? t("dayOff") : "";
  }
  if (value instanceof Object) return partText({ ...value }, names);
  if (typeof value === "boolean") return t(value ? "yes" : "no");
  if (typeof value === "number") {
    const minutes = field.endsWith("seconds") ? value / 60 : value;
    const isDuration = /(seconds|minutes)$/.test(field);
    return isDuration ? t("minutes", { count: formatNumber(minutes, 1) }) : formatNumber(value, 6);
  }
  const text = String(value);
  if (Object.hasOwn(names, text)) return names[text];
  if (field === "lines" && text === "all") return t("all");
  return DATE.test(text) ? dayText(text) : text.replace(/^(\d\d:\d\d):00$/, "$1");
}

/** @param {Difference} difference */
export function differenceText({ kind, id, name, path, before, after, names }) {
  const entry = name || (HAS_NO_WORDS.includes(kind) ? "" : id);
  const inside = path.map((step) => (DATE.test(step) ? dayText(step) : label(step)));
  const where = [entry, inside.filter(Boolean).join(" ") || (path.length && t("setting"))];
  const values = [before, after].map((value) => valueText(value, path.at(-1) ?? kind, names));
  const parts = [where.filter(Boolean).join(", "), values.filter(Boolean).join(" → ")];
  return parts.filter(Boolean).join(": ");
}
