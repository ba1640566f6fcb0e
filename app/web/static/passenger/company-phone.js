// @ts-check
// The company's phone number, for the top of every page.

import { phoneLink } from "../shared/controls.js";
import { h } from "../shared/dom.js";
import { recall, remember } from "../shared/storage.js";
import { t } from "./order-texts.js";

/**
 * Without `phone` it shows the number seen last, for when the service cannot be reached.
 * @param {string} [phone]
 */
export function companyPhone(phone = recall("companyPhone") ?? "") {
  remember("companyPhone", phone);
  return phone ? h("p.company-phone", t("callUs"), " ", phoneLink(phone)) : null;
}
