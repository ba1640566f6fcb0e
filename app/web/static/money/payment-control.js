// @ts-check
// Lets a dispatcher set or take back a driver's tick.

import { path } from "../shared/api.js";
import { form, submit } from "../shared/controls.js";
import { h } from "../shared/dom.js";
import { t } from "./office-texts.js";

/**
 * @param {{ api: any, vehicleName: (id: string) => string }} network
 * @param {import("./price.js").Priced & { id: string, legs: { vehicle: string }[] }} booking
 * @param {() => void} onChanged
 */
export function paymentControl({ api, vehicleName }, { id, price, collected, legs }, onChanged) {
  if (!legs.length || !(price?.amount || collected)) return null;
  const url = path`/vehicles/${legs[0].vehicle}/payments/${id}`;
  const toggle = () => (collected ? api.delete(url) : api.put(url, {})).then(onChanged);
  const label = t(collected ? "payment.withdraw" : "payment.record", { bus: vehicleName(legs[0].vehicle) });
  return form(toggle, h("div", submit("link", label)));
}
