// @ts-check
// Asks who is travelling, and how to reach them. Put its element into the form that books.

import { field, input, select } from "../shared/controls.js";
import { h } from "../shared/dom.js";
import { language } from "../shared/i18n.js";
import { passengerInfo } from "../shared/passenger-info.js";
import { t } from "./contact-texts.js";
import { t as bookingText } from "./texts.js";

const FIELDS = ["name", "phone", "email", "note", "language", "customer"];
const WITH_DIGITS = String.raw`(\D*\d){6}.*`;

/** @param {string} [chosen] */
export const languageField = (chosen = language) =>
  field(
    t("language"),
    select({ name: "language" }, [["de", "Deutsch"], ["en", "English"]], chosen),
  );

/**
 * `forSelf` is false where a dispatcher types for a caller.
 * @param {any} network
 * @param {{ forSelf: boolean }} options
 */
export function contactFields(network, { forSelf }) {
  const hint = (/** @type {string} */ kind) => (forSelf ? kind : "off");
  const phone = { name: "phone", type: "tel", maxlength: 30, autocomplete: hint("tel") };
  // A passenger who mistypes this would wait for a call. A dispatcher may note an extension.
  if (forSelf) Object.assign(phone, { pattern: WITH_DIGITS, title: t("phone.digits") });
  const email = { name: "email", type: "email", maxlength: 254, autocomplete: hint("email") };
  const [mail, promise] = [input(t("email"), email), h("p.fine", { hidden: true })];
  const element = h(
    "div.stack.contact-fields",
    h(
      "div.columns",
      input(bookingText("name"), { name: "name", maxlength: 200, autocomplete: hint("name") }),
      input(bookingText("phone"), phone),
    ),
    forSelf ? [mail, promise] : [
      h("div.columns", mail, languageField()),
      input(t("note"), { name: "note", maxlength: 500, autocomplete: "off" }),
      h("input", { type: "hidden", name: "customer" }),
    ],
  );
  const control = (/** @type {string} */ name) => element.querySelector(`[name=${name}]`);

  /** @param {Record<string, string | null | undefined>} contact */
  function prefill(contact) {
    for (const name of FIELDS.filter(control)) {
      control(name).value = contact[name] ?? (name === "language" ? language : "");
    }
  }

  /** Gives the `contact` of a booking, or undefined if nothing was typed. */
  function read() {
    const entries = FIELDS.map((name) => [name, control(name)?.value.trim()]);
    const { language: chosen = language, ...given } = Object.fromEntries(
      entries.filter(([, value]) => value),
    );
    return Object.keys(given).length ? { ...given, language: chosen } : undefined;
  }

  if (forSelf) {
    const own = network.account?.address;
    prefill(own ? { [own.includes("@") ? "email" : "phone"]: own } : {});
    passengerInfo(network).then(({ channels }) => {
      mail.hidden = !channels.includes("mail"); // no one is asked for what is not used
      promise.hidden = !channels.length;
      promise.textContent = t(["told", ...channels].join("."));
    }, () => {});
  }
  return { element, prefill, read };
}
