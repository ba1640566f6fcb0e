// @ts-check
// The box on a timetable that says where and until when its trips are booked.

import { phoneLink } from "../shared/controls.js";
import { clockText } from "../shared/dates.js";
import { h } from "../shared/dom.js";
import { weekText } from "./days.js";
import { t } from "./terms-texts.js";
import { t as tripText } from "./texts.js";

/**
 * @typedef {object} Deadline
 * @property {?number} minutes
 * @property {number} days_before
 * @property {string} at
 * @property {string} counted
 * @property {string[]} days
 * @property {?string} rides_from
 * @property {?string} rides_before
 */

/** @param {Deadline} deadline */
function momentText({ minutes, days_before, at, counted }) {
  if (minutes === null) return t(days_before ? counted : "sameDay", { time: at.slice(0, 5), count: days_before });
  if (!minutes) return t("departure");
  return minutes % 60 || minutes === 60 ? t("minutes", { count: minutes }) : t("hours", { count: minutes / 60 });
}

/** @param {Deadline} deadline */
function deadlineText(deadline) {
  const { days, rides_from, rides_before } = deadline;
  const weekdays = days.filter((day) => day !== "holiday");
  const onDays = [weekdays.length && weekText({ weekdays }), days.includes("holiday") && t("holiday")];
  const when = [
    onDays.filter(Boolean).join(", "),
    rides_from && t("from", { time: clockText(rides_from) }),
    rides_before && t("before", { time: clockText(rides_before) }),
  ].filter(Boolean);
  return when.length ? t("only", { when: when.join(" "), deadline: momentText(deadline) }) : momentText(deadline);
}

/**
 * Lines are named only where their deadlines differ.
 * @param {any} network
 * @param {{line: string, booking_deadlines: Deadline[]}[]} tables
 * @param {string} phone
 */
export function bookingTerms(network, tables, phone) {
  const byLine = new Map(tables.map(({ line, booking_deadlines }) => [line, booking_deadlines.map(deadlineText)]));
  const alike = Map.groupBy(byLine, ([, texts]) => texts.join());
  const deadlines = [...alike.values()].map((lines) => {
    const name = lines.map(([line]) => network.lines.get(line).label).join(", ");
    const [[, texts]] = lines;
    const label = alike.size > 1 ? t("deadlineOf", { name }) : t("deadline");
    return texts.length > 0 && [h("dt", label), h("dd", texts.map((text) => h("div", text)))];
  });
  const address = `${location.origin}/?${new URLSearchParams({ network: network.id })}`;
  const rows = [
    phone && [h("dt", t("phone")), h("dd", phoneLink(phone))],
    network.public_booking && [h("dt", t("online")), h("dd", h("a", { href: address }, address))],
    ...deadlines,
  ].filter(Boolean);
  return h("div.booking-terms", h("strong", tripText("onlyBooked")), rows.length > 0 && h("dl", rows));
}
