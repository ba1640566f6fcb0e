// @ts-check
// The day's work on paper, with a new page for each vehicle.

import { partyWithBaggage } from "../../booking/party-fields.js";
import { formatMoney } from "../../money/amounts.js";
import { path } from "../../shared/api.js";
import { now } from "../../shared/clock.js";
import { button, table } from "../../shared/controls.js";
import { h } from "../../shared/dom.js";
import { fragment } from "../../shared/shell.js";
import { empty } from "../../shared/states.js";
import { dateText } from "../customers/customer-search.js";
import { readBookings } from "../day.js";
import { t } from "../texts.js";
import { vehicleName } from "../vehicle-dialog.js";

/** @typedef {{ at: string, what: any, riders?: any }} Row */

/** @param {string} vehicle Empty for all. */
export const sheetAddress = (vehicle) =>
  `#${new URLSearchParams({ ...Object.fromEntries(fragment()), view: "sheets", vehicle })}`;

/** @type {(network: any, schedule: any, bookings: Map<string, any>) => Row[]} */
function rowsOf(network, { vehicle, shifts, visits }, bookings) {
  /** @type {(id: string, visit: any, step: string) => any} */
  function rider(id, visit, step) {
    const booking = bookings.get(id);
    if (!booking) return null;
    const { number, contact, legs, price, collected } = booking;
    const leg = step !== "off" &&
      legs.find((/** @type {any} */ leg) => leg.vehicle === vehicle && leg.origin === visit.stop);
    const isDue = leg === legs[0] && price?.amount && !collected;
    const more = leg && [
      `→ ${network.stopName(leg.destination)}`,
      contact?.phone,
      isDue && formatMoney(price.amount, price.currency),
      contact?.note,
    ];
    const words = [contact?.name, `#${number}`, partyWithBaggage(booking), more].flat();
    return h("p", h("strong", t(`sheet.${step}`), ": "), words.filter(Boolean).join(" · "));
  }

  /** @type {Row[]} */
  const stops = visits.map((/** @type {any} */ visit) => {
    /** @type {Record<string, string[]>} */
    const { alight, board, stay } = visit;
    const riders = [
      alight.filter((id) => !stay.includes(id)).map((id) => rider(id, visit, "off")),
      board.map((id) => rider(id, visit, stay.includes(id) ? "stays" : "on")),
    ];
    return { at: visit.arrive, what: visit.stop_name, riders };
  });
  /** @type {(at: string, words: string) => Row} */
  const mark = (at, words) => ({ at, what: h("strong.duty-mark", words) });
  const ends = shifts.flatMap((/** @type {any} */ { end }, /** @type {number} */ index) => {
    const next = shifts[index + 1]?.start;
    if (next === end) return [];
    return mark(end, next ? t("sheet.break", { time: network.clock.time(next) }) : t("sheet.end"));
  });
  const start = shifts.length ? [mark(shifts[0].start, t("sheet.start"))] : [];
  return [...start, ...stops, ...ends].sort((a, b) => Date.parse(a.at) - Date.parse(b.at));
}

/** @param {any} desk */
export async function sheets({ network, date }) {
  const { api, clock } = network;
  const only = fragment().get("vehicle");
  /** @type {any[]} */
  const chosen = (await api.get("/fleet", { date })).vehicles
    .filter((/** @type {any} */ { id, shifts }) => (only ? id === only : shifts.length));
  const schedules = await Promise.all(
    chosen.map(({ id }) => api.get(path`/vehicles/${id}/schedule`, { date })),
  );
  const bookings = new Map((await readBookings(api, { date })).map((each) => [each.id, each]));
  /** @type {[string, (row: Row) => any][]} */
  const columns = [
    [t("column.time"), ({ at }) => h("time", clock.time(at))],
    [t("sheet.stop"), ({ what }) => what],
    [t("sheet.riders"), ({ riders }) => riders],
  ];
  const pages = chosen.map((vehicle, index) =>
    h(
      "section.card.sheet",
      h("h2", `${vehicleName(vehicle)} · ${dateText(date)}`),
      h("p.fine", network.name, " · ", t("sheet.asOf", { time: clock.dayAndTime(now()) })),
      table(vehicleName(vehicle), columns, rowsOf(network, schedules[index], bookings)),
    )
  );
  if (!pages.length) return empty(t("noShifts"), "bus");
  const all = only && h("a.button", { href: sheetAddress("") }, t("sheet.all"));
  return [h("div.row.not-printed", button("", () => print(), t("sheet.print")), all || null), pages];
}
