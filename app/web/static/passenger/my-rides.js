// The rides that were booked in this browser, so that a closed tab loses no link.

import { beAtStop } from "../booking/be-at-stop.js";
import { rideLink } from "../booking/ride-actions.js";
import { createApi, path } from "../shared/api.js";
import { HOUR, now } from "../shared/clock.js";
import { h } from "../shared/dom.js";
import { recall, remember } from "../shared/storage.js";
import { MAX_SHOWN, rideEntry } from "./ride-list.js";

const KEPT_FOR = 24 * HOUR;
const OPEN = ["pending", "accepted", "on_board", "taxi_sent"];

// One that the company has cancelled stays in the list, so that the passenger learns of it.
const isListed = ({ status, cancellation }) => OPEN.includes(status) || cancellation?.by === "operator";

const current = () => recall("rides", []).filter((ride) => Date.parse(ride.at) + KEPT_FOR > now());

/** A journey that begins on a train gives its own time as `at`. */
export function keepRide(booking, token, title, at = beAtStop(booking)) {
  const { id, network, status } = booking;
  const isOwnTime = at === beAtStop(booking);
  const others = current().filter((ride) => ride.id !== id);
  remember(
    "rides",
    isListed(booking) ? [...others, { id, token, network, title, at, status, isOwnTime }] : others,
  );
}

const ofNetwork = (network) =>
  current()
    .filter((ride) => ride.network === network.id)
    .filter((ride) => !network.account?.bookings.some(({ id }) => id === ride.id))
    .sort((a, b) => Date.parse(a.at) - Date.parse(b.at));

/** The next rides may have been moved or cancelled since their page was last open. */
export async function refreshRides(network) {
  async function refresh({ id, token, title, at, isOwnTime = true }) {
    const booking = await createApi(token).get(path`/v1/bookings/${id}`);
    // A cancelled ride has no time to be at the stop, and keeps the one that it had.
    keepRide(booking, token, title, isOwnTime && booking.be_at_stop ? undefined : at);
  }
  await Promise.allSettled(ofNetwork(network).slice(0, MAX_SHOWN).map(refresh));
}

export const keptRides = (network) =>
  ofNetwork(network).map((ride) => ({
    at: ride.at,
    item: h("li", h("a", { href: rideLink(ride) }, rideEntry(network.clock, ride))),
  }));
