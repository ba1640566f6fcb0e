// @ts-check
// The service's name and time zone, and who runs it.

import { h } from "../../../shared/dom.js";
import { locale } from "../../../shared/i18n.js";
import { choice, choiceField, flagField, grid, part, textField, word } from "../fields.js";
import { t } from "../texts.js";

const LINKS = ["url", "booking_url", "imprint_url", "privacy_url", "terms_url"];

/** Messages are in German or else in English. @param {import("../network-file.js").Entry} file */
export const messageLanguage = ({ agency }) => (/^de/i.test(agency?.language ?? "") ? "de" : "en");

/** People leave out the "https://". @param {string} text */
function webAddress(text) {
  if (/^https?:\/\/\S+$/.test(text)) return text;
  return /^[^\s:/@]+\.[^\s:/@]+(\/\S*)?$/.test(text) ? `https://${text}` : undefined;
}

/** @param {import("../fields.js").Editor} editor */
export function companyStep({ file }) {
  const zones = [...new Set([file.timezone, ...Intl.supportedValuesOf("timeZone")])];
  const agency = file.agency ?? {};
  const link = { inputmode: "url", maxlength: 500, read: webAddress, help: t("company.link") };
  const spoken = new Intl.DisplayNames(locale, { type: "language" });
  const languages = ["de", "en"].map((code) => [code, spoken.of(code) ?? code]);
  const messagesIn = messageLanguage(file);
  const details = part(
    word("agency"),
    t("company.help"),
    grid(
      textField(agency, "name", { label: t("company.name") }),
      textField(agency, "phone", { type: "tel" }),
      choice(t("company.language"), languages, messagesIn, (code) => (agency.language = code)),
      LINKS.map((key) => textField(agency, key, link)),
    ),
    flagField(agency, "public_feeds", t("company.feeds")),
  );
  // A network gains an agency only once something is entered.
  details.addEventListener("input", () => (file.agency = agency));
  return [
    grid(
      textField(file, "name", { label: t("company.service") }),
      choiceField(file, "timezone", zones.map((zone) => [zone, zone.replaceAll("_", " ")])),
    ),
    h("div", details),
  ];
}
