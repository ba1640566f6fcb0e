// @ts-check
// The price of an offer or a booking, and what it is made of.

import { badge } from "../shared/controls.js";
import { h } from "../shared/dom.js";
import { formatMoney } from "./amounts.js";
import "./messages/money.js";
import { t } from "./texts.js";

/**
 * @typedef {{ kind: string, name: string, count: number, amount: number }} PriceItem
 * @typedef {{ amount: number, currency: string, items: PriceItem[] }} Price
 * @typedef {{ price?: Price | null, collected?: number | null, status?: string }} Priced
 */

const NOT_DUE = ["rejected", "cancelled", "no_show", "taxi_sent"];

/** @param {PriceItem} item */
export const itemText = ({ count, name }) => `${count} × ${name || t("surcharge")}`;

/**
 * @param {Priced} ride an offer or a booking
 * @param {unknown} [isJourney] its trains are not part of the price
 */
export function priceSummary({ price, collected, status = "" }, isJourney) {
  if (!price || (NOT_DUE.includes(status) && !collected)) return null;
  const money = (/** @type {number} */ amount) => formatMoney(amount, price.currency);
  const item = (/** @type {PriceItem} */ each) =>
    h("li.row.apart", h("span", itemText(each)), h("span", money(each.count * each.amount)));
  const isOpen = price.amount > (collected ?? 0) && status !== "completed";
  return h(
    "div.price.stack.tight",
    h(
      "p.row.apart",
      h("span", t(isJourney ? "price.rides" : "price")),
      h("strong", price.amount ? money(price.amount) : t("price.free")),
    ),
    h("ul.fine", price.items.map(item)),
    collected ? h("p", badge("good", t("price.paid", { amount: money(collected) }))) : null,
    isOpen && h("p.fine", t("price.onBoard")),
  );
}
