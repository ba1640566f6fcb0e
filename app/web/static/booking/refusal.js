// @ts-check
// Says why a ride is refused, and lets a dispatcher set the rules aside.

import { checkbox } from "../shared/controls.js";
import { h } from "../shared/dom.js";
import { notice } from "../shared/states.js";
import { t } from "./rule-texts.js";
import { t as bookingText } from "./texts.js";

/**
 * @typedef {{line: string, origin: string, destination: string, depart: string, arrive: string}} Leg
 * @typedef {{reason: string, bookable_until?: string, connection?: {legs: Leg[]}}} Refusal
 */

/**
 * The reason, with the deadline that was missed or the connection to take instead.
 * @param {any} clock
 * @param {Refusal} refusal
 * @returns {HTMLElement}
 */
export function refusalNotice(clock, { reason, bookable_until, connection }) {
  const until = bookable_until && t("bookableUntil", { when: clock.dayAndTime(bookable_until) });
  /** @param {Leg} leg */
  const row = (leg) => h("p", h("strong", clock.span(leg.depart, leg.arrive)), " ", t("leg", leg));
  return h(
    "div.stack",
    notice("warn", [bookingText(`reason.${reason}`), until].filter(Boolean).join(" ")),
    connection && h("div.stack.tight", h("h2", t("instead")), connection.legs.map(row)),
  );
}

/**
 * @param {any} clock
 * @param {{cancellable_until?: string}} booking
 */
export const cancellationDeadline = (clock, { cancellable_until }) =>
  cancellable_until &&
  h("p.fine", t("cancellableUntil", { when: clock.dayAndTime(cancellable_until) }));

/** @param {{has_booking_rules?: boolean}} network */
export const overrideField = (network) =>
  network.has_booking_rules && checkbox(t("override"), { name: "override_rules" });
