// @ts-check
// The form that adds or edits a customer's record.

import { languageField } from "../../booking/contact-fields.js";
import { peopleFields } from "../../booking/party-fields.js";
import { t as bookingText } from "../../booking/texts.js";
import { path } from "../../shared/api.js";
import { field, form, input, select, submit } from "../../shared/controls.js";
import { openDialog } from "../../shared/dialog.js";
import { h } from "../../shared/dom.js";
import { t } from "./texts.js";

/**
 * A record without an `id` is added, and may hold what is already known.
 * @param {any} network
 * @param {any} record
 * @param {(saved: any) => void} onSaved
 */
export function editCustomer(network, record, onSaved) {
  const stops = [...network.stops.keys()].map((id) => [id, network.stopName(id)]);
  stops.sort((a, b) => a[1].localeCompare(b[1]));
  /** @type {(label: string, name: string) => any} */
  const stop = (label, name) => field(label, select({ name }, [["", "–"], ...stops], record[name]));
  /** @type {(label: string, name: string, more: object) => any} */
  const text = (label, name, more) =>
    input(label, { name, value: record[name], autocomplete: "off", ...more });

  /** @param {Record<string, string>} values */
  function save(values) {
    const given = Object.fromEntries(Object.entries(values).filter(([, value]) => value));
    const party = { passengers: Number(values.passengers), wheelchairs: Number(values.wheelchairs) };
    return record.id
      ? network.api.put(path`/customers/${record.id}`, { ...given, ...party })
      : network.api.post("/customers", { ...given, ...party });
  }

  openDialog(t(record.id ? "edit" : "add"), (/** @type {() => void} */ close) =>
    form(
      async (/** @type {Record<string, string>} */ values) => {
        const saved = await save(values);
        close();
        onSaved(saved);
      },
      text(t("name"), "name", { maxlength: 200 }),
      h(
        "div.columns",
        text(t("phone"), "phone", { type: "tel", maxlength: 50 }),
        text(t("email"), "email", { type: "email", maxlength: 254 }),
      ),
      text(t("needs"), "note", { maxlength: 500 }),
      peopleFields(record),
      h("div.columns", stop(bookingText("from"), "origin"), stop(bookingText("to"), "destination")),
      h(
        "div.columns",
        text(t("usualTime"), "usual_time", { type: "time" }),
        languageField(record.language ?? undefined),
      ),
      submit("primary", t("save")),
    ));
}
