// @ts-check
// The dialog in which an operator edits a company: its name, its rates and its vehicles.

import { savePart } from "../operator/setup/saving.js";
import { path } from "../shared/api.js";
import { button, checkbox, form, input, submit } from "../shared/controls.js";
import { confirmThen, openDialog } from "../shared/dialog.js";
import { h } from "../shared/dom.js";
import { vehicleLabel } from "../shared/texts.js";
import { amountAttributes, parseAmount, typedAmount } from "./amounts.js";
import { formSection, idFrom } from "./form-parts.js";
import { t } from "./office-texts.js";

/**
 * @typedef {{ id: string, name: string, rates?: Record<string, number> }} Company
 * @typedef {{ id: string, name: string, company?: string, plate?: string }} Vehicle
 * @typedef {{ currency?: string, companies?: Company[], vehicles: Vehicle[] }} NetworkFile
 */

export const RATES = ["per_run", "per_loaded_km", "per_empty_km", "per_hour", "per_shift_hour"];

/** @param {Vehicle} vehicle @param {boolean} isOwned */
function vehicleRow(vehicle, isOwned) {
  const plate = h("input", {
    name: `plate.${vehicle.id}`,
    value: vehicle.plate,
    maxlength: 20,
    hidden: !isOwned,
    placeholder: t("company.plateHint"),
    "aria-label": t("company.plate", { vehicle: vehicleLabel(vehicle) }),
  });
  const onchange = (/** @type {any} */ { target }) => (plate.hidden = !target.checked);
  const box = { name: `owns.${vehicle.id}`, checked: isOwned, onchange };
  return h("div.owned-vehicle", checkbox(vehicleLabel(vehicle), box), plate);
}

/**
 * @param {{ api: any }} network
 * @param {NetworkFile} file
 * @param {Company | null} company null for a new one
 * @param {() => void} onDone
 */
export function editCompany({ api }, file, company, onDone) {
  const { currency = "EUR", companies = [] } = file;
  // Another company's vehicle must be given up there first, so that none changes hands by a slip.
  const vehicles = file.vehicles.filter((one) => !one.company || one.company === company?.id);
  const rateInput = (/** @type {string} */ name) =>
    input(t(`rate.${name}`), {
      ...amountAttributes(currency),
      name,
      value: company?.rates?.[name] ? typedAmount(company.rates[name], currency) : "",
    });

  const part = (/** @type {NetworkFile} */ edited) => [
    edited.companies,
    edited.vehicles.map((vehicle) => [vehicle.id, vehicle.company, vehicle.plate]),
  ];

  /** @param {Record<string, string>} values @param {object} options */
  function store(values, options) {
    const taken = companies.map((each) => each.id);
    const rates = RATES.map((name) => [name, parseAmount(values[name], currency)]);
    return api.put(path`/companies/${company?.id ?? idFrom(values.name, taken)}`, {
      name: values.name,
      rates: rates.some(([, rate]) => rate) ? Object.fromEntries(rates) : null,
      vehicles: vehicles
        .filter(({ id }) => values[`owns.${id}`])
        .map(({ id }) => ({ id, plate: values[`plate.${id}`] })),
    }, options);
  }

  const name = company ? company.name || company.id : "";
  openDialog(name || t("company.add"), (/** @type {() => void} */ close) => {
    function done() {
      close();
      onDone();
    }
    const question = { title: t("company.remove"), text: t("company.remove.question") };
    const remove = async (/** @type {object} */ options) =>
      (await api.send("DELETE", path`/companies/${company?.id}`, options)).json();
    const onRemove = () =>
      confirmThen(() => savePart(api, file, part, remove, done), { ...question, fields: null });
    return form(
      (/** @type {Record<string, string>} */ values) =>
        savePart(api, file, part, (options) => store(values, options), done),
      input(t("money.name"), { name: "name", value: name, required: true, maxlength: 200 }),
      formSection(
        t("rates", { currency }),
        t("rates.help"),
        h("div.columns", RATES.map(rateInput)),
      ),
      formSection(
        t("company.vehicles"),
        t("company.vehicles.help"),
        vehicles.map((vehicle) => vehicleRow(vehicle, Boolean(vehicle.company))),
      ),
      h(
        "div.row.apart",
        company ? button("caution", onRemove, t("company.remove")) : h("span"),
        submit("primary", t("money.save")),
      ),
    );
  });
}
