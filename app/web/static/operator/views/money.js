// @ts-check
// The companies that drive for the network with their statements, and the fares.

import { editCompany } from "../../money/company-dialog.js";
import { faresForm } from "../../money/fares-form.js";
import { t } from "../../money/office-texts.js";
import { statementCard } from "../../money/statement.js";
import { button, card, segmented } from "../../shared/controls.js";
import { fill, h, icon, moveFocusTo } from "../../shared/dom.js";
import { fragment } from "../../shared/shell.js";
import { empty, load } from "../../shared/states.js";
import { vehicleLabel } from "../../shared/texts.js";
import { savePart } from "../setup/saving.js";
import { issueToken } from "../token-dialog.js";

/** @typedef {import("../../money/company-dialog.js").Company} Company */

/**
 * @param {any} desk
 * @param {import("../../money/company-dialog.js").NetworkFile} file
 * @param {() => void} reload
 */
function companiesPart(desk, file, reload) {
  const { companies = [], vehicles } = file;
  const statement = h("div.slot");
  const draw = (/** @type {Company} */ company) =>
    fill(statement, statementCard(desk.network, company, true));
  const edit = (/** @type {Company | null} */ company) =>
    editCompany(desk.network, file, company, reload);

  /** @param {Company} company */
  function actions(company) {
    const wanted = { role: "contractor", company: company.id, label: company.name };
    return h(
      "span.row",
      button("small", () => moveFocusTo(draw(company)), t("statement")),
      button("small", () => edit(company), t("money.edit")),
      button("small", () => issueToken(desk, wanted, null), t("company.link")),
    );
  }
  const owned = (/** @type {Company} */ { id }) =>
    vehicles.filter(({ company }) => company === id).map(vehicleLabel);
  /** @param {Company} company */
  function entry(company) {
    const list = owned(company).join(", ") || "–";
    const name = h("strong", company.name || company.id);
    const words = h("div", name, h("p.fine", t("company.owns", { list })));
    return h("li.row.apart", words, actions(company));
  }
  if (companies.length) draw(companies[0]);
  const add = button("small", () => edit(null), icon("plus"), t("company.add"));
  return [
    h(
      "section.card.stack.not-printed",
      h("div.row.apart", h("h2", t("companies")), add),
      companies.length
        ? h("ul.entries", companies.map(entry))
        : empty(t("companies.none"), "users"),
    ),
    statement,
  ];
}

/** @param {any} desk @param {object} file */
function faresPart({ network }, file) {
  const { api } = network;
  const part = (/** @type {any} */ { fares, currency }) => [fares, currency];
  const save = (/** @type {object} */ body, /** @type {() => void} */ onSaved) =>
    savePart(api, file, part, (options) => api.put("/fares", body, options), onSaved);
  return h("div.fares-form", card(t("fares"), faresForm(network, file, save)));
}

/** @param {any} desk */
export function money(desk) {
  const area = h("div.stack");

  /** @param {string} part */
  function show(part) {
    load(area, async () => {
      const file = await desk.network.api.get("");
      return part === "fares" ? faresPart(desk, file) : companiesPart(desk, file, () => show(part));
    });
  }
  const parts = ["companies", "fares"].map((part) => [part, t(part)]);
  /** The address holds the part, so that a reload stays on it. @param {any} event */
  function onchange({ target }) {
    const address = fragment();
    address.set("part", target.value);
    history.replaceState(null, "", `#${address}`);
    show(target.value);
  }
  const first = fragment().get("part") === "fares" ? "fares" : "companies";
  show(first);
  const choice = segmented(parts.map(([, label]) => label).join(" / "), "part", parts, first);
  return [h("div.money-switch", { onchange }, choice), area];
}
