// @ts-check
// Amounts are whole minor units. They become text, and come back from it, without a float between.

import { locale } from "../shared/i18n.js";

/** @param {string} currency */
const formatOf = (currency) => new Intl.NumberFormat(locale, { style: "currency", currency });

/** @param {string} currency */
const decimalsOf = (currency) => formatOf(currency).resolvedOptions().maximumFractionDigits ?? 2;

/** @param {number} amount @param {string} currency */
function decimalText(amount, currency) {
  const decimals = decimalsOf(currency);
  const digits = String(Math.abs(amount)).padStart(decimals + 1, "0");
  const point = digits.length - decimals;
  const fraction = decimals ? `.${digits.slice(point)}` : "";
  return `${amount < 0 ? "-" : ""}${digits.slice(0, point)}${fraction}`;
}

/** @param {number} amount @param {string} currency */
export const formatMoney = (amount, currency) =>
  formatOf(currency).format(/** @type {`${number}`} */ (decimalText(amount, currency)));

/** What an input shows for an amount. @param {number} amount @param {string} currency */
export const typedAmount = (amount, currency) =>
  decimalText(amount, currency).replace(".", (1.5).toLocaleString(locale)[1]);

/** Reads "2,5" or "2.50" as 250. An empty input is 0. @param {string} text @param {string} currency */
export function parseAmount(text, currency) {
  const [whole, fraction = ""] = text.trim().split(/[.,]/);
  return Number(whole + fraction.padEnd(decimalsOf(currency), "0"));
}

/** The attributes of an input that takes only what `parseAmount` reads. @param {string} currency */
export function amountAttributes(currency) {
  const decimals = decimalsOf(currency);
  const fraction = decimals ? `([.,][0-9]{1,${decimals}})?` : "";
  const pattern = `\\s*[0-9]{1,7}${fraction}\\s*`;
  return { inputmode: "decimal", pattern, placeholder: typedAmount(0, currency) };
}
