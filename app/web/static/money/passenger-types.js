// @ts-check
// Asks how many of a party are children, hold a pass, and so on.

import { ApiError } from "../shared/api.js";
import { stepper } from "../shared/controls.js";
import { h } from "../shared/dom.js";
import { t } from "./texts.js";

/** @typedef {{ passenger_types?: { id: string, name: string }[] }} FaredNetwork */

export const MAX_PASSENGERS = 200;

/** @param {string} id */
const fieldName = (id) => `passenger_type.${id}`;

/** @param {Record<string, number>} counts */
const total = (counts) => Object.values(counts).reduce((sum, count) => sum + count, 0);

/** @param {FaredNetwork} network @param {Record<string, unknown>} values */
const countsIn = ({ passenger_types: types = [] }, values) =>
  Object.fromEntries(
    types.map(({ id }) => [id, Number(values[fieldName(id)] ?? 0)]).filter(([, count]) => count),
  );

/**
 * A stepper for each type but the first. It belongs in a form with an input named `passengers`,
 * which it raises when it counts more people than that.
 * @param {FaredNetwork} network
 * @param {Record<string, number>} [counts]
 */
export function passengerTypeFields(network, counts = {}) {
  const [usual, ...others] = network.passenger_types ?? [];
  if (!others.length) return null;

  /** @param {{ target: HTMLInputElement }} event */
  function oninput({ target: { form } }) {
    if (!form) return;
    const named = total(countsIn(network, Object.fromEntries(new FormData(form))));
    if (named > Number(form.passengers.value)) form.passengers.value = named;
  }
  const steppers = others.map(({ id, name }) =>
    stepper(name, { name: fieldName(id), value: counts[id] ?? 0, min: 0, max: MAX_PASSENGERS })
  );
  return h(
    "fieldset.plain-set.stack.tight",
    { oninput },
    h("legend", t("ofThese")),
    h("div.columns", steppers),
    h("p.fine", t("othersPay", { name: usual.name })),
  );
}

/**
 * The `passenger_types` of a booking, from its form's values.
 * @param {FaredNetwork} network
 * @param {Record<string, unknown>} values
 */
export function passengerTypesIn(network, values) {
  const counts = countsIn(network, values);
  if (total(counts) > Number(values.passengers)) throw new ApiError(422, t("tooManyTypes"));
  return total(counts) ? counts : undefined;
}
