// Asks where, when and for how many.

import { passengerTypeFields } from "../money/passenger-types.js";
import { form, submit } from "../shared/controls.js";
import { h, icon } from "../shared/dom.js";
import { departureBoard } from "../trips/departures.js";
import { maxTransfersField, wantedTransfers } from "./max-transfers.js";
import { followDate, orderFields, orderIn } from "./order-fields.js";
import { t as offerText } from "./order-offer-texts.js";
import { baggageFields, partyIn, peopleFields } from "./party-fields.js";
import { stopPair } from "./stop-pair.js";
import { t } from "./texts.js";
import { timeFields, wantedTime } from "./time-fields.js";

export function rideForm(network, { onChange, onSubmit }) {
  const board = departureBoard(network, useDeparture);
  const stops = stopPair(network, changed);
  const { origin, destination } = stops;

  function changed() {
    board.show(origin.stop(), destination.stop());
    onChange([origin.stop(), destination.stop()]);
  }

  function useDeparture(depart) {
    const { kind, date, time } = element.elements;
    const { clock } = network;
    [kind.value, date.value, time.value] = ["depart_after", clock.isoDate(depart), clock.time(depart)];
    followOwnDate();
    changed();
    time.scrollIntoView({ block: "nearest" });
  }

  /** Taps on the map set the start, then the destination, then begin again. */
  function pick(stop) {
    if (origin.stop() && destination.stop()) {
      destination.choose(null);
      origin.choose(stop);
    } else (origin.stop() ? destination : origin).choose(stop);
  }

  function read(values) {
    const wishes = { ...wantedTime(network, values), ...wantedTransfers(values) };
    return { ...stops.read(), ...wishes, ...partyIn(network, values) };
  }

  /** A series begins on its first ticked weekday, which need not be the form's date. */
  function search(values) {
    if (!values.withReturn && !values.weekly) return onSubmit(read(values), null);
    const order = orderIn(values);
    return onSubmit(read({ ...values, date: order.dates[0] }), order);
  }

  const baggage = h("details.bring-along", h("summary", offerText("bringAlong")), baggageFields());
  const element = form(
    search,
    stops.element,
    board.element,
    timeFields(network),
    h("div.stack.tight.order-fields", orderFields()),
    peopleFields(),
    passengerTypeFields(network),
    baggage,
    (network.lines.size > 1 || network.timetable) && maxTransfersField(),
    submit("primary", icon("search"), t("find")),
  );
  element.addEventListener("input", changed);
  const followOwnDate = followDate(element);

  function useRide({ ends, party, when, weekly }) {
    const named = (prefix, counts) =>
      Object.entries(counts ?? {}).map(([name, count]) => [`${prefix}.${name}`, count]);
    const { passengers, wheelchairs } = party;
    const values = [
      ...Object.entries({ ...when, passengers, wheelchairs, max_transfers: party.max_transfers }),
      ...named("baggage", party.baggage),
      ...named("passenger_type", party.passenger_types),
    ];
    for (const [name, value] of values) {
      if (element.elements[name]) element.elements[name].value = value ?? "";
    }
    baggage.open = named("baggage", party.baggage).length > 0;
    origin.choose(ends[0] ?? null);
    destination.choose(ends[1] ?? null);
    followOwnDate();
    if (!weekly) return;
    element.elements.weekly.checked = true;
    element.elements.weekly.dispatchEvent(new Event("change"));
  }
  return { element, pick, useRide };
}
