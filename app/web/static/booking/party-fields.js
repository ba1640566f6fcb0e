// @ts-check
// Asks who travels, and what they bring along.

import { MAX_PASSENGERS, passengerTypesIn } from "../money/passenger-types.js";
import { ApiError } from "../shared/api.js";
import { stepper } from "../shared/controls.js";
import { h } from "../shared/dom.js";
import { partyText } from "../shared/texts.js";
import { t } from "./party-texts.js";
import { t as bookingText } from "./texts.js";

/** @typedef {{ passengers: number, wheelchairs: number, baggage?: Record<string, number> }} Party */

const MAX_PIECES = 20;
const PIECES = ["walking_frame", "pram", "luggage"];

export function peopleFields({ passengers = 1, wheelchairs = 0 } = {}) {
  /** @type {(name: string, value: number, min: number) => HTMLElement} */
  const count = (name, value, min) =>
    stepper(bookingText(name), { name, value, min, max: MAX_PASSENGERS });
  return h("div.columns", count("passengers", passengers, 1), count("wheelchairs", wheelchairs, 0));
}

/** @param {Record<string, number>} [counts] */
export function baggageFields(counts = {}) {
  const count = (/** @type {string} */ piece) =>
    stepper(t(`piece.${piece}`), {
      name: `baggage.${piece}`,
      value: counts[piece] ?? 0,
      min: 0,
      max: MAX_PIECES,
    });
  return h(
    "fieldset.plain-set.stack.tight",
    h("legend", t("baggage")),
    h("div.columns", PIECES.map(count)),
  );
}

/**
 * The party of a request, from a form with `peopleFields` and any of the others.
 * @param {any} network
 * @param {Record<string, string>} values
 */
export function partyIn(network, values) {
  const [passengers, wheelchairs] = [Number(values.passengers), Number(values.wheelchairs)];
  if (wheelchairs > passengers) throw new ApiError(422, bookingText("invalid.wheelchairs"));
  const pieces = PIECES.map((piece) => [piece, Number(values[`baggage.${piece}`] ?? 0)])
    .filter(([, count]) => count);
  return {
    passengers,
    wheelchairs,
    passenger_types: passengerTypesIn(network, values),
    baggage: pieces.length ? Object.fromEntries(pieces) : undefined,
  };
}

/**
 * Such as "2 people, 1 wheelchair, 1 pram".
 * @param {Party} party
 */
export function partyWithBaggage(party) {
  const pieces = Object.entries(party.baggage ?? {}).filter(([, count]) => count);
  return [partyText(party), ...pieces.map(([piece, count]) => t(`count.${piece}`, { count }))]
    .join(", ");
}
