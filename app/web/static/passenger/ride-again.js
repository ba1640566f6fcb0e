// @ts-check
// Booking the way back of a ride, or the same ride every week, without typing it again.

import { TIMETABLE } from "../booking/journeys.js";
import { rideLink } from "../booking/ride-actions.js";
import { HOUR, MINUTE, now } from "../shared/clock.js";
import { addDays } from "../shared/dates.js";
import { h, icon } from "../shared/dom.js";
import { recall, remember } from "../shared/storage.js";
import { t } from "./order-texts.js";

const CONTACT_KEPT_FOR = 24 * HOUR;
const USUAL_STAY = 2 * HOUR;
const STEP = 15 * MINUTE;

// A ride's link does not reveal its contact, so the browser that typed it keeps it for a while.
/** @returns {{ id: string, contact: object, until: number }[]} */
const keptContacts = () =>
  (recall("contacts") ?? []).filter((/** @type {any} */ kept) => kept.until > now());

const keyOf = (/** @type {any} */ booking) => booking.order ?? booking.id;

/** @param {any} booking */
export const keptContact = (booking) => keptContacts().find(({ id }) => id === keyOf(booking))?.contact;

export const dropOldContacts = () => remember("contacts", keptContacts());

/** @param {any} booking @param {object} [contact] */
export function keepContact(booking, contact) {
  const until = Date.parse(booking.depart_after ?? booking.arrive_by) + CONTACT_KEPT_FOR;
  if (contact) remember("contacts", [...keptContacts(), { id: keyOf(booking), contact, until }]);
}

/** @param {any} booking */
export const forgetContact = (booking) =>
  remember("contacts", keptContacts().filter(({ id }) => id !== keyOf(booking)));

/** @param {any} booking @param {string} token @param {any} journey */
export function againLinks(booking, token, journey) {
  if (!["accepted", "on_board", "completed"].includes(booking.status)) return null;
  /** @type {(kind: string, symbol: string, text: string) => HTMLElement} */
  const link = (kind, symbol, text) =>
    h("a.button", { href: `${rideLink({ id: booking.id, token })}&again=${kind}` }, icon(symbol), text);
  const links = [
    (journey || !booking.paired_with) && link("back", "repeat", t("bookBack")),
    !journey && link("weekly", "calendar-clock", t("bookWeekly")),
  ];
  return h("div.stack.tight", links);
}

/** @param {any} network @param {any} booking @param {any} journey */
function endsOf(network, booking, journey) {
  const [first, last] = [journey?.legs[0], journey?.legs.at(-1)];
  if (!first) return [booking.origin, booking.destination].map((id) => network.stops.get(id));
  return [first.origin, last.destination].map((place) => {
    const own = network.stops.get(place.id);
    // A station may have the id of one of the network's stops.
    if (own?.name === place.name) return own;
    return { ...place, id: place.id.startsWith(TIMETABLE) ? place.id : TIMETABLE + place.id };
  });
}

/**
 * What the search begins with.
 * @param {any} network
 * @param {string} kind "back" or "weekly"
 * @param {any} booking
 * @param {any} journey
 */
export function rideAgain(network, kind, booking, journey) {
  const { clock } = network;
  const ends = endsOf(network, booking, journey);
  const same = { party: booking, contact: keptContact(booking) };
  if (kind === "back") {
    const arrival = Date.parse(journey?.arrive ?? booking.latest_arrival) || 0;
    const soonest = now() + network.notice_minutes * MINUTE + STEP;
    const moment = Math.ceil(Math.max(arrival + USUAL_STAY, soonest) / STEP) * STEP;
    const when = { kind: "depart_after", date: clock.isoDate(moment), time: clock.time(moment) };
    return { ...same, ends: ends.reverse(), when };
  }
  const asked = booking.depart_after ?? booking.arrive_by;
  let date = addDays(clock.isoDate(asked), 7);
  while (date <= clock.today()) date = addDays(date, 7);
  const timeKind = booking.depart_after ? "depart_after" : "arrive_by";
  return { ...same, ends, when: { kind: timeKind, date, time: clock.time(asked) }, weekly: true };
}
