// A journey as a list, and what is promised about it.

import { minutesBetween } from "../shared/clock.js";
import { badge } from "../shared/controls.js";
import { h, icon } from "../shared/dom.js";
import { formatShare } from "../shared/i18n.js";
import { t as shared } from "../shared/texts.js";
import { t } from "./texts.js";
import { t as transferText } from "./transfer-texts.js";

const TONES = {
  accepted: "good",
  on_board: "info",
  pending: "info",
  rejected: "bad",
  no_show: "warn",
  taxi_sent: "info",
};

export const statusBadge = (status) => badge(TONES[status] ?? "plain", t(`status.${status}`));

export const duration = (from, to) => shared("minutes", { count: minutesBetween(from, to) });

export function changesText(segments) {
  const count = segments.filter((segment) => segment.mode !== "walk" && !segment.seated).length - 1;
  return count > 0 ? t("changes", { count }) : t("direct");
}

/** A walk between two vehicles is told as part of that change. */
export function itinerary(clock, segments) {
  const isInnerWalk = (segment) =>
    segment.mode === "walk" && ![segments[0], segments.at(-1)].includes(segment);
  const shown = segments.filter((segment) => !isInnerWalk(segment));
  const item = (segment, index) => {
    const [before, previous] = [shown[index - 1], segments[segments.indexOf(segment) - 1]];
    const isChange = before && before.mode !== "walk" && segment.mode !== "walk";
    return h(
      "li",
      isChange && change(before, segment, isInnerWalk(previous) && previous),
      leg(clock, segment),
    );
  };
  return shown.length > 0 && h("ol.itinerary", shown.map(item));
}

function change(before, after, walk) {
  if (after.seated) return h("p.change.fine", icon("check"), " ", transferText("stayAboard"));
  const count = minutesBetween(before.arrive, after.depart);
  const onFoot = walk && t("onFoot", { count: minutesBetween(walk.depart, walk.arrive) });
  return h("p.change.fine", icon("repeat"), " ", t("changeHere", { count }), onFoot);
}

function leg(clock, segment) {
  const { mode, depart, arrive, places, colour, service } = segment;
  const time = (moment) => h("time", { datetime: moment }, clock.time(moment));
  const details = h("p.row.fine", service(), h("span", `· ${duration(depart, arrive)}`));
  return h(
    "div.leg",
    { class: mode, style: { "--line": colour } },
    h("span.track"),
    time(depart),
    h("strong", places[0].name),
    h("div.leg-service", details, segment.fallbacks?.length > 0 && fallbackList(clock, segment)),
    time(arrive),
    h("strong", places.at(-1).name),
  );
}

/** A chance that rounds to nothing is still a chance. */
const chanceText = (share) => (share < 0.01 ? `< ${formatShare(0.01)}` : formatShare(share));

function fallbackList(clock, { fallbacks, probability }) {
  const step = ({ depart, places, colour, service }) =>
    h(
      "p.row",
      { style: { "--line": colour } },
      h("time", clock.time(depart)),
      service()[0],
      `→ ${places.at(-1).name}`,
    );
  const item = ({ segments, probability: share, expected_arrival: arrival }) =>
    h(
      "li.stack.tight",
      segments.map(step),
      h("p.muted", t("fallback", { time: clock.time(arrival), chance: chanceText(share) })),
    );
  const summary = h("summary", t("ifMissed", { risk: chanceText(1 - probability) }));
  return h("details.fallbacks", summary, h("ul", fallbacks.map(item)));
}

/** `entries` are [term, value] pairs; an empty one is left out. */
const facts = (...entries) =>
  h(
    "dl.facts",
    entries.filter(Boolean).map(([term, value]) => h("div", h("dt", term), h("dd", value))),
  );

export function promiseFacts(clock, ride, journey) {
  const { pickup_window: window, latest_arrival: latest } = ride;
  const expected = journey?.expected_arrival;
  if (!window && !expected) return null;
  return facts(
    ride.be_at_stop_firm
      ? [transferText("beAtStop"), clock.time(ride.be_at_stop)]
      : window && [t("pickup"), clock.span(window.earliest, window.latest)],
    expected
      ? [t("expectedArrival"), clock.time(expected)]
      : [t("latestArrival"), clock.time(latest)],
  );
}

/** Minutes past the promise, at the pickup or the arrival; 0 for a ride that keeps it. */
export function minutesLate({ estimate, pickup_window: window, latest_arrival: latest }) {
  if (!estimate?.late) return 0;
  const atPickup = minutesBetween(window.latest, estimate.pickup);
  return Math.max(1, atPickup, minutesBetween(latest, estimate.arrival));
}
