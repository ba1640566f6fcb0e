// The legs of a ride in the form that the list and the map both draw.

import { h } from "../shared/dom.js";
import { lineBadge, stopsBetween } from "../shared/network.js";
import { t as shared } from "../shared/texts.js";

const NEUTRAL = "#475569";

/** A segment has its `places` in order, `depart`, `arrive`, a `colour` and its `service`. */
export function rideSegment(network, leg) {
  const line = network.lines.get(leg.line);
  const passed = line
    ? stopsBetween(line, leg.origin, leg.destination)
    : [leg.origin, leg.destination];
  return {
    mode: "on_demand",
    depart: leg.depart,
    arrive: leg.arrive,
    places: passed.map((id) => network.stops.get(id) ?? { id, name: id }),
    colour: line?.colour ?? NEUTRAL,
    service: () => [lineBadge(line), h("span", shared("bus", { id: leg.vehicle }))],
  };
}

export const segmentsOf = (network, ride) => ride.legs.map((leg) => rideSegment(network, leg));
