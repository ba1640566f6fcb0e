// @ts-check
// The service's name and time zone, and who runs it.

import { h } from "../../../shared/dom.js";
import { choiceField, flagField, grid, part, textField, word } from "../fields.js";
import { t } from "../texts.js";

const LINKS = ["url", "booking_url", "imprint_url", "privacy_url", "terms_url"];

/** @param {import("../fields.js").Editor} editor */
export function companyStep({ file }) {
  const zones = [...new Set([file.timezone, ...Intl.supportedValuesOf("timeZone")])];
  const agency = file.agency ?? {};
  const link = {
    inputmode: "url",
    maxlength: 500,
    placeholder: "https://",
    title: t("company.link"),
  };
  const details = part(
    word("agency"),
    t("company.help"),
    grid(
      textField(agency, "name", { label: t("company.name") }),
      textField(agency, "phone", { type: "tel" }),
      textField(agency, "language", { placeholder: "de" }),
      LINKS.map((key) =>
        textField(agency, key, {
          ...link,
          pattern: key === "url" || key === "booking_url" ? null : String.raw`https?://\S+`,
        })
      ),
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
