// @ts-check
// The customers' records, searchable.

import { badge, button, flowingTable, input } from "../../shared/controls.js";
import { h, icon } from "../../shared/dom.js";
import { debounce } from "../../shared/live.js";
import { empty, load } from "../../shared/states.js";
import { contactOf, openCustomer, usualRide } from "../customers/customer-dialog.js";
import { editCustomer } from "../customers/customer-form.js";
import { nameOf } from "../customers/customer-search.js";
import { t } from "../customers/texts.js";

const MAX_SHOWN = 200;
const TYPING_MS = 200;

/** @param {any} desk */
export function customers(desk) {
  const [{ network }, results] = [desk, h("div.stack")];
  const refresh = () => void load(results, list, { quiet: results.hasChildNodes() });
  const search = input(t("search"), {
    type: "search",
    maxlength: 100,
    placeholder: t("search.placeholder"),
    oninput: debounce(refresh, TYPING_MS),
  });
  const open = (/** @type {any} */ record) =>
    h(
      "span.row",
      button("link", () => openCustomer(desk, record, refresh), nameOf(record)),
      record.wheelchairs > 0 && icon("accessibility"),
      record.block && badge("bad", t("blocked")),
    );
  /** @param {string} label @param {number} count */
  const counted = (label, count) => count > 0 && [h("span.cell-label", `${label}: `), count];
  /** @type {[string, (record: any) => any][]} */
  const columns = [
    [t("name"), open],
    [t("contact"), contactOf],
    [t("usualRide"), (record) => usualRide(network, record)],
    [t("noShows"), (record) => counted(t("noShows"), record.no_shows)],
    [t("lateCancellations"), (record) => counted(t("lateCancellations"), record.late_cancellations)],
  ];

  async function list() {
    const q = search.querySelector("input").value.trim();
    const found = await network.api.get("/customers", { q, limit: MAX_SHOWN });
    if (!found.length) return empty(t(q ? "noMatch" : "noCustomers"), "users");
    const cut = found.length === MAX_SHOWN && h("p.fine", t("firstOnly", { count: MAX_SHOWN }));
    return [flowingTable(t("customers"), columns, found), cut];
  }
  refresh();
  const add = button("", () => editCustomer(network, {}, refresh), icon("plus"), t("add"));
  return h("section.card.stack.customers", h("div.customer-tools", search, add), results);
}
