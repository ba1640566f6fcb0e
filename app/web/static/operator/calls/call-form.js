// @ts-check
// Asks a caller for everything about a ride, its way back and its series.

import { contactFields } from "../../booking/contact-fields.js";
import { maxTransfersField, wantedTransfers } from "../../booking/max-transfers.js";
import { followDate, orderFields, orderIn } from "../../booking/order-fields.js";
import { baggageFields, partyIn, peopleFields } from "../../booking/party-fields.js";
import { overrideField } from "../../booking/refusal.js";
import { stopPair } from "../../booking/stop-pair.js";
import { t as bookingText } from "../../booking/texts.js";
import { timeFields, wantedTime } from "../../booking/time-fields.js";
import { passengerTypeFields } from "../../money/passenger-types.js";
import { now } from "../../shared/clock.js";
import { form, submit } from "../../shared/controls.js";
import { addDays } from "../../shared/dates.js";
import { h, icon } from "../../shared/dom.js";
import { customerSearch } from "../customers/customer-search.js";
import { t } from "./texts.js";

/**
 * @typedef {object} Call What a caller wants.
 * @property {any} ride The request for the first ride.
 * @property {string[]} dates The days on which the passenger sets out.
 * @property {Record<string, string>} [back] The time of the first way back.
 * @property {object} [weekly]
 */

/**
 * `onChange` hears of every edit that outdates an offer, which one of the contact does not.
 * @param {any} desk
 * @param {{ onChange: () => void, onSubmit: (call: Call) => Promise<void> }} listeners
 */
export function callForm({ network, date: selectedDay }, { onChange, onSubmit }) {
  const contact = contactFields(network, { forSelf: false });
  const regulars = customerSearch(network, useCustomer);
  const stops = stopPair(network, onChange);
  const hasTransfers = network.lines.size > 1 || network.timetable;
  const element = form(
    (/** @type {Record<string, string>} */ values) => onSubmit(read(values)),
    h("section.stack", h("h3", t("caller")), regulars.element, contact.element),
    h(
      "section.stack",
      { oninput: onChange },
      h("h3", t("ride")),
      stops.element,
      timeFields(network),
      overrideField(network),
      orderFields(),
      peopleFields(),
      h(
        "details",
        h("summary", t("moreWishes")),
        h(
          "div.stack",
          baggageFields(),
          passengerTypeFields(network),
          hasTransfers && maxTransfersField(),
        ),
      ),
      submit("primary", icon("search"), bookingText("find")),
    ),
  );
  const { date, time, passengers, wheelchairs } = element.elements;
  if (selectedDay > date.value) [date.value, time.value] = [selectedDay, ""];
  const onDateSet = followDate(element);
  // The browser cannot point at a wrong value that is folded away.
  const unfold = (/** @type {any} */ { target }) => target.closest("details")?.setAttribute("open", "");
  element.addEventListener("invalid", unfold, true);

  /** @type {(values: Record<string, string>) => Call} */
  function read(values) {
    const order = orderIn(values);
    const when = wantedTime(network, /** @type {any} */ ({ ...values, date: order.dates[0] }));
    const wishes = { ...partyIn(network, values), ...wantedTransfers(values) };
    return { ...order, ride: { ...stops.read(), ...when, ...wishes } };
  }

  /**
   * Takes a customer's contact and usual ride, and leaves the keyboard on what to ask for next.
   * @param {any} record
   */
  function useCustomer(record) {
    contact.prefill(record ? { ...record, customer: record.id } : {});
    if (!record) return;
    const ends = /** @type {const} */ (["origin", "destination"]);
    for (const end of ends.filter((end) => !stops[end].stop())) {
      stops[end].choose(network.stops.get(record[end]) ?? null);
    }
    [passengers.value, wheelchairs.value] = [record.passengers, record.wheelchairs];
    time.value = record.usual_time ?? time.value;
    const hasPassed = time.value && time.value < network.clock.time(now());
    if (date.value === network.clock.today() && hasPassed) date.value = addDays(date.value, 1);
    onDateSet();
    onChange();
    const open = ends.map((end) => stops[end]).find((picker) => !picker.stop());
    // After the key that chose the customer has had its effect, so that Tab skips nothing.
    setTimeout(() => (open?.element.querySelector("input") ?? time).focus());
  }

  element.classList.add("call-form");
  return { element, readContact: contact.read, chooseCustomer: regulars.choose };
}
