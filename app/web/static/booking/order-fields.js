// @ts-check
// Asks for a way back and a weekly series. Both belong in a form that has `timeFields`.

import { ApiError } from "../shared/api.js";
import { checkbox, input, segmented } from "../shared/controls.js";
import { addDays, daysBetween, weekdayName, weekdayOf, WEEKDAYS } from "../shared/dates.js";
import { h } from "../shared/dom.js";
import { t } from "./order-texts.js";
import { t as bookingText } from "./texts.js";

const USUAL_SERIES_DAYS = 28;

/**
 * A tick that shows its fields. Hidden ones are disabled, so the form neither checks nor sends them.
 * @param {string} name
 * @param {...any} fields
 */
function optional(name, ...fields) {
  const set = h("fieldset.plain-set.stack", { hidden: true, disabled: true }, fields);
  const onchange = (/** @type {any} */ { target }) => (set.hidden = set.disabled = !target.checked);
  return h("div.stack.tight", checkbox(t(name), { name, onchange }), set);
}

/** @param {string} weekday */
const weekdayBox = (weekday) => checkbox(weekdayName(weekday), { name: `weekday.${weekday}` });

export function orderFields() {
  const kinds = ["depart_after", "arrive_by"].map((kind) => [kind, bookingText(kind)]);
  return [
    optional(
      "withReturn",
      h(
        "div.columns",
        input(t("return.time"), { type: "time", name: "return.time", required: true }),
        input(t("return.date"), { type: "date", name: "return.date", required: true }),
      ),
      segmented(t("return.kind"), "return.kind", kinds),
    ),
    optional(
      "weekly",
      h("div.row", { role: "group", "aria-label": t("weekdays") }, WEEKDAYS.map(weekdayBox)),
      input(t("until"), { type: "date", name: "until", required: true }),
    ),
  ];
}

/**
 * Lets the way back, the weekday and the last day follow the form's date until they are edited.
 * Gives a function to call after the date was set by a script.
 * @param {any} form
 */
export function followDate(form) {
  const { date, until, "return.date": back } = form.elements;
  const edited = new Set();

  function follow() {
    if (!date.validity.valid) return;
    for (const day of [back, until]) Object.assign(day, { min: date.value, max: date.max });
    if (!edited.has(back.name)) back.value = date.value;
    const usualEnd = addDays(date.value, USUAL_SERIES_DAYS);
    if (!edited.has(until.name)) until.value = usualEnd < date.max ? usualEnd : date.max;
    if (WEEKDAYS.some((day) => edited.has(`weekday.${day}`))) return;
    for (const day of WEEKDAYS) {
      form.elements[`weekday.${day}`].checked = day === weekdayOf(date.value);
    }
  }
  form.addEventListener("input", (/** @type {any} */ { target }) => {
    edited.add(target.name);
    if (target === date) follow();
  });
  follow();
  return follow;
}

/**
 * What the fields ask for. `dates` are the days on which the passenger sets out, and `back` is
 * the way back that belongs to the first of them.
 * @param {Record<string, string>} values
 * @returns {{ dates: string[], back?: Record<string, string>, weekly?: object }}
 */
export function orderIn(values) {
  const { date, until } = values;
  const weekdays = WEEKDAYS.filter((day) => values[`weekday.${day}`]);
  const dates = values.weekly
    ? Array.from({ length: daysBetween(date, until) + 1 }, (_, days) => addDays(date, days))
      .filter((day) => weekdays.includes(weekdayOf(day)))
    : [date];
  if (!dates.length) throw new ApiError(422, t("weekly.noDay"));
  const weekly = values.weekly ? { until, weekdays } : undefined;
  if (!values.withReturn) return { dates, weekly };
  const [backDate, backTime] = [values["return.date"], values["return.time"]];
  if (backDate + backTime <= date + values.time) throw new ApiError(422, t("return.tooEarly"));
  const firstBack = addDays(dates[0], daysBetween(date, backDate));
  return { dates, weekly, back: { [values["return.kind"]]: `${firstBack}T${backTime}:00` } };
}
