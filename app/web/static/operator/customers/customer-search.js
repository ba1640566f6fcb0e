// @ts-check
// Finds a regular by a few letters or digits, for a booking on the phone.

import { badge } from "../../shared/controls.js";
import { dateText } from "../../shared/dates.js";
import { fill, h } from "../../shared/dom.js";
import { notice } from "../../shared/states.js";
import { stopPicker } from "../../shared/stop-picker.js";
import { t } from "./texts.js";

const MAX_SUGGESTIONS = 8;

export const nameOf = (/** @type {any} */ customer) =>
  customer.name || customer.email || customer.phone;

/** @param {any} customer */
export function blockNotice({ block }) {
  if (!block) return null;
  const days = { first: dateText(block.first_day), last: dateText(block.last_day) };
  return notice("bad", `${t("blockedFor", days)} ${block.reason}`);
}

/** @param {any} customer */
function warnings(customer) {
  const counts = { noShows: customer.no_shows, late: customer.late_cancellations };
  const hasMissed = counts.noShows + counts.late > 0;
  return blockNotice(customer) ?? (hasMissed && notice("warn", t("missed", counts)));
}

/**
 * `onChoose` gets the customer's record, and null when the choice is taken back.
 * @param {any} network
 * @param {(customer: any) => void} onChoose
 */
export function customerSearch(network, onChoose) {
  const warning = h("div.slot");
  /** @type {any} */
  let chosen = null;

  /** @param {string} q */
  async function search(q) {
    const found = await network.api.get("/customers", { q, limit: MAX_SUGGESTIONS }).catch(() => []);
    return found.map((/** @type {any} */ record) => ({ name: nameOf(record), record }));
  }

  function onChange() {
    const record = /** @type {any} */ (picker.stop())?.record ?? null;
    if (record === chosen) return;
    chosen = record;
    fill(warning, record && warnings(record));
    onChoose(record);
  }

  const picker = stopPicker(t("regular"), search, onChange, {
    required: false,
    placeholder: t("search.placeholder"),
    noMatch: t("noMatch"),
    describe: (/** @type {any} */ { record }) =>
      record.block ? badge("bad", t("blocked")) : h("span.fine", record.phone),
  });
  const choose = (/** @type {any} */ record) => picker.choose({ name: nameOf(record), record });
  return { element: h("div.stack", picker.element, warning), choose };
}
