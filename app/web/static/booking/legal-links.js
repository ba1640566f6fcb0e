// @ts-check
// The links to the operator's imprint, privacy notice and terms.

import { fill, h } from "../shared/dom.js";
import { passengerInfo } from "../shared/passenger-info.js";
import { t } from "./contact-texts.js";

const PAGES = /** @type {const} */ (["imprint_url", "privacy_url", "terms_url"]);

/** @param {any} network */
export function legalLinks(network) {
  const element = h("nav.row.fine.legal", { "aria-label": t("legal"), hidden: true });
  passengerInfo(network).then((info) => {
    const link = (/** @type {(typeof PAGES)[number]} */ page) =>
      h("a", { href: info[page], target: "_blank", rel: "noreferrer" }, t(page));
    fill(element, PAGES.filter((page) => info[page]).map(link));
    element.hidden = !element.hasChildNodes();
  }, () => {});
  return element;
}
