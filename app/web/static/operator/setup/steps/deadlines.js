// @ts-check
// Until when a ride can be booked or cancelled.

import { checkbox } from "../../../shared/controls.js";
import { weekdayName, WEEKDAYS } from "../../../shared/dates.js";
import { h } from "../../../shared/dom.js";
import { daysText, ownCalendars } from "../days.js";
import { addButton, boxed, choice, clockField, grid, numberField, part, word } from "../fields.js";
import { removeItem } from "../removals.js";
import { t } from "../texts.js";

/**
 * @typedef {import("../fields.js").Editor} Editor
 * @typedef {import("../network-file.js").Entry} Entry
 */

const WORKING_DAYS = " working"; // no calendar's id begins with a space

/** @param {Editor} editor @param {Entry} deadline */
function countedDays({ file }, deadline) {
  const calendars = file.calendars.filter((one) =>
    one.id === deadline.calendar || ownCalendars(file).includes(one)
  );
  const options = [
    ["", t("deadline.allDays")],
    [WORKING_DAYS, t("deadline.workingDays")],
    ...calendars.map(({ id }) => [id, daysText(file, id)]),
  ];
  const chosen = deadline.working_days ? WORKING_DAYS : deadline.calendar ?? "";
  return choice(t("deadline.counted"), options, chosen, (id) => {
    deadline.working_days = id === WORKING_DAYS;
    deadline.calendar = (!deadline.working_days && id) || null;
  });
}

/** @param {Editor} editor @param {Entry} deadline */
function deadlineFields(editor, deadline) {
  const isByClock = Boolean(deadline.at);
  function switchKind() {
    for (const key of ["minutes", "days_before", "at", "working_days", "calendar"]) {
      delete deadline[key];
    }
    Object.assign(deadline, isByClock ? { minutes: 60 } : { days_before: 1, at: "18:00:00" });
    editor.redraw();
  }
  /** @param {string} day */
  function dayBox(day) {
    /** @param {{ target: HTMLInputElement }} event */
    function onchange({ target }) {
      if (target.checked) (deadline.days ??= []).push(day);
      else removeItem(deadline.days, day);
    }
    const label = day === "holiday" ? word("holidays") : weekdayName(day);
    return checkbox(label, { checked: Boolean(deadline.days?.includes(day)), onchange });
  }
  const kinds = [["minutes", t("deadline.ahead")], ["clock", t("deadline.byClock")]];
  return [
    grid(
      choice(word("kind"), kinds, isByClock ? "clock" : "minutes", switchKind),
      isByClock
        ? [
          numberField(deadline, "days_before", { max: 60 }),
          clockField(deadline, "at"),
          countedDays(editor, deadline),
        ]
        : numberField(deadline, "minutes", { max: 86_400 }),
    ),
    part(
      t("deadline.only"),
      t("deadline.only.help"),
      h("div.row.weekdays", [...WEEKDAYS, "holiday"].map(dayBox)),
      h(
        "div.adding",
        ["rides_from", "rides_before"].map((key) => clockField(deadline, key, { required: false })),
      ),
    ),
  ];
}

/** The deadlines of the network's rules, or of one line. @param {Editor} editor @param {import("../network-file.js").Terms} terms */
export const deadlineLists = (editor, terms) =>
  /** @type {const} */ (["booking_deadlines", "cancellation_deadlines"]).map((key) => [
    terms[key].map((deadline, index) =>
      boxed(
        editor,
        t(`${key}.numbered`, { number: index + 1 }),
        () => removeItem(terms[key], deadline),
        deadlineFields(editor, deadline),
      )
    ),
    h("div", addButton(editor, t(`${key}.add`), () => terms[key].push({ minutes: 60 }))),
  ]);
