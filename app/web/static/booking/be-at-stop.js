// @ts-check
// The one time that a passenger has to remember. It looks the same on an offer and on a booking.

import { h } from "../shared/dom.js";
import { t } from "./transfer-texts.js";

/**
 * A ride that is not accepted has only the time that was asked for.
 * @param {any} ride an offer, a booking or a journey
 * @returns {string}
 */
export const beAtStop = (ride) =>
  ride.be_at_stop ?? ride.pickup_window?.earliest ?? ride.depart ?? ride.depart_after ??
    ride.arrive_by;

/**
 * @param {any} clock
 * @param {any} ride
 * @param {string} stop Its name.
 */
export function beAtStopHeading(clock, ride, stop) {
  const at = beAtStop(ride);
  return h(
    "h2.be-at-stop",
    h("span.fine", t("beAtStop")),
    " ",
    h("time", { datetime: at }, clock.time(at)),
    " ",
    h("span", `${clock.day(at)} · ${stop}`),
  );
}
