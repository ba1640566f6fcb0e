// The legs of a ride or a journey, in the form that the list and the map both draw.
// A segment has a `mode`, its `places` in order, `depart`, `arrive`, a `colour` and its `service`,
// of which the first element is the line's badge.

import { badge } from "../shared/controls.js";
import { h, icon } from "../shared/dom.js";
import { lineBadge, stopsBetween } from "../shared/network.js";
import { t as shared, vehicleLabel } from "../shared/texts.js";
import { t } from "./texts.js";

// A feed's own colours are often too pale to read, and this one sets the timetable apart.
const SCHEDULED = "#27364b";
const WALK = "#6b7873";

function rideSegment(network, leg) {
  const line = network.lines.get(leg.line);
  const ends = [leg.origin, leg.destination];
  const passed = line ? stopsBetween(line, ...ends) : ends;
  return {
    mode: "on_demand",
    seated: leg.seated,
    depart: leg.depart,
    arrive: leg.arrive,
    places: passed.map((id) => network.stops.get(id) ?? { id, name: id }),
    colour: line?.colour ?? SCHEDULED,
    service: () => [
      lineBadge(line),
      h("span", leg.vehicle ? vehicleLabel({ id: leg.vehicle, name: leg.vehicle_name }) : t("mode.on_demand")),
    ],
  };
}

function scheduledService(leg) {
  const count = Math.round(leg.delay_seconds / 60);
  const name = [t(`mode.${leg.mode}`), leg.line].filter(Boolean).join(" ");
  const symbol = icon(["bus", "coach"].includes(leg.mode) ? "bus" : "train-front");
  return [
    h("span.line", symbol, name),
    leg.headsign && h("span", t("towards", { place: leg.headsign })),
    leg.platform && h("span", t("platform", { name: leg.platform })),
    leg.cancelled
      ? badge("bad", t("tripCancelled"))
      : count > 0 && badge("warn", shared("late", { count })),
  ];
}

function journeySegment(network, leg) {
  const looks = {
    scheduled: { colour: SCHEDULED, service: () => scheduledService(leg) },
    walk: { colour: WALK, service: () => [icon("footprints"), t("mode.walk")] },
  };
  const fallbacks = (leg.fallbacks ?? []).map((fallback) => ({
    ...fallback,
    segments: segmentsOf(network, fallback),
  }));
  const places = [leg.origin, ...(leg.stops ?? []), leg.destination];
  return { ...leg, ...looks[leg.kind], places, fallbacks };
}

/** A journey gives an on-demand leg by its line's name and with no bus; `booking` knows the bus. */
function asRideLeg(network, leg, booking) {
  const [origin, destination] = [leg.origin.id, leg.destination.id];
  const line = network.stops
    .get(origin)
    ?.lines.find(({ id, name }) => [id, name].includes(leg.line));
  const own =
    leg.booking === booking?.id ? booking.legs.find((each) => each.origin === origin) : null;
  return { ...leg, origin, destination, line: line?.id, ...own };
}

export function segmentsOf(network, { legs }, booking) {
  return legs.map((leg) => {
    if (!leg.kind) return rideSegment(network, leg);
    return leg.kind === "ride"
      ? rideSegment(network, asRideLeg(network, leg, booking))
      : journeySegment(network, leg);
  });
}
