// @ts-check
// The days on which a shift, a trip or a line's hours hold: weekdays to tick, or a calendar.

import { checkbox } from "../../shared/controls.js";
import { dateText, weekdayName, WEEKDAYS } from "../../shared/dates.js";
import { h, randomId } from "../../shared/dom.js";
import { t as changeWords } from "../texts/changes.js";
import { choice } from "./fields.js";
import { removeWhere } from "./removals.js";
import { t } from "./texts.js";

/**
 * @typedef {import("./network-file.js").NetworkFile} NetworkFile
 * @typedef {import("./network-file.js").Calendar} Calendar
 * @typedef {import("./network-file.js").Entry} Entry
 */

const WEEKLY = "weekly-"; // begins the id of a calendar that only stands for ticked weekdays

/** @param {Calendar} calendar */
const isWeekly = ({ id, first_day, last_day, added, removed }) =>
  id.startsWith(WEEKLY) && !first_day && !last_day && added.length + removed.length === 0;

/** The calendars that people manage themselves. @param {NetworkFile} file */
export const ownCalendars = (file) => file.calendars.filter((calendar) => !isWeekly(calendar));

/** @param {NetworkFile} file @param {string | null | undefined} id */
export function daysText(file, id) {
  const calendar = file.calendars.find((each) => each.id === id);
  if (!calendar) return t("days.daily");
  const { weekdays, first_day, last_day } = calendar;
  const number = ownCalendars(file).indexOf(calendar) + 1;
  const parts = [
    WEEKDAYS.filter((day) => weekdays.includes(day)).map(weekdayName).join(" "),
    first_day && changeWords("from", { day: dateText(first_day) }),
    last_day && changeWords("until", { day: dateText(last_day) }),
  ];
  const title = number && t("calendar.numbered", { number });
  return [title, parts.filter(Boolean).join(", ")].filter(Boolean).join(": ");
}

/** @param {NetworkFile} file @param {string} id */
export function isCalendarUsed(file, id) {
  /** @type {Entry[]} */
  const users = [
    ...file.vehicles.flatMap((vehicle) => vehicle.shifts),
    ...file.lines.flatMap((line) => [...line.trips, ...line.hours]),
    ...[file.rules, ...file.lines].flatMap((
      one,
    ) => [...one.booking_deadlines, ...one.cancellation_deadlines]),
  ];
  return users.some((user) => user.calendar === id);
}

/** @param {NetworkFile} file @param {Entry} entry @param {string[]} weekdays */
function setWeekdays(file, entry, weekdays) {
  const id = WEEKLY + weekdays.join("-");
  if (weekdays.length === WEEKDAYS.length) delete entry.calendar;
  else entry.calendar = id;
  if (entry.calendar && !file.calendars.some((calendar) => calendar.id === id)) {
    file.calendars.push({ id, weekdays, added: [], removed: [] });
  }
  removeWhere(file.calendars, (one) => isWeekly(one) && !isCalendarUsed(file, one.id));
}

/** @param {NetworkFile} file */
export function addCalendar(file) {
  const id = `calendar-${randomId().slice(0, 6)}`;
  file.calendars.push({ id, weekdays: WEEKDAYS.slice(0, 5), added: [], removed: [] });
  return id;
}

/** @param {import("./fields.js").Editor} editor @param {Entry} entry */
export function daysField({ file, redraw }, entry) {
  const calendar = file.calendars.find(({ id }) => id === entry.calendar);
  const [own, weekdays] = [ownCalendars(file), calendar?.weekdays ?? WEEKDAYS];
  const isTicked = !calendar || isWeekly(calendar);
  /** @param {string} day */
  function box(day) {
    function onchange() {
      setWeekdays(
        file,
        entry,
        WEEKDAYS.filter((each) => weekdays.includes(each) !== (each === day)),
      );
      redraw();
    }
    return checkbox(weekdayName(day), { checked: weekdays.includes(day), onchange });
  }
  /** @param {string} id */
  function onChoose(id) {
    if (id) entry.calendar = id;
    else setWeekdays(file, entry, WEEKDAYS.filter((day) => weekdays.includes(day)));
    redraw();
  }
  const options = [["", t("days.weekly")], ...own.map(({ id }) => [id, daysText(file, id)])];
  return [
    own.length > 0 && choice(t("days"), options, isTicked ? "" : entry.calendar, onChoose),
    isTicked &&
    h("div.row.weekdays", { role: "group", "aria-label": t("days.weekly") }, WEEKDAYS.map(box)),
  ];
}
