// @ts-check
// The day's work on paper, with a new page for each vehicle.

import { partyWithBaggage } from "../../booking/party-fields.js";
import { riderWay } from "../../driver/riders.js";
import { formatMoney } from "../../money/amounts.js";
import { path } from "../../shared/api.js";
import { minutesBetween, now } from "../../shared/clock.js";
import { button, flowingTable } from "../../shared/controls.js";
import { dateText } from "../../shared/dates.js";
import { h } from "../../shared/dom.js";
import { fragment } from "../../shared/shell.js";
import { empty } from "../../shared/states.js";
import { readBookings } from "../day.js";
import { t } from "../texts.js";
import { vehicleName } from "../vehicle-dialog.js";

/** @typedef {{ at: string, what: any, riders?: any, leaves?: string }} Row */

const MIN_WAIT_MINUTES = 3; // a shorter stay is only the time to get on

const listed = (/** @type {any[]} */ words) => words.filter(Boolean).join(" · ");
const unbroken = (/** @type {string | undefined} */ text) => text?.replaceAll(" ", "\u00a0");

/** @param {string} vehicle Empty for all. */
export const sheetAddress = (vehicle) =>
  `#${new URLSearchParams({ ...Object.fromEntries(fragment()), view: "sheets", vehicle })}`;

/** @type {(network: any, schedule: any, bookings: Map<string, any>) => Row[]} */
function rowsOf(network, schedule, bookings) {
  const { vehicle, shifts, visits } = schedule;

  /** @type {(id: string, visit: any, step: string) => any} */
  function rider(id, visit, step) {
    const booking = bookings.get(id);
    if (!booking) return null;
    const { number, contact, legs: [first], price, collected } = booking;
    const isDue = first?.vehicle === vehicle && first.origin === visit.stop && price?.amount && !collected;
    const who = [contact?.name || `#${number}`, riderWay(schedule, visit, id)];
    const particulars = step === "on" && [
      partyWithBaggage(booking),
      contact?.name && `#${number}`,
      unbroken(contact?.phone),
      isDue && unbroken(t("sheet.collect", { amount: formatMoney(price.amount, price.currency) })),
      contact?.note,
    ];
    return h(
      "p",
      h("strong", t(`sheet.${step}`), ": "),
      listed(who),
      particulars && [" ", h("span.particulars", listed(particulars))],
    );
  }

  /** @type {Row[]} */
  const stops = visits.map((/** @type {any} */ visit) => {
    /** @type {Record<string, string[]>} */
    const { alight, board, stay } = visit;
    const riders = [
      alight.filter((id) => !stay.includes(id)).map((id) => rider(id, visit, "off")),
      board.map((id) => rider(id, visit, stay.includes(id) ? "stays" : "on")),
    ];
    const waits = board.length > 0 && minutesBetween(visit.arrive, visit.depart) >= MIN_WAIT_MINUTES;
    const leaves = visit.trip?.depart && board.length ? visit.trip.depart : waits ? visit.depart : undefined;
    return { at: visit.arrive, what: visit.stop_name, riders, leaves };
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
  const times = (/** @type {Row} */ { at, leaves }) => [
    h("time", clock.time(at)),
    leaves ? h("time.leaves", t("sheet.leaves", { time: clock.time(leaves) })) : null,
  ];
  // The headings are printed on every page, so they say whose page it is.
  /** @type {(vehicle: any) => [string, (row: Row) => any][]} */
  const columns = (vehicle) => [
    [t("column.time"), times],
    [t("sheet.stop"), ({ what }) => what],
    [listed([t("sheet.riders"), vehicleName(vehicle)]), ({ riders }) => riders],
  ];
  const pages = chosen.map((vehicle, index) =>
    h(
      "section.card.sheet",
      h("h2", `${vehicleName(vehicle)} · ${dateText(date)}`),
      h("p.fine", network.name, " · ", t("sheet.asOf", { time: clock.dayAndTime(now()) })),
      flowingTable(vehicleName(vehicle), columns(vehicle), rowsOf(network, schedules[index], bookings)),
    )
  );
  if (!pages.length) return empty(t("noShifts"), "bus");
  const all = only && h("a.button", { href: sheetAddress("") }, t("sheet.all"));
  return [h("div.row.not-printed", button("", () => print(), t("sheet.print")), all || null), pages];
}
