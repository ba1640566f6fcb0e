// @ts-check
// A stop's next printed trips for the passenger, and the trip of a visit for the driver.

import { badge, button } from "../shared/controls.js";
import { h } from "../shared/dom.js";
import { lineBadge } from "../shared/network.js";
import { clear, load } from "../shared/states.js";
import { t } from "./texts.js";

/** @type {(network: {id: string}, subject?: Record<string, string>) => string} */
export const timetableLink = (network, subject = {}) =>
  `/timetable?${new URLSearchParams({ network: network.id, ...subject })}`;

/**
 * `show` takes the stop that is chosen, or nothing.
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

  /** @param {{id: string, name: string}} stop */
  async function board({ id, name }) {
    const departures = await network.api.get("/departures", { stop: id, limit: 4 });
    return h(
      "section.stack.tight",
      h("h2", t("departures", { stop: name })),
      h("p.fine", t(departures.length ? "onlyBooked" : "noTrips")),
      h("ul", departures.map(row)),
      h("a", { href: timetableLink(network, { stop: id }) }, t("stopTimetable")),
    );
  }

  /** @param {{id: string} | null | undefined} chosen */
  function show(chosen) {
    if ((chosen?.id ?? "") === shown) return;
    shown = chosen?.id ?? "";
    const stop = network.stops.get(shown);
    if (stop?.lines.some((/** @type {any} */ line) => line.printed)) load(element, () => board(stop));
    else clear(element);
  }
  return { element, show };
}

/**
 * The time is the printed one, which a driver must wait for. It is written in the network's zone.
 * @param {{trip?: {headsign: string, depart: string} | null}} visit
 */
export const tripMark = ({ trip }) =>
  trip && badge("plain", t("trip", { time: trip.depart.slice(11, 16), place: trip.headsign }));
