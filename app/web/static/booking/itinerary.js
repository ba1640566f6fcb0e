// A journey as a list, and what is promised about it.

import { minutesBetween } from "../shared/clock.js";
import { badge } from "../shared/controls.js";
import { h, icon } from "../shared/dom.js";
import { t as shared } from "../shared/texts.js";
import { t } from "./texts.js";

const TONES = {
  accepted: "good",
  on_board: "info",
  pending: "info",
  rejected: "bad",
  no_show: "warn",
};

export const statusBadge = (status) => badge(TONES[status] ?? "plain", t(`status.${status}`));

export const duration = (from, to) => shared("minutes", { count: minutesBetween(from, to) });

export function changesText(segments) {
  const count = segments.filter((segment) => segment.mode !== "walk").length - 1;
  return count > 0 ? t("changes", { count }) : t("direct");
}

export function itinerary(clock, segments) {
  const item = (segment, index) => {
    const before = segments[index - 1];
    return h(
      "li",
      before && segment.mode !== "walk" && change(before, segment),
      leg(clock, segment),
    );
  };
  return h("ol.itinerary", segments.map(item));
}

function change(before, after) {
  const count = minutesBetween(before.arrive, after.depart);
  return h("p.change.fine", icon("repeat"), " ", t("changeHere", { count }));
}

function leg(clock, { mode, depart, arrive, places, colour, service }) {
  const time = (moment) => h("time", { datetime: moment }, clock.time(moment));
  return h(
    "div.leg",
    { class: mode, style: { "--line": colour } },
    h("span.rail"),
    time(depart),
    h("strong", places[0].name),
    h("p.leg-service.row.fine", service(), h("span", `· ${duration(depart, arrive)}`)),
    time(arrive),
    h("strong", places.at(-1).name),
  );
}

/** `entries` are [term, value] pairs; an empty one is left out. */
export const facts = (...entries) =>
  h(
    "dl.facts",
    entries.filter(Boolean).map(([term, value]) => h("div", h("dt", term), h("dd", value))),
  );

export const promiseFacts = (clock, { pickup_window: window, latest_arrival: latest }) =>
  window &&
  facts(
    [t("pickup"), clock.span(window.earliest, window.latest)],
    [t("latestArrival"), clock.time(latest)],
  );

/** Minutes past the promise, at the pickup or the arrival; 0 for a ride that keeps it. */
export function minutesLate({ estimate, pickup_window: window, latest_arrival: latest }) {
  if (!estimate?.late) return 0;
  const atPickup = minutesBetween(window.latest, estimate.pickup);
  return Math.max(1, atPickup, minutesBetween(latest, estimate.arrival));
}
