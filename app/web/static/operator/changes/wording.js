// @ts-check
// Puts one difference between two versions of a network into words.

import { formatMoney } from "../../money/amounts.js";
import { dateText, shortClock, weekdayName, WEEKDAYS } from "../../shared/dates.js";
import { formatNumber } from "../../shared/i18n.js";
import { vehicleLabel } from "../../shared/texts.js";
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
 * @property {string} [part]
 * @property {string | null} [currency]
 */
/** @typedef {Pick<Difference, "names" | "currency">} Context */

const DATE = /^\d{4}-\d\d-\d\d$/;
const HAS_NO_NAME = ["closures", "calendars"]; // their ids are made up
const CHOICES = ["objective", "kind"];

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
    listed(weekdays).length === WEEKDAYS.length
      ? t("daily")
      : listed(weekdays).map(weekdayName).join(" "),
    first_day && t("from", { day: dateText(String(first_day)) }),
    last_day && t("until", { day: dateText(String(last_day)) }),
    count && t("exceptions", { count }),
  ];
}

/**
 * A shift, a deadline, a zone or the like.
 * @param {Record<string, unknown>} part
 * @param {Context} context
 * @returns {string}
 */
function partText(part, context) {
  const { id: _, start, end, calendar, name, ...rest } = part;
  /** @param {[string, unknown]} entry */
  function labelled([field, value]) {
    if (typeof value === "boolean") return value && label(field);
    const text = valueText(value, field, context);
    return text && `${label(field)} ${text}`.trim();
  }
  return [
    name,
    start && end && `${valueText(start, "", context)}–${valueText(end, "", context)}`,
    ...(calendar instanceof Object ? calendarText({ ...calendar }) : []),
    ...Object.entries(rest).map(labelled),
  ].filter(Boolean).join(" · ");
}

/** @param {number} value @param {string} field @param {Context} context */
function numberText(value, field, { currency }) {
  if (currency && field !== "stages_km") return formatMoney(value, currency);
  const minutes = field.endsWith("seconds") ? value / 60 : value;
  const isDuration = /(seconds|_minutes)$/.test(field);
  return isDuration ? t("minutes", { count: formatNumber(minutes, 1) }) : formatNumber(value, 6);
}

/**
 * @param {unknown} value
 * @param {string} field
 * @param {Context} context
 * @returns {string}
 */
function valueText(value, field, context) {
  if (value === null || HAS_NO_NAME.includes(field)) return "";
  if (Array.isArray(value)) {
    if (!value.length) return DATE.test(field) ? t("dayOff") : "";
    const items = value.map((item) => valueText(item, field, context));
    return items.filter(Boolean).join(typeof value[0] === "string" ? ", " : "; ");
  }
  if (field === "calendar") {
    return value instanceof Object ? calendarText({ ...value }).filter(Boolean).join(" ") : "";
  }
  if (value instanceof Object) return partText({ ...value }, context);
  if (typeof value === "boolean") return t(value ? "yes" : "no");
  if (typeof value === "number") {
    // These count a trip's stops from 0.
    const isCall = ["no_boarding", "no_alighting"].includes(field);
    return isCall ? t("call", { number: value + 1 }) : numberText(value, field, context);
  }
  const text = String(value);
  if (CHOICES.includes(field)) return hasText(`choice.${text}`) ? t(`choice.${text}`) : text;
  if (Object.hasOwn(context.names, text)) return context.names[text];
  if (field === "lines" && text === "all") return t("all");
  if (["days", "weekdays"].includes(field)) {
    return WEEKDAYS.includes(text) ? weekdayName(text) : label("holidays");
  }
  return DATE.test(text) ? dateText(text) : shortClock(text);
}

/** @param {Difference} difference */
function entryText({ kind, id, name }) {
  if (kind === "vehicles" && id && [id, ""].includes(name)) return vehicleLabel({ id });
  return name || (HAS_NO_NAME.includes(kind) ? "" : id);
}

/** @param {Difference} difference */
export function differenceText(difference) {
  const { kind, path, before, after, part } = difference;
  const steps = path.map((step) => (DATE.test(step) ? dateText(step) : label(step)));
  if (part) steps.splice(0, 2, path[0] === "trips" ? t("trip", { time: part }) : part);
  const inside = steps.filter(Boolean).join(path[0] === "dates" ? " " : ", ");
  const where = [entryText(difference), inside || (path.length && t("setting"))];
  const values = [before, after].map((value) => valueText(value, path.at(-1) ?? kind, difference));
  const parts = [where.filter(Boolean).join(", "), values.filter(Boolean).join(" → ")];
  return parts.filter(Boolean).join(": ");
}
