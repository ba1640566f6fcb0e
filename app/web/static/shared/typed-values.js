// @ts-check
// Numbers and times as people type them. An input of type "number" follows the browser's language
// and not the page's, so it can take "1,5" for 15.

import { h } from "./dom.js";
import { formatNumber, locale } from "./i18n.js";
import { t } from "./input-texts.js";

const NUMBER = /^[-+]?(\d+[.,]?\d*|[.,]\d+)$/;
const CLOCK = /^(\d\d?)(?:[:.,]?([0-5]\d)(?::([0-5]\d))?)?\s*(?:uhr|h)?$/i;
const LAST_SECOND = 48 * 3600;

/** Takes a decimal comma or point. @param {string} text @returns {number | undefined} */
export const parseNumber = (text) =>
  NUMBER.test(text.trim()) ? Number(text.replace(",", ".")) : undefined;

/** @param {number} value */
export const typedNumber = (value) =>
  value.toLocaleString(locale, { useGrouping: false, maximumFractionDigits: 7 });

/** Reads "8", "830", "8.30" or "08:30 Uhr" as seconds of the service day. @param {string} text */
export function parseClock(text) {
  const [, hours, minutes = 0, seconds = 0] = CLOCK.exec(text.trim()) ?? [];
  const time = Number(hours) * 3600 + Number(minutes) * 60 + Number(seconds);
  return time <= LAST_SECOND ? time : undefined;
}

/**
 * A text input that is invalid while `read` gives undefined.
 * @template Value
 * @param {Record<string, any>} attributes
 * @param {(text: string) => Value | undefined} read
 * @param {string} help What to type instead.
 * @param {(value: Value | undefined) => void} onValue Gets undefined for an empty, optional input.
 * @returns {HTMLInputElement}
 */
export function checkedInput(attributes, read, help, onValue) {
  const control = h("input", { autocomplete: "off", ...attributes });
  control.addEventListener("input", () => {
    const isEmpty = !control.value.trim();
    const value = isEmpty ? undefined : read(control.value);
    const fault = isEmpty ? control.required && t("missing") : value === undefined && help;
    control.setCustomValidity(fault || "");
    if (!fault) onValue(value);
  });
  return control;
}

/**
 * @param {{ min: number, max: number, isWhole?: boolean } & Record<string, any>} attributes
 * @param {(value: number | undefined) => void} onValue
 */
export function numberInput({ min, max, isWhole = false, ...attributes }, onValue) {
  /** @param {string} text */
  function read(text) {
    const value = parseNumber(text) ?? NaN;
    return value >= min && value <= max && (!isWhole || Number.isInteger(value))
      ? value
      : undefined;
  }
  const range = { min: formatNumber(min, 2), max: formatNumber(max, 2) };
  // A phone's number pad may lack the minus sign.
  const inputmode = min < 0 ? null : isWhole ? "numeric" : "decimal";
  const help = t(isWhole ? "whole" : "number", range);
  return checkedInput({ inputmode, ...attributes }, read, help, onValue);
}
