// @ts-check
// What a booking's dialog offers about its customer.

import { path } from "../../shared/api.js";
import { button, checkbox } from "../../shared/controls.js";
import { h } from "../../shared/dom.js";
import { editCustomer } from "./customer-form.js";
import { t } from "./texts.js";

/** For the form that cancels. It decides whether the passenger is phoned, and what is counted. */
export const forPassengerField = () => checkbox(t("forPassenger"), { name: "for_passenger" });

/**
 * Starts a record from a booking that has none, and ties the booking to it.
 * @param {any} desk
 * @param {any} booking
 * @param {() => void} onChanged
 */
export function saveAsRegular({ api, network }, booking, onChanged) {
  const { contact, origin, destination, passengers, wheelchairs, depart_after } = booking;
  if (!contact || contact.customer) return null;
  const usual_time = depart_after && network.clock.time(depart_after);
  const known = { ...contact, origin, destination, passengers, wheelchairs, usual_time };
  const tie = (/** @type {any} */ { id }) =>
    api.post(path`/v1/bookings/${booking.id}/change`, { contact: { ...contact, customer: id } })
      .finally(onChanged);
  return h("div", button("small", () => editCustomer(network, known, tie), t("saveAsRegular")));
}
