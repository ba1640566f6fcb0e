// The rides that were booked in this browser, so that a closed tab loses no link.

import { rideLink } from "../booking/ride-actions.js";
import { HOUR, now } from "../shared/clock.js";
import { h, icon } from "../shared/dom.js";
import { recall, remember } from "../shared/storage.js";
import { t } from "./texts.js";

const KEPT_FOR = 24 * HOUR;
const OPEN = ["pending", "accepted", "on_board"];

const current = () => recall("rides", []).filter((ride) => Date.parse(ride.at) + KEPT_FOR > now());

export function keepRide(booking, token, title) {
  const { id, network, status } = booking;
  const at = booking.pickup_window?.earliest ?? booking.depart_after ?? booking.arrive_by;
  const others = current().filter((ride) => ride.id !== id);
  remember(
    "rides",
    OPEN.includes(status) ? [...others, { id, token, network, title, at }] : others,
  );
}

export function myRides(network) {
  const rides = current()
    .filter((ride) => ride.network === network.id)
    .filter((ride) => !network.account?.bookings.some(({ id }) => id === ride.id))
    .sort((a, b) => Date.parse(a.at) - Date.parse(b.at));
  const item = (ride) => {
    const words = h(
      "span",
      h("strong", ride.title),
      h("span.fine", network.clock.dayAndTime(ride.at)),
    );
    return h("li", h("a", { href: rideLink(ride) }, words, icon("arrow-right")));
  };
  return (
    rides.length > 0 &&
    h("section.stack.tight", h("h2", t("yourRides")), h("ul.ride-list", rides.map(item)))
  );
}
