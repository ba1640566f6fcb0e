// @ts-check
// A stop's next printed trips for the passenger, and the trip of a visit for the driver.

import { badge, button } from "../shared/controls.js";
import { h } from "../shared/dom.js";
import { lineBadge } from "../shared/network.js";
import { clear, load } from "../shared/states.js";
import { t } from "./texts.js";

const MAX_SHOWN = 4;
const MAX_READ = 40; // enough to leave some that go to the chosen destination

/** @type {(network: {id: string}, subject?: Record<string, string>) => string} */
export const timetableLink = (network, subject = {}) =>
  `/timetable?${new URLSearchParams({ network: network.id, ...subject })}`;

/**
 * `show` takes the start and the destination, as far as they are chosen.
 * @param {any} network
 * @param {(depart: string) => void} onChoose
 */
export function departureBoard(network, onChoose) {
  const element = h("div.slot.departures");
  const { clock } = network;
  let shown = "";

  /** @param {{line: string, headsign: string, depart: string}} departure */
  function row({ line, headsign, depart }) {
    const when = clock.isoDate(depart) === clock.today() ? clock.time(depart) : clock.dayAndTime(depart);
    const words = [h("strong", when), lineBadge(network.lines.get(line)), h("span", headsign)];
    return h("li", button("", () => onChoose(depart), words));
  }

  /** @type {(stop: {id: string, name: string}, destination?: string) => Promise<any>} */
  async function board({ id, name }, destination) {
    /** @type {any[]} */
    const all = await network.api.get("/departures", { stop: id, limit: MAX_READ });
    const departures = all.filter(({ stops }) => !destination || stops.includes(destination));
    if (destination && !departures.length) return null; // the search finds other ways there
    return h(
      "section.stack.tight",
      h("h2", t("departures", { stop: name })),
      h("p.fine", t(departures.length ? "onlyBooked" : "noTrips")),
      h("ul", departures.slice(0, MAX_SHOWN).map(row)),
      h("a", { href: timetableLink(network, { stop: id }) }, t("stopTimetable")),
    );
  }

  /** @type {(origin?: {id: string} | null, destination?: {id: string} | null) => void} */
  function show(origin, destination) {
    const ends = JSON.stringify([origin?.id, destination?.id]);
    if (ends === shown) return;
    shown = ends;
    const stop = network.stops.get(origin?.id);
    if (!stop?.lines.some((/** @type {any} */ line) => line.printed)) return clear(element);
    load(element, () => board(stop, destination?.id), { quiet: true });
  }
  return { element, show };
}

/**
 * The time is the printed one, which a driver must wait for. It is written in the network's zone.
 * @param {{trip?: {headsign: string, depart: string} | null}} visit
 */
export const tripMark = ({ trip }) =>
  trip && badge("plain", t("trip", { time: trip.depart.slice(11, 16), place: trip.headsign }));
