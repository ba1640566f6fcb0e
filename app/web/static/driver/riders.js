// @ts-check
// Who a rider is, and where they go.

import { t } from "./duty-texts.js";
import { t as driverText } from "./texts.js";

/**
 * @typedef {{ id: string, stop: string, stop_name: string, board: string[], alight: string[] }} Visit
 * @typedef {{ visits: Visit[], bookings: Record<string, any> }} Schedule
 */

/** @param {Schedule} schedule @param {string} id */
export function riderName({ bookings }, id) {
  const { contact, number } = bookings[id] ?? {};
  return contact?.name || (number ? driverText("ride", { id: number }) : t("passenger"));
}

/**
 * Such as "to Oberau, changes at Bahnhof". Empty for a rider whose ride ends at this visit.
 * @param {Schedule} schedule
 * @param {Visit} visit
 * @param {string} id
 */
export function riderWay({ bookings, visits }, visit, id) {
  const { origin, destination, destination_name: stop } = bookings[id] ?? {};
  if (!stop) return "";
  if (!visit.board.includes(id)) return visit.stop === destination ? "" : t("changesHere", { stop });
  const leaves = visits
    .slice(visits.findIndex((own) => own.id === visit.id) + 1)
    .find((own) => own.alight.includes(id) && !own.board.includes(id));
  return [
    visit.stop !== origin && !visit.alight.includes(id) && t("joinsHere"),
    t("goesTo", { stop }),
    leaves && leaves.stop !== destination && t("changesAt", { stop: leaves.stop_name }),
  ].filter(Boolean).join(", ");
}
