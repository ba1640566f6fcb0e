// @ts-check
// A passenger's rides as a list, each led by when to be at the stop.

import { statusBadge } from "../booking/itinerary.js";
import { h, icon } from "../shared/dom.js";
import { t } from "./account-texts.js";

export const MAX_SHOWN = 3; // more would push the search off a phone's screen

/**
 * What a link or a button in the list shows.
 * @param {any} clock
 * @param {{ at: string, title: string, status?: string }} ride
 */
export const rideEntry = (clock, { at, title, status = "accepted" }) => [
  h(
    "span.ride-words",
    h("strong", `${clock.day(at)}, `, h("time", { datetime: at }, clock.time(at))),
    " ",
    h("span.fine", title),
  ),
  status === "accepted" ? icon("arrow-right") : statusBadge(status),
];

/** @param {any} network @param {{ origin: string, destination: string }} ride */
export const rideTitle = (network, { origin, destination }) =>
  `${network.stopName(origin)} → ${network.stopName(destination)}`;

/** @param {string} title @param {HTMLElement[]} items */
export const foldedRides = (title, items) =>
  items.length > 0 && h("details", h("summary", title), h("ul.ride-list", items));

/** The next few rides, and the others folded away. @param {HTMLElement[]} items */
export const nextRides = (items) => [
  h("ul.ride-list", items.slice(0, MAX_SHOWN)),
  foldedRides(t("later", { count: items.length - MAX_SHOWN }), items.slice(MAX_SHOWN)),
];
