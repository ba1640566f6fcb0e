// @ts-check
// What an uploaded table does to bookings, and where its shifts break the rules on working time.

import { badge } from "../../shared/controls.js";
import { dateText } from "../../shared/dates.js";
import { h } from "../../shared/dom.js";
import { explainField } from "../../shared/explain.js";
import { notice } from "../../shared/states.js";
import { t } from "../texts/changes.js";

/** @typedef {import("./revisions.js").Desk["network"]} Network */
/**
 * @typedef {{ row: number, origin: string, destination: string, depart_after: string | null,
 *   arrive_by: string | null, outcome: keyof typeof TONES, corrections: Record<string, string>,
 *   double_of: string | null, repeats_row: number | null }} Row
 */
/**
 * @typedef {{ rule: string, minutes: number, limit_minutes: number, start: string, end: string,
 *   vehicle: string | null, date: string | null }} ShiftWarning
 */

// In the order in which they need a look.
const TONES = {
  not_applied: "bad",
  repeated: "warn",
  changed: "info",
  retried: "info",
  new: "good",
  unchanged: "plain",
};
const MAX_PLAIN_ROWS = 10;

/**
 * @param {Network} network
 * @param {Row} row
 */
function rowItem(network, row) {
  const { stopName, clock } = network;
  /** @type {{ id: string, name: string }[]} */
  const types = network.passenger_types ?? [];
  /** @type {(counts: Record<string, number>, name: (id: string) => string) => string} */
  const counted = (counts, name) =>
    Object.entries(counts).map(([id, count]) => `${count} × ${name(id)}`).join(", ");
  /** @type {Record<string, (value: any) => string>} */
  const shown = {
    origin: stopName,
    destination: stopName,
    depart_after: clock.dayAndTime,
    arrive_by: clock.dayAndTime,
    baggage: (pieces) => counted(pieces, (kind) => t(`field.${kind}`)),
    passenger_types: (counts) =>
      counted(counts, (id) => types.find((type) => type.id === id)?.name || id),
  };
  const values = Object.entries(row.corrections)
    .filter(([, value]) => value !== null)
    .map(([name, value]) => `${explainField(name)} ${(shown[name] ?? String)(value)}`)
    .join("; ");
  const when = clock.dayAndTime(row.depart_after ?? row.arrive_by);
  return h(
    "li",
    `${t("row", row)}: ${stopName(row.origin)} → ${stopName(row.destination)}, ${when}`,
    values && h("p", t("inTable", { values })),
    row.double_of && h("p", h("strong", t("doubleOf", { number: row.double_of }))),
    row.repeats_row && h("p", h("strong", t("repeatsRow", { row: row.repeats_row }))),
  );
}

/**
 * Every row that changes something or needs a look, and the first of the others.
 * @param {Network} network
 * @param {Row[]} rows
 */
export function bookingRows(network, rows) {
  return Object.entries(TONES).map(([outcome, tone]) => {
    const own = rows.filter((row) => row.outcome === outcome);
    const isPlain = ["new", "unchanged"].includes(outcome);
    const listed = own.filter(
      (row, index) => !isPlain || index < MAX_PLAIN_ROWS || row.double_of || row.repeats_row,
    );
    const title = t(`outcome.${outcome}`);
    return own.length > 0 &&
      h(
        `div.changes.${tone}`,
        h("h3", title, " ", badge(tone, own.length)),
        h(
          "ul",
          { tabindex: 0, "aria-label": title },
          listed.map((row) => rowItem(network, row)),
          own.length > listed.length && h("li", t("more", { count: own.length - listed.length })),
        ),
      );
  });
}

/** @param {ShiftWarning[]} warnings @param {(id: string) => string} [vehicleName] */
export function shiftWarnings(warnings, vehicleName = String) {
  /** @param {ShiftWarning} warning */
  function line({ rule, minutes, limit_minutes: limit, start, end, vehicle, date }) {
    const hours = `${start.slice(0, 5)}–${end.slice(0, 5)}`;
    const whose = [vehicle && vehicleName(vehicle), date && dateText(date)].filter(Boolean);
    const fault = t(`work.${rule}`, { minutes, limit });
    return h("p", whose.map((part) => `${part}, `), h("time", hours), `: ${fault}`);
  }
  return warnings.length > 0 && notice("warn", h("strong", t("workingTime")), warnings.map(line));
}
